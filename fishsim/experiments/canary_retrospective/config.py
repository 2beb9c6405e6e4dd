"""The keys and input tables of canary_retrospective."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import model_validator

from fishsim.fisheries import dbsra_inputs, trawl_fleet
from fishsim.fisheries.dbsra_inputs import Beta, Lognormal
from fishsim.fisheries.trawl_fleet import STRATEGY, STRATEGY_CODES, YEAR
from fishsim.plugin import (
    Column,
    Config,
    InputError,
    Problem,
    Section,
    Table,
    TableSpec,
    assumed,
    derived,
    number,
    published,
    refuse,
    section,
    setting,
    shipped,
)

Scenario = Literal["historical", "data_rich", "data_moderate"]
BASELINE: Scenario = "historical"
LAST_LENGTH = 60.0
"""Centimetres at which a dome-shaped selectivity reaches its final level."""
PLATEAU = 3.0
"""Centimetres past length_95 at which it starts to fall."""

CATCH_HISTORY = TableSpec(
    YEAR,
    Column("catch", "All the canary caught", "t", minimum=0, maximum=1e9),
    Column(
        "recruitment_deviation",
        "Rdev of equation 2.2; empty in a year that has none",
        required=False,
        missing=True,
        minimum=-10,
        maximum=10,
    ),
    Column(
        "other_catch",
        "The part of catch taken outside the trawl fleet, the same in every scenario; none if empty",
        "t",
        required=False,
        missing=True,
        minimum=0,
        maximum=1e9,
    ),
    key=("year",),
)
SELECTIVITY = TableSpec(
    STRATEGY,
    Column("first_year", "The curve holds from this year; a strategy's first also holds before it", kind="integer"),
    Column("length_50", "Length at which half are selected", "cm", minimum=0, maximum=LAST_LENGTH),
    Column("length_95", "Length at which 95% are selected", "cm", minimum=0, maximum=LAST_LENGTH - PLATEAU - 1),
    Column("final_level", "Selectivity at 60 cm; below 1, the curve is a dome", minimum=0, maximum=1),
    key=("strategy", "first_year"),
)

_TABLE = "Table 2.1"
_DEMONSTRATION = "a demonstration, built to the mean landings and prices in PacFIN"


class Sex(Section):
    asymptotic_length: float = published(60.0, "L∞ of equation 2.6", source=_TABLE, unit="cm", ge=1, le=1000)
    growth_rate: float = published(0.131, "k of equation 2.6", source=_TABLE, unit="per year", ge=0.001, le=10)
    age_at_zero_length: float = published(0.102, "a0 of equation 2.6", source=_TABLE, unit="years", ge=-20, le=1)
    young_mortality: float = derived(
        0.06, "Natural mortality to age 6", source="Table 2.1 misprints it as 0.6", unit="per year", ge=0.001, le=2
    )
    old_mortality: float = published(
        0.097,
        "Natural mortality from age 15; a straight line joins them",
        source=_TABLE,
        unit="per year",
        ge=0.001,
        le=2,
    )


class Stock(Section):
    unfished_recruits: float = published(3335.0, "R0, of both sexes", source=_TABLE, unit="thousands", gt=0, le=1e9)
    steepness: float = published(0.511, "h of equation 2.2", source=_TABLE, gt=0.2, le=1)
    recruitment_sd: float = published(0.5, "σR of equation 2.2", source=_TABLE, ge=0, le=2)
    age_at_maturity: float = published(8.0, "a50 of equation 2.4", source=_TABLE, unit="years", ge=0, le=40)
    maturity_slope: float = published(0.25, "θ of equation 2.4", source=_TABLE, unit="per year", gt=0, le=100)
    weight_coefficient: float = published(1.6e-5, "X of equation 2.5", source=_TABLE, unit="kg at 1 cm", gt=0, le=1)
    weight_exponent: float = published(3.03, "Y of equation 2.5", source=_TABLE, ge=1, le=5)
    female: Sex = section(Sex, "Growth and natural mortality of females")
    male: Sex = published(
        Sex(asymptotic_length=52, growth_rate=0.17, age_at_zero_length=0.202, old_mortality=0.06),
        "Growth and natural mortality of males",
        source=_TABLE,
    )


class ShrimpCurve(Section):
    steepness: float = published(2.0, "α", source="section 2.2.2.1", unit="per year", gt=0, le=10)
    peak_age: float = published(5.0, "β", source="section 2.2.2.1", unit="years", ge=0, le=40)
    shape: float = published(0.2, "γ", source="section 2.2.2.1", gt=0, lt=1)


class ShrimpSelectivity(Section):
    female: ShrimpCurve = section(ShrimpCurve, "For females")
    male: ShrimpCurve = published(ShrimpCurve(steepness=2.1, shape=0.14), "For males", source="section 2.2.2.1")


class DataRich(Section):
    spawning_per_recruit: float = published(
        0.5, "Share of unfished spawning per recruit that the target F leaves", source="section 2.2.1.1", gt=0, lt=1
    )
    threshold: float = published(0.4, "Depletion below which the limit is cut", source="equation 2.8", gt=0, le=1)
    cutoff: float = published(0.1, "Depletion at which the limit is zero", source="equation 2.8", ge=0, lt=1)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.cutoff >= self.threshold:
            message = f"{number(self.cutoff)} is not below threshold ({number(self.threshold)}); lower it"
            raise InputError(Problem(message, "cutoff"))
        return self


class DataModerate(Section):
    draws: int = setting(500, "Draws of DB-SRA in each year", ge=10, le=10**6)
    age_at_maturity: int = published(
        dbsra_inputs.AGE_AT_MATURITY, "Lag of production", source=_TABLE, unit="years", ge=0, le=100
    )
    natural_mortality: Lognormal = assumed(dbsra_inputs.NATURAL_MORTALITY, "Prior of M", unit="per year")
    fmsy_over_m: Lognormal = assumed(dbsra_inputs.FMSY_OVER_M, "Prior of F_MSY/M")
    bmsy_over_k: Beta = assumed(dbsra_inputs.BMSY_OVER_K, "Prior of B_MSY/K")
    fixed_depletion: float | None = assumed(
        None, "Mean of the prior of depletion in every year; null follows the stock's own", ge=0.05, le=0.95
    )
    depletion_sd: float = assumed(0.1, "Standard deviation of the prior of depletion", ge=0, le=0.2)


class AssessmentError(Section):
    log_sd: float = assumed(0.3, "Standard deviation of the log of estimated over true biomass", ge=0, le=2)
    autocorrelation: float = assumed(0.7, "Correlation of that error from one year to the next", ge=0, le=1)


class CanaryConfig(Config):
    replicates: int = setting(
        20, "Runs with recruitment and assessment error, beside the one without; 0 for none", ge=0, le=10**7
    )
    scenarios: list[Scenario] = published(
        ["historical", "data_rich", "data_moderate"],
        "Ways to set canary's limit; historical is always run, as the baseline",
        source="section 2.2",
    )
    discount_rate: float = published(
        0.05, "Discounts profit to the fleet's first year", source="section 2.3.3", unit="per year", ge=0, le=1
    )
    overfished_level: float = assumed(
        0.25, "Depletion below which the stock is overfished", source="the west coast rule for rockfish", gt=0, lt=1
    )
    data_rich: DataRich = section(DataRich, "The 40-10 rule on F50%, whose reference points also serve the Kobe plot")
    data_moderate: DataModerate = section(DataModerate, "DB-SRA, redone each year on the catches so far")
    assessment_error: AssessmentError = section(AssessmentError, "Error in the stock that the rules see, in replicates")

    catch_history: Annotated[Table, CATCH_HISTORY] = derived(
        shipped("canary_catch.csv"),
        "Canary catch in every year, from the unfished stock to the fleet's last year",
        source="means over periods of the 2009 assessment's catches",
    )
    stock: Stock = section(Stock, "Biology of canary rockfish")
    selectivity: Annotated[Table, SELECTIVITY] = assumed(
        shipped("canary_selectivity.csv"),
        "Selectivity at length of every strategy but shrimp",
        source="approximated from the figures of the 2007 assessment",
    )
    shrimp_selectivity: ShrimpSelectivity = section(ShrimpSelectivity, "Selectivity at age of SH, equation 2.13")

    strategies: Annotated[Table, trawl_fleet.STRATEGIES] = assumed(
        shipped("trawl_fleet_strategies.csv"),
        "Length and cost of a trip; its years are the fleet's",
        source=_DEMONSTRATION,
    )
    landings: Annotated[Table, trawl_fleet.LANDINGS] = assumed(
        shipped("trawl_fleet_landings.csv"), "What a trip lands; nothing where there is no row", source=_DEMONSTRATION
    )
    sub_fleets: Annotated[Table, trawl_fleet.SUB_FLEETS] = assumed(
        shipped("trawl_fleet_sub_fleets.csv"), "Strategies and capacity of each sub-fleet", source=_DEMONSTRATION
    )
    limits: Annotated[Table, trawl_fleet.LIMITS] = assumed(
        shipped("trawl_fleet_limits.csv"),
        "Limits on the other species; none where there is no row",
        source=_DEMONSTRATION,
    )
    canary_rates: Annotated[Table, trawl_fleet.CANARY_RATES] = published(
        shipped("canary_rates.csv"),
        "How canary per trip follows biomass; a strategy with no row keeps its rate in landings",
        source="Table 2.4",
    )

    @property
    def simulated_scenarios(self) -> list[Scenario]:
        """The baseline first."""
        return list(dict.fromkeys([BASELINE, *self.scenarios]))

    @property
    def fleet_years(self) -> range:
        years = self.strategies.contents["year"].to_numpy()
        return range(int(years[0]), int(years[-1]) + 1)

    def unused_keys(self) -> set[str]:
        unused = set() if "data_moderate" in self.scenarios else {"data_moderate"}
        if "data_rich" not in self.scenarios:
            unused.add("data_rich.cutoff")
        if len(self.simulated_scenarios) == 1:
            unused |= {"canary_rates", "assessment_error"}
        return unused if self.replicates else unused | {"assessment_error"}

    @model_validator(mode="after")
    def _tables_agree(self) -> Self:
        refuse(
            [
                *trawl_fleet.fleet_problems(self.strategies, self.landings, self.sub_fleets, self.limits),
                *dbsra_inputs.gap_problems(self.catch_history),
                *self._history_problems(),
                *_selectivity_problems(self.selectivity),
            ]
        )
        return self

    def _history_problems(self) -> Iterator[Problem]:
        table, years = self.catch_history, self.fleet_years
        history = table.frame
        first, last = history["year"].iloc[[0, -1]]
        if first > years[0] or last < years[-1]:
            yield table.problem(
                f"runs from {first} to {last}, but the fleet fishes from {years[0]} to {years[-1]}; "
                "add the missing years, or remove them from strategies"
            )
        elif "data_moderate" in self.scenarios and not history["catch"][history["year"] < years[0]].any():
            yield table.problem(
                f"has no catch before {years[0]}, and DB-SRA needs one to start from; "
                "add the earlier years, or remove data_moderate from scenarios"
            )
        if "other_catch" in history:
            for row in history.index[history["other_catch"] > history["catch"]]:
                other, catch = (number(history[name][row]) for name in ("other_catch", "catch"))
                message = f"{other} t is more than the year's catch ({catch} t), of which it is a part; lower it"
                yield table.problem(message, row, "other_catch")


def _selectivity_problems(table: Table) -> Iterator[Problem]:
    frame = table.frame
    for code in STRATEGY_CODES:
        if code != "SH" and code not in frame["strategy"].tolist():
            yield table.problem(f"has no row for {code}; every strategy but SH needs one")
    for row, curve in enumerate(frame.itertuples()):
        if curve.strategy == "SH":
            yield table.problem("SH selects by age; remove this row, and set shrimp_selectivity", row, "strategy")
        elif curve.length_95 <= curve.length_50:
            message = f"{number(curve.length_95)} is not above length_50 ({number(curve.length_50)}); raise it"
            yield table.problem(message, row, "length_95")
