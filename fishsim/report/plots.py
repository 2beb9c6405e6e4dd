"""Which figures a run folder gets."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from fishsim.core.errors import RunError
from fishsim.core.experiment import Frames
from fishsim.core.plots import Plot
from fishsim.core.wording import listing
from fishsim.report.comparison import comparison_plots
from fishsim.report.labels import Labels
from fishsim.runner import registry
from fishsim.runner.store.folder import RunFolder
from fishsim.runner.store.results import LazyFrames, Results, read_parts, read_summary
from fishsim.runner.store.schema import declared_in, to_frame


@dataclass
class Gallery:
    plots: list[Plot] = field(default_factory=list)
    example: list[Plot] = field(default_factory=list)
    """In a sweep, the experiment's own figures for one cell."""
    example_cell: str = ""
    """Which cell that is, in words."""


def gallery_of(folder: RunFolder, labels: Labels) -> Gallery:
    manifest, results = folder.manifest, Results(folder)
    if not results.summary:
        return Gallery()
    if manifest.design:
        from fishsim.analysis.figures import figures

        gallery = Gallery(list(figures(results.summary, manifest.design)))
    elif manifest.is_sweep:
        gallery = _of_sweep(folder, results, labels)
    else:
        gallery = Gallery(_own_plots(manifest.experiment, results.summary, results.results))
    _check_names([*gallery.plots, *gallery.example])
    return gallery


def _own_plots(experiment: str, summary: Frames, results: Frames) -> list[Plot]:
    if experiment not in registry.names():
        return []
    try:
        plots = list(registry.load(experiment).figures(summary, results))
    except (KeyError, TypeError) as error:
        raise RunError(f"The results are saved, but the experiment's `figures` failed: {error!r}") from error
    if not all(isinstance(plot, Plot) for plot in plots):
        raise RunError("The results are saved, but the experiment's `figures` must give plugin.Plot objects.")
    return plots


def _check_names(plots: Sequence[Plot]) -> None:
    for name, times in Counter(plot.name for plot in plots).items():
        if not re.fullmatch(r"[a-z0-9_]+", name):
            raise RunError(f"The figure name {name!r} may hold only lower-case letters, digits and underscores.")
        if times > 1:
            raise RunError(f"Two figures are called {name!r}, so one would replace the other; rename one.")


def _of_sweep(folder: RunFolder, results: Results, labels: Labels) -> Gallery:
    manifest, cells = folder.manifest, results.summary["cells"]
    keys = manifest.swept_keys
    declared = declared_in(read_summary(folder, "cells").schema).columns
    gallery = Gallery(list(comparison_plots(cells, declared, len(keys), bool(manifest.cases), labels)))
    whole = cells.loc[cells["status"] == "complete", "cell"].tolist()
    if whole:
        cell = min(set(whole) - set(manifest.unconverged_cells) or whole)
        values = (labels.of(str(cells.iloc[cell, place])) for place in range(1, 1 + len(keys)))
        gallery.example_cell = listing(f"{labels.of(key)} = {value}" for key, value in zip(keys, values, strict=True))
        gallery.example = _own_plots(manifest.experiment, *_tables_of_cell(folder, results, cell))
    return gallery


def _tables_of_cell(folder: RunFolder, results: Results, cell: int) -> tuple[Frames, Frames]:
    """The summaries and results that this cell would have had as a lone run."""

    def own_rows(table: pa.Table) -> pa.Table:
        own_columns = table.column_names[1 + len(folder.manifest.swept_keys) :]
        return table.filter(pc.equal(table["cell"], cell)).select(own_columns)

    def read_results(name: str, columns: Sequence[str] | None) -> Iterator[pa.Table]:
        for part in read_parts(folder, name):
            yield own_rows(part) if columns is None else own_rows(part).select(list(columns))

    summary = {}
    for name in results.summary:
        table = read_summary(folder, name)
        if name != "cells" and "cell" in table.column_names:
            rows = own_rows(table)
            if len(rows) or not len(table):  # otherwise this table is only other cells'
                summary[name] = to_frame(rows)
    return summary, LazyFrames(results.results, read_results)
