"""A run's summary and the plan of a study, for the terminal."""

import textwrap
from collections.abc import Sequence

from rich.console import Console
from rich.text import Text

from fishsim.core.experiment import View
from fishsim.core.wording import count, listing, visible
from fishsim.report.formatting import show_columns
from fishsim.report.text_table import print_table
from fishsim.runner.plan.provenance import list_inputs
from fishsim.runner.plan.study import Study
from fishsim.runner.store.folder import RunFolder
from fishsim.runner.store.results import read_summary
from fishsim.runner.store.schema import declared_in, to_frame

_MOST_ROWS = 40
_MOST_WIDTH = 100


def console() -> Console:
    """Prints text as it stands: nothing in it is taken for markup."""
    return Console(markup=False, emoji=False, highlight=False)


def paragraph(output: Console, text: str, style: str = "", indent: str = "") -> None:
    width = min(output.width, _MOST_WIDTH)
    lines = textwrap.wrap(
        visible(text),
        width,
        initial_indent=indent,
        subsequent_indent=indent,
        break_on_hyphens=False,
        break_long_words=False,
    )
    output.print(Text("\n".join(lines), style), soft_wrap=True)


def print_summary(folder: RunFolder) -> None:
    manifest, output = folder.manifest, console()
    paragraph(output, manifest.title + (f" ({manifest.label})" if manifest.label else ""), "bold")
    output.print()
    paragraph(output, manifest.finding)
    for view in manifest.views:
        _print_view(output, folder, view)
    output.print()
    paragraph(output, _rests_on(manifest.assumed_inputs))
    output.print(visible(f"Results: {folder.path}"), soft_wrap=True)
    if "report.html" in manifest.report_files:
        output.print(visible(f"Report:  {folder.path / 'report.html'}"), soft_wrap=True)


def _rests_on(assumed: Sequence[str]) -> str:
    return f"Rests on assumed inputs: {listing(assumed, len(assumed))}." if assumed else "Rests on no assumed default."


def _print_view(output: Console, folder: RunFolder, view: View) -> None:
    table = read_summary(folder, view.table)
    frame = to_frame(table)
    for name, wanted in view.where.items():
        frame = frame[frame[name].isin(wanted if isinstance(wanted, list) else [wanted])]
    output.print()
    paragraph(output, view.title, "bold")
    columns = show_columns(frame.head(_MOST_ROWS), declared_in(table.schema).columns, view.columns)
    print_table(output, columns, len(folder.manifest.swept_keys) if view.table == "cells" else 1)
    if len(frame) > _MOST_ROWS:
        paragraph(output, f"... and {count(len(frame) - _MOST_ROWS, 'more row')}, in summary/{view.table}.csv")


def print_plan(study: Study, fingerprint: str, reuse: str = "") -> None:
    output = console()
    paragraph(output, f"The config is valid: {study.request.experiment}, fingerprint {fingerprint}.")
    sizes = count(study.cells, "cell"), count(study.tasks, "task"), count(study.parts, "part")
    paragraph(output, f"Plan: {sizes[0]}, {sizes[1]}, saved in {sizes[2]}.")
    if reuse:
        paragraph(output, reuse)
    if study.grid.cases:
        paragraph(output, f"Cases: {listing(study.grid.cases.names, 8)}")
    for axis in study.grid.swept:
        paragraph(output, f"Sweep {axis.key}: {listing(axis.labels(), 8)}")
    for key, tables in study.tables.items():
        for table in tables:
            paragraph(output, f"Table {key}: {table.name}, {count(len(table.contents), 'row')}")
    paragraph(output, _rests_on([one.key for one in list_inputs(study) if one.provenance == "assumed"]))
