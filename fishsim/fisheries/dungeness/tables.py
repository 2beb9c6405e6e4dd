"""The input tables of the simulation. All but the moult schedule can come from a fit to fish tickets."""

from collections.abc import Iterator
from functools import lru_cache

from fishsim.core.columns import Column
from fishsim.core.errors import Problem
from fishsim.tables import Table, TableSpec

WEEKS = 52
TRIP_OFFSET = 7.0
"""Added to the log of the trip rate: Table 4.10's "column of 7s"."""
OTHER_FISHERY_NAMES = ("shrimp", "limited_entry", "open_access", "salmon", "tuna", "other")
"""Table 4.2."""

_GROUP = Column("group", "Behavioural group, whose sub-fleets share coefficients", kind="text")
_FIRST_WEEK = Column("first_week", "First week of the span", kind="integer", minimum=1, maximum=WEEKS)
_LAST_WEEK = Column("last_week", "Last week of the span", kind="integer", minimum=1, maximum=WEEKS)
_ESTIMATE = Column("estimate", "Coefficient", minimum=-1e6, maximum=1e6)
_SE = Column("se", "Its standard error, for a sensitivity study", required=False, missing=True, minimum=0)

FLEETS = TableSpec(
    Column("fleet", "Sub-fleet", kind="text"),
    _GROUP,
    Column(
        "tier",
        "Pot limit: it selects the tier_N coefficient, and is the lines that a vessel sets",
        "pots",
        "integer",
        minimum=0,
    ),
    Column("vessels", "Vessels at the opening", minimum=0, maximum=1e6),
    Column("pots_per_trip", "Pots pulled on a trip", minimum=0, maximum=1e6),
    Column("cost_per_trip", "Cost of a trip, without bait", "$", minimum=0, maximum=1e9),
    Column("last_week", "Everyone has left after this week", kind="integer", minimum=1, maximum=WEEKS),
    key=("fleet",),
)
PRICES = TableSpec(
    Column(
        "week", "Week of the season, whole or not; prices between rows are interpolated", minimum=0, maximum=WEEKS + 1
    ),
    Column("price", "Price at the dock", "$/lb", minimum=0, maximum=1e6),
    key=("week",),
)
MOULT_SCHEDULE = TableSpec(
    _FIRST_WEEK,
    _LAST_WEEK,
    Column("share", "Share of the crab yet to moult that do so in each week of the span", minimum=0, maximum=1),
    key=("first_week",),
)
OTHER_FISHERIES = TableSpec(
    _GROUP,
    Column("fishery", "The other fishery, which selects the ratio_FISHERY coefficient", kind="text"),
    _FIRST_WEEK,
    _LAST_WEEK,
    Column("revenue", "Revenue of a vessel in that fishery", "$/week", minimum=0, maximum=1e9),
    Column("share", "Share of the group's vessels that are in it", minimum=0, maximum=1),
    key=("group", "fishery", "first_week"),
    may_be_empty=True,
)
EXIT_HAZARD = TableSpec(
    _GROUP,
    Column("term", "week_N, constant, tier_N, fuel_price, revenue or ratio_FISHERY", kind="text"),
    _ESTIMATE,
    _SE,
    key=("group", "term"),
)
TRIPS = TableSpec(
    _GROUP,
    Column("part", "The Poisson count, or the logit of a structural zero", kind="text", choices=("count", "inflation")),
    Column("term", "week_N, constant, tier_N, fuel_price, lagged_revenue or ratio_FISHERY", kind="text"),
    _ESTIMATE,
    _SE,
    key=("group", "part", "term"),
)
LANDINGS = TableSpec(
    Column("season", "Its name; without this column the table is one season, or means", kind="text", required=False),
    Column("month", "1 to 12, or its name", kind="text"),
    Column("pounds", "Crab landed; zero is a closed month", "lb", minimum=0, maximum=1e12),
    Column(
        "opened",
        "The season's first day, such as Dec 15, on any of its rows; for means, each season's, parted by semicolons",
        kind="text",
        required=False,
        missing=True,
    ),
    key=("season", "month"),
)


@lru_cache(maxsize=32)
def columns_of(table: Table) -> dict[str, list]:
    """A table's columns as lists, which callers must not change. The cells of a sweep share most of their tables.

    Args:
        table: Any input table.
    """
    return {name: column.to_numpy().tolist() for name, column in table.contents.items()}


def span_problems(table: Table, names: list[str]) -> Iterator[Problem]:
    """Spans of weeks that run backwards, or overlap another.

    Args:
        table: It has the columns first_week and last_week, and is sorted by the first.
        names: Only rows that agree in these columns can overlap.
    """
    columns = columns_of(table)
    latest_end: dict[tuple[str, ...], int] = {}
    for row, (first, last) in enumerate(zip(columns["first_week"], columns["last_week"], strict=True)):
        owner = tuple(columns[name][row] for name in names)
        if last < first:
            yield table.problem(f"week {last} is before first_week ({first})", row, "last_week")
        elif first <= latest_end.get(owner, 0):
            yield table.problem(f"week {first} is inside another row's span; spans may not overlap", row, "first_week")
        latest_end[owner] = max(last, latest_end.get(owner, 0))
