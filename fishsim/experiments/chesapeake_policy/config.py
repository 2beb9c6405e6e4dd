"""The keys and input tables of chesapeake_policy."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from fishsim.experiments.chesapeake_policy.dates import CLOSED, YEAR, Date
from fishsim.experiments.chesapeake_policy.regulations import FORBIDDEN, TABLE_1, PolicyRanges, Regulation
from fishsim.fisheries.crab_market import FLEXIBILITIES, PUBLISHED_FLEXIBILITIES, flexibility_problems
from fishsim.fisheries.equilibrium import BLUE_CRAB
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
    published,
    refuse,
    section,
    setting,
    shipped,
    suggestion,
)

FEWEST_POLICIES = 100
"""A few more than the regression's 91 terms, so that there are residuals to give errors."""
LEAST_SUBSTITUTION = 0.05
"""At a ρ of zero or less, a month with one category closed would earn nothing from the others."""

WATER_TEMPERATURE = TableSpec(
    Column(
        "day_of_year",
        "From 1 on 1 January; days between rows are interpolated",
        kind="integer",
        minimum=1,
        maximum=YEAR + 1,
    ),
    Column("temperature", "Mean water temperature", "°C", minimum=-5, maximum=40),
    key=("day_of_year",),
)

_DELAWARE = "a Delaware Bay model, github.com/sjcruz/BlueCrabs"
_Curve = tuple[Annotated[float, Field(ge=10, le=1e5)], Annotated[float, Field(ge=1, le=1.1)]]
_Factor = Annotated[float, Field(ge=1, le=2)]
_Price = Annotated[float, Field(gt=0, le=1e6)]


class Growth(Section):
    initial_width: float = assumed(
        25.0, "Median width on the first day", unit="mm", ge=1, le=250, uncertain=Range(low=15, mode=25, high=35)
    )
    initial_width_log_sd: float = assumed(0.35, "SD of its logarithm", ge=0, le=2)
    base_temperature: float = assumed(8.9, "Degree-days count above this", source=_DELAWARE, unit="°C", ge=-5, le=40)
    least_degree_days: _Curve = assumed(
        (69.70, 1.0149), "Fewest degree-days between moults: [a, b] of a·b^width", source=_DELAWARE
    )
    mean_degree_days: _Curve = assumed(
        (166.39, 1.0115), "Their mean, written likewise", source=_DELAWARE, uncertain={"0": Range(log_sd=0.1)}
    )
    male_factor: _Factor = assumed(
        1.25, "Mean ratio of a male's new width to his old", source=_DELAWARE, uncertain=Range(sd=0.02)
    )
    male_factor_sd: float = assumed(0.06, "Its SD", source=_DELAWARE, ge=0, le=0.5)
    female_factor: tuple[_Factor, Annotated[float, Field(ge=-0.01, le=0.01)]] = assumed(
        (1.218, 0.000709),
        "The same ratio for a female: [a, b] of a + b·width",
        source=_DELAWARE,
        uncertain={"0": Range(sd=0.02)},
    )
    female_factor_sd: float = assumed(0.07, "Its SD", source=_DELAWARE, ge=0, le=0.5)
    maturity: tuple[
        Annotated[float, Field(ge=0, le=1)],
        Annotated[float, Field(ge=1, le=250)],
        Annotated[float, Field(gt=0, le=100)],
    ] = assumed(
        (0.9994, 117.98, 28.51),
        "Chance that a female matures at a moult: [a, b, c] of a/(1 + (new width/b)^−c)",
        source=_DELAWARE,
        uncertain={"1": Range(sd=4)},
    )
    peeler_days: int = published(
        7, "A crab is a peeler for this long before a moult", source="Individual-Based Model", unit="days", ge=0, le=60
    )
    soft_days: int = published(
        2, "It is soft for this long, from the day of the moult", source="same section", unit="days", ge=0, le=60
    )


class StockParameters(Section):
    alpha: float = published(
        BLUE_CRAB.alpha,
        "Recruits per female spawner at low abundance",
        source="Table 2",
        gt=0,
        le=1e6,
        uncertain=Range(log_sd=0.15),
    )
    beta: float = derived(
        BLUE_CRAB.beta,
        "Density dependence",
        source="Table 2's 0.052, read as per ten million",
        unit="per million crabs",
        ge=1e-9,
        le=1e6,
    )
    recruitment_sd: float = published(BLUE_CRAB.recruitment_sd, "SD of log recruitment", source="Table 2", ge=0, le=5)
    natural_mortality: float = published(
        BLUE_CRAB.natural_mortality,
        "Natural mortality",
        source="Table 2",
        unit="per year",
        ge=0.001,
        le=10,
        uncertain=Range(sd=0.1),
    )
    female_share: float = published(
        BLUE_CRAB.female_share, "Share of recruits that are female", source="Table 2", gt=0, lt=1
    )
    spawning_time: float = published(
        BLUE_CRAB.spawning_time, "Share of a year's mortality before spawning", source="Table 2", ge=0, le=1
    )


