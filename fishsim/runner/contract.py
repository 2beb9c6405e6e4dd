"""Holds an experiment to its contract, and names each breach."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Sized
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from fishsim.core.columns import Column, Output
from fishsim.core.config import Config
from fishsim.core.errors import RunError, suggestion
from fishsim.core.experiment import Cost, Experiment, Summary

ARROW_TYPES = {
    "number": pa.float64(),
    "integer": pa.int64(),
    "text": pa.string(),
    "boolean": pa.bool_(),
    "date": pa.date32(),
}


def faults_of(experiment: Any) -> Iterator[str]:
    """What is wrong with an experiment's declaration."""
    if not isinstance(experiment, Experiment):
        yield f"its entry point gives {_kind(experiment)}, not a plugin.Experiment"
        return
    if not (isinstance(experiment.config, type) and issubclass(experiment.config, Config)):
        yield "`config` must be a subclass of plugin.Config"
    for part in ("simulate", "tasks", "cost", "summarize", "compare", "figures"):
        if not callable(getattr(experiment, part)):
            yield f"`{part}` must be a function, not {_kind(getattr(experiment, part))}"
    for part, outputs in (("results", experiment.results), ("summaries", experiment.summaries)):
        if not isinstance(outputs, Mapping) or not all(isinstance(output, Output) for output in outputs.values()):
            yield f"`{part}` must map each table's name to a plugin.Output"
            return
        for name, output in outputs.items():
            yield from _column_faults(f"table '{name}'", output.columns)
    yield from _column_faults("`headline`", experiment.headline)
    if decision := experiment.decision:
        yield from _unknown_names("`decision`", decision.table, [decision.option, decision.value], experiment.summaries)


def _column_faults(where: str, columns: Any) -> Iterator[str]:
    if not isinstance(columns, Sequence) or not all(isinstance(column, Column) for column in columns):
        yield f"{where} must list plugin.Column objects; put * before a with_error(...) among them"
        return
    for name, times in Counter(column.name for column in columns).items():
        if times > 1:
            yield f"{where} declares the column '{name}' twice"
    for column in columns:
        if column.kind not in ARROW_TYPES:
            advice = suggestion(column.kind, ARROW_TYPES)
            yield f"column '{column.name}' of {where} has the kind '{column.kind}'; {advice}"


def _unknown_names(where: str, table: str, columns: Sequence[str], declared: Mapping[str, Output]) -> Iterator[str]:
    if table not in declared:
        yield f"{where} names the table '{table}', which `summaries` does not declare; {suggestion(table, declared)}"
        return
    names = [column.name for column in declared[table].columns]
    for name in columns:
        if name not in names:
            yield f"{where} names the column '{name}', which table '{table}' lacks; {suggestion(name, names)}"


def sweep_faults(experiment: Experiment[Any]) -> Iterator[str]:
    """The names of an experiment that a sweep needs for itself."""
    if "cells" in experiment.summaries:
        yield "it has a summary called 'cells'"
    for name, output in [*experiment.results.items(), *experiment.summaries.items()]:
        if any(column.name == "cell" for column in output.columns):
            yield f"its table '{name}' has a column called 'cell'"
    for column in experiment.headline:
        if column.name in ("cell", "status", "finding", "warnings"):
            yield f"it has a headline column called '{column.name}'"


def size_of(experiment: Experiment[Any], config: Config) -> tuple[int, Cost]:
    """How many tasks a config has, and the cost of each."""
    tasks, cost = experiment.tasks(config), experiment.cost(config)
    if not isinstance(tasks, Sized) or not hasattr(tasks, "__getitem__"):
        raise RunError(f"The experiment's `tasks` returned {_kind(tasks)}; it must return a list or a range.")
    if len(tasks) == 0:
        raise RunError("The experiment's `tasks` returned no task; it must return at least one.")
    if not isinstance(cost, Cost):
        raise RunError(f"The experiment's `cost` returned {_kind(cost)}; it must return a plugin.Cost.")
    return len(tasks), cost


