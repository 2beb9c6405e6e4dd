"""The tables that dungeness_fleet_fit returns."""

from dataclasses import replace

from fishsim.fisheries.dungeness.labels import GROUP_LABELS, MODEL_LABELS
from fishsim.fisheries.dungeness.tables import EXIT_HAZARD, FLEETS, OTHER_FISHERIES, PRICES, TRIPS
from fishsim.plugin import Column, Output

_GROUP = Column("group", "Behavioural group", kind="text")
_SEASON = Column("season", "Year in which the season ends", kind="integer")
_MODEL = Column("model", "exit_hazard or trips", kind="text")
_SPAN = (
    Column("first_week", "First week of the row", kind="integer"),
    Column("last_week", "Last week of the row: later than the first where weeks are pooled", kind="integer"),
)
_SE = Column(
    "se",
    "Standard error, clustered by vessel; empty where the estimate stands for infinity",
    missing=True,
    heading="S.e.",
)


def _compared(name: str, observed: str, predicted: str, unit: str = "", missing: bool = False) -> tuple[Column, Column]:
    return (
        Column(name, observed, unit, decimals=0),
        Column(f"predicted_{name}", predicted, unit, decimals=0, missing=missing),
    )


_TRIPS = _compared("trips", "Vessel-days with a crab ticket", "By the trip model, for the vessels that were there")
_POTS = _compared("pots", "Trips × pots per trip", "By the exit and trip models together")
_CATCH = _compared("catch", "Crab landed", "By the calibrated stock, from the observed pots", "lb", missing=True)

SUMMARIES = {
    "groups": Output(
        "Observed and predicted, over all seasons",
        _GROUP,
        Column("vessels", "Different vessels that were in the group in some season", kind="integer"),
        *_compared("vessel_weeks", "Weeks from week 1 to each last delivery", "By the exit model"),
        *_TRIPS,
        *_POTS,
    ),
    "parameters": Output(
        "Values for keys of dungeness_closure",
        Column("key", "catchability, initial_biomass, recruitment.low, recruitment.high or fuel_price", kind="text"),
        Column("estimate", "In the unit of that key; the range of recruitment is of seasons that another follows"),
        Column("se", "Standard error, given the biology and the pots per trip", missing=True, heading="S.e."),
    ),
    "seasons": Output(
        "Each season's calibrated recruitment",
        _SEASON,
        Column("vessels", "Vessels that landed crab", kind="integer"),
        Column("opening_week", "Week by which three vessels had delivered", kind="integer"),
        *_CATCH,
        Column("recruitment", "Sub-legal crab that arrived at its start", "lb", missing=True, decimals=0),
        Column("recruitment_se", "Standard error of recruitment", "lb", missing=True, decimals=0),
    ),
    "exit_hazard": Output("Logit of leaving the fishery, for dungeness_closure", *EXIT_HAZARD.columns[:-1], _SE),
    "trips": Output("Zero-inflated Poisson model of trips in a week, for dungeness_closure", *TRIPS.columns[:-1], _SE),
    "fleets": Output(
        "Sub-fleets of a mean season, for dungeness_closure",
        *(replace(column, missing=column.name == "cost_per_trip") for column in FLEETS.columns),
    ),
    "prices": Output("Revenue over pounds, for dungeness_closure", *PRICES.columns),
    "other_fisheries": Output("The other fisheries that have a term, for dungeness_closure", *OTHER_FISHERIES.columns),
    "terms": Output(
        "The choice of terms",
        _GROUP,
        _MODEL,
        Column("term", "Candidate term; the season effects are tested as one", kind="text"),
        Column("outcome", "kept, dropped or not estimable", kind="text"),
        Column("p_value", "Of the Wald test, in the last model that held the term", missing=True, decimals=4),
    ),
    "season_effects": Output(
        "Season effects, where they were kept",
        _GROUP,
        _MODEL,
        _SEASON,
        Column("estimate", "Added to the linear predictor of an average season"),
        _SE,
    ),
    "trip_models": Output(
        "AIC of three models of trips, on the same terms",
        _GROUP,
        Column("poisson", "AIC of the Poisson model; empty if it did not converge", missing=True, decimals=1),
        Column("negative_binomial", "AIC of the negative binomial model, likewise", missing=True, decimals=1),
        Column("zero_inflated", "AIC of the zero-inflated Poisson model", decimals=1),
        Column("preferred", "The model with the lowest AIC", kind="text"),
    ),
    "rank_tests": Output(
        "Tests for a difference between survival curves",
        Column("within", "The group whose portfolios are compared; empty for two groups", kind="text", missing=True),
        Column("between", "The groups or portfolios; + joins pooled ones", kind="text"),
        Column("test", "wilcoxon (Gehan and Breslow's), log_rank, tarone_ware or peto", kind="text"),
        Column("chi_squared", "Test statistic", decimals=2),
        Column("degrees_of_freedom", "One fewer than the curves", kind="integer"),
        Column("p_value", "Chance of as large a statistic if the curves are the same", decimals=4),
    ),
    "survival": Output(
        "Kaplan–Meier curves of staying in the fishery",
        _GROUP,
        *_SPAN,
        Column("at_risk", "Vessels still in the fishery in first_week, summed over seasons", kind="integer"),
        Column("survival", "Share that deliver again after last_week", decimals=3),
        Column("survival_se", "Greenwood's standard error", decimals=3),
    ),
    "weeks": Output(
        "Observed and predicted for the whole fleet; a row of several weeks holds their sum",
        _SEASON,
        *_SPAN,
        *_compared("vessels", "Vessels still in the fishery in first_week", "By the exit model"),
        *_TRIPS,
        *_POTS,
        *_CATCH,
    ),
}
RESULTS = SUMMARIES | {"warnings": Output("What the fit had to decide", Column("warning", "One warning", kind="text"))}
LABELS = (
    MODEL_LABELS
    | GROUP_LABELS
    | {
        "zero_inflated": "Zero-inflated Poisson",
        "negative_binomial": "Negative binomial",
        "initial_biomass": "Initial biomass",
        "log_rank": "Log-rank",
        "tarone_ware": "Tarone–Ware",
        "pots_per_trip.pots_per_trip": "Pots per trip",
    }
)
HEADLINE = (
    Column("catchability", "Calibrated capture rate", "per pot pulled", missing=True),
    Column("catchability_se", "Standard error of catchability", "per pot pulled", missing=True),
    *(
        Column(
            f"{name}_error",
            f"Sum of the weekly errors in {name}, unsigned, over the observed sum",
            decimals=3,
            heading=f"Relative error in weekly {name}",
        )
        for name in ("vessels", "trips", "pots")
    ),
)
