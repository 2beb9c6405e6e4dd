"""The tables that chesapeake_policy returns."""

from fishsim.fisheries.crab_market import CATEGORIES, CATEGORY_LABELS
from fishsim.plugin import Column, Decision, Output, listing, with_error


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
PRESENT_VALUE = Column(
    "present_value",
    "Discounted sum of its yearly changes in revenue from the reference, where a year of that is 100",
    "index",
    missing=True,
    decimals=1,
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
    Column(
        "price",
        "Price of a crab, in the unit of base_prices. Under two_stage it is empty where a cohort sells none",
        missing=True,
        decimals=3,
    ),
)
TRANSITION_KEYS = _SCENARIO, Column("year", "From 1, the first under the regulation", kind="integer")
TRANSITION = (
    Column("catch", "Crabs caught in that year", "millions", decimals=1),
    Column("revenue", "Their value, with a year of the reference at 100", "index", missing=True, decimals=1),
    Column("catch_change", "From the reference's sustainable yield", "%", missing=True, decimals=1),
)
_EFFECT = (
    Column("effect", "Change in the outcome for one more day or mm; empty if unknown", missing=True, decimals=3),
    Column("se", "Its standard error, over policies and cohorts", missing=True, heading="S.e.", decimals=3),
)
GROWTH_KEYS = _SEX, Column("day", "Day of life, from 1 on the first 1 January", kind="integer")
GROWTH = (
    _width("width", "Mean carapace width with no fishing"),
    _width("width_low", "Its 10th percentile"),
    _width("width_high", "Its 90th percentile"),
    Column("mature_share", "Share that are mature females", decimals=3),
)

RESULTS = {
    "regulations": Output("Each cohort under each named regulation", _REPLICATE, _SCENARIO, *OUTCOMES, PRESENT_VALUE),
    "transition": Output("Each cohort's way to equilibrium", _REPLICATE, *TRANSITION_KEYS, *TRANSITION),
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
        *with_error(
            Column(
                "beaten_by",
                "Share of the random policies that beat it in both",
                missing=True,
                decimals=2,
            )
        ),
        Column(
            "payback_year",
            "Year from which its summed change in catch from the reference stays positive; empty if there is none "
            "within transition.years, or its catch ends lower",
            kind="integer",
            missing=True,
            heading="Catch repaid in year",
        ),
        Column("revenue_payback_year", "The same, for revenue", kind="integer", missing=True),
        *with_error(PRESENT_VALUE),
    ),
    "transition": Output(
        "The years after each named regulation replaces the reference", *TRANSITION_KEYS, *with_error(*TRANSITION)
    ),
    "marginal_effects": Output(
        "Marginal effects of the parts of a policy",
        _COMPONENT,
        _OUTCOME,
        *_EFFECT,
        Column("per", "day or mm", kind="text"),
        Column("at", "Value of the component at which the slope is taken", decimals=1),
    ),
    "season_effects": Output(
        "Marginal effects of the seasons, with their length counted in two ways",
        Column(
            "length_as",
            "span: first day to last, as in marginal_effects. open_days: a closed day is made up at the end",
            kind="text",
            heading="Season length counted as",
        ),
        _COMPONENT,
        _OUTCOME,
        *_EFFECT,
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
    Column(
        "highest_yield",
        "The named regulation with the highest yield",
        kind="text",
        missing=True,
        heading="Regulation with the highest yield",
    ),
    Column(
        "highest_revenue",
        "The named regulation with the highest revenue",
        kind="text",
        missing=True,
        heading="Regulation with the highest revenue",
    ),
    *with_error(
        Column(
            "reference_yield",
            "Sustainable yield of the reference regulation",
            "millions",
            decimals=1,
            heading="Yield under the reference regulation",
        ),
        Column(
            "best_revenue",
            "The highest sustainable revenue of a named regulation, with the reference at 100",
            "index",
            missing=True,
            decimals=1,
            heading="Highest revenue of any regulation",
        ),
        Column(
            "best_present_value",
            "The highest present value of a change to a named regulation, where a year of the reference is 100",
            "index",
            missing=True,
            decimals=1,
            heading="Highest present value of a change",
        ),
    ),
)
DECISION = Decision(table="regulations", option="scenario", value=YIELD)
LABELS = CATEGORY_LABELS | {
    YIELD: "Yield",
    REVENUE: "Revenue",
    "2007VARegs": "Virginia 2007",
    "2008VARegs": "Virginia 2008",
    "2009VARegs": "Virginia 2009",
    "2007MDRegs": "Maryland 2007",
    "2008MDRegs": "Maryland 2008",
    "2009MDRegs": "Maryland 2009",
    "5/15-7/15_FEM": "No females May 15–Jul 15",
    "10/1-12/15_FEM": "No females from Oct 1",
    "11/16-12/15_FEM": "No females from Nov 16",
    "10/1-12/15_ALL": "Closed from Oct 1",
    "11/16-12/15_ALL": "Closed from Nov 16",
    "152_MinFemCW": "Female minimum 152 mm",
    "152_MaxFemCW": "Female maximum 152 mm",
    "165_MaxFemCW": "Female maximum 165 mm",
    "No_Peeler": "No peelers",
    "male_start": "Male opening day",
    "male_season_length": "Male season length",
    "female_start": "Female opening day",
    "female_season_length": "Female season length",
    "female_closure_days": "Female closure days",
    "hard_minimum": "Hard crab minimum",
    "hard_minimum_rise": "Hard crab minimum, July rise",
    "peeler_minimum": "Peeler minimum",
    "peeler_minimum_rise": "Peeler minimum, July rise",
    "soft_minimum": "Soft crab minimum",
    "mature_female_maximum": "Mature female maximum",
    "mature_female_minimum": "Mature female minimum",
    "open_days": "open days",
    "two_stage": "two-stage",
    "own_price": "own price only",
    "nominal_f": "Fishing mortality of a legal crab",
    "growth.initial_width": "Width on the first day",
    "growth.mean_degree_days.0": "Warmth between moults",
    "growth.male_factor": "Male growth per moult",
    "growth.female_factor.0": "Female growth per moult",
    "growth.maturity.1": "Female width at maturity",
    "stock.alpha": "Recruits per female spawner",
    "stock.natural_mortality": "Natural mortality",
    "base_prices.male_2": "Price of #2 males",
    "base_prices.female": "Price of females",
    "base_prices.soft_peeler": "Price of soft crabs and peelers",
    "market.male_1_width": "Least width of a #1 male",
    "market.price_model": "Price model",
    "market.substitution": "Substitution between categories",
    "market.total_flexibility": "Price response to the whole catch",
    "market.clip": "Bound on quantity ratios",
    "transition.discount_rate": "Discount rate",
    "flexibilities": "Price flexibilities",
}
