"""The tables that canary_retrospective returns."""

from dataclasses import replace

from fishsim.fisheries.trawl_fleet import GROUP_NAMES, SPECIES_GROUP, STRATEGY, STRATEGY_NAMES, YEAR
from fishsim.plugin import Column, Decision, Output, with_error

_REPLICATE = Column("replicate", "0 is the run without added error; the replicates count from 1", kind="integer")
_SCENARIO = Column("scenario", "How canary's limit is set", kind="text")
_SHADOW_PRICE = Column("shadow_price", "Profit gained from one more kilogram of the limit", "$/kg", decimals=2)
_PROFIT = Column("profit", "The fleet's revenue from all species, less fuel", "$", decimals=0)

YEARS = (
    Column("biomass", "Total biomass at the start of the year", "t", decimals=0),
    Column("spawning_biomass", "Mature females at the start of the year", "t", decimals=0),
    Column("depletion", "Spawning biomass over the unfished", decimals=3),
    Column("tac", "Canary's limit; empty before the fleet's years", "t", missing=True, heading="Limit", decimals=0),
    Column("catch", "Canary caught, by the fleet and outside it", "t", decimals=0),
    replace(_PROFIT, missing=True),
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
    Column("present_value", "Discounted profit over the fleet's years", "$", heading="Discounted profit", decimals=0),
    Column(
        "value_change",
        "Present value, less that of the historical scenario",
        "$",
        heading="Change in profit",
        decimals=0,
    ),
    Column(
        "risk",
        "Share of runs in which depletion is ever below overfished_level",
        heading="Risk of being overfished",
        decimals=2,
    ),
    Column(
        "lowest_depletion",
        "Lowest depletion in the fleet's years",
        heading="Lowest share of the unfished stock",
        decimals=3,
    ),
    Column("mean_catch", "Canary caught in a year", "t", decimals=0),
    Column("catch_variability", "Mean change in catch between years, over the mean catch", decimals=3),
    Column(
        "overfishing",
        "Share of years with fishing_intensity above 1",
        heading="Share of years of overfishing",
        decimals=2,
    ),
    Column(
        "kobe_green",
        "Share of years with no overfishing, and relative_biomass at least 1",
        heading="Share of years on target",
        decimals=2,
    ),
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
    "controls": Output(
        "The first replicates again, with the same recruitment and no assessment error",
        _REPLICATE,
        _SCENARIO,
        YEAR,
        _PROFIT,
    ),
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
        *with_error(
            Column(
                "value_change_without_assessment_error",
                "value_change with random recruitment alone, over the control replicates; empty if there are none",
                "$",
                missing=True,
                heading="Change, with no assessment error",
                decimals=0,
            )
        ),
        Column("least_risk", "Whether no scenario has a lower risk", kind="boolean"),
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
    Column(
        "best_scenario", "Of the scenarios with the least risk, the one worth most", kind="text", heading="Best option"
    ),
    *with_error(
        Column(
            "value_change",
            "Its present value, less that of the historical scenario",
            "$",
            heading="Change in profit under the best option",
            decimals=0,
        ),
        Column(
            "risk",
            "Its share of runs in which the stock is ever overfished",
            heading="Risk of being overfished under the best option",
            decimals=2,
        ),
    ),
)
DECISION = Decision(table="scenarios", option="scenario", value="value_change", allowed="least_risk")
LABELS = {
    "historical": "Historical catches",
    "data_rich": "40-10 rule",
    "data_moderate": "DB-SRA",
    **STRATEGY_NAMES,
    **GROUP_NAMES,
    "assessment_error.log_sd": "Size of the assessment error",
    "assessment_error.autocorrelation": "Persistence of the assessment error",
    "data_moderate.fixed_depletion": "Share of the stock that DB-SRA is told is left",
    "data_moderate.natural_mortality.median": "DB-SRA's natural mortality",
    "data_moderate.fmsy_over_m.median": "DB-SRA's F at MSY over natural mortality",
    "data_moderate.bmsy_over_k.mean": "DB-SRA's share of the stock left at MSY",
    "stock.unfished_recruits": "Recruits of the unfished stock",
    "selectivity.length_50": "Length at which half the fish are selected",
    "strategies.cost_per_trip": "Fuel cost of a trip",
    "landings.price": "Prices",
    "sub_fleets.capacity": "Days that the fleet can fish",
    "limits.limit": "Limits on the other species",
    "discount_rate": "Discount rate",
}
