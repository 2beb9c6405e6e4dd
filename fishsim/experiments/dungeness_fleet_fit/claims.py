"""The paper's tickets are confidential. These claims are round trips: tickets simulated from its tables, fitted again.

The simulated fleet rests on assumed inputs, so sizes get 10%.
"""

from typing import Any

from fishsim.plugin import Claim, Gap, Run, about, below, exactly

_WRONG = {
    "closure_week": 9,
    "groups": {"le": "saltun", "salmon": "oa"},
    "natural_mortality": 0.08,
    "inflation_weeks": 0,
}
"""Seasons cut off after 8 weeks, like vessels put in different groups, and the wrong mortality and structural zeros."""


def _wilcoxon_p_value(run: Run) -> float:
    tests = run().summary["rank_tests"]
    return tests.loc[tests["within"].isna() & (tests["test"] == "wilcoxon"), "p_value"].max()


def _parameter(run: Run, key: str) -> Any:
    return run().summary["parameters"].set_index("key").loc[key, "estimate"]


CLAIMS = (
    Claim(
        "Simulated tickets: largest Wilcoxon p-value between two groups",
        "Table 4.6",
        below(0.001),
        _wilcoxon_p_value,
        evidence="simulation",
        refuted_by=_WRONG,
    ),
    Claim(
        "Simulated tickets: groups whose AIC prefers zero inflation",
        "section 4.3.2.1",
        exactly(4),
        lambda run: (run().summary["trip_models"]["preferred"] == "zero_inflated").sum(),
        gap=Gap(
            3,
            "Table 4.11 gives the shrimp group no structural zeros in weeks 1 to 6 and 4% later: in tickets simulated "
            "from it, too few to pay for seven more coefficients.",
        ),
        evidence="simulation",
        refuted_by=_WRONG,
    ),
    Claim(
        "Simulated tickets: predicted trips in a season",
        "Table 4.13",
        about(6534),
        lambda run: run().summary["groups"]["predicted_trips"].sum() / len(run().summary["seasons"]),
        evidence="simulation",
        refuted_by=_WRONG,
    ),
    Claim(
        "Simulated tickets: catchability recovered (per million pots)",
        "section 4.5.1",
        about(0.918),
        lambda run: 1e6 * _parameter(run, "catchability"),
        evidence="simulation",
        refuted_by=_WRONG,
    ),
)
