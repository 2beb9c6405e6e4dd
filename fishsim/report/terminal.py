"""A run's summary and the plan of a study, for the terminal."""

import shlex
import textwrap

from rich.console import Console
from rich.text import Text

from fishsim.core.wording import count, listing, visible
from fishsim.report.caveats import beyond_the_errors, rests_on, sensitivity_command
from fishsim.report.formatting import ShownTable, show_view
from fishsim.report.labels import Labels
from fishsim.report.text_table import print_table
from fishsim.runner.plan.provenance import list_inputs
from fishsim.runner.plan.study import Study
from fishsim.runner.store.folder import RunFolder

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
    labels = Labels.for_terminal(manifest)
    paragraph(output, manifest.title + (f" ({manifest.label})" if manifest.label else ""), "bold")
    output.print()
    if manifest.is_sweep and manifest.options:
        paragraph(output, manifest.options)
    paragraph(output, labels.within(manifest.finding))
    tables = [show_view(folder, view, labels, _MOST_ROWS) for view in manifest.views]
    for table in tables:
        _print_view(output, table)
    output.print()
    if manifest.assumed_inputs or not manifest.design:  # an analysis may have drawn them all, from assumed ranges
        paragraph(output, rests_on(manifest.assumed_inputs))
    if not manifest.design:
        paragraph(output, f"{beyond_the_errors(tables)}:")
        config = shlex.quote(str(folder.path / "config.yaml"))
        output.print(visible(f"  {sensitivity_command(manifest, config)}"), soft_wrap=True)
    output.print(visible(f"Results: {folder.path}"), soft_wrap=True)
    if "report.html" in manifest.report_files:
        output.print(visible(f"Report:  {folder.path / 'report.html'}"), soft_wrap=True)


def _print_view(output: Console, table: ShownTable) -> None:
    output.print()
    paragraph(output, table.title, "bold")
    print_table(output, table.columns, table.keys)
    if table.rows_left_out:
        paragraph(output, f"... and {count(table.rows_left_out, 'more row')}, in summary/{table.name}.csv")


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
    paragraph(output, rests_on([one.key for one in list_inputs(study) if one.provenance == "assumed"]))
