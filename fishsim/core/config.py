"""The base of every config, and the field declarations that carry units and provenance."""

from functools import cache
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidatorFunctionWrapHandler, field_validator, model_validator

from fishsim.core.input_table import Table, TableLayout

Provenance = Literal["published", "derived", "assumed"]


def _field(default: Any, description: str, notes: dict[str, Any], bounds: dict[str, Any]) -> Any:
    extra = {name: note for name, note in notes.items() if note}
    return Field(default, description=description, json_schema_extra=extra, **bounds)


def published(default: Any, description: str, *, source: str, unit: str = "", **bounds: Any) -> Any:
    """A default printed in the paper, at `source`. `bounds` are pydantic's: ge, gt, le, min_length and so on."""
    return _field(default, description, {"provenance": "published", "source": source, "unit": unit}, bounds)


def derived(default: Any, description: str, *, source: str, unit: str = "", **bounds: Any) -> Any:
    """A default worked out from published figures or public data, as `source` says."""
    return _field(default, description, {"provenance": "derived", "source": source, "unit": unit}, bounds)


def assumed(default: Any, description: str, *, source: str = "", unit: str = "", **bounds: Any) -> Any:
    """A default that we chose. Every result that uses it unchanged says so."""
    return _field(default, description, {"provenance": "assumed", "source": source, "unit": unit}, bounds)


def setting(default: Any, description: str, *, unit: str = "", **bounds: Any) -> Any:
    """Our choice of how to compute (a seed, a number of draws), which assumes nothing about the fishery."""
    return _field(default, description, {"provenance": "assumed", "setting": True, "unit": unit}, bounds)


def required(description: str, *, unit: str = "", **bounds: Any) -> Any:
    """A key with no default, in a section that users fill in."""
    return _field(..., description, {"unit": unit}, bounds)


def section(kind: type["Section"], description: str) -> Any:
    """A group of keys, each with a default and provenance of its own."""
    return Field(kind(), description=description)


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
            if isinstance(value, dict) and key in cls.model_fields:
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
        specs = {}
        for key, field in cls.model_fields.items():
            alternatives = getattr(field.annotation, "__args__", ())  # an optional table is a union with None
            notes = [
                *field.metadata,
                *(note for option in alternatives for note in getattr(option, "__metadata__", ())),
            ]
            if spec := next((note for note in notes if isinstance(note, TableLayout)), None):
                specs[key] = spec
        return specs

    def tables(self) -> dict[str, Table]:
        """The tables that this config holds, by key."""
        return {key: value for key, value in self if isinstance(value, Table)}
