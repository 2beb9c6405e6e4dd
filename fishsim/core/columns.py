"""Declared columns: one description serves input tables, results, Parquet metadata, reports and docs."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

Kind = Literal["number", "integer", "text", "boolean", "date", "number_or_date"]
"""number_or_date is for input tables only: the column holds either all numbers or all dates."""


@dataclass(frozen=True)
class Column:
    """One column of an input or output table.

    Args:
        name: Its stored name, in snake_case.
        description: What it holds, for the report and the docs.
        unit: Such as "t", "$" or "1/year".
        kind: number, integer, text, boolean or date.
    """

    name: str
    description: str
    unit: str = ""
    kind: Kind = "number"
    _: KW_ONLY
    missing: bool = False
    """Whether a cell may be empty. Anywhere else an empty cell or NaN is an error."""
    heading: str = ""
    """What people see above the column; by default its name in words."""
    decimals: int | None = None
    """Decimals shown to people; by default about four significant digits. Stored values are never rounded."""
    required: bool = True
    """Input tables only: whether the column must be present."""
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    adds_up: bool = True
    """Input tables only: False keeps `sum` from adding a number, such as an index, whose unit does not show a rate."""

    @property
    def title(self) -> str:
        return self.heading or self.name.replace("_", " ").capitalize()


def with_error(*means: Column) -> tuple[Column, ...]:
    """Each Monte Carlo mean and then its `<name>_se`, which is empty where a single replicate gives no error.

    Args:
        means: The columns of the means. Each error has the unit of its mean.
    """

    def error(mean: Column) -> Column:
        description = f"Monte Carlo standard error of {mean.name}"
        return Column(f"{mean.name}_se", description, mean.unit, missing=True, decimals=mean.decimals)

    return tuple(column for mean in means for column in (mean, error(mean)))


class Output:
    """A table that an experiment returns: exactly these columns, stored in this order.

    Args:
        title: What people see above the table.
        columns: Its columns.
    """

    def __init__(self, title: str, *columns: Column) -> None:
        self.title = title
        self.columns = columns
