"""The table of catch and surveys: its columns, and whether it can support the assessment."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from fishsim.plugin import (
    Column,
    Problem,
    Section,
    Table,
    TableSpec,
    assumed,
    count,
    listing,
    refuse,
    required,
    setting,
)

CATCHES = ("catch", "catch_female", "catch_male")
FEWEST_YEARS, MOST_YEARS = 6, 200
_FEWEST_RATIOS = 3


class Survey(Section):
    stage: Literal["recruits", "adults"] = required("recruits (age 0) or adults (age 1+)")
    sex: Literal["both", "female", "male"] = assumed("both", "both, female or male")
    error: Literal["lognormal", "normal"] = assumed("lognormal", "lognormal (A10), or normal with a constant CV (A11)")
    sd: float | None = assumed(
        None, "Log-scale SD, or the CV of a normal error. Needed for any year without a CV of its own", ge=0.001, le=10
    )
    cv_column: str | None = setting(None, "Column of `data` with each year's CV, as a share; it replaces `sd`")
    catchability: float | None = assumed(
        None, "Index per million crabs; null estimates it (A8, A9), as for a relative index", ge=1e-12, le=1e12
    )
    timing: float = assumed(
        0.0,
        "τ, the share of the year's mortality before the survey. Above 0, adults include that year's recruits (A7), "
        "and recruits are next year's",
        ge=0,
        le=1,
    )

    @model_validator(mode="after")
    def _has_an_error(self) -> Self:
        if self.sd is None and not self.cv_column:
            refuse([Problem("missing; give one SD for all years, or name a column of yearly CVs in cv_column", "sd")])
        return self


def cv_columns(surveys: Mapping[str, Survey], of_catch: str | None) -> list[str]:
    """Each name once: several series may share a column."""
    named = [of_catch, *(survey.cv_column for survey in surveys.values())]
    return [name for name in dict.fromkeys(named) if name]


def _series(name: str, description: str, unit: str = "", required: bool = True) -> Column:
    return Column(name, description, unit, missing=True, required=required, minimum=0, maximum=1e15)


def _named_columns(earlier: Mapping[str, Any]) -> Iterator[Column]:
    """Those that the config's keys name. A CV column with another column's name is refused by the config."""
    if earlier.get("method") == "lognormal":
        return
    surveys = earlier.get("surveys", {})
    for name in surveys:
        yield _series(name, "Survey index")
    for name in cv_columns(surveys, earlier.get("catch_cv_column")):
        if name not in ("year", *CATCHES, *surveys):
            yield Column(name, "Coefficient of variation, as a share", missing=True, minimum=0.001, maximum=3)


DATA = TableSpec(
    Column(
        "year",
        "Year. Each of `surveys` has a column too, under its name, and so has each `cv_column`",
        kind="integer",
        minimum=0,
        maximum=9999,
    ),
    _series("catch", "Commercial catch of both sexes", "millions", required=False),
    _series("catch_female", "Commercial catch of females", "millions", required=False),
    _series("catch_male", "Commercial catch of males", "millions", required=False),
    key=("year",),
    more_columns=_named_columns,
)


def catches_of(frame: pd.DataFrame) -> pd.DataFrame:
    """All three catch columns by year, whichever of them the table has."""
    return frame.set_index("year").reindex(columns=list(CATCHES))


def years_by_sex(frame: pd.DataFrame) -> pd.Index:
    """The years with a catch for each sex."""
    return catches_of(frame).dropna(subset=["catch_female", "catch_male"]).index


def years_with_catch(frame: pd.DataFrame) -> pd.Index:
    return catches_of(frame).dropna(how="all").index


def fished_years(frame: pd.DataFrame) -> pd.RangeIndex:
    """The years with an F of their own: from the first year to the last catch."""
    return pd.RangeIndex(frame["year"].min(), years_with_catch(frame).max() + 1)


def years_of_ratio_penalty(frame: pd.DataFrame) -> pd.Index:
    """The years with an F of their own and no catch by sex."""
    return fished_years(frame).difference(years_by_sex(frame))


def data_problems(
    table: Table, frame: pd.DataFrame, surveys: Mapping[str, Survey], ratio_years: Sequence[int] | None
) -> Iterator[Problem]:
    """`frame` is the table's rows, or its first ones. `ratio_years` is the key f_ratio.years."""
    first, last, caught = frame["year"].min(), frame["year"].max(), len(years_with_catch(frame))
    if not caught:
        yield table.problem(
            "has no catch, so it cannot fix the scale of fishing; give the column catch, or catch_female and catch_male"
        )
    elif caught < FEWEST_YEARS:
        yield table.problem(f"has a catch in {count(caught, 'year')}, and the fit needs at least {FEWEST_YEARS}")
    if last - first >= MOST_YEARS:
        yield table.problem(f"runs from {first} to {last}, over {MOST_YEARS} years; check the year column")
    if not surveys:
        yield Problem("there is no survey, and catch alone cannot show how the stock changed; give one", "surveys")
    for name in frame.columns.intersection(CATCHES):
        yield from _zeros(table, frame[name])
    for name, survey in surveys.items():
        yield from _survey_problems(table, frame, name, survey)
    if ratio_years:
        yield from _ratio_problems(frame, *ratio_years)


