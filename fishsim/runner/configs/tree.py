"""Operations on nested config data. None changes its arguments."""

from collections.abc import Iterator, KeysView, Mapping, ValuesView
from datetime import date
from os import PathLike, fspath
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pydantic import BaseModel

from fishsim.runner.configs.yaml_text import KeyPath
from fishsim.tables import TableSource


class Change(NamedTuple):
    """A value to merge in at a key, and where it was asked for."""

    path: KeyPath
    value: Any
    place: str = ""


def plain(value: Any) -> Any:
    """Models, tuples, arrays and paths as the mappings, lists and scalars that YAML has."""
    if type(value) in (int, float, str):  # by far the most common, and pydantic's classes are slow to test for
        return value
    if isinstance(value, TableSource):
        return value.model_dump(exclude_defaults=True)
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json")
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range | Iterator | KeysView | ValuesView):
        return [plain(item) for item in value]
    if isinstance(value, set | frozenset):
        return sorted(map(plain, value), key=repr)
    if isinstance(value, np.generic):
        return value.tolist()
    if isinstance(value, np.ndarray | pd.Series | pd.Index | pd.api.extensions.ExtensionArray):
        return plain(value.tolist())
    if isinstance(value, date):
        return value.isoformat()
    return fspath(value) if isinstance(value, PathLike) else value


def merge(base: Any, change: Any) -> Any:
    """Mappings merge; everything else replaces. So does a new table, whose file has its own sheet and columns."""
    if not (isinstance(base, dict) and isinstance(change, dict)) or isinstance(change, NewTable):
        return change
    return base | {key: merge(base.get(key), value) for key, value in change.items()}


class NewTable(dict[str, Any]):
    """A table's `{path, ...}`, with the path made absolute."""


def put(data: Any, path: KeyPath, value: Any) -> Any:
    """Merges a value in at a dotted key. A whole number in the key picks an item of a list, from 0."""
    if not path:
        return merge(data, value)
    step, rest = path[0], path[1:]
    if isinstance(data, list) and step.isdecimal() and int(step) < len(data):
        return [put(item, rest, value) if index == int(step) else item for index, item in enumerate(data)]
    mapping = data if isinstance(data, dict) else {}
    return mapping | {step: put(mapping.get(step), rest, value)}


def leaves(value: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """Every value that is not itself a mapping, with its key."""
    if isinstance(value, dict) and value:
        for key, item in value.items():
            yield from leaves(item, (*path, key))
    else:
        yield path, value


def overlap(first: KeyPath, second: KeyPath) -> bool:
    """Whether two keys are the same, or one lies inside the other."""
    return first[: len(second)] == second[: len(first)]
