"""What a dotted key holds in a config, and what it may hold."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from pydantic import BaseModel

from fishsim.core.config import Config
from fishsim.core.errors import InputError, suggestion
from fishsim.core.input_table import Table
from fishsim.core.wording import number
from fishsim.runner.configs.yaml_text import KeyPath

Schema = dict[str, Any]


@dataclass(frozen=True)
class Bounds:
    """The numbers that a key or a column allows. The ends are allowed too."""

    low: float = -math.inf
    high: float = math.inf
    whole: bool = False
    words: str = ""

    def check(self, *values: float | None) -> None:
        for value in values:
            if value is not None and not self.low <= value <= self.high:
                raise InputError(f"{number(value)} lies outside what the key allows; keep it {self.words}")


def parts_of(value: Any) -> Mapping[str, Any]:
    """What a section, collection, list or table holds, by the step that names it."""
    if isinstance(value, Table):
        return dict(value.contents.items())
    if isinstance(value, BaseModel):
        return dict(value)
    if isinstance(value, Mapping):
        return {str(name): item for name, item in value.items()}
    return {str(place): item for place, item in enumerate(value)} if isinstance(value, list | tuple) else {}


def value_at(value: Any, path: KeyPath) -> Any:
    """Raises InputError, with the likely key, if there is none."""
    for depth, step in enumerate(path):
        parts = parts_of(value)
        if step not in parts:
            kind = "column" if isinstance(value, Table) else "key"
            inside = f"{'.'.join(path[:depth])} holds no keys"
            raise InputError(f"unknown {kind} '{step}'; {suggestion(step, parts) if parts else inside}")
        value = parts[step]
    return value


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def numbers_in(value: Any, path: KeyPath) -> Iterator[tuple[KeyPath, float]]:
    """A number, or every number in a list, mapping or section, with its key."""
    if is_number(value):
        yield path, value
    for step, part in parts_of(value).items():
        yield from numbers_in(part, (*path, step))


def bounds_of(config: Config, path: KeyPath) -> Bounds | None:
    """None if the key takes no number."""
    if layout := config.table_specs().get(path[0]):
        return _column_bounds(config, layout.columns, path)
    value = value_at(config, path)
    numeric = [schema for schema in _schemas_at(type(config), path) if schema.get("type") in ("number", "integer")]
    if not numeric:  # a key with a validator of its own may have no schema
        return Bounds(whole=isinstance(value, int)) if is_number(value) else None
    schema = max(numeric, key=lambda one: one["type"] == "number")
    whole = schema["type"] == "integer"
    low, high, words = -math.inf, math.inf, []
    if "minimum" in schema:
        low = schema["minimum"]
        words.append(f"at least {number(low)}")
    if (edge := schema.get("exclusiveMinimum")) is not None:
        low = edge + 1 if whole else math.nextafter(edge, math.inf)
        words.append(f"above {number(edge)}")
    if "maximum" in schema:
        high = schema["maximum"]
        words.append(f"at most {number(high)}")
    if (edge := schema.get("exclusiveMaximum")) is not None:
        high = edge - 1 if whole else math.nextafter(edge, -math.inf)
        words.append(f"below {number(edge)}")
    return Bounds(low, high, whole, " and ".join(words))


def _column_bounds(config: Config, columns: Any, path: KeyPath) -> Bounds | None:
    if len(path) != 2 or (kind := value_at(config, path).dtype.kind) not in "if":
        return None
    column = next((column for column in columns if column.name == path[1]), None)
    low = -math.inf if column is None or column.minimum is None else column.minimum
    high = math.inf if column is None or column.maximum is None else column.maximum
    return Bounds(low, high, kind == "i", f"from {number(low)} to {number(high)}")


def unit_of(config: Config, path: KeyPath) -> str:
    """The unit of the key, or of the nearest one around it."""
    for length in range(len(path), 0, -1):
        for schema in _schemas_at(type(config), path[:length]):
            if "unit" in schema:
                return str(schema["unit"])
    return ""


@cache
def _schema_of(config_class: type[Config]) -> Schema:
    return config_class.model_json_schema()


def _schemas_at(config_class: type[Config], path: KeyPath) -> list[Schema]:
    """JSON Schema has already gathered the bounds from fields, annotations and the items of collections."""
    root = _schema_of(config_class)

    def alternatives(schema: Any) -> Iterator[Schema]:
        if isinstance(schema, dict):
            options = [*schema.get("anyOf", ()), *schema.get("oneOf", ())]
            options += [root["$defs"][schema["$ref"].rpartition("/")[2]]] if "$ref" in schema else []
            shared = {name: note for name, note in schema.items() if name not in ("anyOf", "oneOf", "$ref")}
            for option in options:
                yield from alternatives(shared | option)
            if not options:
                yield schema

    def inner(schema: Schema, step: str) -> Any:
        named = schema.get("properties", {}) | dict(parts_of(schema.get("prefixItems")))
        patterned = next(iter(schema.get("patternProperties", {}).values()), None)
        return named.get(step) or schema.get("additionalProperties") or patterned or schema.get("items")

    schemas = list(alternatives(root))
    for step in path:
        schemas = [found for schema in schemas for found in alternatives(inner(schema, step))]
    return schemas
