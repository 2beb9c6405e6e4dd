"""The keys and input tables of canary_retrospective."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import model_validator

from fishsim.fisheries import dbsra_inputs, trawl_fleet
from fishsim.fisheries.life_history import LAST_LENGTH, PLATEAU
from fishsim.fisheries.stock_inputs import AssessmentError, DataModerate, LifeHistory
from fishsim.fisheries.trawl_fleet import STRATEGY, STRATEGY_CODES, YEAR
from fishsim.plugin import (
    Column,
    Config,
    InputError,
    Problem,
    Range,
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

_DEMONSTRATION = "a demonstration, built to the mean landings and prices in PacFIN"
_MADE_UP = Range(factor=Range(log_sd=0.3), source="the lengths of trips are made up")
_MORE_ROOM = Range(factor=Range(low=1, high=1.2), source="with less room the fleet could not take its own history")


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


class CanaryConfig(Config):
    replicates: int = setting(
        20, "Runs with recruitment and assessment error, beside the one without; 0 for none", ge=0, le=10**7
    )
    control_replicates: int = setting(
        10, "This many replicates are run again with no assessment error, to show what that error costs", ge=0, le=10**4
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
    data_moderate: DataModerate = section(
        DataModerate,
        "DB-SRA, redone each year on the catches so far",
        uncertain={
            "fixed_depletion": Range(
                values=[None, 0.3, 0.4, 0.5, 0.6], source="the paper does not say what DB-SRA was told"
            )
        },
    )
    assessment_error: AssessmentError = section(AssessmentError, "Error in the stock that the rules see, in replicates")

    catch_history: Annotated[Table, CATCH_HISTORY] = derived(
        shipped("canary_catch.csv"),
        "Canary catch in every year, from the unfished stock to the fleet's last year",
        source="means over periods of the 2009 assessment's catches",
    )
    stock: LifeHistory = section(
        LifeHistory,
        "Biology of canary rockfish",
        uncertain={"unfished_recruits": Range(low=3100, high=3335, source="up to Table 2.1's own R0")},
    )
    selectivity: Annotated[Table, SELECTIVITY] = assumed(
        shipped("canary_selectivity.csv"),
        "Selectivity at length of every strategy but shrimp",
        source="approximated from the figures of the 2007 assessment",
        uncertain={"length_50": Range(factor=Range(low=0.93, high=1.05), source="read from figures")},
    )
    shrimp_selectivity: ShrimpSelectivity = section(ShrimpSelectivity, "Selectivity at age of SH, equation 2.13")

    strategies: Annotated[Table, trawl_fleet.STRATEGIES] = assumed(
        shipped("trawl_fleet_strategies.csv"),
        "Length and cost of a trip; its years are the fleet's",
        source=_DEMONSTRATION,
        uncertain={"cost_per_trip": _MADE_UP},
    )
    landings: Annotated[Table, trawl_fleet.LANDINGS] = assumed(
        shipped("trawl_fleet_landings.csv"),
        "What a trip lands; nothing where there is no row",
        source=_DEMONSTRATION,
        uncertain={"price": Range(factor=Range(log_sd=0.1), source="PacFIN's means over periods")},
    )
    sub_fleets: Annotated[Table, trawl_fleet.SUB_FLEETS] = assumed(
        shipped("trawl_fleet_sub_fleets.csv"),
        "Strategies and capacity of each sub-fleet",
        source=_DEMONSTRATION,
        uncertain={"capacity": _MORE_ROOM},
    )
    limits: Annotated[Table, trawl_fleet.LIMITS] = assumed(
        shipped("trawl_fleet_limits.csv"),
        "Limits on the other species; none where there is no row",
        source=_DEMONSTRATION,
        uncertain={"limit": _MORE_ROOM},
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

    @property
    def error_reaches_a_rule(self) -> bool:
        """Whether any run's limit is set from a stock that is seen with assessment error."""
        told_status = "data_moderate" in self.scenarios and self.data_moderate.fixed_depletion is None
        return self.replicates > 0 and ("data_rich" in self.scenarios or told_status)

    @property
    def controls(self) -> range:
        """The replicates that are run again with no assessment error."""
        has_error = self.error_reaches_a_rule and self.assessment_error.log_sd > 0
        return range(1, min(self.replicates, self.control_replicates) + 1) if has_error else range(0)

    def unused_keys(self) -> set[str]:
        unused = set() if "data_moderate" in self.scenarios else {"data_moderate"}
        if "data_rich" not in self.scenarios:
            unused.add("data_rich.cutoff")
        if len(self.simulated_scenarios) == 1:
            unused.add("canary_rates")
        if not self.error_reaches_a_rule:
            unused |= {"assessment_error", "control_replicates"}
        return unused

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
