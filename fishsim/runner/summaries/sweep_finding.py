"""What can be said of any sweep: the range of its headlines, and the cells that cannot be trusted."""

from collections.abc import Mapping, Sequence

import pandas as pd

from fishsim.core.columns import Column
from fishsim.core.wording import compact, count, listing
from fishsim.runner.plan.design import Grid

_MOST_WARNINGS = 20
_HEADLINES_TOLD = 2


def describe_grid(grid: Grid) -> str:
    parts = [f"{count(len(grid.cases.names), 'case')} ({listing(grid.cases.names, 5)})"] if grid.cases else []
    parts += [f"{count(len(axis.values), 'value')} of {axis.key}" for axis in grid.swept]
    crossed = f", crossed in {count(grid.size, 'cell')}" if len(parts) > 1 else ""
    return f"{listing(parts)}{crossed}."


def describe_spread(cells: pd.DataFrame, headline: Sequence[Column], case_column: str | None) -> str:
    """The range of the first headlines, over the cells that converged."""
    trusted = cells[cells["converged"].eq(True)]
    numbers = [one for one in headline if one.kind in ("number", "integer") and not one.name.endswith("_se")]
    with_values = [column for column in numbers if trusted[column.name].notna().any()]
    sentences = [_range_of(trusted, column, case_column) for column in with_values[:_HEADLINES_TOLD]]
    return " ".join(sentences) or "No cell has a headline number to compare."


def _range_of(cells: pd.DataFrame, column: Column, case_column: str | None) -> str:
    values = cells[column.name].dropna()

    def text_at(row: int) -> str:
        return f"{values[row]:.0f}" if column.kind == "integer" else compact(values[row], 3)

    def case_at(row: int) -> str:
        return f" ({cells[case_column][row]})" if case_column else ""

    low, high = values.idxmin(), values.idxmax()
    if len(values) == 1:
        span = f"is {text_at(low)} in the one cell that gives it"
    elif text_at(low) == text_at(high):
        span = f"stays at {text_at(low)}"
    else:
        span = f"runs from {text_at(low)}{case_at(low)} to {text_at(high)}{case_at(high)}"
    empty = len(cells) - len(values)
    gaps = f", with no value in {count(empty, 'cell')}" if empty else ""
    unit = f" ({column.unit})" if column.unit else ""
    return f"{column.title}{unit} {span}{gaps}."


def describe_unconverged(unconverged: Sequence[int], cells: int) -> str:
    if not unconverged:
        return ""
    which = f"cell{'s' if len(unconverged) > 1 else ''} {listing(unconverged, 6)}"
    return f"{len(unconverged):,} of {count(cells, 'cell')} failed to fit or did not converge ({which})."


def gather_warnings(cells_by_warning: Mapping[str, list[int]], cells: int) -> list[str]:
    warnings = []
    for warning, where in cells_by_warning.items():
        which = f"In cell{'s' if len(where) > 1 else ''} {listing(where, 6)}: "
        warnings.append(warning if len(where) == cells else which + warning)
    if len(warnings) > _MOST_WARNINGS:
        return [
            *warnings[:_MOST_WARNINGS],
            f"{len(warnings) - _MOST_WARNINGS:,} more warnings are in summary/cells.csv.",
        ]
    return warnings