class BasePrices(Section):
    male_1: _Price = assumed(1.0, "#1 male")
    male_2: _Price = assumed(0.45, "#2 male", uncertain=Range(log_sd=0.25))
    female: _Price = assumed(0.35, "Hard female", uncertain=Range(log_sd=0.25))
    soft_peeler: _Price = assumed(1.3, "Soft crab or peeler", uncertain=Range(log_sd=0.25))
    mixed: _Price = assumed(0.4, "Hard crab sold ungraded")


class Market(Section):
    male_1_width: float = assumed(
        140.0,
        "A hard male is a #1 from this width",
        unit="mm",
        ge=0,
        le=250,
        uncertain=Range(low=133, mode=140, high=152),
    )
    mixed_share: float = assumed(0.05, "Share of hard crabs that are sold as mixed", ge=0, le=1)
    monthly_factors: list[_Price] = derived(
        [1.5, 1.5, 1.5, 1.5, 1.9, 1.6, 1.5, 1.3, 1.1, 0.8, 0.9, 1.0],
        "Multiplies the base prices, January to December",
        source="Maryland landings, 2002-2018; January to March take April's",
        min_length=12,
        max_length=12,
    )
    base_opening: Date = assumed("Mar 15", "Base quantities are the catch of the reference, opened by this date")
    price_model: Literal["two_stage", "full", "own_price"] = assumed(
        "two_stage",
        "two_stage: the whole catch sets spending on crab, which the categories share; full: the paper's formula, with "
        "every flexibility; own_price: that formula with own-price flexibilities alone",
        source="the paper's formula lets a smaller catch earn more",
    )
    substitution: float | None = derived(
        None,
        "For two_stage, ρ: how readily buyers switch between categories, with 1 for perfectly. null fits it to the "
        "flexibilities",
        source="Table 3 gives 0.74, s.e. 0.04",
        ge=LEAST_SUBSTITUTION,
        le=1,
    )
    total_flexibility: float = derived(
        -0.148,
        "For two_stage, φ: percent change in every price for 1% more of the whole catch",
        source="log price on log harvest and a trend, 1993-2011, from Table 1 of the paper behind sav_habitat",
        gt=-1,
        le=0,
        uncertain=Range(sd=0.08, origin="derived", source="the standard error of that slope"),
    )
    clip: float = assumed(
        4.0, "For full and own_price: catch over base quantity is held between 1/clip and clip", ge=1, le=1000
    )


class Transition(Section):
    years: int = setting(20, "Years that are followed, and summed in the present value", unit="years", ge=1, le=500)
    discount_rate: float = assumed(
        0.05, "For the present value", unit="per year", ge=0, le=1, uncertain=Range(low=0.02, high=0.08)
    )


