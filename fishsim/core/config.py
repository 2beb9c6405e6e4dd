"""The base of every config, and the field declarations that carry units and provenance."""

from functools import cache
from typing import Any, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidatorFunctionWrapHandler, field_validator, model_validator
from pydantic.fields import FieldInfo

from fishsim.core.input_table import Table, TableLayout
from fishsim.core.ranges import Uncertain, as_notes


def _field(default: Any, description: str, bounds: dict[str, Any], uncertain: Uncertain = None, **notes: Any) -> Any:
    notes["uncertain"] = as_notes(uncertain)
    given = {name: note for name, note in notes.items() if note}
    return Field(default, description=description, json_schema_extra=given, **bounds)


def published(
    default: Any, description: str, *, source: str, unit: str = "", uncertain: Uncertain = None, **bounds: Any
) -> Any:
    """A key whose default is printed in the paper.

    Args:
        default: The value that the key has unless a config sets it.
        description: What the key means, for the generated config and the reference.
        source: Where the paper prints it, such as "Table 4.14".
        unit: Its unit, such as "per week".
        uncertain: Its default `Range`. For a section, a named collection, a list or a table, a mapping from the dotted
            name of a key, item or column within it to that one's range.
        bounds: Pydantic's limits: ge, gt, le, lt, min_length and so on.
    """
    return _field(default, description, bounds, uncertain, provenance="published", source=source, unit=unit)


def derived(
    default: Any, description: str, *, source: str, unit: str = "", uncertain: Uncertain = None, **bounds: Any
) -> Any:
    """A key whose default is worked out from published figures or public data.

    Args:
        default: The value that the key has unless a config sets it.
        description: What the key means.
        source: How the default was worked out, and from what.
        unit: Its unit.
        uncertain: Its default range or ranges, as for `published`.
        bounds: Pydantic's limits.
    """
    return _field(default, description, bounds, uncertain, provenance="derived", source=source, unit=unit)


def assumed(
    default: Any, description: str, *, source: str = "", unit: str = "", uncertain: Uncertain = None, **bounds: Any
) -> Any:
    """A key whose default we chose. Every result that uses it unchanged says so.

    Args:
        default: The value that the key has unless a config sets it.
        description: What the key means.
        source: Why we chose it, if there is a reason to give.
        unit: Its unit.
        uncertain: Its default range or ranges, as for `published`.
        bounds: Pydantic's limits.
    """
    return _field(default, description, bounds, uncertain, provenance="assumed", source=source, unit=unit)


def setting(default: Any, description: str, *, unit: str = "", **bounds: Any) -> Any:
    """A key that says how to compute (a seed, a number of draws), and assumes nothing about the fishery.

    Args:
        default: The value that the key has unless a config sets it.
        description: What the key means.
        unit: Its unit.
        bounds: Pydantic's limits.
    """
    return _field(default, description, bounds, provenance="assumed", setting=True, unit=unit)


def required(description: str, *, unit: str = "", **bounds: Any) -> Any:
    """A key with no default, in a section that users fill in. The key that holds the section may give it a range.

    Args:
        description: What the key means.
        unit: Its unit.
        bounds: Pydantic's limits.
    """
    return _field(..., description, bounds, unit=unit)


def section(kind: type["Section"], description: str, *, uncertain: Uncertain = None) -> Any:
    """A group of keys, each with a default and provenance of its own.

    Args:
        kind: The class that declares the keys.
        description: What they have in common.
        uncertain: Ranges by dotted name within the section, in place of those that its keys declare.
    """
    return _field(kind(), description, {}, uncertain)


class Section(BaseModel):
    """A mapping in a config. Unknown keys, NaN and infinity are refused."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        validate_default=True,
        coerce_numbers_to_str=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _complete(cls, data: Any) -> Any:
        """A section given in part keeps its other defaults, and `name: null` removes an entry of a named collection."""
        if not isinstance(data, dict):
            return data
        completed = dict(data)
        for key, value in data.items():
            if not isinstance(value, dict) or key not in cls.model_fields:
                continue
            default = cls.model_fields[key].default
            if isinstance(default, Section):
                completed[key] = dict(default) | value
            elif isinstance(default, dict):
                completed[key] = {name: entry for name, entry in value.items() if entry is not None}
        return completed

    @field_validator("*", mode="wrap")
    @classmethod
    def _refuse_true_as_one(cls, given: Any, validate: ValidatorFunctionWrapHandler) -> Any:
        value = validate(given)
        if _boolean_became_number(given, value):
            raise ValueError("found true or false where a number is needed")
        return value


def _boolean_became_number(given: Any, value: Any) -> bool:
    if isinstance(given, list | tuple) and isinstance(value, list | tuple):
        return any(map(_boolean_became_number, given, value))
    if isinstance(given, dict) and isinstance(value, dict):
        return any(map(_boolean_became_number, given.values(), value.values()))
    return isinstance(given, bool) and not isinstance(value, bool)


def _table_layout(field: FieldInfo) -> TableLayout | None:
    notes = list(field.metadata)
    # An optional table is a union with None, and pydantic leaves the notes inside its alternatives.
    for alternative in get_args(field.annotation):
        notes += getattr(alternative, "__metadata__", ())
    return next((note for note in notes if isinstance(note, TableLayout)), None)


class Config(Section):
    """The top level of an experiment's config. Input tables are declared here, not inside sections.

    A run folder stores every key, so behaviour must never depend on whether a key was given or left at its default.
    """

    seed: int = setting(1, "Seed of every random stream", ge=0, lt=2**63)

    def unused_keys(self) -> set[str]:
        """Dotted keys that have no effect on this run, so that its result is not said to rest on them."""
        return set()

    @classmethod
    @cache
    def table_specs(cls) -> dict[str, TableLayout]:
        """The keys that take a table."""
        layouts = {key: _table_layout(field) for key, field in cls.model_fields.items()}
        return {key: layout for key, layout in layouts.items() if layout is not None}

    def tables(self) -> dict[str, Table]:
        """The tables that this config holds, by key."""
        return {key: value for key, value in vars(self).items() if isinstance(value, Table)}
