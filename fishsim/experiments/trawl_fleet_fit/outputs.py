"""The tables that trawl_fleet_fit returns. The first five summaries are inputs of canary_retrospective."""

from dataclasses import replace

from fishsim.fisheries.trawl_fleet import GROUP_NAMES, STRATEGY, STRATEGY_NAMES, TABLES, YEAR
from fishsim.plugin import Column, Output


def _fleet_table(name: str, title: str, *extras: Column) -> Output:
    return Output(title, *(replace(column, required=True) for column in TABLES[name].columns), *extras)


def _estimate(name: str, description: str, heading: str = "") -> Column:
    return Column(name, description, missing=True, heading=heading)


_FLEET = {
    "strategies": _fleet_table(
        "strategies",
        "Each strategy in each year",
        Column("trips", "Trips made", kind="integer"),
        Column("includes", "The strategies whose trips it counts: more than its own where pooled", kind="text"),
    ),
    "landings": _fleet_table(
        "landings",
        "What a trip lands",
        Column("pooled", "Whether the row is a mean over neighbouring years", kind="boolean"),
    ),
    "sub_fleets": _fleet_table(
        "sub_fleets",
        "Vessels that followed the same strategies in a year",
        Column("vessels", "Vessels, never fewer than three; a pooled one can count in several", kind="integer"),
        Column("pooled", "Whether it has trips of vessels whose own sub-fleet was too small", kind="boolean"),
    ),
}
RESULTS = _FLEET | {"warnings": Output("What was untidy or pooled", Column("warning", "The warning", kind="text"))}
SUMMARIES = _FLEET | {
    "limits": _fleet_table("limits", "Limits on the other species groups"),
    "canary_rates": _fleet_table(
        "canary_rates",
        "Canary per trip against biomass, equation 2.16",
        _estimate("intercept_se", "Standard error of the intercept"),
        _estimate("slope_se", "Standard error of the slope"),
        _estimate("p_value", "Two-sided t test of a slope of zero", heading="p"),
        _estimate("r_squared", "Share of the variance explained", heading="R²"),
        Column("years", "Years in the regression", kind="integer"),
    ),
    "canary_per_trip": Output(
        "The points of the regression; the line is empty in a year that was not fitted",
        YEAR,
        STRATEGY,
        Column("canary_biomass", "Total biomass of canary", "t"),
        Column("kg_per_trip", "Canary landed on a trip", "kg"),
        Column("fitted", "The fitted line", "kg", missing=True),
        Column("fitted_low", "Lower end of its 95% confidence interval", "kg", missing=True),
        Column("fitted_high", "Upper end of its 95% confidence interval", "kg", missing=True),
    ),
    "mean_trips": Output(
        "A mean trip of each strategy, over all the years",
        replace(STRATEGY, heading="Code"),
        Column("name", "Name of the strategy", kind="text", heading="Strategy"),
        Column("trips_per_year", "Trips in a mean year", "a year", decimals=0, heading="Trips"),
        Column("revenue_per_trip", "Revenue of a trip", "$", decimals=0, heading="Revenue"),
        Column("cost_per_trip", "Fuel cost of a trip", "$", decimals=0, heading="Fuel"),
        Column("canary_per_trip", "Canary landed on a trip", "kg", decimals=1, heading="Canary"),
    ),
}
HEADLINE = (
    Column("trips_per_year", "Trips in a mean year", "a year", decimals=0, heading="Trips"),
    Column(
        "capacity", "Capacity of the whole fleet in a mean year", "days", decimals=0, heading="Capacity of the fleet"
    ),
    Column("sub_fleets", "Sub-fleets in a mean year", decimals=1, heading="Number of sub-fleets"),
    Column("canary_catch", "Canary landed in a mean year", "t", decimals=1, heading="Canary landed in a year"),
    Column(
        "mean_slope",
        "Mean over the fitted strategies of the slope of ln(canary a trip) on ln(biomass); empty if none is fitted",
        missing=True,
        heading="Response of canary per trip to biomass",
    ),
)
LABELS = {
    **STRATEGY_NAMES,
    **GROUP_NAMES,
    "capacity_factor": "Capacity over days fished",
    "regression.last_year": "Last year of the regression",
    "trip_lengths.trip_days": "Length of a trip",
    "years.diesel_price": "Price of diesel",
    "thresholds.dts": "Share of revenue that makes a deep water trip",
    "thresholds.rockfish": "Share of revenue that makes a shelf rockfish trip",
    "thresholds.whiting": "Share of revenue that makes a whiting trip",
}
