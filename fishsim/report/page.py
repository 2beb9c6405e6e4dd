"""Writes figures/ and report.html from a run folder alone."""

import base64
import shlex
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from fishsim.core.errors import FishsimError, RunError
from fishsim.core.experiment import View
from fishsim.core.plots import Plot
from fishsim.report.caveats import beyond_the_errors, sensitivity_command, warnings_of
from fishsim.report.formatting import Shown, ShownTable, show_view
from fishsim.report.labels import Labels
from fishsim.report.plots import gallery_of
from fishsim.report.style import render
from fishsim.report.text_table import least_width, split_to_fit
from fishsim.runner import registry
from fishsim.runner.store.files import write_bytes
from fishsim.runner.store.folder import RunFolder
from fishsim.runner.store.manifest import Manifest
from fishsim.runner.store.results import summary_names

_MOST_ROWS = 200
_MOST_MAIN_ROWS = 40
# In characters: what fits across a printed page, and across a phone.
_PAGE_WIDTH = 84
_PHONE_WIDTH = 40


def write_report(folder: RunFolder, formats: Sequence[str] = ()) -> None:
    """Every figure is saved as PNG, and in each of these further formats."""
    manifest, labels = folder.manifest, Labels.for_page(folder.manifest)
    gallery = gallery_of(folder, labels)
    files = {
        f"figures/{plot.name}.{ending}": _render(plot, manifest.label, labels, ending)
        for plot in [*gallery.plots, *gallery.example]
        for ending in dict.fromkeys(["png", *formats, *_formats_in(manifest.report_files)])
    }
    warnings = warnings_of(folder)
    if manifest.experiment not in registry.names():
        warnings.append(f"The experiment {manifest.experiment} is not installed, so its own figures are left out.")
    main_tables = [show_view(folder, view, labels, _MOST_MAIN_ROWS) for view in manifest.views]
    if manifest.cases and len(manifest.swept_keys) == 1 and main_tables:
        main_tables[0] = _cases_side_by_side(folder, labels)

    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined)
    page = templates.get_template("report.html.jinja").render(
        run=manifest,
        labels=labels,
        warnings=warnings,
        gallery=gallery,
        picture=lambda plot: base64.b64encode(files[f"figures/{plot.name}.png"]).decode(),
        main_tables=main_tables,
        beyond_the_errors=beyond_the_errors(main_tables),
        sensitivity_command=sensitivity_command(manifest, "config.yaml"),
        tables=[show_view(folder, View("", name, ()), labels, _MOST_ROWS) for name in summary_names(folder)],
        command=_command_of(manifest),
        pieces_of=_pieces_of,
    )
    files["report.html"] = page.encode()
    # First, so that each file is known to be ours before it exists.
    folder.remove_report()
    folder.update(report_files=list(files))
    for name, content in files.items():
        write_bytes(folder.path / name, content)


def _command_of(manifest: Manifest) -> str:
    """The arguments that compute the run again."""
    design = manifest.design
    if design.get("command") == "sensitivity":
        return f"sensitivity config.yaml --draws {design['draws']} --method {design['method']}"
    if design.get("command") == "solve":
        if design["target"] is not None:
            goal = ["--until", f"{design['outcome']}={design['target']}"]
        else:
            goal = ["--maximize" if design["sign"] > 0 else "--minimize", design["outcome"]]
        return shlex.join(["solve", "config.yaml", "--for", f"{design['key']}={design['low']}:{design['high']}", *goal])
    return "sweep config.yaml" if manifest.is_sweep else "run config.yaml"


def _formats_in(files: Sequence[str]) -> list[str]:
    """Formats that were asked for once are kept up to date."""
    return [ending for ending in ("svg", "pdf") if any(name.endswith(f".{ending}") for name in files)]


def _render(plot: Plot, label: str, labels: Labels, ending: str) -> bytes:
    try:
        return render(plot, label, labels, ending)
    except (FishsimError, OSError):
        raise
    except Exception as error:
        raise RunError(f"The results are saved, but the figure '{plot.name}' could not be drawn: {error!r}") from error


def _pieces_of(table: ShownTable) -> list[dict[str, Any]]:
    """A table too wide for the page goes on below, so that nothing is ever cut off."""
    filled = [column for column in table.columns if any(column.cells) or not column.cells]
    return [
        {"columns": piece, "fits_phone": least_width(piece) <= _PHONE_WIDTH}
        for piece in split_to_fit(filled, table.keys, _PAGE_WIDTH)
    ]


def _cases_side_by_side(folder: RunFolder, labels: Labels) -> ShownTable:
    """A column for each case: what it changes, and then what comes of it."""
    cases = folder.manifest.cases
    table = show_view(folder, folder.manifest.views[0], labels, len(cases))
    names, *outcomes = table.columns
    changed = list(dict.fromkeys(key for changes in cases.values() for key in changes))
    headings = [f"{one.heading} ({one.unit})" if one.unit else one.heading for one in outcomes]
    columns = [Shown("", "", "", False, [*(f"Input: {labels.of(key)}" for key in changed), *headings])]
    for row, changes in enumerate(cases.values()):
        inputs = [labels.of(changes.get(key, "unchanged")) for key in changed]
        results = [outcome.cells[row].strip() for outcome in outcomes]
        has_error = any(outcome.has_monte_carlo_error for outcome in outcomes)
        columns.append(Shown(names.cells[row], "", "", False, [*inputs, *results], has_error))
    return replace(table, title="The cases, side by side", columns=columns, keys=1)
