"""A stored table as text for people, the same in the terminal and on the page."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from fishsim.core.columns import Column
from fishsim.core.experiment import View
from fishsim.core.wording import number, visible
from fishsim.report import rounding
from fishsim.report.labels import Labels
from fishsim.runner.store.folder import RunFolder
from fishsim.runner.store.results import read_summary
from fishsim.runner.store.schema import declared_in, to_frame

_MISSING = "–"
_FIGURE_SPACE = "\u2007"
_NO_LABELS = Labels()


@dataclass(frozen=True)
class Shown:
    """One column, ready to print."""

    heading: str
    unit: str
    description: str
    numeric: bool
    cells: list[str]
    has_monte_carlo_error: bool = False


@dataclass(frozen=True)
class ShownTable:
    title: str
    name: str
    columns: list[Shown]
    keys: int
    """How many of the first columns tell the rows apart."""
    rows_left_out: int = 0


def show_view(folder: RunFolder, view: View, labels: Labels, most_rows: int) -> ShownTable:
    """A view with no columns shows them all, under the table's own title."""
    table = read_summary(folder, view.table)
    declared, frame = declared_in(table.schema), to_frame(table)
    for name, wanted in view.where.items():
        frame = frame[frame[name].isin(wanted if isinstance(wanted, list) else [wanted])]
    is_by_cell = folder.manifest.is_sweep and "cell" in frame
    sweep_columns = table.column_names[: 1 + len(folder.manifest.swept_keys)] if is_by_cell else []
    names = list(view.columns or table.column_names)
    columns = show_columns(frame.head(most_rows), declared.columns, names, labels, exact=sweep_columns)
    keys = _key_count(frame, names)
    return ShownTable(
        labels.within(view.title or declared.title), view.table, columns, keys, max(0, len(frame) - most_rows)
    )


def _key_count(frame: pd.DataFrame, names: Sequence[str]) -> int:
    """The fewest leading columns that tell the rows apart, up to three."""
    for count in (1, 2):
        if count >= len(names) or not frame.duplicated(list(names[:count])).any():
            return count
    return 3


def show_columns(
    frame: pd.DataFrame,
    declared: Sequence[Column],
    names: Sequence[str],
    labels: Labels = _NO_LABELS,
    exact: Container[str] = (),
) -> list[Shown]:
    """The named columns, each mean with its standard error beside it. Those in `exact` are not rounded."""
    columns = {column.name: column for column in declared}
    shown = []
    for name in names:
        if name.endswith("_se") and name.removesuffix("_se") in names:
            continue
        column, values, errors = columns[name], frame[name], frame.get(f"{name}_se")
        is_numeric = column.kind in ("number", "integer")
        unit, is_monte_carlo = column.unit, False
        if is_numeric and errors is not None and (errors > 0).any():
            cells, unit = _with_errors(values, errors, column), f"{unit} ± s.e.".strip()
            is_monte_carlo = "Monte Carlo" in columns[f"{name}_se"].description
        elif column.kind == "number":
            cells = [number(value, 12) for value in values] if name in exact else _numbers(values, column)
        else:
            cells = [_text(value, column, labels) for value in values]
        shown.append(Shown(labels.heading(column.title), unit, column.description, is_numeric, cells, is_monte_carlo))
    return shown


def _prefix(column: Column) -> str:
    return "$" if column.unit == "$" else ""


def _with_errors(values: pd.Series, errors: pd.Series, column: Column) -> list[str]:
    scale = rounding.shared_scale(values.dropna().tolist())
    pairs = [
        (_MISSING, "") if pd.isna(value) else rounding.with_its_error(value, error, scale, _prefix(column))
        for value, error in zip(values, errors.fillna(0), strict=True)
    ]
    tails = [f" ± {error}" if error else "" for _, error in pairs]
    width = max(map(len, tails))  # so that the signs line up
    return [text + tail.ljust(width, _FIGURE_SPACE) for (text, _), tail in zip(pairs, tails, strict=True)]


def _numbers(values: pd.Series, column: Column) -> list[str]:
    present = values.dropna()
    scale = rounding.shared_scale(present.tolist())
    if present.between(1800, 2200).all() and not (present % 1).any() and not _prefix(column):
        texts = [f"{value:.0f}" for value in present]  # years
    elif column.decimals is not None and present.abs().max() < 1e5:
        texts = [rounding.signed(rounding.fixed(value, column.decimals), _prefix(column)) for value in present]
    else:
        texts = _lined_up(present.tolist(), scale, _prefix(column))
    remaining = iter(texts)
    return [_MISSING if pd.isna(value) else next(remaining) for value in values]


def _lined_up(values: list[float], scale: tuple[int, str], prefix: str) -> list[str]:
    """Numbers of like size get the same decimals, so that their points line up."""
    power, suffix = scale
    texts = [rounding.alone(value, scale, prefix) for value in values]
    sizes = [rounding.power_of_ten(value) - power for value in values if value]
    if sizes and max(sizes) - min(sizes) >= 6:  # a column of unlike quantities, such as dollars and a share
        return [rounding.alone(value, rounding.shared_scale([value]), prefix) for value in values]
    if not sizes or any("e" in text for text in texts):
        return texts
    needed = max(len(text.removesuffix(suffix).partition(".")[2]) for text in texts)
    decimals = min(needed, rounding.MOST_DIGITS - 1 - max(sizes))
    if decimals < min(needed, 1 - min(sizes)):  # the smallest would be left with under two digits
        return texts
    lined_up = (rounding.signed(rounding.fixed(value / 10**power, decimals), prefix) + suffix for value in values)
    return [f"{prefix}0" if suffix and not value else text for value, text in zip(values, lined_up, strict=True)]


def _text(value: Any, column: Column, labels: Labels) -> str:
    if pd.isna(value):
        return _MISSING
    if column.kind == "boolean":
        return "yes" if value else "no"
    if column.kind == "date":
        return f"{value:%Y-%m-%d}"
    if column.kind == "integer":
        return f"{int(value):,}" if abs(value) >= 10_000 else str(int(value))  # a year takes no comma
    return visible(labels.of(str(value)))
