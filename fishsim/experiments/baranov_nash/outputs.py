"""The tables that baranov_nash returns."""

from fishsim.plugin import Column, Output

_METHOD = Column("method", "Model of where fleets fish", kind="text")
_WEEK = Column("week", "Week of the season, from 1", kind="integer")
_FLEET = Column("fleet", "Fleet", kind="text")
_AREA = Column("area", "Area", kind="text")
_SPECIES = Column("species", "Species", kind="text")
_EFFORT = Column("effort", "Days fished", "days", decimals=1)
_NET_REVENUE = Column("net_revenue", "Value of the catch less the cost of effort", "$", decimals=0)
_NOT_CONVERGED = Column(
    "weeks_not_converged",
    "Weeks for which the solver found no solution",
    kind="integer",
    heading="Weeks without a solution",
)

RESULTS = {
    "effort": Output("Effort in each week", _METHOD, _WEEK, _FLEET, _AREA, _EFFORT, _NET_REVENUE),
    "catch": Output("Catch in each week", _METHOD, _WEEK, _FLEET, _AREA, _SPECIES, Column("catch", "Catch", "tons")),
    "biomass": Output(
        "The stock", _METHOD, _WEEK, _AREA, _SPECIES, Column("biomass", "Biomass at the end of the week", "tons")
    ),
    "convergence": Output(
        "How well each week was solved, for nash and sole_owner",
        _METHOD,
        _WEEK,
        Column(
            "residual",
            "Largest relative breach of the equilibrium conditions; or, where nash found no equilibrium, the largest "
            "share of its net revenue that a fleet could gain by moving",
        ),
        Column("converged", "Whether the residual is at most 1e-8", kind="boolean"),
    ),
    "shadow_prices": Output(
        "What each limit costs in each week, for nash and sole_owner",
        _METHOD,
        _WEEK,
        _FLEET,
        Column("limit", "effort or catch", kind="text"),
        Column("species", "Species of a catch limit; empty for effort", kind="text", missing=True),
        Column("shadow_price", "Net revenue from one more day or ton of the limit", "$/day or $/ton"),
    ),
}
SUMMARIES = {
    "effort": Output("Effort over the season", _METHOD, _FLEET, _AREA, _EFFORT, _NET_REVENUE),
    "methods": Output(
        "The methods compared",
        _METHOD,
        _EFFORT,
        _NET_REVENUE,
        Column(
            "difference_from_nash",
            "Effort placed differently: Σ |effort − Nash effort| over fleets and areas, over the two totals' sum",
            "%",
            missing=True,
            heading="Differs from Nash",
            decimals=2,
        ),
        Column(
            "spread",
            "Range of net revenue per day between fished areas, over its mean: the worst of the later half of the "
            "weeks with two or more areas fished",
            "%",
            missing=True,
            heading="Spread of returns",
            decimals=2,
        ),
        Column(
            "equalised",
            "Whether the spread is at most 1%: an ideal free distribution. Empty where the spread is",
            kind="boolean",
            missing=True,
        ),
        _NOT_CONVERGED,
    ),
    "areas": Output(
        "Each area in each week, with the fleets pooled",
        _METHOD,
        _WEEK,
        _AREA,
        _EFFORT,
        Column("net_revenue_per_day", "Net revenue over effort; empty if not fished", "$/day", missing=True),
    ),
}
HEADLINE = (
    Column(
        "nash_net_revenue",
        "Net revenue of all fleets under nash",
        "$",
        decimals=0,
        missing=True,
        heading="Net revenue of competing fleets",
    ),
    Column(
        "cost_of_competition",
        "The sole owner's net revenue, less that",
        "$",
        decimals=0,
        missing=True,
        heading="Cost of competition",
    ),
    Column(
        "largest_difference",
        "The largest difference_from_nash of any method",
        "%",
        decimals=2,
        missing=True,
        heading="Effort that another method places differently",
    ),
    _NOT_CONVERGED,
)
LABELS = {
    "gravity": "Gravity",
    "sequential": "Sequential",
    "sole_owner": "Sole owner",
    "nash": "Nash",
    **{column.name: column.title for column in HEADLINE},
    "species.fish.natural_mortality": "Natural mortality",
    "species.fish.biomass": "Opening biomass",
    "species.fish.price": "Price",
    **{
        f"fleets.{fleet}.{key}": f"{words} of fleet {fleet}"
        for fleet in ("low", "high")
        for key, words in {"catchability.fish": "Catchability", "cost": "Costs", "effort_limit": "Effort limit"}.items()
    },
}
