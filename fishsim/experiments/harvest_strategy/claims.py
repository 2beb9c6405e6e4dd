"""No paper prints this experiment's results. These are the published figures and closed forms that it must give."""

from typing import Any

from fishsim.plugin import Claim, Run, printed, within

_WITHOUT_NOISE = {"replicates": 1, "recruitment_sd": 0, "assessment_error.log_sd": 0} | dict.fromkeys(
    ["rules.cautious", "rules.quota", "rules.index"]
)
_SETTLED = _WITHOUT_NOISE | {"years": 500, "rules.council": {"rule": "constant_f", "spr": 0.5, "p_star": None}}
_BIG_SKATE = _WITHOUT_NOISE | {
    "years": 8,
    "first_year": 2021,
    "stock.depletion": 0.9,
    "rules.council": {"spr": None, "f": 0.01, "p_star": 0.45, "sigma": 1, "assessed_in": 2020},
}


def _last_year(run: Run, name: str) -> Any:
    years = run(_SETTLED).results["years"]
    return years[years["name"] == name].iloc[-1]


def _catch_over_msy(run: Run) -> float:
    points = run(_SETTLED).summary["reference_points"].set_index("quantity")["value"]
    return _last_year(run, "at_fmsy")["catch"] / points["msy"]


def _buffer(run: Run, year: int) -> float:
    years = run(_BIG_SKATE).results["years"].set_index(["name", "year"])
    return years["f"]["council", year] / 0.01


CLAIMS = [
    Claim(
        "With no noise, fishing at F_MSY settles at MSY (catch over MSY)",
        "The definition of MSY",
        within(1, 1e-6),
        _catch_over_msy,
        evidence="simulation",
        finding="A constant F settles at its equilibrium",
        refuted_by={"assessment_error.bias": 0.2},
    ),
    Claim(
        "With no noise, F50% settles at a depletion of (4h·0.5 − (1 − h))/(5h − 1), for canary's h of 0.511",
        "Equation 2.2 and Table 2.1",
        within((2 * 0.511 - 0.489) / (5 * 0.511 - 1), 1e-6),
        lambda run: _last_year(run, "council")["depletion"],
        evidence="simulation",
        finding="A constant F settles at its equilibrium",
        refuted_by={"assessment_error.bias": 0.2},
    ),
    *(
        Claim(
            f"Buffer in {year}, at P* = 0.45 and σ = 1",
            "ABC_buffer in the Report.sso of the 2019 big skate assessment",
            printed(buffer),
            lambda run, year=year: _buffer(run, year),  # type: ignore[misc]
            evidence="arithmetic",
            finding="The P* buffer tightens as the assessment ages",
            refuted_by={"rules.council.sigma": 0.5},
        )
        for year, buffer in ((2021, "0.874"), (2028, "0.818"))
    ),
]
