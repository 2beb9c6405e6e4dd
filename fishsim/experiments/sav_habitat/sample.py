"""The years that each lag can use, and why a table cannot be fitted."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from fishsim.experiments.sav_habitat.model import design, leverage
from fishsim.plugin import Problem, Table, count, listing, number

FEWEST_YEARS = 8
"""The facultative model has three coefficients, and its errors need a few years more."""


def at_lags(lags: Iterable[int]) -> str:
    """'at lag 2', 'at lags 0, 1 and 2'."""
    named = list(lags)
    return f"at lag{'s' if named[1:] else ''} {listing(named)}"


def fished_years(data: pd.DataFrame) -> pd.DataFrame:
    """The rows with effort and harvest. Where the table has no prices, they are empty."""
    fished = data[(data["effort"] > 0) & data["harvest"].notna()]
    return fished if "price" in fished else fished.assign(price=np.nan)


def lagged(data: pd.DataFrame, lag: int) -> pd.DataFrame:
    """The fished years, each with the habitat of `lag` years before. A year that lacks it is left out."""
    fished = fished_years(data)
    earlier = data.set_index("year")["habitat"].reindex(fished["year"] - lag)
    return fished.assign(habitat=earlier.to_numpy()).dropna(subset="habitat").reset_index(drop=True)


def omissions(data: pd.DataFrame, lags: Sequence[int]) -> Iterator[str]:
    """Names every year of fishing that a fit leaves out."""
    fished = fished_years(data)
    reasons = {
        "effort or harvest is missing": data["effort"].isna() != data["harvest"].isna(),
        "there was no fishing": (data["effort"] == 0) & (data["harvest"] == 0),
    }
    for reason, rows in reasons.items():
        if rows.any():
            yield f"Every fit leaves out {listing(data['year'][rows])}: {reason}."
    for lag in lags:
        if lost := sorted(set(fished["year"]) - set(lagged(data, lag)["year"])):
            yield f"Lag {lag} leaves out {listing(lost)}: habitat is missing for {listing(one - lag for one in lost)}."


def zeros(data: pd.DataFrame) -> Iterator[str]:
    """People write 0 for a year with no survey or no record, and one such year can double the value of a hectare."""
    fished = fished_years(data)
    for name, rows in (("habitat", data), ("harvest", fished), ("price", fished)):
        if years := rows["year"][rows[name] == 0].tolist():
            yield f"The {name} of 0 in {listing(years)} is taken as true. If it is not known, leave the cell empty."


def problems(table: Table, lags: Sequence[int], error_span: int) -> Iterator[Problem]:
    data = table.frame
    for row in np.flatnonzero((data["effort"] == 0) & (data["harvest"] > 0)).tolist():
        found = number(data["harvest"].iloc[row])
        yield table.problem(f"found 0 beside a harvest of {found}; give the effort, or leave it empty", row, "effort")
    faults = defaultdict(list)
    for lag in lags:
        if fault := _fault(lagged(data, lag), len(fished_years(data)), error_span):
            faults[fault].append(lag)
    for fault, where in faults.items():
        yield table.problem(f"{at_lags(where)}, {fault}")


def _fault(sample: pd.DataFrame, fished: int, error_span: int) -> str:
    years = len(sample)
    if years < FEWEST_YEARS:
        remedy = "add years"
        if fished > years:
            remedy = f"fill the gaps in habitat, which cost {count(fished - years, 'year')}, or change lags"
        return f"too few years have effort, harvest and habitat: {years}, and a fit needs {FEWEST_YEARS}; {remedy}"
    if 2 * error_span >= years:
        return f"{years} years are too few for newey_west_years of {error_span}; use at most {(years - 1) // 2}"
    for name in ("habitat", "effort", "harvest"):
        if np.ptp(sample[name]) <= 1e-6 * sample[name].max():
            found = number(sample[name].max())
            return (
                f"{name} is constant ({found} in every year), so nothing can be fitted; add years in which it differs"
            )
    if 1 - sample["effort"].corr(sample["habitat"]) ** 2 < 1e-6:
        return (
            "effort and habitat are collinear (one is a straight line in the other), so their effects cannot be told "
            "apart; add years in which cost or price moved effort"
        )
    if (alone := leverage(design("facultative", sample)) > 1 - 1e-9).any():
        return (
            f"habitat and effort are constant or collinear but for {listing(sample['year'][alone])}, so a coefficient "
            "would rest on one year and have no error; add years in which they differ"
        )
    return ""
