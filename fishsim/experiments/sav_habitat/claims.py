"""The paper's values. Its Table 1 holds all the data, so the regressions must match to the printed digits."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from fishsim.experiments.sav_habitat.model import LEVEL, NO_EVIDENCE
from fishsim.plugin import Claim, Gap, Run, about, below, exactly, printed, within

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
_TABLE_4 = (
    "12639 10363 7908 9201 8372 5445 6987 4869 4896 5366 4308 7728 7789 7547 4522 5411 4199 5076 5603"  # lb, from 1993
)
_ROUNDING = 0.005 / 2.02 + 0.005 / 1.32
"""The paper values a hectare from its coefficients as printed, 2.02e-5 and −1.32e-9, so it may be this share off.
With their own rounding, the totals that follow may be 1% off."""


def _another_bay() -> pd.DataFrame:
    """Wrong data: a made-up fishery whose habitat is essential after two years, and has grown."""
    step = np.arange(22)
    habitat = 300 + 40 * step + 280 * np.sin(step**2)
    effort = 1e7 * (1 + 0.1 * step + 0.5 * np.cos(3 * step))
    harvest = effort * (6e-3 * np.roll(habitat, 2) - 2e-9 * effort) * (1 + 0.02 * np.sin(7 * step))
    return pd.DataFrame({"year": 1990 + step, "habitat": habitat, "effort": effort, "harvest": harvest, "price": 2.0})


_claim = partial(Claim, evidence="paper", refuted_by={"data": _another_bay()})


def _rows(table: str, run: Run, /, **where: object) -> pd.DataFrame:
    rows = run().summary[table]
    for name, value in where.items():
        rows = rows[rows[name] == value]
    return rows


def _cell(table: str, column: str, run: Run, /, **where: object) -> float:
    return _rows(table, run, **where)[column].iloc[0]


def _by_lag(run: Run, model: str, term: str, column: str = "p_value") -> pd.Series:
    return _rows("coefficients", run, model=model, term=term).set_index("lag")[column]


def _significant_lags(model: str, term: str, level: float, run: Run) -> str:
    p_values = _by_lag(run, model, term)
    return ", ".join(map(str, p_values.index[p_values < level])) or "none"


def _regressions() -> Iterator[Claim]:
    def row(model: str, what: str, figures: str, column: str, **where: str) -> Iterator[Claim]:
        for lag, figure in enumerate(figures.split()):
            compute = partial(_cell, "coefficients", column, model=model, lag=lag, **where)
            name, finding = f"{model.capitalize()} model, lag {lag}: {what}", f"The {model} model's regressions"
            yield _claim(name, _TABLES[model], printed(figure), compute, finding=finding)

    for (model, term), (estimates, errors) in _TERMS.items():
        yield from row(model, term, estimates, "estimate", term=term)
        yield from row(model, f"error of {term}", errors, "se", term=term)
    for model, figures in _R_SQUARED.items():
        yield from row(model, "R²", figures, "r_squared")


def _tests() -> Iterator[Claim]:
    """The lags at which the paper finds a term significant, and the conclusion that it draws."""
    alternatives = "Two simpler regressions find no effect of habitat either"
    for model, term, level, lags, source, finding in (
        ("essential", "effort_habitat", 0.001, "0, 1, 2", "abstract", "Assumed essential, habitat has a strong effect"),
        ("facultative", "effort", LEVEL, "0, 1, 2", "section 3.2", "The habitat is not essential"),
        ("harvest", "habitat", LEVEL, "none", "section 3.2", alternatives),
        ("effort", "habitat", LEVEL, "none", "section 3.2", alternatives),
        ("effort", "habitat", 0.1, "1", "section 3.2", alternatives),
    ):
        name = f"{model.capitalize()} model: lags at which {term} has p < {level:g}"
        yield _claim(name, source, exactly(lags), partial(_significant_lags, model, term, level), finding=finding)


def _total(column: str, change: str, scale: float, run: Run) -> float:
    return _cell("totals", column, run, model="essential", lag=2, change=change) / scale


def _worst_of_table_4(run: Run) -> float:
    ours = _rows("yearly_values", run, model="essential", lag=2)["harvest"].to_numpy()
    theirs = np.array(_TABLE_4.split(), float)
    return 100 * np.abs(ours[-len(theirs) :] / theirs - 1).max()


def _habitat(run: Run) -> pd.Series:
    return _rows("years", run, lag=0).set_index("year")["habitat"]


def _general_signs_are_negative(run: Run) -> bool:
    terms = "effort_habitat", "effort_squared"
    return all((_by_lag(run, "facultative", term, "estimate") < 0).all() for term in terms)


def _of(finding: str, *claims: tuple[Any, ...]) -> Iterator[Claim]:
    return (_claim(*claim, finding=finding) for claim in claims)


_value = partial(_cell, "marginal_values", model="essential", lag=2)

CLAIMS = (
    *_of(
        "The sample's summary statistics",
        ("Mean habitat (ha)", "Table 2", printed("28,403.84"), lambda run: _habitat(run).mean()),
        ("Its standard deviation (ha)", "Table 2", printed("3,720.553"), lambda run: _habitat(run).std()),
        ("Mean harvest (lb)", "Table 2", printed("5.15e7"), lambda run: _rows("years", run, lag=0)["harvest"].mean()),
        ("Mean effort (pots)", "Table 2", printed("1.23e8"), lambda run: _rows("years", run, lag=0)["effort"].mean()),
    ),
    *sorted(_regressions(), key=lambda claim: claim.source),
    *_tests(),
    *_of(
        "With nothing assumed, there is no evidence that habitat matters",
        (
            "Lags with evidence of an effect",
            "section 3.2",
            exactly(0),
            lambda run: int((_rows("verdicts", run)["verdict"] != NO_EVIDENCE).sum()),
        ),
        ("d₂ and d₃ are negative at every lag", "section 3.2", exactly(True), _general_signs_are_negative),
    ),
    *_of(
        "Assumed essential, a hectare is worth about 6,700 lb a year",
        (
            "The lag at which effort squared is most significant",
            "section 3.1",
            exactly(2),
            lambda run: _by_lag(run, "essential", "effort_squared").idxmin(),
        ),
        ("Harvest from a hectare (lb)", "Table 4", within(6749, 6749 * _ROUNDING), partial(_value, "harvest")),
        ("Revenue from a hectare ($)", "Table 4", within(5409, 5409 * _ROUNDING), partial(_value, "revenue")),
        ("Largest gap in a year's harvest from a hectare (%)", "Table 4", below(100 * _ROUNDING), _worst_of_table_4),
    ),
    *_of(
        "Assumed essential, lost habitat costs $1.84 M a year",
        # 6,130 ha in 18 years is 340.556, which the paper cuts short: one unit of its last digit.
        ("Habitat lost in a year (ha)", "section 3.1", within(340.55, 0.01), partial(_total, "habitat", "trend", -1)),
        ("Harvest lost in a year (M lb)", "section 3.1", printed("2.3"), partial(_total, "harvest", "trend", -1e6)),
        ("Revenue lost in a year ($ M)", "section 3.1", about(1.84, 0.01), partial(_total, "revenue", "trend", -1e6)),
    ),
    *_of(
        "Assumed essential, restoration is worth $278 M a year",
        ("Habitat to restore (ha)", "section 3.1", printed("51,409"), partial(_total, "habitat", "restoration", 1)),
        ("Harvest from it (M lb)", "section 3.1", about(347, 0.01), partial(_total, "harvest", "restoration", 1e6)),
        ("Revenue from it ($ M)", "section 3.1", about(278, 0.01), partial(_total, "revenue", "restoration", 1e6)),
    ),
    _claim(
        "Habitat's trend over 1993–2011, by least squares (ha a year)",
        "sections 1 and 3.1",
        below(0),
        partial(_total, "habitat", "fitted_trend", 1),
        Gap(165.0, "The paper's loss compares 1993 with 2011, its lowest year. All the years give +165 ± 155."),
        finding="The habitat was generally decreasing",
    ),
)
