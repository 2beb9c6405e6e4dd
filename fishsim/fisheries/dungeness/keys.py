"""The config keys that mean the same in the simulation and in the fit."""

from typing import Annotated, Any, Protocol

from pydantic import Field

from fishsim.core.config import Section, assumed, published, section
from fishsim.core.ranges import Range
from fishsim.fisheries.dungeness.tables import WEEKS
from fishsim.tables import Table, shipped

Week = Annotated[int, Field(ge=1, le=WEEKS)]
ClosureWeek = Annotated[int, Field(ge=1, le=WEEKS + 1)]


class HandlingMortality(Section):
    soft_shell: float = published(
        0.09,
        "Soft-shell crab",
        source="Table 4.14",
        ge=0,
        le=1,
        uncertain=Range(low=0.03, high=0.16, origin="published", source="95% interval, section 4.5.1"),
    )
    sub_legal: float = published(
        0.02,
        "Sub-legal crab",
        source="Table 4.14",
        ge=0,
        le=1,
        uncertain=Range(low=0, high=0.02, origin="published", source="95% interval for hard shells, section 4.5.1"),
    )
    legal: float = published(0.99, "Legal hard-shell crab, which are landed", source="Table 4.14", ge=0, le=1)
    legal_late: float = published(0.95, "Legal hard-shell crab, from late_week on", source="Table 4.14", ge=0, le=1)
    late_week: Week = published(29, "First week of legal_late", source="Table 4.14")


class Moult(Section):
    shift_weeks: int = published(
        0,
        "Later (+) or earlier (-) than the schedule",
        source="base case",
        unit="weeks",
        ge=-26,
        le=26,
        uncertain=Range(
            low=-2, high=2, source="the usual date of the moult; section 4.6.4 gives its range only in a figure"
        ),
    )
    soft_weeks: int = published(12, "Time that a crab stays soft", source="section 4.2", unit="weeks", ge=1, le=WEEKS)


class BiologyKeys(Protocol):
    natural_mortality: float
    handling_mortality: HandlingMortality
    moult: Moult
    moult_schedule: Table


opening_month = published(
    12,
    "Week 1 of every table starts on the first of this month; it delays no opening",
    source="section 4.2",
    ge=1,
    le=12,
)
natural_mortality = published(
    0.02,
    "Natural mortality",
    source="Table 4.14",
    unit="per week",
    ge=0,
    le=10,
    uncertain=Range(sd=0.0075, origin="published", source="0.39 a year, section 4.5.1"),
)
handling_mortality = section(HandlingMortality, "Share of the captured crab that die")
moult = section(Moult, "Timing of the moult")
moult_schedule = published(
    shipped("dungeness_moult.csv"), "Weekly share moulting; none in other weeks", source="Table 4.14, section 4.6.4"
)


def revenue_floor(uncertain: Range | None = None) -> Any:
    """The key of that name.

    Args:
        uncertain: Its default range. The fit has none, since each value would need its regressions anew.
    """
    description = "Least crab revenue in the divisor of a revenue ratio"
    return assumed(100.0, description, unit="$/week", ge=0.01, uncertain=uncertain)
