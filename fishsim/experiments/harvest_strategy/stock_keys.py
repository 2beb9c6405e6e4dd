"""The keys that describe a stock by its life history."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import model_validator

from fishsim.fisheries.life_history import LAST_LENGTH, PLATEAU
from fishsim.fisheries.stock_inputs import AGES, FIRST_SPAWNING_AGE, LifeHistory
from fishsim.plugin import (
    Column,
    Problem,
    Section,
    TableSpec,
    assumed,
    number,
    published,
    refuse,
    required,
)

CATCH_HISTORY = TableSpec(
    Column("year", "Year; every one from the unfished stock on", kind="integer", minimum=0, maximum=9999),
    Column("catch", "All that fishing killed", "t", minimum=0, maximum=1e9),
    key=("year",),
)


class Fleet(Section):
    length_50: float = required("Length at which half are selected", unit="cm", ge=0, le=1000)
    length_95: float = required("Length at which 95% are selected", unit="cm", gt=0, le=1000)
    share: float = assumed(1.0, "Its part of F; the fleets' parts are scaled to add up to 1", gt=0, le=1e9)
    final_level: float = assumed(1.0, "Selectivity at final_length; below 1, the curve is a dome", ge=0, le=1)
    final_length: float = assumed(LAST_LENGTH, "Length at which a dome stops falling", unit="cm", gt=0, le=1000)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        refuse(self._problems())
        return self

    def _problems(self) -> Iterator[Problem]:
        if self.length_95 <= self.length_50:
            message = f"{number(self.length_95)} is not above length_50 ({number(self.length_50)}); raise it"
            yield Problem(message, "length_95")
        if self.final_level < 1 and self.final_length <= self.length_95 + PLATEAU:
            yield Problem(f"a dome starts to fall at {number(self.length_95 + PLATEAU)} cm; raise it", "final_length")


class Stock(LifeHistory):
    depletion: float = assumed(
        0.4,
        "Spawning biomass over the unfished at the start, at equilibrium; not used if there is a catch_history",
        source="the west coast target for rockfish",
        ge=0.001,
        le=1,
    )
    natural_mortality: float | None = assumed(
        None, "One M for all fish, in place of the sexes' own", unit="per year", ge=0.001, le=5
    )
    sexes: Literal[1, 2] = published(2, "With 1, every fish grows and spawns as a female", source="section 2.2.1")
    oldest_age: int = published(
        int(AGES[-1]), "Age of the plus group", source="equation 2.1", unit="years", ge=2, le=300
    )
    first_spawning_age: int = published(
        FIRST_SPAWNING_AGE, "No younger fish spawns", source="equation 2.3", unit="years", ge=1, le=300
    )
    fleets: dict[str, Fleet] = assumed(
        {"trawl": Fleet(length_50=44, length_95=49)},
        "Each fleet's selectivity at length, and its share of F",
        source="canary's deep-water trawl, approximated from the figures of the 2007 assessment",
        min_length=1,
    )

    @model_validator(mode="after")
    def _ages_agree(self) -> Self:
        refuse(self._problems())
        return self

    def _problems(self) -> Iterator[Problem]:
        maturity = f"age_at_maturity ({number(self.age_at_maturity)})"
        if self.first_spawning_age > max(1, self.age_at_maturity):
            yield Problem(f"{self.first_spawning_age} is above {maturity}; lower it", "first_spawning_age")
        if self.oldest_age < self.age_at_maturity:
            yield Problem(f"{self.oldest_age} is below {maturity}; raise it", "oldest_age")

    def unused_keys(self) -> set[str]:
        """Dotted from this section."""
        unused = {"male"} if self.sexes == 1 else set()
        if self.natural_mortality is not None:
            unused |= {f"{sex}.{age}_mortality" for sex in ("female", "male") for age in ("young", "old")}
        return unused | {f"fleets.{name}.final_length" for name, fleet in self.fleets.items() if fleet.final_level == 1}
