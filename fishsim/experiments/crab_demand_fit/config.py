"""The keys and input table of crab_demand_fit."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from fishsim.experiments.crab_demand_fit.market import Period, problems
from fishsim.fisheries.crab_market import CATEGORIES
from fishsim.plugin import Column, Config, Range, Table, TableSpec, derived, refuse, setting, shipped

SIMULATED = shipped("blue_crab_sales_simulated.csv")
DATA = TableSpec(
    Column("date", "Day of the sale, or the first day of the week or month that the row covers", kind="date"),
    Column("category", f"Market category: {', '.join(CATEGORIES)}", kind="text", choices=CATEGORIES),
    Column("quantity", "Crab sold; the fit depends on the unit, so use pounds", "lb", minimum=0, maximum=1e15),
    Column("price", "Mean price; may be empty if none was sold", "$/lb", missing=True, minimum=0, maximum=1e9),
    confidential=True,
)


class DemandConfig(Config):
    data: Annotated[Table, DATA] = setting(
        SIMULATED, "Sales by date and category; a run keeps no copy. The default is simulated from Table A.1"
    )
    period: Period = setting("date", "Sales are added up by date, week or month, and each is one observation")
    formulas: Literal["exact", "printed"] = derived(
        "exact",
        "Flexibilities as exact derivatives of the fitted system, or by equations 6 and 7 as printed",
        source="equations 4 and 5",
        uncertain=Range(values=["exact", "printed"]),
    )
    dropped_equation: Literal["male_1", "male_2", "female", "soft_peeler", "mixed"] = setting(
        "mixed", "The category whose equation follows from the others; the fit is the same for any"
    )
    most_iterations: int = setting(200, "The fit fails if it has not converged by then", ge=1, le=10_000)

    @property
    def simulated(self) -> bool:
        """Whether the data are the default table, or a copy of it."""
        return DATA.read(SIMULATED).digest == self.data.digest

    def unused_keys(self) -> set[str]:
        return {"seed"}

    @model_validator(mode="after")
    def _can_be_fitted(self) -> Self:
        refuse(problems(self.data, self.period))
        return self
