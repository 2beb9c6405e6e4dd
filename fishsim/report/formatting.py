"""A stored table as text for people, the same in the terminal and on the page."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from fishsim.core.columns import Column
from fishsim.core.wording import number, visible

_MISSING = "–"


@dataclass(frozen=True)
class Shown:
    """One column, ready to print."""

    heading: str
    unit: str
    description: str
    numeric: bool
    cells: list[str]


def show_columns(frame: pd.DataFrame, declared: Sequence[Column], names: Sequence[str]) -> list[Shown]:
    """The named columns, each mean with its standard error beside it."""
    columns = {column.name: column for column in declared}
    shown = []
    for name in names:
        if name.endswith("_se") and name.removesuffix("_se") in names:
            continue
        column = columns[name]
        cells, unit = _texts(frame[name], column), column.unit
        if f"{name}_se" in columns and frame[f"{name}_se"].notna().any():
            errors = _texts(frame[f"{name}_se"], replace(column, kind="number"), digits=2)
            errors = ["" if error == _MISSING else f" ± {error}" for error in errors]
            width = max(map(len, errors))
            cells = [cell + error.ljust(width, " ") for cell, error in zip(cells, errors, strict=True)]
            unit = f"{unit} ± s.e.".strip()
        shown.append(Shown(column.title, unit, column.description, column.kind in ("number", "integer"), cells))
    return shown


def _texts(values: pd.Series, column: Column, digits: int = 4) -> list[str]:
    """Numbers of like size get the same decimals, so that their points line up."""
    texts = [_text(value, column, digits) for value in values]
    if column.kind != "number" or column.decimals is not None or any("e" in text for text in texts):
        return texts
    if values.dropna().between(1800, 2200).all() and not (values.dropna() % 1).any():
        return [text.replace(",", "") for text in texts]  # years
    decimals = max((len(text.partition(".")[2]) for text in texts), default=0)
    aligned = [_text(value, replace(column, decimals=decimals), digits) for value in values]
    return aligned if max(map(len, aligned), default=0) <= max(map(len, texts), default=0) + 1 else texts


def _text(value: Any, column: Column, digits: int) -> str:
    if pd.isna(value):
        return _MISSING
    if column.kind == "boolean":
        return "yes" if value else "no"
    if column.kind == "date":
        return f"{value:%Y-%m-%d}"
    if column.kind == "integer":
        return f"{int(value):,}" if abs(value) >= 10_000 else str(int(value))  # a year takes no comma
    if column.kind == "number":
        if column.decimals is None:
            return number(value, digits)
        return f"{round(value, column.decimals) + 0.0:,.{column.decimals}f}"  # adding zero clears the sign of -0
    return visible(str(value))
