"""Writes figures/ and report.html from a run folder alone."""

import base64
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from fishsim.core.errors import RunError
from fishsim.core.plots import Plot
from fishsim.report.comparison import comparison_plots
from fishsim.report.formatting import show_columns
from fishsim.report.style import render
from fishsim.runner import registry
from fishsim.runner.store.files import write_bytes
from fishsim.runner.store.folder import RunFolder
from fishsim.runner.store.results import LazyFrames, Results, read_parts, read_summary, summary_names
from fishsim.runner.store.schema import declared_in, to_frame

_MOST_ROWS = 200
_OPEN_ROWS = 30


def write_report(folder: RunFolder) -> None:
    manifest = folder.manifest
    warnings = list(manifest.warnings)
    if manifest.experiment not in registry.names():
        warnings.append(f"The experiment {manifest.experiment} is not installed, so its own figures are left out.")
    figures = [(plot, render(plot, manifest.label)) for plot in _plots(folder)]
    files = {f"figures/{_file_name(plot)}": image for plot, image in figures}

    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined)
    files["report.html"] = (
        templates.get_template("report.html.jinja")
        .render(
            run=manifest,
            warnings=warnings,
            figures=[(plot, base64.b64encode(image).decode()) for plot, image in figures],
            tables=[_table(folder, name) for name in summary_names(folder)],
        )
        .encode()
    )
    folder.update(report_files=list(files))  # first, so that each file is known to be ours before it exists
    for name, content in files.items():
        write_bytes(folder.path / name, content)


def _file_name(plot: Plot) -> str:
    if not re.fullmatch(r"[a-z0-9_]+", plot.name):
        raise RunError(f"The figure name {plot.name!r} may hold only lower-case letters, digits and underscores.")
    return f"{plot.name}.png"


def _plots(folder: RunFolder) -> Iterator[Plot]:
    """A sweep gets its comparison, and then the experiment's own figures for its first whole cell."""
    name, keys = folder.manifest.experiment, folder.manifest.swept_keys
    results = Results(folder)
    if not results.summary:
        return
    own_figures = registry.load(name).figures if name in registry.names() else lambda summary, results: ()
    if not keys:
        yield from own_figures(results.summary, results.results)
        return
    cells, declared = results.summary["cells"], declared_in(read_summary(folder, "cells").schema).columns
    yield from comparison_plots(cells, declared, len(keys))
    for cell in cells.loc[cells["status"] == "complete", "cell"].head(1):

        def of_cell(table: pa.Table, cell: int = cell) -> pa.Table:
            return table.filter(pc.equal(table["cell"], cell)).select(table.column_names[1 + len(keys) :])

        def read_results(name: str, columns: Sequence[str] | None) -> Iterator[pa.Table]:
            pieces = map(of_cell, read_parts(folder, name))
            return pieces if columns is None else (piece.select(list(columns)) for piece in pieces)

        tables = {name: read_summary(folder, name) for name in results.summary if name != "cells"}
        own = {name: of_cell(table) for name, table in tables.items() if "cell" in table.column_names}
        summary = {name: to_frame(table) for name, table in own.items() if len(table) or not len(tables[name])}
        values = ", ".join(f"{key} = {value}" for key, value in zip(keys, cells.iloc[cell, 1:], strict=False))
        for plot in own_figures(summary, LazyFrames(results.results, read_results)):
            yield replace(plot, title=f"{plot.title}: cell {cell}", caption=f"{plot.caption} With {values}.")


def _table(folder: RunFolder, name: str) -> dict[str, Any]:
    table = read_summary(folder, name)
    output = declared_in(table.schema)
    columns = show_columns(to_frame(table.slice(0, _MOST_ROWS)), output.columns, table.column_names)
    return {
        "name": name,
        "title": output.title,
        "columns": [column for column in columns if any(column.cells) or not len(table)],
        "size": len(table),
        "shown": min(len(table), _MOST_ROWS),
        "open": len(table) <= _OPEN_ROWS,
    }
