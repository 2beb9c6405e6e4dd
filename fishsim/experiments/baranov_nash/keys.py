"""The keys of baranov_nash."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fishsim.plugin import (
    Config,
    Problem,
    Range,
    Section,
    assumed,
    count,
    listing,
    published,
    refuse,
    required,
    setting,
    suggestion,
)

Method = Literal["gravity", "sequential", "sole_owner", "nash"]
RULES = ("gravity", "sequential")
"""The methods that follow a rule of thumb. The others optimise."""


def _without_nulls(given: Any) -> Any:
    """So that `name: null` takes away a species that an extended config gave."""
    return {name: value for name, value in given.items() if value is not None} if isinstance(given, dict) else given


Name = Annotated[str, Field(min_length=1)]
Amount = Annotated[float, Field(ge=0, le=1e15)]
Rate = Annotated[float, Field(ge=0, le=100)]


class Species(Section):
    price: Amount = required("Price at the dock", unit="$/ton")
    natural_mortality: Rate | list[Rate] = required("Natural mortality: one rate, or a list by area", unit="per week")
    biomass: list[Amount] = required("Biomass at the opening, by area", unit="tons")


class Fleet(Section):
    catchability: Annotated[dict[str, Rate], BeforeValidator(_without_nulls)] = required(
        "Fishing mortality from a day's fishing, by species; a species left out is not caught", unit="per day"
    )
    cost: list[Amount] = required("Cost of a day's fishing, by area", unit="$/day")
    effort_limit: Amount | None = published(
        None, "Most effort in a week, over all areas; null for no limit", source="equation 3.5", unit="days"
    )
    catch_limit: dict[str, Amount] = published(
        {}, "Most catch in a week, by species; a species left out has no limit", source="equation 3.5", unit="tons"
    )


class Closure(Section):
    areas: list[str] = required("The areas that are closed", min_length=1)
    fleets: Annotated[list[str], Field(min_length=1)] | None = setting(None, "The fleets kept out; null for all")
    first_week: int = setting(1, "First closed week", ge=1)
    last_week: int | None = setting(None, "Last closed week; null for the end of the season", ge=1)


_PAPER_FLEET = Fleet(catchability={"fish": 0.00025}, cost=[100, 150, 200], effort_limit=70)


class Keys(Config):
    weeks: int = published(52, "Length of the season", source="section 3.3", unit="weeks", ge=1, le=100_000)
    methods: list[Method] = published(
        ["gravity", "sequential", "sole_owner", "nash"],
        "Models of where fleets fish; each gets a season of its own",
        source="section 3.3",
        min_length=1,
    )
    areas: list[Name] = published(
        ["near", "middle", "far"],
        "Names of the areas, in the order of every list by area",
        source="section 3.3",
        min_length=1,
    )
    species: dict[Name, Species] = assumed(
        {"fish": Species(price=200, natural_mortality=0.004, biomass=[60_000] * 3)},
        "Species, by name",
        source="natural mortality is chosen to give Table 3.2, though Table 3.1 prints 0.04; the rest is Table 3.1's",
        min_length=1,
        uncertain={
            "fish.natural_mortality": Range(
                low=0.004, high=0.04, origin="derived", source="from the rate that gives Table 3.2 to Table 3.1's"
            ),
            "fish.biomass": Range(factor=Range(log_sd=0.3)),
            "fish.price": Range(log_sd=0.2),
        },
    )
    fleets: dict[Name, Fleet] = published(
        {"low": _PAPER_FLEET, "high": _PAPER_FLEET},
        "Fleets, by name; each may have an effort_limit, a catch_limit by species, both or neither",
        source="Table 3.1",
        min_length=1,
        uncertain={
            "high.catchability.fish": Range(low=0.00025, high=0.0003, origin="published", source="Tables 3.2 and 3.3"),
            "high.cost": Range(factor=Range(low=1, high=2), source="up to double the other fleet's"),
        },
    )
    closures: list[Closure] = published(
        [],
        "Closed areas, each as {areas: [near], fleets: [low], first_week: 1, last_week: 8}",
        source="none in section 3.3",
    )

    def unused_keys(self) -> set[str]:
        return {"seed"}

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        refuse(
            [
                *_repeats("methods", self.methods),
                *_repeats("areas", self.areas),
                *self._length_problems(),
                *self._fleet_problems(),
                *self._closure_problems(),
            ]
        )
        return self

    def _length_problems(self) -> Iterator[Problem]:
        lists: dict[str, Any] = {f"fleets.{name}.cost": fleet.cost for name, fleet in self.fleets.items()}
        for name, species in self.species.items():
            lists[f"species.{name}.biomass"] = species.biomass
            lists[f"species.{name}.natural_mortality"] = species.natural_mortality
        for key, values in lists.items():
            if isinstance(values, list) and len(values) != len(self.areas):
                areas = f"{count(len(self.areas), 'area')} ({listing(self.areas, 6)})"
                yield Problem(f"found {count(len(values), 'value')} for {areas}; give one for each area", key)

    def _fleet_problems(self) -> Iterator[Problem]:
        rules = [method for method in RULES if method in self.methods]
        for name, fleet in self.fleets.items():
            for key, by_species in (("catchability", fleet.catchability), ("catch_limit", fleet.catch_limit)):
                for species in by_species:
                    yield from _unknown("species", [species], self.species, f"fleets.{name}.{key}.{species}")
            if rules and fleet.effort_limit is None:
                yield Problem(
                    f"missing, but needed by {listing(rules)}; give one, or set 'methods: [sole_owner, nash]'",
                    f"fleets.{name}.effort_limit",
                )
                if not any(fleet.cost) and not fleet.catch_limit:
                    yield Problem("no finite answer: this fleet has no cost and no limit", f"fleets.{name}.cost")

    def _closure_problems(self) -> Iterator[Problem]:
        for index, closure in enumerate(self.closures):
            yield from _unknown("area", closure.areas, self.areas, f"closures.{index}.areas")
            yield from _unknown("fleet", closure.fleets or [], self.fleets, f"closures.{index}.fleets")
            if closure.last_week is not None and closure.last_week < closure.first_week:
                yield Problem(
                    f"week {closure.last_week} is before first_week ({closure.first_week}); for a closure over the "
                    "season's end, give two",
                    f"closures.{index}.last_week",
                )


def _repeats(key: str, names: Sequence[str]) -> Iterator[Problem]:
    for name, times in Counter(names).items():
        if times > 1:
            yield Problem(f"'{name}' is listed {times} times; list it once", key)


def _unknown(kind: str, names: Iterable[str], known: Iterable[str], key: str) -> Iterator[Problem]:
    for name in names:
        if name not in known:
            yield Problem(f"unknown {kind} '{name}'; {suggestion(name, known)}", key)
