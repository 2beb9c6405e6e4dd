"""The keys and input table of sav_habitat."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from fishsim.experiments.sav_habitat.sample import problems
from fishsim.plugin import Column, Config, Range, Table, TableSpec, assumed, published, refuse, setting, shipped

CHESAPEAKE_GOAL, CHESAPEAKE_LATEST = 74_866.0, 23_457.0
"""Hectares: the restoration goal, and the area in 2011 from which the paper measures it."""

DATA = TableSpec(
    Column("year", "Year", kind="integer", minimum=1, maximum=9999),
    Column("habitat", "Area of habitat; a row may hold this alone", "ha", missing=True, minimum=0, maximum=1e15),
    Column("effort", "Fishing effort, in any one unit", missing=True, minimum=0, maximum=1e15),
    Column("harvest", "Landings", "lb", missing=True, minimum=0, maximum=1e15),
    Column("price", "Price at the dock", "$/lb", missing=True, required=False, minimum=0, maximum=1e9),
    key=("year",),
)


class HabitatConfig(Config):
    data: Annotated[Table, DATA] = published(
        shipped("sav_chesapeake.csv"), "Habitat and the fishery, a row to a year", source="Table 1"
    )
    lags: list[Annotated[int, Field(ge=0, le=50)]] = published(
        [0, 1, 2],
        "Delays between habitat and harvest, each fitted apart",
        source="section 3.1",
        unit="years",
        min_length=1,
    )
    standard_errors: Literal["robust", "newey_west"] = published(
        "robust",
        "robust (HC1), or newey_west, which also allows for errors that persist",
        source="Table 3",
        uncertain=Range(values=["robust", "newey_west"], source="the residuals may persist"),
    )
    newey_west_years: int = setting(
        2, "With newey_west, errors up to this far apart may be correlated", unit="years", ge=1, le=50
    )
    replicates: int = setting(2000, "Replicates of the bootstrap, and of the test for its power", ge=1, le=10**6)
    habitat_share: float = assumed(
        0.5,
        "The power is the chance of finding a habitat that supplies this share of the carrying capacity",
        gt=0,
        le=1,
        uncertain=Range(low=0.1, high=1),
    )
    restoration_goal: float | None = published(
        CHESAPEAKE_GOAL,
        "Area of habitat to restore to, or null for none",
        source="section 3.1",
        unit="ha",
        ge=0,
        le=1e15,
    )

    @property
    def error_span(self) -> int:
        """How many years apart two errors may be correlated."""
        return self.newey_west_years if self.standard_errors == "newey_west" else 0

    def unused_keys(self) -> set[str]:
        return set() if self.error_span else {"newey_west_years"}

    @field_validator("lags")
    @classmethod
    def _shortest_first(cls, lags: list[int]) -> list[int]:
        return sorted(set(lags))

    @model_validator(mode="after")
    def _can_be_fitted(self) -> Self:
        refuse(problems(self.data, self.lags, self.error_span))
        return self
