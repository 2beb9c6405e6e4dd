"""Writes an experiment's defaults as a commented config, so that each default is typed once: in its config class."""

import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic.fields import FieldInfo

from fishsim.core.config import Config, Section
from fishsim.core.errors import InputError
from fishsim.core.ranges import Range
from fishsim.core.shipped import SCENARIOS
from fishsim.core.wording import listing
from fishsim.runner import registry
from fishsim.runner.configs.defaults import default_of, notes_of
from fishsim.runner.configs.tree import plain
from fishsim.runner.configs.yaml_text import dump_inline
from fishsim.tables import TableSource

_WIDTH = 110


def default_config(name: str) -> str:
    experiment = registry.load(name)
    introduction = [
        *_comment(f"{experiment.title}. {registry.describe(name)}", ""),
        "#",
        *_comment(
            "Every value below is a default, so any of them may be left out. Paths are relative to this file.", ""
        ),
        f"experiment: {name}",
    ]
    return "\n".join([*introduction, *_section(experiment.config, None, "")]) + "\n"


def _comment(text: str, indent: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}# ")


def origin_of(field: FieldInfo) -> str:
    """'published: Table 4.14', 'assumed' or 'setting'."""
    notes = notes_of(field)
    if notes.get("setting"):
        return "setting"
    return ": ".join(notes[note] for note in ("provenance", "source") if note in notes)


def ranges_of(field: FieldInfo, in_force: bool = True) -> Iterator[str]:
    """': 0.03 to 0.16 [published: Table 4.14]', or ' of cost: ...' for a key or column inside the field."""
    for name, notes in notes_of(field).get("uncertain", {}).items() if in_force else ():
        spread = notes and Range.model_validate(notes)
        words = f"{spread} [{': '.join(filter(None, [spread.origin, spread.source]))}]" if spread else "none"
        yield f" of {name}: {words}" if name else f": {words}"


def _section(kind: type[Section], values: Section | None, indent: str) -> Iterator[str]:
    for key, field in kind.model_fields.items():
        own_default = default_of(kind, key)
        default = getattr(values, key, own_default)
        unit = notes_of(field).get("unit")
        # Where the section's holder gives another default, the holder's origin applies.
        origin = origin_of(field) if values is None or default == own_default else ""
        description = (field.description or key) + (f" ({unit})." if unit else ".")
        if not indent:
            yield ""
        yield from _comment(f"{description} [{origin}]" if origin else description, indent)
        for words in ranges_of(field, values is None or default == own_default):
            yield from _comment(f"Range{words}", indent)
        if isinstance(default, Section):
            yield f"{indent}{key}:"
            yield from _section(type(default), default, indent + "  ")
        elif values is None and field.is_required():
            yield f"{indent}{key}:"
        elif isinstance(default, TableSource | pd.DataFrame):
            yield from _entry(key, _table_entry(key, default), indent)
        else:
            yield from _entry(key, _brief(default), indent)


def _brief(value: Any) -> Any:
    """The entries of a collection, without the keys that they leave at their defaults."""
    if isinstance(value, Section):
        return value.model_dump(mode="json", exclude_defaults=True)
    return {name: _brief(entry) for name, entry in value.items()} if isinstance(value, dict) else plain(value)


def _entry(key: str, value: Any, indent: str) -> Iterator[str]:
    start = f"{indent}{dump_inline(key)}:"
    line = f"{start} {dump_inline(value)}"
    if len(line) <= _WIDTH or not isinstance(value, dict | list):
        yield line
    elif isinstance(value, dict):
        yield start
        for name, entry in value.items():
            yield from _entry(name, entry, indent + "  ")
    elif any(isinstance(item, dict | list | str) for item in value):
        yield from (start, *(f"{indent}  - {dump_inline(item)}" for item in value))
    else:
        yield from textwrap.wrap(line, _WIDTH, subsequent_indent=indent + "  ", break_on_hyphens=False)


def _table_path(key: str, default: TableSource | pd.DataFrame) -> str:
    return f"data/{Path(default.path).name}" if isinstance(default, TableSource) else f"data/{key}.csv"


def _table_entry(key: str, default: TableSource | pd.DataFrame) -> Any:
    """The path of a default table's copy, with the options by which it is read, if there are any."""
    source = plain(default) if isinstance(default, TableSource) else {}
    options = {name: value for name, value in source.items() if name not in ("path", "name")}
    return {"path": _table_path(key, default)} | options if options else _table_path(key, default)


def _default_tables(config_class: type[Config]) -> dict[str, TableSource | pd.DataFrame]:
    defaults = {key: default_of(config_class, key) for key in config_class.table_specs()}
    return {key: default for key, default in defaults.items() if isinstance(default, TableSource | pd.DataFrame)}


def write_starter(name: str, folder: Path, scenarios: bool = False) -> list[Path]:
    """Writes NAME.yaml and its tables, and overwrites nothing that differs."""
    files = {folder / f"{name}.yaml": default_config(name).encode()}
    for key, default in _default_tables(registry.load(name).config).items():
        if isinstance(default, TableSource):
            files[folder / _table_path(key, default)] = Path(default.path).read_bytes()
        else:
            files[folder / _table_path(key, default)] = default.to_csv(index=False).encode()
    for scenario in sorted(SCENARIOS.glob("*.yaml")) if scenarios else ():
        link = rf"(?m)^extends: \.\./configs/{re.escape(name)}\.yaml"
        text, found = re.subn(link, f"extends: ../{name}.yaml", scenario.read_text(encoding="utf-8"))
        if found:
            files[folder / "scenarios" / scenario.name] = text.encode()
    if clashes := [path for path, content in files.items() if path.exists() and path.read_bytes() != content]:
        raise InputError(f"{listing(clashes)} would be overwritten; give another folder, or move what is there")
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return list(files)


def json_schema(name: str) -> dict[str, Any]:
    config_class = registry.load(name).config
    schema = config_class.model_json_schema()
    for key, default in _default_tables(config_class).items():
        schema["properties"][key]["default"] = _table_entry(key, default)
    schema["properties"] = {
        "experiment": {"const": name, "description": "The experiment to run"},
        "extends": {"type": "string", "description": "A config to start from: mappings merge, lists replace"},
        "sweep": {"type": "object", "description": "Dotted keys, each with a list of values; all are crossed"},
        "cases": {"type": "object", "description": "Named cells, each a mapping of changes; crossed with the sweep"},
        "uncertain": {"type": "object", "description": "A range for each dotted key, for `fishsim sensitivity`"},
        "labels": {"type": "object", "description": "Your own words for a name or a key, shown in the report"},
    } | schema["properties"]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | schema
