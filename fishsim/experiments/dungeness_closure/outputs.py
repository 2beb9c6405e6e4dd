"""The tables that dungeness_closure returns."""

from fishsim.fisheries.dungeness import comparison
from fishsim.fisheries.dungeness.labels import MODEL_LABELS
from fishsim.plugin import Column, Decision, Output, with_error


def _pounds(name: str, description: str) -> Column:
    return Column(name, description, "lb", decimals=0)


_REPLICATE = Column("replicate", "Chain of seasons, from 0", kind="integer")
_CLOSURE_WEEK = Column("closure_week", "First closed week", kind="integer")
_CLOSURE_DATE = Column("closure_date", "First closed day", kind="text", heading="Closed from")
_FLEET = Column("fleet", "Sub-fleet", kind="text")
_WEEK = Column("week", "Week of the season", kind="integer")
_PROFIT = Column("profit", "Revenue less the cost of trips", "$", decimals=0)
_PROFIT_CHANGE = Column("profit_change", "Profit in a season, less the baseline's", "$", decimals=0)
_SHARE_BETTER = Column("share_better", "Share of seasons with more profit than the baseline", decimals=3)
_CATCH = _pounds("catch", "Legal hard-shell crab landed")
_TRIPS = Column("trips", "Trips made", decimals=0)

SEASON = (
    _pounds("start_biomass", "Legal hard-shell crab at the opening"),
    _CATCH,
    _TRIPS,
    _pounds("soft_shell_deaths", "Soft-shell crab killed by handling"),
    _pounds("sub_legal_deaths", "Sub-legal crab killed by handling"),
)
CLOSURE = (
    _PROFIT,
    _PROFIT_CHANGE,
    _SHARE_BETTER,
    Column("share_best", "Share of seasons in which this closure earns most; a tie goes to the later", decimals=3),
    *SEASON,
)
GAIN = (
    _pounds("biomass_gain", "Legal crab at the opening, less the baseline's"),
    _pounds("soft_shell_deaths_avoided", "The baseline's soft-shell deaths, less this closure's"),
    _pounds("from_soft_shell", "Part of the gain: soft-shell deaths avoided, after natural mortality"),
    _pounds("from_sub_legal", "Part of the gain: sub-legal deaths avoided, after natural mortality"),
    _pounds("from_legal", "The rest of the gain: legal crab left uncaught"),
)
FLEET = (_PROFIT, _PROFIT_CHANGE, _SHARE_BETTER)
WEEK = (
    _pounds("sub_legal", "Sub-legal crab at the end of the week"),
    _pounds("legal", "Legal hard-shell crab at the end of the week"),
    _pounds("soft_shell", "Soft-shell crab at the end of the week"),
    _CATCH,
    _TRIPS,
    Column("vessels", "Vessels still in the fishery", decimals=1),
    _PROFIT,
)
WEEK_RANGES = tuple(
    Column(f"{column.name}_{end}", f"The {end}est {column.name} of any season", column.unit, decimals=0)
    for column in WEEK[:5]
    for end in ("low", "high")
)

RESULTS = {
    "seasons": Output(
        "Every season under every closure",
        _REPLICATE,
        Column("season", "Season of the chain, from 1, after the burn-in", kind="integer"),
        _CLOSURE_WEEK,
        _pounds("recruitment", "Sub-legal crab that arrived"),
        _PROFIT,
        *SEASON,
    ),
    "closures": Output("Each chain's means, by closure", _REPLICATE, _CLOSURE_WEEK, *with_error(*CLOSURE, *GAIN)),
    "fleets": Output("Each chain's means, by sub-fleet", _REPLICATE, _CLOSURE_WEEK, _FLEET, *with_error(*FLEET)),
    "weeks": Output("Each chain's means, by week of the baseline", _REPLICATE, _WEEK, *with_error(*WEEK), *WEEK_RANGES),
    **comparison.OUTPUTS,
}
SUMMARIES = {
    "closures": Output("A mean season under each closure", _CLOSURE_WEEK, _CLOSURE_DATE, *with_error(*CLOSURE)),
    "fleets": Output("Winners and losers", _CLOSURE_WEEK, _FLEET, *with_error(*FLEET)),
    "biomass_gain": Output("Where the extra legal crab come from", _CLOSURE_WEEK, *with_error(*GAIN)),
    "weeks": Output("The baseline, week by week", _WEEK, *with_error(*WEEK), *WEEK_RANGES),
    "break_even": Output(
        "Where closures start to pay, in a sweep over soft-shell mortality alone",
        _CLOSURE_WEEK,
        Column(
            "soft_shell_mortality", "Rate at which the mean change in profit turns positive, interpolated", decimals=3
        ),
    ),
    **comparison.OUTPUTS,
}
DECISION = Decision(table="closures", option="closure_week", value="profit_change")
LABELS = MODEL_LABELS
HEADLINE = (
    Column(
        "best_week", "The most profitable closure, the baseline included", kind="integer", heading="Best closure week"
    ),
    Column(
        "best_other_week",
        "The most profitable closure other than the baseline",
        kind="integer",
        missing=True,
        heading="Best other closure week",
    ),
    *with_error(
        Column(
            "best_change",
            "Profit change under the best closure other than the baseline",
            "$",
            decimals=0,
            missing=True,
            heading="Gain from the best other closure",
        )
    ),
    *with_error(Column("baseline_profit", "Profit in a season of the baseline", "$", decimals=0)),
)
