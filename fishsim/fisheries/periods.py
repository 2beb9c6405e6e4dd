"""The periods of a series of catches: years, other numbers or dates, evenly spaced apart from gaps."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from fishsim.core.columns import Column
from fishsim.core.wording import listing

UNEVENNESS = 0.25
"""How far the time between two periods may be from the usual, relatively: months differ in length."""
PERIOD_COLUMNS = (
    Column("period", "The data's period; where that is a date, its place in order, from 1"),
    Column("date", "The data's period, where that is a date", kind="date", missing=True),
    Column("reserve", "Whether there is a reserve", kind="boolean"),
)


def read_periods(values: np.ndarray) -> np.ndarray:
    """Numbers such as 201501 or 20150115 become the dates that they spell. Anything else stays as it is.

    Args:
        values: A table's column of numbers or of dates.
    """
    if values.dtype.kind == "M" or not len(values) or (values != np.round(values)).any():
        return values
    for form, first, last in (("%Y%m", 180001, 219912), ("%Y%m%d", 18000101, 21991231)):
        if first <= values.min() and values.max() <= last:
            dates = pd.to_datetime(values.astype(int).astype(str), format=form, errors="coerce")
            return values if dates.hasnans else dates.to_numpy("datetime64[us]")
    return values


def period_names(periods: np.ndarray) -> str:
    """Some periods, which are numbers or dates, for a message."""
    dated = periods.dtype.kind == "M"
    return listing(np.datetime_as_string(periods, "D") if dated else (f"{one:.12g}" for one in periods), 6)


@dataclass(frozen=True)
class Calendar:
    """Places a table's periods on an even grid, whose positions count from 0 and include any gaps.

    Args:
        periods: Numbers or dates, rising, from `read_periods`. There must be two or more.
    """

    periods: np.ndarray

    @property
    def dated(self) -> bool:
        return self.periods.dtype.kind == "M"

    @cached_property
    def in_months(self) -> bool:
        """Whether the periods are whole calendar months, and not some number of days, such as four weeks."""
        return self.dated and bool(np.median(np.diff(self.periods)) > np.timedelta64(29, "D"))

    def times(self, periods: np.ndarray) -> np.ndarray:
        """As plain numbers: dates become months or days."""
        if self.dated:
            periods = periods.astype("datetime64[M]" if self.in_months else "datetime64[D]")
        return periods.astype(float)

    @cached_property
    def length(self) -> float:
        """Of the usual period, in the unit of `times`."""
        steps = np.diff(self.times(self.periods))
        return float(np.quantile(steps, 0.5, method="lower")) or 1.0

    @cached_property
    def spacing(self) -> np.ndarray:
        """The time from each row to the next, in usual periods."""
        return np.diff(self.times(self.periods)) / self.length

    @cached_property
    def positions(self) -> np.ndarray:
        """Of each row."""
        return np.append(0, np.cumsum(np.round(self.spacing))).astype(int)

    @cached_property
    def grid(self) -> np.ndarray:
        """The period at every position, with those of gaps filled in."""
        filled = np.interp(np.arange(self.positions[-1] + 1), self.positions, self.periods.astype(float))
        return filled.astype(self.periods.dtype if self.dated else float)

    @property
    def periods_per_year(self) -> float | None:
        """None where plain numbers do not say."""
        if self.dated:
            return (12 if self.in_months else 365.25) / self.length
        if self.periods[0] >= 1500 and self.periods[-1] <= 2300:
            per_year = 1 / self.length
            return float(round(per_year)) if per_year > 1 else per_year
        return None

    def locate(self, periods: np.ndarray) -> np.ndarray:
        """The position of the period within which each of these falls, or -1 if there is none."""
        starts = np.interp(np.arange(self.positions[-1] + 1), self.positions, self.times(self.periods))
        times = self.times(periods) + self.length / 100  # allows for years written as 1990.083
        found = np.searchsorted(starts, times, side="right") - 1
        return np.where(times < starts[-1] + self.length, found, -1)

    def columns(self, positions: np.ndarray) -> dict[str, Any]:
        """The `period` and `date` of PERIOD_COLUMNS, at these positions."""
        if self.dated:
            return {"period": positions + 1.0, "date": self.grid[positions].astype("datetime64[D]").astype("M8[us]")}
        return {"period": self.grid[positions], "date": pd.NaT}

    def warnings(self) -> Iterator[str]:
        """About numbers that were probably meant as dates."""
        if not self.dated and self.periods[0] >= 15_000 and self.periods[-1] <= 75_000:
            first = np.datetime64("1899-12-30") + np.timedelta64(int(self.periods[0]), "D")
            yield (
                f"The periods look like a spreadsheet's day numbers, starting on {first}, but were read as plain "
                "numbers. Format the column as dates, so that the figures show them and seasons are recognised."
            )
