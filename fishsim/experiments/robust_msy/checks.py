"""Whether a table of catch and surveys can support the assessment."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fishsim.plugin import Problem, count, listing

if TYPE_CHECKING:
    from fishsim.experiments.robust_msy.config import RobustMsyConfig

CATCHES = ("catch", "catch_female", "catch_male")
FEWEST_YEARS, MOST_YEARS = 6, 200
_FEWEST_RATIOS = 3


def catches_of(frame: pd.DataFrame) -> pd.DataFrame:
    """All three catch columns by year, whichever of them the table has."""
    return frame.set_index("year").reindex(columns=list(CATCHES))


def observed_rows(frame: pd.DataFrame) -> pd.DataFrame:
    """A year with no value at all is the same as a year with no row."""
    return frame[frame.drop(columns="year").notna().any(axis=1)]


def years_by_sex(frame: pd.DataFrame) -> pd.Index:
    """The years with a catch for each sex."""
    return catches_of(frame).dropna(subset=["catch_female", "catch_male"]).index


def last_catch_year(frame: pd.DataFrame) -> int:
    return int(catches_of(frame).dropna(how="all").index.max())


def years_of_ratio_penalty(frame: pd.DataFrame) -> pd.Index:
    """The years with an F of their own and no catch by sex."""
    return pd.RangeIndex(observed_rows(frame)["year"].min(), last_catch_year(frame) + 1).difference(years_by_sex(frame))


def data_problems(config: RobustMsyConfig, frame: pd.DataFrame) -> Iterator[Problem]:
    """`frame` is the config's data, or its first rows."""
    table, years, caught = config.data, frame["year"], len(catches_of(frame).dropna(how="all"))
    if not caught:
        yield table.problem(
            "has no catch, so it cannot fix the scale of fishing; give the column catch, or catch_female and catch_male"
        )
    elif caught < FEWEST_YEARS:
        yield table.problem(f"has a catch in {count(caught, 'year')}, and the fit needs at least {FEWEST_YEARS}")
    if years.max() - years.min() >= MOST_YEARS:
        yield table.problem(f"runs from {years.min()} to {years.max()}, over {MOST_YEARS} years; check the year column")
    if all(survey.catchability is None for survey in config.surveys.values()):
        yield Problem(
            "no survey is absolute, so the data cannot fix the scale of the stock; give one a known catchability, "
            "such as 1 for a count in millions of crabs",
            "surveys",
        )
    for name in config.surveys:
        if frame[name].isna().all():
            yield table.problem("has no values; fill it in, or remove this survey", column=name)
    counts = [name for name, one in config.surveys.items() if one.error == "normal" and one.catchability is not None]
    for name in frame.columns.drop(["year", *counts]):
        for row in np.flatnonzero(frame[name] == 0).tolist():
            yield table.problem("found 0, which has no logarithm; leave it empty, or give a small value", row, name)
    if span := config.f_ratio.years:
        found = sum(span[0] <= year <= span[1] for year in years_by_sex(frame))
        if found < _FEWEST_RATIOS:
            yield Problem(
                f"the data have catch by sex in {count(found, 'year')} from {span[0]} to {span[1]}, and at least "
                f"{_FEWEST_RATIOS} are needed; widen the span, or set it to null and give mean and sd",
                "f_ratio.years",
            )


def data_warnings(frame: pd.DataFrame) -> Iterator[str]:
    """What the fit has to fill in or set aside."""
    catches = catches_of(frame := observed_rows(frame))
    caught = catches.dropna(how="all").index
    uncaught = pd.RangeIndex(frame["year"].min(), frame["year"].max() + 1).difference(caught)
    if len(gaps := uncaught[uncaught < caught.max()]):
        yield f"There is no catch for {listing(gaps)}, so F there rests on the surveys alone."
    if len(after := uncaught[uncaught > caught.max()]):
        yield f"There is no catch for {listing(after)}, so F there is held at that of {caught.max()}."
    if len(halves := catches.index[catches["catch"].isna() & (catches.count(axis=1) == 1)]):
        yield f"There is a catch of only one sex for {listing(halves)}, so the other's F rests on f_ratio and surveys."
    mismatch = ((catches["catch_female"] + catches["catch_male"]) / catches["catch"] - 1).abs() > 0.01
    if mismatch.any():
        yield f"In {listing(catches.index[mismatch])}, catch is not the sum of the sexes. The fit uses the sexes."
