"""Says where each input of a study comes from: the paper, a derivation, our assumption, or the user."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
from pydantic_core import PydanticUndefined

from fishsim.core.config import Config, Section
from fishsim.core.errors import InputError
from fishsim.runner.configs.defaults import default_of, notes_of
from fishsim.runner.configs.tree import overlap, plain
from fishsim.runner.configs.yaml_text import KeyPath, dump_inline
from fishsim.runner.plan.study import Study
from fishsim.tables import Table, TableSource


@dataclass(frozen=True)
class Input:
    key: str
    value: str
    unit: str
    provenance: str
    """published, derived or assumed for an unchanged default; otherwise user, swept or setting."""
    source: str
    description: str


def list_inputs(study: Study) -> list[Input]:
    """Every input that the study uses."""
    unused = {tuple(key.split(".")) for key in study.unused_keys}
    walk = _Walk(study.base.config(0), study.design.varied_paths(), unused)
    inputs = {one.key: one for one in walk.section(walk.config, None, (), {})}
    # A default that only some cases change is still an assumption of the others.
    for cell in study.base.grid.first_cell_of_each_case():
        walk = _Walk(study.base.config(cell), study.base.grid.swept_paths(), unused)
        for one in walk.section(walk.config, None, (), {}):
            if one.provenance == "assumed" and (one.key not in inputs or inputs[one.key].provenance != "assumed"):
                inputs[one.key] = replace(one, value=f"{one.value}, unless a case changes it")
    return list(inputs.values())


@dataclass
class _Walk:
    config: Config
    swept: set[KeyPath]
    unused: set[KeyPath]

    def section(self, section: Section, defaults: Any, path: KeyPath, outer: dict[str, Any]) -> Iterator[Input]:
        """`defaults` is the default of the key that holds this section: its values carry that key's provenance."""
        for key, field in type(section).model_fields.items():
            notes = notes_of(field) | {"description": field.description or ""}
            own_default = default_of(type(section), key)
            default = getattr(defaults, key, own_default)
            inherited = isinstance(defaults, Section) and (field.is_required() or default != own_default)
            if (inherited or "provenance" not in notes) and "provenance" in outer:
                notes |= {"provenance": outer["provenance"], "source": outer.get("source", "")}
            yield from self.value(getattr(section, key), default, (*path, key), notes)

    def value(self, value: Any, default: Any, path: KeyPath, notes: dict[str, Any]) -> Iterator[Input]:
        if path in self.unused:
            return
        swept = any(overlap(key, path) for key in self.swept)
        unchanged = not swept and is_default(self.config, path, value, default)
        if isinstance(value, Section):
            yield from self.section(value, default, path, notes)
        elif isinstance(value, dict) and value and not unchanged:
            for name, entry in value.items():
                known = default.get(name, PydanticUndefined) if isinstance(default, dict) else PydanticUndefined
                yield from self.value(entry, known, (*path, str(name)), notes)
        elif value is not None or swept:
            shown = value.name if isinstance(value, Table) else dump_inline(plain(value))
            if swept:
                shown, provenance = "varies", "swept"
            elif notes.get("setting"):
                provenance = "setting"
            else:
                provenance = notes.get("provenance", "assumed") if unchanged else "user"
            yield Input(
                key=".".join(path),
                value=shown,
                unit=notes.get("unit", ""),
                provenance=provenance,
                source=notes.get("source", "") if unchanged else "",
                description=notes["description"],
            )


def is_default(config: Config, path: KeyPath, value: Any, default: Any) -> bool:
    if not isinstance(value, Table):
        return bool(plain(value) == plain(default))
    if not isinstance(default, TableSource | pd.DataFrame):
        return False
    try:  # a copy of a default table, as `fishsim init` writes it, is still the default
        return config.table_specs()[path[0]].read(default, dict(config)).digest == value.digest
    except InputError:  # the default lacks columns that this config asks for
        return False
