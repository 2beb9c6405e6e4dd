"""What can be said of any sweep: the range of its headlines, and the cells that cannot be trusted."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import pandas as pd

from fishsim.core.columns import Column
from fishsim.core.wording import compact, count, listing
from fishsim.runner.plan.design import Grid

_MOST_WARNINGS = 8
_VERSIONS_LISTED = 2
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
    return (
        f"{len(unconverged):,} of {count(cells, 'cell')} failed to fit or did not converge ({_cell_list(unconverged)})."
    )


def gather_warnings(cells_by_warning: Mapping[str, list[int]], cells: int) -> list[str]:
    """Warnings that differ only in their numbers are given once, with the first as the example."""
    alike: dict[str, list[str]] = defaultdict(list)
    for warning in cells_by_warning:
        alike[_without_numbers(warning)].append(warning)
    reach: dict[str, int] = {}
    for versions in alike.values():
        if len(versions) <= _VERSIONS_LISTED:
            for warning in versions:
                reach[_in_cells(warning, cells_by_warning[warning], cells)] = len(cells_by_warning[warning])
        else:
            touched = len({cell for warning in versions for cell in cells_by_warning[warning]})
            example = cells_by_warning[versions[0]][0]
            reach[f"In {touched:,} of {cells:,} cells, with figures from cell {example}: {versions[0]}"] = touched
    if len(reach) <= _MOST_WARNINGS:
        return list(reach)
    commonest = sorted(reach, key=lambda warning: -reach[warning])[:_MOST_WARNINGS]
    return [*commonest, f"summary/cells.csv has {count(len(reach) - _MOST_WARNINGS, 'more warning')}."]


def shared_limit(cell_by_limit: Mapping[str, int]) -> str:
    """The main limit that every cell gives, if they differ at most in its numbers."""
    if len({_without_numbers(limit) for limit in cell_by_limit}) != 1:
        return ""
    limit, cell = next(iter(cell_by_limit.items()))
    return limit if len(cell_by_limit) == 1 else f"In every cell, with figures from cell {cell}: {limit}"


def _without_numbers(text: str) -> str:
    return re.sub(r"-?\d[\d,.]*", "#", text)


def _in_cells(warning: str, where: list[int], cells: int) -> str:
    return warning if len(where) == cells else f"In {_cell_list(where)}: {warning}"


def _cell_list(cells: Sequence[int]) -> str:
    return f"cell{'s' if len(cells) > 1 else ''} {listing(cells, 6)}"
