"""Rewrites what is derived from the code: each configs/NAME.yaml, and the reference that ends each experiment's page.

Usage: python -m tools.generate [EXPERIMENT...]
"""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, get_args

from fishsim.core.columns import Column
from fishsim.core.config import Section
from fishsim.runner import registry
from fishsim.runner.configs.defaults import notes_of
from fishsim.runner.configs.template import default_config, origin_of, ranges_of
from fishsim.runner.configs.tree import plain
from fishsim.runner.configs.yaml_text import dump_inline
from fishsim.tables import TableSource

ROOT = Path(__file__).resolve().parent.parent
MARKER = "<!-- From here on, this page is written by `make generate`. -->"


def row(*cells: object) -> str:
    return "| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |"


def table(headings: Sequence[str], rows: Sequence[str]) -> list[str]:
    return [row(*headings), "|" + "---|" * len(headings), *rows, ""]


def sections_in(annotation: Any) -> Iterator[type[Section]]:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        yield annotation
    for argument in get_args(annotation):
        yield from sections_in(argument)


def key_rows(kind: type[Section], values: Any, prefix: str) -> Iterator[str]:
    for key, field in kind.model_fields.items():
        default = getattr(values, key, field.default)
        if isinstance(default, TableSource):
            shown = f"`{default.name}`"
        elif isinstance(default, Section) or (values is None and field.is_required()):
            shown = "" if isinstance(default, Section) else "required"
        else:
            shown = f"`{text}`" if len(text := dump_inline(plain(default))) <= 40 else "see the config"
        origin = origin_of(field) if default == field.default else ""
        ranges = [f"Range{words}" for words in ranges_of(field, default == field.default)]
        origin = ". ".join(filter(None, [origin, *ranges]))
        yield row(f"`{prefix}{key}`", shown, notes_of(field).get("unit", ""), field.description, origin)
        for inner in sections_in(field.annotation):
            step = "." if isinstance(default, Section | None) else "[]." if isinstance(default, list) else ".NAME."
            yield from key_rows(inner, default if isinstance(default, Section) else None, f"{prefix}{key}{step}")


def column_table(columns: Sequence[Column]) -> list[str]:
    names = {column.name for column in columns}
    rows = [
        row(
            f"`{column.name}`" + (", `_se`" if f"{column.name}_se" in names else ""),
            column.unit,
            column.description + ("" if column.required else " (optional)"),
        )
        for column in columns
        if not (column.name.endswith("_se") and column.name[:-3] in names)
    ]
    return table(["Column", "Unit", "Meaning"], rows)


def reference(name: str) -> str:
    experiment = registry.load(name)
    lines = ["## Keys", ""]
    lines += table(["Key", "Default", "Unit", "Meaning", "Origin"], list(key_rows(experiment.config, None, "")))
    for key, spec in experiment.config.table_specs().items():
        lines += [f"## Input table `{key}`", "", *column_table(spec.columns)]
    for kind, outputs in (("Summary", experiment.summaries), ("Result", experiment.results)):
        for table_name, output in outputs.items():
            lines += [f"## {kind} `{table_name}`", "", f"{output.title}.", "", *column_table(output.columns)]
    if experiment.headline:
        lines += ["## Compared across a sweep, in summary `cells`", "", *column_table(experiment.headline)]
    return "\n".join(lines)


def generated(name: str) -> dict[Path, str]:
    page = ROOT / "docs" / "experiments" / f"{name}.md"
    written_by_hand = page.read_text(encoding="utf-8").partition(MARKER)[0] if page.exists() else f"# {name}"
    return {
        ROOT / "configs" / f"{name}.yaml": default_config(name),
        page: f"{written_by_hand.rstrip()}\n\n{MARKER}\n\n{reference(name)}",
    }


if __name__ == "__main__":
    for experiment_name in sys.argv[1:] or registry.names():
        for path, text in generated(experiment_name).items():
            path.write_text(text, encoding="utf-8", newline="\n")