class ChesapeakeConfig(Config):
    replicates: int = setting(10, "Independent cohorts, each fished under every policy", ge=1, le=10**6)
    individuals: int = setting(2000, "Super-individuals in a cohort, half of each sex", ge=2, le=10**9)
    nominal_f: float = published(
        2.9,
        "Fishing mortality of a legal crab",
        source="Individual-Based Model",
        unit="per year",
        ge=0,
        le=100,
        uncertain=Range(low=2.0, high=3.5, origin="published", source="Sensitivity Analysis"),
    )
    realised_f: Literal["baranov", "printed"] = derived(
        "baranov", "baranov inverts the catch equation; printed halves that", source="equation 1, without its 2"
    )
    regulations: dict[str, Regulation] = published(
        TABLE_1,
        "Named policies. Yours join Table 1's, and what a new one leaves out is as in 2007MDRegs. The keys are "
        "male_season, female_season, hard_minimum, peeler_minimum, soft_minimum, mature_female_minimum and "
        "mature_female_maximum",
        source="Table 1",
    )
    reference: str = setting("2007MDRegs", "The regulation whose revenue is 100, and whose catch sets base quantities")
    random_policies: int = published(
        4000, f"Random policies: at least {FEWEST_POLICIES}, or 0 for none", source="Figure 2", ge=0, le=10**6
    )
    policy_ranges: PolicyRanges = section(PolicyRanges, "Each part of a random policy is uniform over its range")
    effects_at: str = published("2009MDRegs", "The regulation at which marginal effects are taken", source="Table 4")

    growth: Growth = section(Growth, "Moulting and maturity")
    water_temperature: Annotated[Table, WATER_TEMPERATURE] = derived(
        shipped("chesapeake_water_temperature.csv"),
        "Water temperature through the year",
        source="15.8 + 12.3·cos(2π(day − 216)/365), fitted to NOAA's Gooses Reef buoy",
    )
    stock: StockParameters = section(StockParameters, "The stock assessment's parameters")
    base_prices: BasePrices = section(BasePrices, "Relative price of one crab at the base quantities")
    market: Market = section(Market, "Grading, and how prices respond to the catch")
    transition: Transition = section(Transition, "The years after a named regulation replaces the reference")
    flexibilities: Annotated[Table, FLEXIBILITIES] = published(
        PUBLISHED_FLEXIBILITIES,
        "Price flexibilities, such as summary/flexibilities.csv of crab_demand_fit",
        source="Table 3, with two misprints mended",
        uncertain=Range(standard_errors={"flexibility": "se"}, origin="published", source="Table 3"),
    )

    @property
    def named(self) -> dict[str, Regulation]:
        """Every regulation that is simulated: Table 1's, as they stand or as redefined, and then the user's."""
        return TABLE_1 | self.regulations

    @property
    def simulated_demand(self) -> bool:
        """Whether the flexibilities say that they come from no real market."""
        frame = self.flexibilities.frame
        marked = "demonstration" in frame and bool(frame["demonstration"].any())
        return marked and "flexibilities" not in self.unused_keys()

    def idle_keys(self) -> dict[str, str]:
        """The keys that have no effect on this run, each with what would give it one."""
        idle: dict[str, str] = {}
        if not self.random_policies:
            idle |= dict.fromkeys(["policy_ranges", "effects_at"], "set random_policies above 0")
        elif not self.policy_ranges.most_closures:
            idle["policy_ranges.closure_days"] = "set policy_ranges.most_closures above 0"
        if self.market.price_model != "two_stage":
            keys = ["market.substitution", "market.total_flexibility"]
            return idle | dict.fromkeys(keys, "set market.price_model to two_stage")
        if self.market.substitution is not None:
            idle["flexibilities"] = "set market.substitution to null"
        return idle | {"market.clip": "set market.price_model to full or own_price"}

    def unused_keys(self) -> set[str]:
        return set(self.idle_keys())

    @model_validator(mode="before")
    @classmethod
    def _keeps_table_1(cls, data: Any) -> Any:
        """A change to one of them keeps the rest of it, whether or not the config extends the default one."""
        if not (isinstance(data, dict) and isinstance(given := data.get("regulations"), dict)):
            return data
        refuse(
            Problem("Table 1's regulations always run, for comparison, so null cannot remove it", f"regulations.{name}")
            for name in TABLE_1
            if given.get(name, {}) is None
        )
        changed = {name: dict(one) | given[name] for name, one in TABLE_1.items() if isinstance(given.get(name), dict)}
        return data | {"regulations": given | changed}

    @field_validator("random_policies")
    @classmethod
    def _enough_for_the_regression(cls, policies: int) -> int:
        if 0 < policies < FEWEST_POLICIES:
            raise InputError(
                f"{policies} is too few for the regression, which has 91 terms; ask for at least {FEWEST_POLICIES}, "
                "or for 0 to compare the named regulations alone"
            )
        return policies

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        refuse([*flexibility_problems(self.flexibilities), *self._name_problems(), *self._temperature_problems()])
        return self

    def _name_problems(self) -> Iterator[Problem]:
        if not all(map(str.strip, self.regulations)):
            yield Problem("a regulation has a blank name; give it one", "regulations")
        for key, name in {"reference": self.reference, "effects_at": self.effects_at}.items():
            if name not in self.named:
                yield Problem(f"no regulation is called '{name}'; {suggestion(name, self.named)}", key)
        for key, value in self.named.get(self.effects_at, ()) if self.random_policies else ():
            if value in (CLOSED, FORBIDDEN):
                message = f"the {key} of '{self.effects_at}' is {value}, which has no slope; name another regulation"
                yield Problem(message, "effects_at")

    def _temperature_problems(self) -> Iterator[Problem]:
        if not (self.water_temperature.frame["day_of_year"] <= YEAR).any():
            yield self.water_temperature.problem(f"no row is for a day from 1 to {YEAR}; add the year's temperatures")
