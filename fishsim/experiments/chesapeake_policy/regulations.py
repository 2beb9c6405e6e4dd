"""A regulation as a manager writes it, the 15 of Table 1, and the ranges from which random policies are drawn."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fishsim.experiments.chesapeake_policy.dates import DATES, DateRange, Season, day_of, span_of
from fishsim.plugin import InputError, Problem, Section, assumed, number, published, refuse

LIMITS_CHANGE = day_of("Jul 15")
"""The first day of the second of a pair of size limits."""
FORBIDDEN = "forbidden"
NO_MINIMUM, NO_MAXIMUM = 0.0, 250.0
"""How the paper's regression codes the absence of a limit for mature females, in mm."""


def _without_unit(given: Any) -> Any:
    return given.removesuffix("mm").strip() if isinstance(given, str) else given


def _ordered(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise InputError(f"the minimum, {number(pair[0])}, is above the maximum, {number(pair[1])}; swap them")
    return pair


Width = Annotated[float, Field(ge=0, le=NO_MAXIMUM), BeforeValidator(_without_unit, json_schema_input_type=float | str)]
Limit = Width | tuple[Width, Width] | Literal["forbidden"]
WidthRange = Annotated[tuple[Width, Width], AfterValidator(_ordered)]
Days = Annotated[int, Field(ge=1, le=363)]

_MARYLAND = "Table 1, 2007MDRegs"


class Regulation(Section):
    """What it leaves out is as in Maryland in 2007."""

    male_season: Season = published(
        "Apr 1 – Dec 15", "Open dates for males: spans with commas between, or closed", source=_MARYLAND
    )
    female_season: Season = published(
        "Apr 1 – Dec 15", "Open dates for all females, peelers and soft crabs too", source=_MARYLAND
    )
    hard_minimum: Limit = published(
        (127, 133),
        "Hard males and immature females: one width, [before 15 July, from then on], or forbidden",
        source=_MARYLAND,
        unit="mm",
    )
    peeler_minimum: Limit = published((82.5, 89), "Peelers, written likewise", source=_MARYLAND, unit="mm")
    soft_minimum: Limit = published(89, "Soft crabs, written likewise", source=_MARYLAND, unit="mm")
    mature_female_minimum: Width | None = published(
        None, "Hard mature females must be wider than this", source=_MARYLAND, unit="mm"
    )
    mature_female_maximum: Width | None = published(
        None, "Hard mature females must be narrower than this", source=_MARYLAND, unit="mm"
    )

    @model_validator(mode="after")
    def _leaves_a_slot(self) -> Self:
        low, high = self.mature_female_minimum, self.mature_female_maximum
        if low is not None and high is not None and low >= high:
            message = f"{number(low)} mm is not below mature_female_maximum ({number(high)} mm); lower it, or drop one"
            raise InputError(Problem(message, "mature_female_minimum"))
        return self


def _virginia(female_end: str, **limits: Any) -> Regulation:
    return Regulation(male_season="Mar 17 – Nov 30", female_season=f"Mar 17 – {female_end}", hard_minimum=127, **limits)


TABLE_1 = {
    "2007VARegs": _virginia("Nov 30", peeler_minimum=76),
    "2008VARegs": _virginia("Oct 26"),
    "2009VARegs": _virginia("Nov 20"),
    "2007MDRegs": Regulation(),
    "2008MDRegs": Regulation(female_season="Apr 1 – Oct 23"),
    "2009MDRegs": Regulation(female_season="Apr 1 – May 31, Jun 16 – Sep 25, Oct 5 – Nov 10"),
    "5/15-7/15_FEM": Regulation(female_season="Apr 1 – May 14, Jul 16 – Dec 15"),
    "10/1-12/15_FEM": Regulation(female_season="Apr 1 – Sep 30"),
    "11/16-12/15_FEM": Regulation(female_season="Apr 1 – Nov 15"),
    "10/1-12/15_ALL": Regulation(male_season="Apr 1 – Sep 30", female_season="Apr 1 – Sep 30"),
    "11/16-12/15_ALL": Regulation(male_season="Apr 1 – Nov 15", female_season="Apr 1 – Nov 15"),
    "152_MinFemCW": Regulation(mature_female_minimum=152),
    "152_MaxFemCW": Regulation(mature_female_maximum=152),
    "165_MaxFemCW": Regulation(mature_female_maximum=165),
    "No_Peeler": Regulation(peeler_minimum="forbidden"),
}


class PolicyRanges(Section):
    start: DateRange = published("Mar 15 – Apr 1", "First day of each sex's season", source="Performance Measures")
    end: DateRange = assumed("Sep 30 – Dec 15", "Last day of each sex's season", source="as in Table 1")
    most_closures: int = published(
        2, "A female season has from none to this many closures", source="Fishing Season Length", ge=0, le=12
    )
    closure_days: Annotated[tuple[Days, Days], AfterValidator(_ordered)] = assumed(
        (1, 30), "Length of a closure", unit="days"
    )
    hard_minimum: WidthRange = assumed((120, 135), "Hard males and immature females, before 15 July", unit="mm")
    peeler_minimum: WidthRange = assumed((76, 90), "Peelers, before 15 July", unit="mm")
    rise: WidthRange = assumed((0, 8), "Rise in each of those two limits on 15 July", unit="mm")
    soft_minimum: WidthRange = published((80, 95), "Soft crabs", source="Soft-Shell and Peeler Crab", unit="mm")
    mature_female_minimum: WidthRange = assumed((130, 160), "For a third of the policies", unit="mm")
    mature_female_maximum: WidthRange = assumed((145, 175), "For another third", unit="mm")

    @model_validator(mode="after")
    def _seasons_hold_their_closures(self) -> Self:
        start, end = span_of(self.start)[1], span_of(self.end)[0]
        shortest = f"a season could run from {DATES[start]} to {DATES[end]}"
        if end < start:
            refuse([Problem(f"{shortest}, which is reversed; make end later, or start earlier", "end")])
        if self.most_closures and self.closure_days[1] >= end - start:
            message = f"{shortest}, too short to hold a closure of {self.closure_days[1]} days; shorten the closures"
            refuse([Problem(message, "closure_days")])
        return self