def _zeros(table: Table, values: pd.Series) -> Iterator[Problem]:
    for row in np.flatnonzero(values == 0).tolist():
        message = "found 0, which has no logarithm; leave it empty, or give a small value"
        yield table.problem(message, row, str(values.name))


def _survey_problems(table: Table, frame: pd.DataFrame, name: str, survey: Survey) -> Iterator[Problem]:
    if frame[name].isna().all():
        yield table.problem("has no values; fill it in, or remove this survey", column=name)
    if survey.error == "lognormal" or survey.catchability is None:  # A8 and A9 take logarithms too
        yield from _zeros(table, frame[name])
    if survey.cv_column and survey.sd is None:
        for row in np.flatnonzero(frame[name].notna() & frame[survey.cv_column].isna()).tolist():
            message = f"is empty, though {name} has a value; give its CV, or surveys.{name}.sd for such years"
            yield table.problem(message, row, survey.cv_column)


def _ratio_problems(frame: pd.DataFrame, first: int, last: int) -> Iterator[Problem]:
    found = sum(first <= year <= last for year in years_by_sex(frame))
    if found < _FEWEST_RATIOS:
        yield Problem(
            f"the data have catch by sex in {count(found, 'year')} from {first} to {last}, and at least "
            f"{_FEWEST_RATIOS} are needed; widen the span, or set it to null and give mean and sd",
            "f_ratio.years",
        )


def data_warnings(frame: pd.DataFrame) -> Iterator[str]:
    """What the fit has to fill in or set aside."""
    catches, caught = catches_of(frame), years_with_catch(frame)
    uncaught = pd.RangeIndex(frame["year"].min(), frame["year"].max() + 1).difference(caught)
    gaps, after = uncaught[uncaught < caught.max()], uncaught[uncaught > caught.max()]
    if len(gaps):
        yield f"There is no catch for {listing(gaps)}, so F there rests on the surveys alone."
    if len(after):
        yield f"There is no catch for {listing(after)}, so F there is held at that of {caught.max()}."
    one_sex = catches["catch"].isna() & (catches.count(axis=1) == 1)
    if one_sex.any():
        years = listing(catches.index[one_sex])
        yield f"There is a catch of only one sex for {years}, so the other's F rests on f_ratio and surveys."
    sum_of_sexes = catches["catch_female"] + catches["catch_male"]
    mismatch = (sum_of_sexes / catches["catch"] - 1).abs() > 0.01
    if mismatch.any():
        yield f"In {listing(catches.index[mismatch])}, catch is not the sum of the sexes. The fit uses the sexes."
