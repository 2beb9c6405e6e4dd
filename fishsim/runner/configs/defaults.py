"""An experiment's defaults, as the data on which a user's config is laid."""

import inspect
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from fishsim.core.config import Config, Section
from fishsim.core.table_source import TableSource
from fishsim.runner.configs.tree import merge, plain


def notes_of(field: FieldInfo) -> dict[str, Any]:
    """A field's provenance, source and unit."""
    return dict(field.json_schema_extra) if isinstance(field.json_schema_extra, dict) else {}


def default_of(section: type[Section], key: str) -> Any:
    """A key's default. A table's file becomes a TableSource, whether it was declared as a path or a mapping."""
    default = section.model_fields[key].get_default(call_default_factory=True, validated_data={})
    if not (issubclass(section, Config) and key in section.table_specs()):
        return default
    source = {"path": default} if isinstance(default, str | os.PathLike) else default
    if not isinstance(source, dict):
        return default
    path = Path(source["path"])
    beside_module = Path(inspect.getfile(section)).parent / path
    found = beside_module if beside_module.is_file() else path
    return TableSource.model_validate({"name": f"data/{path.name}"} | source | {"path": str(found.absolute())})


def over_defaults(config_class: type[Config], given: dict[str, Any]) -> dict[str, Any]:
    """The first config over the defaults. A section keeps its other keys; a named collection is replaced whole."""
    fields = config_class.model_fields
    return _fill({key: default_of(config_class, key) for key in fields if not fields[key].is_required()}, given)


def _fill(defaults: Mapping[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    filled = {key: plain(default) for key, default in defaults.items()}
    for key, value in given.items():
        default = defaults.get(key)
        if isinstance(default, Section) and isinstance(value, dict):
            filled[key] = _fill(dict(default), value)
        elif isinstance(default, BaseModel):
            filled[key] = merge(filled[key], value)
        else:
            filled[key] = value
    return filled
