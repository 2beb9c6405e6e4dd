"""The paper's values. Its Table 1 holds all the data, so the regressions must match to the printed digits."""

from collections.abc import Iterator
from functools import partial

from fishsim.experiments.sav_habitat.model import NO_EVIDENCE
from fishsim.plugin import Claim, Gap, Run, about, exactly, printed

_TABLES = {"essential": "Table 3", "facultative": "Table 5", "harvest": "Table 6", "effort": "Table 7"}
_TERMS = {
    # At lags 0, 1 and 2: the coefficients, then their standard errors.
    ("essential", "effort_habitat"): ("0.0000206 0.0000239 0.0000202", "4.44e-06 5.16e-06 3.04e-06"),
    ("essential", "effort_squared"): ("-1.47e-09 -2.22e-09 -1.32e-09", "8.17e-10 8.50e-10 4.27e-10"),
    ("facultative", "effort"): ("0.673 0.626 0.633", "0.135 0.229 0.190"),
    ("facultative", "effort_habitat"): ("-2.25e-06 -2.82e-07 -5.13e-07", "4.92e-06 0.00001 5.69e-06"),
    ("facultative", "effort_squared"): ("-1.44e-09 -1.50e-09 -1.51e-09", "5.59e-10 7.78e-10 5.03e-10"),
    ("harvest", "habitat"): ("-82.55 450.79 -176.70", "819.81 1046.77 895.18"),
    ("harvest", "constant"): ("5.38e+07 3.85e+07 5.65e+07", "2.28e+07 2.92e+07 2.59e+07"),
    ("effort", "habitat"): ("2732.62 5180.03 1632.39", "3054.19 2749.57 2817.23"),
    ("effort", "constant"): ("4.52e+07 -2.57e+07 7.66e+07", "8.35e+07 7.33e+07 7.70e+07"),
}
_R_SQUARED = {
    "essential": "0.88 0.90 0.90",
    "facultative": "0.93 0.93 0.93",
    "harvest": "0.0004 0.0120 0.0018",
    "effort": "0.0715 0.2302 0.0223",
}
_ROUNDED = "The paper works from its rounded coefficients, 2.02e-5 and -1.32e-9. Ours are not rounded."


def _cell(table: str, column: str, run: Run, /, **where: object) -> float:
    rows = run().summary[table]
    for name, value in where.items():
        rows = rows[rows[name] == value]
    return rows[column].iloc[0]


def _regressions() -> Iterator[Claim]:
    def row(model: str, what: str, figures: str, column: str, **where: str) -> Iterator[Claim]:
        for lag, figure in enumerate(figures.split()):
            compute = partial(_cell, "coefficients", column, model=model, lag=lag, **where)
            yield Claim(f"{model.capitalize()} model, lag {lag}: {what}", _TABLES[model], printed(figure), compute)

    for (model, term), (estimates, errors) in _TERMS.items():
        yield from row(model, term, estimates, "estimate", term=term)
        yield from row(model, f"error of {term}", errors, "se", term=term)
    for model, figures in _R_SQUARED.items():
        yield from row(model, "R²", figures, "r_squared")


_value = partial(_cell, "marginal_values", model="essential", lag=2)
_total = partial(_cell, "totals", model="essential", lag=2)

CLAIMS = (
    *sorted(_regressions(), key=lambda claim: claim.source),
    *(
        Claim(
            f"Verdict at lag {lag}", "section 3.2", exactly(NO_EVIDENCE), partial(_cell, "verdicts", "verdict", lag=lag)
        )
        for lag in range(3)
    ),
    Claim("Harvest from a hectare (lb)", "Table 4", printed("6,749"), partial(_value, "harvest"), Gap(6771, _ROUNDED)),
    Claim("Revenue from a hectare ($)", "Table 4", printed("5,409"), partial(_value, "revenue"), Gap(5426, _ROUNDED)),
    Claim(
        "Habitat lost in a year (ha)",
        "section 3.1",
        printed("340.55"),
        lambda run: -_total("habitat", run, change="trend"),
        Gap(340.556, "6,130 ha in 18 years is 340.556 a year, which the paper cuts short instead of rounding."),
    ),
    Claim(
        "Harvest lost in a year (M lb)",
        "section 3.1",
        about(2.3),
        lambda run: -_total("harvest", run, change="trend") / 1e6,
    ),
    Claim(
        "Revenue lost in a year ($ M)",
        "section 3.1",
        about(1.84),
        lambda run: -_total("revenue", run, change="trend") / 1e6,
    ),
    Claim(
        "Habitat to restore (ha)", "section 3.1", printed("51,409"), partial(_total, "habitat", change="restoration")
    ),
    Claim(
        "Harvest from restoration (M lb)",
        "section 3.1",
        about(347),
        lambda run: _total("harvest", run, change="restoration") / 1e6,
    ),
    Claim(
        "Revenue from restoration ($ M)",
        "section 3.1",
        about(278),
        lambda run: _total("revenue", run, change="restoration") / 1e6,
    ),
)
