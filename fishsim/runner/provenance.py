"""Says where each input of a study comes from: the paper, a derivation, our assumption, or the user."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pydantic.fields import FieldInfo
from pydantic_core import PydanticUndefined

from fishsim.core.config import Config, Section
from fishsim.core.errors import InputError
from fishsim.runner.study import Study
from fishsim.runner.tree import leaves, plain
from fishsim.runner.yaml_text import KeyPath, dump_inline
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


def notes_of(field: FieldInfo) -> dict[str, Any]:
    """A field's provenance, source and unit."""
    return dict(field.json_schema_extra) if isinstance(field.json_schema_extra, dict) else {}


def list_inputs(study: Study) -> list[Input]:
    """Every input that the study uses."""
    swept = {path for axis in study.axes for value in axis.values for path, _ in leaves(value, axis.path)}
    unused = {tuple(key.split(".")) for key in study.unused_keys}
    return list(_Walk(study.config(0), swept, unused).section(study.config(0), None, (), {}))


@dataclass
class _Walk:
    config: Config
    swept: set[KeyPath]
    unused: set[KeyPath]

    def section(self, section: Section, defaults: Any, path: KeyPath, outer: dict[str, Any]) -> Iterator[Input]:
        """`defaults` is the default of the key that holds this section: its values carry that key's provenance."""
        for key, field in type(section).model_fields.items():
            notes = notes_of(field) | {"description": field.description or ""}
            default = getattr(defaults, key, field.default)
            inherited = isinstance(defaults, Section) and (field.is_required() or default != field.default)
            if (inherited or "provenance" not in notes) and "provenance" in outer:
                notes |= {"provenance": outer["provenance"], "source": outer.get("source", "")}
            yield from self.value(getattr(section, key), default, (*path, key), notes)

    def value(self, value: Any, default: Any, path: KeyPath, notes: dict[str, Any]) -> Iterator[Input]:
        if path in self.unused:
            return
        swept = any(key[: len(path)] == path[: len(key)] for key in self.swept)
        unchanged = not swept and self.same(value, default, path)
        if isinstance(value, Section):
            yield from self.section(value, default, path, notes)
        elif isinstance(value, dict) and value and not unchanged:
            for name, entry in value.items():
                known = default.get(name, PydanticUndefined) if isinstance(default, dict) else PydanticUndefined
                yield from self.value(entry, known, (*path, str(name)), notes)
        elif value is not None or swept:
            provenance = notes.get("provenance", "assumed") if unchanged else "user"
            yield Input(
                key=".".join(path),
                value="varies" if swept else value.name if isinstance(value, Table) else dump_inline(plain(value)),
                unit=notes.get("unit", ""),
                provenance="swept" if swept else "setting" if notes.get("setting") else provenance,
                source=notes.get("source", "") if unchanged else "",
                description=notes["description"],
            )

    def same(self, value: Any, default: Any, path: KeyPath) -> bool:
        if not isinstance(value, Table):
            return bool(plain(value) == plain(default))
        try:  # a copy of a default table, as `fishsim init` writes it, is still the default
            spec = self.config.table_specs()[path[0]]
            return isinstance(default, TableSource) and spec.read(default, dict(self.config)).digest == value.digest
        except InputError:  # the default lacks columns that this config asks for
            return False
