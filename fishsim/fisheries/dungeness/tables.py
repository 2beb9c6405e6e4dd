"""The input tables of the simulation. All but the moult schedule can come from a fit to fish tickets."""

from collections.abc import Iterator

from fishsim.core.columns import Column
from fishsim.core.errors import Problem
from fishsim.tables import Table, TableSpec

WEEKS = 52
TRIP_OFFSET = 7.0
"""Added to the log of the trip rate: Table 4.10's "column of 7s"."""

_GROUP = Column("group", "Behavioural group, whose sub-fleets share coefficients", kind="text")
_FIRST_WEEK = Column("first_week", "First week of the span", kind="integer", minimum=1, maximum=WEEKS)
_LAST_WEEK = Column("last_week", "Last week of the span", kind="integer", minimum=1, maximum=WEEKS)
_ESTIMATE = Column("estimate", "Coefficient", minimum=-1e6, maximum=1e6)

FLEETS = TableSpec(
    Column("fleet", "Sub-fleet", kind="text"),
    _GROUP,
    Column("tier", "Pot limit, which selects the tier_N coefficient", "pots", "integer", minimum=0),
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
    key=("group", "term"),
)
TRIPS = TableSpec(
    _GROUP,
    Column("part", "The Poisson count, or the logit of a structural zero", kind="text", choices=("count", "inflation")),
    Column("term", "week_N, constant, tier_N, fuel_price, lagged_revenue or ratio_FISHERY", kind="text"),
    _ESTIMATE,
    key=("group", "part", "term"),
)


def span_problems(table: Table, names: list[str]) -> Iterator[Problem]:
    """Spans of weeks that run backwards, or overlap another with the same values in the columns `names`."""
    frame, ends = table.frame, dict[tuple[str, ...], int]()
    for row, (first, last, *name) in enumerate(
        zip(*(frame[one].tolist() for one in ["first_week", "last_week", *names]), strict=True)
    ):
        if last < first:
            yield table.problem(f"week {last} is before first_week ({first})", row, "last_week")
        elif first <= ends.get(tuple(name), 0):
            yield table.problem(f"week {first} is inside another row's span; spans may not overlap", row, "first_week")
        ends[tuple(name)] = max(last, ends.get(tuple(name), 0))
