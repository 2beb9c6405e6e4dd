"""The tables that chesapeake_policy returns."""

from fishsim.fisheries.crab_market import CATEGORIES
from fishsim.plugin import Column, Output, listing, with_error


def _days(name: str, description: str, unit: str = "days") -> Column:
    return Column(name, description, unit, "integer")


def _width(name: str, description: str) -> Column:
    return Column(name, description, "mm", decimals=1)


def _rank(name: str, description: str) -> Column:
    return Column(name, description, kind="integer", missing=True)


YIELD, REVENUE = "sustainable_yield", "sustainable_revenue"

_REPLICATE = Column("replicate", "Cohort, from 0", kind="integer")
_SCENARIO = Column("scenario", "Name of the regulation", kind="text", heading="Regulation")
_POLICY = Column("policy", "Random policy, from 0", kind="integer")
_SEX = Column("sex", "male or female", kind="text")
_COMPONENT = Column("component", "Part of a policy: a column of the summary policies", kind="text")
_OUTCOME = Column("outcome", f"{YIELD} or {REVENUE}", kind="text")
_FRONT = Column(
    "pareto_front", "No other row is as good in yield and revenue, and better in one of them", kind="boolean"
)

OUTCOMES = (
    Column(YIELD, "Crabs caught in a year at equilibrium", "millions", heading="Yield", decimals=1),
    Column(
        REVENUE,
        "Their value, with the reference regulation at 100; empty if that earns nothing",
        "index",
        missing=True,
        heading="Revenue",
        decimals=1,
    ),
    Column("clipped_share", "Share of revenue priced on a quantity ratio that is clipped or has no base", decimals=2),
)
COMPONENTS = (
    _days("male_start", "First open day for males", "day of year"),
    _days("male_season_length", "From the first open day for males to the last"),
    _days("female_start", "First open day for females", "day of year"),
    _days("female_season_length", "From the first open day for females to the last"),
    _days("female_closure_days", "Closed days inside the female season"),
    _width("hard_minimum", "Minimum for hard males and immature females, before 15 July"),
    _width("hard_minimum_rise", "Its rise on 15 July"),
    _width("peeler_minimum", "Minimum for peelers, before 15 July"),
    _width("peeler_minimum_rise", "Its rise on 15 July"),
    _width("soft_minimum", "Minimum for soft crabs"),
    _width("mature_female_maximum", "Maximum for hard mature females; 250 for none"),
    _width("mature_female_minimum", "Minimum for hard mature females; 0 for none"),
)
_RULES = (
    *(Column(f"{sex}_season", f"Open dates for {sex}s", kind="text") for sex in ("male", "female")),
    *COMPONENTS,
)

MORTALITY_KEYS = _SCENARIO, _SEX, Column("age", "0 in the first year, 1 in the second", "years", "integer")
MORTALITY = (
    Column("realised_f", "Fishing mortality from equation 1", "per year", heading="Realised F", decimals=3),
    Column("caught", "Share of the sex's recruits that are caught at this age", decimals=3),
    Column("natural_deaths", "Share that die of other causes at this age", decimals=3),
    Column("survivors", "Share that are alive at the end of this age", decimals=3),
)
MARKET_KEYS = (
    _SCENARIO,
    Column("month", "1 is January", kind="integer"),
    Column("category", f"Market category: {listing(CATEGORIES)}", kind="text"),
)
MARKET = (
    Column("quantity", "Sustainable yield in this month and category", "millions", decimals=2),
    Column("price", "Price of a crab, in the unit of base_prices", decimals=3),
)
GROWTH_KEYS = _SEX, Column("day", "Day of life, from 1 on the first 1 January", kind="integer")
GROWTH = (
    _width("width", "Mean carapace width with no fishing"),
    _width("width_low", "Its 10th percentile"),
    _width("width_high", "Its 90th percentile"),
    Column("mature_share", "Share that are mature females", decimals=3),
)

RESULTS = {
    "regulations": Output("Each cohort under each named regulation", _REPLICATE, _SCENARIO, *OUTCOMES),
    "policies": Output("Each cohort under each random policy", _REPLICATE, _POLICY, *OUTCOMES),
    "rules": Output("The random policies, which all cohorts share", _POLICY, *_RULES),
    "mortality": Output("Each cohort's fate, by sex and age", _REPLICATE, *MORTALITY_KEYS, *MORTALITY),
    "market": Output("Each cohort's catch and prices", _REPLICATE, *MARKET_KEYS, *MARKET),
    "growth": Output("Each cohort's growth", _REPLICATE, *GROWTH_KEYS, *GROWTH),
}
SUMMARIES = {
    "regulations": Output(
        "The named regulations, highest yield first",
        _SCENARIO,
        *with_error(*OUTCOMES),
        _rank("yield_rank", "Place among the named regulations; 1 is the highest"),
        _rank("revenue_rank", "The same, for revenue"),
        _FRONT,
        *with_error(Column("beaten_by", "Share of the random policies that beat it in both", missing=True, decimals=2)),
    ),
    "marginal_effects": Output(
        "Marginal effects of the parts of a policy",
        _COMPONENT,
        _OUTCOME,
        Column("effect", "Change in the outcome for one more day or mm; empty if unknown", missing=True, decimals=3),
        Column("se", "Its standard error, over policies and cohorts", missing=True, heading="S.e.", decimals=3),
        Column("per", "day or mm", kind="text"),
        Column("at", "Value of the component at which the slope is taken", decimals=1),
    ),
    "regression": Output(
        "The regressions behind the marginal effects",
        _OUTCOME,
        Column("terms", "Terms fitted", kind="integer"),
        Column("dropped_terms", "Terms left out because the earlier ones already determine them", kind="text"),
        Column("r_squared", "Share of the variance explained", missing=True, heading="R²", decimals=3),
    ),
    "policies": Output("The random policies, highest yield first", _POLICY, *with_error(*OUTCOMES), _FRONT, *_RULES),
    "mortality": Output("Realised F and the fate of a cohort", *MORTALITY_KEYS, *with_error(*MORTALITY)),
    "market": Output("Catch and prices by month", *MARKET_KEYS, *with_error(*MARKET)),
    "growth": Output("Growth with no fishing", *GROWTH_KEYS, *with_error(*GROWTH)),
    "rank_changes": Output(
        "Each regulation's best and worst rank, in a sweep",
        _SCENARIO,
        *(
            _rank(f"{end}_{outcome}_rank", f"Its {end} rank in {outcome} in any cell")
            for outcome in ("yield", "revenue")
            for end in ("best", "worst")
        ),
        Column("revenue_rank_changes", "Whether its revenue rank differs between cells", kind="boolean"),
    ),
    "sign_changes": Output(
        "Marginal effects that are positive in one cell of a sweep and negative in another, by two standard errors",
        _COMPONENT,
        _OUTCOME,
        Column("lowest", "Lowest effect in any cell", decimals=3),
        Column("highest", "Highest effect in any cell", decimals=3),
    ),
}
HEADLINE = (
    Column("highest_yield", "The named regulation with the highest yield", kind="text", missing=True),
    Column("highest_revenue", "The named regulation with the highest revenue", kind="text", missing=True),
    *with_error(Column("reference_yield", "Sustainable yield of the reference regulation", "millions", decimals=1)),
)
