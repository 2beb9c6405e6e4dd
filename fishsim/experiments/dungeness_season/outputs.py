"""The tables that dungeness_season returns."""

from fishsim.fisheries.dungeness import comparison
from fishsim.fisheries.dungeness.labels import MODEL_LABELS
from fishsim.plugin import Column, Decision, Output, with_error


def _dollars(name: str, description: str, heading: str = "") -> Column:
    return Column(name, description, "$", decimals=0, heading=heading)


def _percent(name: str, of: str, heading: str) -> Column:
    return Column(name, f"Change in mean {of}, against the reference's", "%", missing=True, decimals=1, heading=heading)


_REPLICATE = Column("replicate", "Chain of seasons, from 0", kind="integer")
_POLICY = Column("policy", "Name of the policy", kind="text")
_FLEET = Column("fleet", "Sub-fleet", kind="text")
_WEEK = Column("week", "Week of the season", kind="integer")
_PROFIT = _dollars("profit", "Revenue less the cost of trips")
_PROFIT_CHANGE = _dollars("profit_change", "Profit in a season, less the reference's")
_SHARE_BETTER = Column("share_better", "Share of seasons with more profit than the reference", decimals=3)
_CATCH = Column("catch", "Legal hard-shell crab landed", "lb", decimals=0)
_TRIPS = Column("trips", "Trips made", decimals=0)
_PROFIT_PERCENT = _percent("profit_percent", "profit", "Profit")

_POLICY_MEANS = with_error(
    _PROFIT,
    _PROFIT_CHANGE,
    _SHARE_BETTER,
    _dollars("fixed_price_change", "The change in profit if prices did not follow the catch"),
    _dollars("oregon_price_change", "The change in profit at the default price_flexibility"),
    _CATCH,
    _TRIPS,
    Column("spring_lines", "Lines in the water, summed over the weeks from spring_starts on", "line-weeks", decimals=0),
    Column("soft_shell_deaths", "Soft-shell crab killed by handling", "lb", decimals=0),
)
_FLEET_MEANS = with_error(_PROFIT, _PROFIT_CHANGE, _SHARE_BETTER)
WEEK = (
    _CATCH,
    _TRIPS,
    Column("vessels", "Vessels in the fishery; none in a closed week", decimals=1),
    Column("lines", "Lines in the water, at one to a pot", decimals=0),
    _PROFIT,
)
_SEASON_FIT = Output(
    "How well each named season of the landings is matched",
    Column("season", "Its name", kind="text"),
    Column("opened", "Its first day", kind="text"),
    Column("opening_guessed", "Whether that day was read from the landings", kind="boolean"),
    Column("fitted", "Whether the model was fitted to it", kind="boolean"),
    Column(
        "misplaced_percent",
        "Catch that the model puts in another month: half the summed gap between the monthly shares",
        "%",
        missing=True,
        decimals=1,
        heading="Catch in the wrong month",
    ),
)

RESULTS = {
    "policies": Output("Each chain's means, by policy", _REPLICATE, _POLICY, *_POLICY_MEANS),
    "fleets": Output("Each chain's means, by sub-fleet", _REPLICATE, _POLICY, _FLEET, *_FLEET_MEANS),
    "weeks": Output("Each chain's means, by week", _REPLICATE, _POLICY, _WEEK, *with_error(*WEEK)),
    **comparison.OUTPUTS,
    "season_fit": _SEASON_FIT,
}
SUMMARIES = {
    "policies": Output(
        "A mean season under each policy",
        _POLICY,
        Column("is_reference", "Whether the others are compared with it", kind="boolean"),
        *_POLICY_MEANS,
        _PROFIT_PERCENT,
        _percent("fixed_price_percent", "profit at fixed prices", "Profit at fixed prices"),
        _percent("catch_percent", "catch", "Catch"),
        _percent("spring_lines_percent", "spring lines", "Spring lines"),
    ),
    "fleets": Output("Winners and losers", _POLICY, _FLEET, *_FLEET_MEANS, _PROFIT_PERCENT),
    "weeks": Output(
        "The season under each policy, week by week",
        _POLICY,
        _WEEK,
        Column("starts", "Its first day", kind="text"),
        *with_error(*WEEK),
    ),
    "dates": Output(
        "The week in which each date of a policy falls",
        _POLICY,
        Column("rule", "What the date is", kind="text"),
        Column("date", "The day that was given", kind="text"),
        _WEEK,
        Column("modelled_as", "The first or last day of that week", kind="text"),
    ),
    **comparison.OUTPUTS,
    "season_fit": _SEASON_FIT,
}
HEADLINE = (
    Column("best_policy", "The policy that earns most, the reference included", kind="text", heading="Best policy"),
    *with_error(
        Column(
            "best_change",
            "Profit change under the best policy other than the reference",
            "$",
            decimals=0,
            missing=True,
            heading="Gain from the best other policy",
        ),
        _dollars("reference_profit", "Profit in a season of the reference", "Profit under the reference"),
    ),
)
DECISION = Decision(table="policies", option="policy", value="profit_change")
LABELS = MODEL_LABELS | {
    "status_quo": "Status quo",
    "late_opening": "Late opening",
    "toxin_closure": "Toxin closure",
    "spring_pot_cut": "Spring pot cut",
    "early_closure": "Early closure",
    "price_flexibility": "Response of price to catch",
    "pot_elasticity": "Response of pots pulled to a pot cut",
}