def check_summary(summary: Any, declared: Mapping[str, Output], part: str = "summarize") -> None:
    if not isinstance(summary, Summary):
        raise RunError(f"`{part}` returned {_kind(summary)}; it must return a plugin.Summary")
    if not isinstance(summary.finding, str):
        raise RunError(f"the finding from `{part}` is {_kind(summary.finding)}; it must be text")
    if isinstance(summary.warnings, str):
        raise RunError(f"the warnings from `{part}` are one text; they must be a list of texts")
    if part != "summarize":  # a comparison may show the columns that the sweep adds
        return
    for view in summary.views:
        where = f"the view '{view.title}'"
        for fault in _unknown_names(where, view.table, [*view.columns, *view.where], declared):
            raise RunError(fault)
        if view.table not in summary.tables:
            raise RunError(f"{where} shows the table '{view.table}', which `summarize` did not return")


def headline_of(summary: Summary, declared: Sequence[Column]) -> dict[str, Any]:
    """A value of the declared kind, or None, for each headline column."""
    given = dict(summary.headline)
    _check_columns("the headline", given, declared)
    values: dict[str, Any] = {}
    for column in declared:
        value = given[column.name]
        if isinstance(value, float) and column.kind == "number" and np.isfinite(value):
            values[column.name] = float(value)
        elif value is None or pd.isna(value) is True:
            values[column.name] = None
        else:
            values[column.name] = _array("headline", [value], column)[0].as_py()
    return values


def conform(tables: Any, declared: Mapping[str, Output], part: str = "simulate") -> dict[str, pa.Table]:
    """An experiment's tables with exactly their declared columns and kinds."""
    if not isinstance(tables, Mapping):
        raise RunError(f"`{part}` gave {_kind(tables)} as its tables; it must give a dict of DataFrames by name")
    conformed = {}
    for name, frame in tables.items():
        if name not in declared:
            raise RunError(f"`{part}` returned the table '{name}', which is not declared; {suggestion(name, declared)}")
        if not isinstance(frame, pd.DataFrame | Mapping):
            raise RunError(f"`{part}` gave {_kind(frame)} as the table '{name}'; it must be a DataFrame")
        columns, values = declared[name].columns, _arrays_of(frame)
        _check_columns(f"table '{name}'", values, columns)
        arrays = [_array(name, values[column.name], column) for column in columns]
        conformed[name] = pa.Table.from_arrays(arrays, names=[column.name for column in columns])
    return conformed


def _arrays_of(frame: pd.DataFrame | Mapping[str, Any]) -> Mapping[str, Any]:
    """Making a Series of each column costs more than all the rest of a small task, so pandas' own arrays are used."""
    if isinstance(frame, pd.DataFrame) and hasattr(frame, "_iter_column_arrays"):
        return dict(zip(frame.columns.tolist(), frame._iter_column_arrays(), strict=True))
    return dict(frame.items())


def _check_columns(where: str, given: Mapping[str, Any], declared: Sequence[Column]) -> None:
    names = [column.name for column in declared]
    if given.keys() == set(names):
        return
    faults = [f"has '{name}', which is not declared" for name in given if name not in names]
    faults += [f"lacks the declared '{name}'" for name in names if name not in given]
    raise RunError(f"{where} and its declaration differ in their columns: it {', and '.join(faults)}")


def _array(table: str, values: Any, column: Column) -> pa.Array:
    where = f"column '{column.name}' of table '{table}'"
    try:
        if column.kind == "number":
            values = np.asarray(values, dtype=float)
            if np.isfinite(values).all():
                return pa.array(values)
            if np.isinf(values).any():
                raise RunError(f"{where} holds an infinite value")
        array = pa.array(values, from_pandas=True)
        if array.null_count and not column.missing:
            raise RunError(f"{where} holds NaN or empty values")
        return array if array.type == ARROW_TYPES[column.kind] else array.cast(ARROW_TYPES[column.kind])
    except (ValueError, TypeError, pa.ArrowException) as error:
        raise RunError(f"{where} is declared as {column.kind}, but holds other values: {error}") from error


def _kind(value: Any) -> str:
    return "nothing" if value is None else f"a {type(value).__name__}"
