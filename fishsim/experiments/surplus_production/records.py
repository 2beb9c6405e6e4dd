"""The user's catches and indices, checked and placed on one calendar."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fishsim.fisheries.periods import UNEVENNESS, Calendar, period_names, read_periods
from fishsim.plugin import Column, InputError, Problem, Table, TableSpec, count, number, refuse

FEWEST_PERIODS = 5
MOST_PERIODS = 20_000
MOST_SHOWN = 10

_TIME = (
    Column("period", "A year, other number or date; give this or year", kind="number_or_date", required=False),
    Column("year", "The year, where there is no period", required=False),
)
_CV = Column("cv", "Known SD of the index's log; empty is 0", missing=True, required=False, minimum=0, maximum=2)
DATA = TableSpec(
    *_TIME,
    Column("catch", "All removals in the period, in any unit", missing=True, minimum=0, maximum=1e18),
    Column("index", "An index of biomass, in any unit; empty if unknown", missing=True, required=False, maximum=1e30),
    _CV,
    Column("effort", "With no index, the index is catch ÷ effort", missing=True, required=False, minimum=0),
    Column("reserve", "1 while there is a reserve, and 0 otherwise", kind="boolean", required=False),
)
INDICES = TableSpec(
    *_TIME,
    Column("series", "The index's name", kind="text"),
    Column("index", "Its value, in any unit; empty if unknown", missing=True, maximum=1e30),
    _CV,
)


@dataclass(frozen=True)
class Records:
    calendar: Calendar
    catch: np.ndarray
    """By position in the calendar, like the reserve."""
    reserve: np.ndarray
    indices: pd.DataFrame
    """With the columns position, series, index and cv."""
    warnings: list[str] = field(default_factory=list)
    true_biomass: np.ndarray | None = None


def read_records(data: Table, indices: Table | None, interpolate: bool) -> Records:
    """Raises every problem that it finds at one stage together."""
    rows = _in_order(data)
    if len(rows) < FEWEST_PERIODS:
        raise InputError(data.problem(f"there are {count(len(rows), 'period')}, and a fit needs {FEWEST_PERIODS}"))
    calendar = Calendar(rows["time"].to_numpy())
    refuse(_spacing_problems(calendar, rows, data))
    rows["position"] = calendar.positions
    warnings = list(calendar.warnings())

    by_position = rows.set_index("position").reindex(range(len(calendar.grid)))
    catch = by_position["catch"]
    if not catch.max() > 0:
        raise InputError(data.problem("no catch is above 0, so nothing sets the stock's size", column="catch"))
    if catch.hasnans:
        unknown = period_names(calendar.grid[catch.isna()])
        if not interpolate:
            remedy = "give it, write 0 where there was none, or set missing_catch: interpolate"
            raise InputError(data.problem(f"there is no catch for {unknown}; {remedy}", column="catch"))
        warnings.append(
            f"The catch of {unknown} is unknown, and was interpolated. The intervals do not allow for that."
        )
        catch = catch.interpolate(limit_direction="both")
    reserve = by_position["reserve"].astype(float).ffill() > 0 if "reserve" in rows else np.zeros(len(catch), bool)

    found = []
    if "index" in rows:
        found.append(_positive(rows.assign(series="Index"), data, "index"))
    if indices is not None:
        found.append(_positive(_placed(indices, calendar), indices, "index"))
    if "effort" in rows and found:
        warnings.append("The effort column is not used, because there is an index.")
    elif "effort" in rows:
        per_effort = rows["catch"] / rows["effort"].where(rows["effort"] > 0)
        found.append(_positive(rows.assign(series="Catch per effort", index=per_effort), data, "effort"))
        if (idle := (rows["effort"] == 0) & (rows["catch"] > 0)).any():
            warnings.append(
                f"There is catch but no effort, and so no index, in {period_names(calendar.periods[idle])}."
            )
    if not found:
        raise InputError(data.problem("there is no index; add a column index or effort, or give the table indices"))
    every_index = pd.concat(found, ignore_index=True)
    warnings += _missing_cvs(every_index, calendar)
    return Records(calendar, catch.to_numpy(float), np.asarray(reserve), every_index.fillna({"cv": 0.0}), warnings)


def _missing_cvs(indices: pd.DataFrame, calendar: Calendar) -> Iterator[str]:
    for name, rows in indices.groupby("series", sort=False):
        empty = rows["cv"].isna()
        if empty.any() and (rows["cv"] > 0).any():
            when = period_names(calendar.grid[rows.loc[empty, "position"].to_numpy(int)])
            yield f"{name} has no cv for {when}. That counts as 0, which makes it the most precise value: give one."


def _in_order(table: Table) -> pd.DataFrame:
    """The rows by `time`. Each keeps its position in the table as its label, for messages."""
    frame = table.frame.reset_index(drop=True)
    if "period" not in frame and "year" not in frame:
        raise InputError(table.problem("there is no column period or year; name it with columns: {period: YOURS}"))
    time = read_periods(frame["period" if "period" in frame else "year"].to_numpy())
    return frame.assign(time=time).sort_values("time", kind="stable")


def _spacing_problems(calendar: Calendar, rows: pd.DataFrame, data: Table) -> Iterator[Problem]:
    for before in np.flatnonzero(calendar.spacing < 1 - UNEVENNESS)[:MOST_SHOWN]:
        first, second = (period_names(calendar.periods[[at]]) for at in (before, before + 1))
        fault = "comes twice" if first == second else f"follows {first} sooner than most periods follow each other"
        yield data.problem(f"{second} {fault}; give one row to each period, all of one length", rows.index[before + 1])
    if calendar.spacing.sum() > MOST_PERIODS:
        yield data.problem(f"the rows span more than {MOST_PERIODS:,} periods; check the first and the last")


def _placed(indices: Table, calendar: Calendar) -> pd.DataFrame:
    rows = _in_order(indices).dropna(subset="index")
    time = rows["time"].to_numpy()
    if (time.dtype.kind == "M") != calendar.dated:
        raise InputError(indices.problem("one table has dates and the other has numbers; write both the same way"))
    rows["position"] = calendar.locate(time)
    span = " to ".join(period_names(calendar.periods[[at]]) for at in (0, -1))
    faults = {
        f"is outside the periods of catch, {span}; add the catches, or remove the row": rows["position"] < 0,
        "is this series' second value in one period; keep one": rows.duplicated(["series", "position"])
        & (rows["position"] >= 0),
    }
    refuse(
        indices.problem(f"the index of {period_names(time[[at]])} {fault}", rows.index[at])
        for fault, faulty in faults.items()
        for at in np.flatnonzero(faulty)[:MOST_SHOWN]
    )
    return rows


def _positive(rows: pd.DataFrame, table: Table, column: str) -> pd.DataFrame:
    """The known values of an index, none of which may be 0 or less."""
    what = "the index" if column == "index" else "catch ÷ effort"
    remedy = "but it must be above 0, since its log is fitted; leave this cell empty to fit without it"
    refuse(
        table.problem(f"{what} is {number(rows['index'][row])}, {remedy}", row, column)
        for row in rows.index[rows["index"] <= 0][:MOST_SHOWN]
    )
    known = rows.dropna(subset="index")
    return known.reindex(columns=["position", "series", "index", "cv"])
