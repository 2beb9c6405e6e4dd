"""The tables that canary_retrospective returns."""

from dataclasses import replace

from fishsim.fisheries.trawl_fleet import SPECIES_GROUP, STRATEGY, YEAR
from fishsim.plugin import Column, Output, with_error

_REPLICATE = Column("replicate", "0 is the run without added error; the replicates count from 1", kind="integer")
_SCENARIO = Column("scenario", "How canary's limit is set", kind="text")
_SHADOW_PRICE = Column("shadow_price", "Profit gained from one more kilogram of the limit", "$/kg", decimals=2)

YEARS = (
    Column("biomass", "Total biomass at the start of the year", "t", decimals=0),
    Column("spawning_biomass", "Mature females at the start of the year", "t", decimals=0),
    Column("depletion", "Spawning biomass over the unfished", decimals=3),
    Column("tac", "Canary's limit; empty before the fleet's years", "t", missing=True, heading="Limit", decimals=0),
    Column("catch", "Canary caught, by the fleet and outside it", "t", decimals=0),
    Column("profit", "The fleet's revenue from all species, less fuel", "$", missing=True, decimals=0),
    replace(_SHADOW_PRICE, missing=True),
    Column("relative_biomass", "Depletion over data_rich.threshold: the Kobe plot's x", decimals=3),
    Column(
        "fishing_intensity",
        "Catch over what the target F would take from the true stock: the Kobe plot's y",
        decimals=3,
    ),
)
STRATEGIES = (
    STRATEGY,
    Column("trips", "Trips made by all sub-fleets", decimals=0),
    Column("days", "Days that they took", decimals=0),
    Column("catch", "Canary caught", "t", decimals=1),
)
GROUPS = (
    SPECIES_GROUP,
    Column("limit", "The fleet's limit; empty where there is none", "t", missing=True, decimals=0),
    Column("landings", "What the fleet landed", "t", decimals=0),
    _SHADOW_PRICE,
)
PERFORMANCE = (
    Column("present_value", "Discounted profit over the fleet's years", "$", decimals=0),
    Column("value_change", "Present value, less that of the historical scenario", "$", decimals=0),
    Column("risk", "Share of runs in which depletion is ever below overfished_level", decimals=2),
    Column("lowest_depletion", "Lowest depletion in the fleet's years", decimals=3),
    Column("mean_catch", "Canary caught in a year", "t", decimals=0),
    Column("catch_variability", "Mean change in catch between years, over the mean catch", decimals=3),
    Column("overfishing", "Share of years with fishing_intensity above 1", decimals=2),
    Column("kobe_green", "Share of years with no overfishing, and relative_biomass at least 1", decimals=2),
)
WITHOUT_ERROR_TOO = tuple(
    column for column in PERFORMANCE if column.name in ("present_value", "value_change", "lowest_depletion")
)

RESULTS = {
    "years": Output(
        "Every year of every run; only replicate 0 has those before the fleet's, which all share",
        _REPLICATE,
        _SCENARIO,
        YEAR,
        *YEARS,
        Column("catch_cut", "Whether the catch was cut, because the stock could not give it", kind="boolean"),
    ),
    "strategies": Output("Effort in every run", _REPLICATE, _SCENARIO, YEAR, *STRATEGIES),
    "species_groups": Output("Landings in every run", _REPLICATE, _SCENARIO, YEAR, *GROUPS),
}
SUMMARIES = {
    "scenarios": Output(
        "Value and risk: means over the replicates, or the run without added error if there are none",
        _SCENARIO,
        *(part for column in PERFORMANCE for part in with_error(column)),
        *(
            replace(
                column,
                name=f"{column.name}_without_error",
                description=f"{column.name} in the run without added error",
                heading=column.title,
            )
            for column in WITHOUT_ERROR_TOO
        ),
    ),
    "years": Output("The run without added error, year by year", _SCENARIO, YEAR, *YEARS),
    "strategies": Output("Effort by strategy, in the run without added error", _SCENARIO, YEAR, *STRATEGIES),
    "species_groups": Output("Landings by species group, in the run without added error", _SCENARIO, YEAR, *GROUPS),
    "spread": Output(
        "Depletion across the replicates, or in the run without added error if there are none",
        _SCENARIO,
        YEAR,
        Column("q05", "5% point of depletion", heading="5%", decimals=3),
        Column("median", "Median of depletion", decimals=3),
        Column("q95", "95% point of depletion", heading="95%", decimals=3),
        Column("overfished_level", "The config's overfished_level", decimals=3),
        *with_error(Column("risk", "Share of runs below it in this year", decimals=2)),
    ),
}
HEADLINE = (
    Column("best_scenario", "Of the scenarios with the least risk, the one worth most", kind="text"),
    *with_error(Column("value_change", "Its present value, less that of the historical scenario", "$", decimals=0)),
    *with_error(Column("risk", "Its share of runs in which the stock is ever overfished", decimals=2)),
)
