"""The series of harvest and effort that is fitted, and the checks on a user's."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishsim.experiments.gag_reserve.model import Steps
from fishsim.fisheries.periods import UNEVENNESS, Calendar, period_names, read_periods
from fishsim.plugin import Problem, Table, count, number, refuse

FEWEST_STEPS = 10
WIDEST_EFFORT = 1e12
"""The most effort over the least, beyond which its powers could overflow."""


@dataclass(frozen=True)
class Series:
    period: np.ndarray
    """Numbers or dates, in order."""
    harvest: np.ndarray
    effort: np.ndarray
    reserve: np.ndarray
    """1.0 or 0.0."""
    true_stock: np.ndarray | None = None

    @property
    def dated(self) -> bool:
        return self.period.dtype.kind == "M"

    @property
    def fished(self) -> np.ndarray:
        """Whether each period has the effort and the known harvest that imply a stock."""
        return (self.effort > 0) & ~np.isnan(self.harvest)

    @property
    def spacing(self) -> np.ndarray:
        """The time from each period to the next, over the usual time."""
        times = np.diff(self.period).astype(float)
        return times / np.quantile(times, 0.5, method="lower") if len(times) else times

    @property
    def used(self) -> np.ndarray:
        """Whether the fit can use each step from one period to the next."""
        return self.fished[:-1] & self.fished[1:] & (self.spacing <= 1 + UNEVENNESS)

    @property
    def steps(self) -> Steps:
        used, harvest, effort = self.used, self.harvest, np.where(self.fished, self.effort, 1.0)
        return Steps(np.where(used, harvest[:-1], 0), np.where(used, harvest[1:], 0), used, effort, self.reserve)

    def names(self, positions: np.ndarray | list[int]) -> str:
        """These periods, for a message."""
        return period_names(self.period[positions])

    def warnings(self) -> Iterator[str]:
        yield from Calendar(self.period).warnings()
        causes = {
            "a gap after": np.flatnonzero(self.spacing > 1 + UNEVENNESS),
            "no effort in": np.flatnonzero(self.effort == 0),
            "an empty harvest or effort in": np.flatnonzero(np.isnan(self.harvest + self.effort)),
        }
        if found := [f"{cause} {self.names(where)}" for cause, where in causes.items() if len(where)]:
            yield (
                f"The fit drops {(~self.used).sum():,} of the {len(self.used):,} steps from one row of the data to "
                f"the next, because of {'; '.join(found)}."
            )
        if len(empty := np.flatnonzero(self.fished & (self.harvest == 0))):
            yield (
                f"There is effort but no harvest in {self.names(empty)}, which the model takes for an empty sea. If "
                "the harvest is unknown, leave its cell empty."
            )


def observed_series(table: Table) -> Series:
    frame = table.frame
    reserve = frame.get("reserve", pd.Series(0.0, frame.index))
    harvest, effort = frame["harvest"].to_numpy(float), frame["effort"].to_numpy(float)
    series = Series(read_periods(frame["period"].to_numpy()), harvest, effort, reserve.to_numpy(float))
    refuse(_problems(series, table))
    return series


def _problems(series: Series, table: Table) -> Iterator[Problem]:
    for position in np.flatnonzero(series.spacing < 1 - UNEVENNESS)[:10]:
        yield table.problem(
            f"{series.names([position + 1])} follows {series.names([position])} sooner than most "
            "periods follow each other; periods must be of one length, so add up the shorter ones",
            position + 1,
            "period",
        )
    most = series.effort[series.fished].max(initial=0)
    for position in np.flatnonzero(series.fished & (series.effort < most / WIDEST_EFFORT))[:10]:
        message = f"{number(series.effort[position])} is next to nothing beside {number(most)}; write 0 for no effort"
        yield table.problem(message, position, "effort")
    if (usable := int(np.count_nonzero(series.steps.harvest))) < FEWEST_STEPS:
        yield table.problem(
            f"too few periods: {count(len(series.period), 'row')} make {count(usable, 'step')} from a period with "
            f"harvest and effort to the next, and a fit needs {FEWEST_STEPS}; give a longer series, or shorter periods"
        )
        return
    remedies = {
        "harvest": "so there is nothing to fit; check that this is the right column",
        "effort": "so catchability cannot be told from growth; the model needs effort that varies",
        "reserve": "so its effect cannot be estimated; give periods both with and without the reserve, or remove the "
        "column to fit the stock alone",
    }
    starts = np.flatnonzero(series.used)
    for name, remedy in remedies.items():
        values = getattr(series, name)[np.append(starts, starts + 1)]
        if name in table.contents and values.min() == values.max():
            message = f"never changes (it is {number(values[0])} in every period that the fit can use), {remedy}"
            yield table.problem(message, column=name)
