"""Makes sure that what is computed is what a cell's labels and --set say."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from pydantic import BaseModel

from fishsim.core.config import Config
from fishsim.core.errors import Problem
from fishsim.runner.configs.axes import Axis, Cases
from fishsim.runner.configs.request import Request
from fishsim.runner.configs.tree import Change, leaves, overlap
from fishsim.runner.configs.yaml_text import KeyPath, dump_inline
from fishsim.runner.plan.design import Grid, paths_changed_by


def clashing_axes(grid: Grid) -> Iterator[Problem]:
    """Two axes that set one key would leave the first one's label false."""
    changed = [(axis, paths_changed_by(axis)) for axis in grid.axes]
    for (first, first_paths), (second, second_paths) in combinations(changed, 2):
        assert isinstance(second, Axis)  # cases come first
        if isinstance(first, Cases) and second.key == first.key:
            yield Problem("cannot be swept beside `cases`, whose column has this name", second.key, second.place)
        elif shared := _shared_key(first_paths, second_paths):
            other = "a case" if isinstance(first, Cases) else f"the sweep of {first.key}"
            message = f"overlaps {other}: both set {shared}; leave it to one of them"
            yield Problem(message, second.key, second.place)


def settings_in_force(request: Request, grid: Grid) -> tuple[list[Change], list[Problem], list[str]]:
    """The single values of --set that every cell must have; then errors and warnings for those that none could.

    A key that is swept, or set again more narrowly, overrides a --set with a warning. A --set inside a swept section,
    or against a case, would make a label false, and is refused.
    """
    kept: list[Change] = []
    problems, warnings = [], []
    for position, setting in enumerate(request.settings):
        for path, value in leaves(setting.value, setting.path):
            key = ".".join(path)
            later = [one for one in request.settings[position + 1 :] if overlap(one.path, path)]
            axes = [axis for axis in grid.axes if _shared_key({path}, paths_changed_by(axis))]
            if not later and not axes:
                kept.append(Change(path, value, setting.place))
            elif not axes:
                wide, narrow = ".".join(setting.path), ".".join(later[0].path)
                warnings.append(f"Part of --set {wide} gives way to the narrower --set {narrow}.")
            elif isinstance(axes[0], Cases):
                message = f"a case sets this too; remove one, or change that case with --set cases.NAME.{key}=…"
                problems.append(Problem(message, key, setting.place))
            elif len(axes[0].path) < len(setting.path):
                message = f"overlaps the sweep of {axes[0].key}, whose values set this too; leave it to one of them"
                problems.append(Problem(message, key, setting.place))
            else:
                warnings.append(f"--set {key} gives way to the sweep of {axes[0].key}.")
    return kept, problems, warnings


def _shared_key(first: set[KeyPath], second: set[KeyPath]) -> str:
    shared = sorted(max(one, other, key=len) for one in first for other in second if overlap(one, other))
    return ".".join(shared[0]) if shared else ""


def disagreements(config: Config, changes: Sequence[Change]) -> Iterator[Problem]:
    """The values that validation replaced with others."""
    tables = config.table_specs()
    for change in changes:
        if change.path[0] in tables:
            continue
        for path, given in leaves(change.value, change.path):
            held = _values_at(config, path)
            if held and not any(_agrees(given, value) for value in held):
                message = (
                    f"was given as {dump_inline(given)}, but the experiment would compute with {held[0]!r}; "
                    "give that value, or change the key that overrides it"
                )
                yield Problem(message, ".".join(path), change.place)


def _values_at(value: Any, path: KeyPath) -> list[Any]:
    """What a validated config holds at a key. A list may have been sorted, so any of its items may be the one."""
    if not path:
        return [value]
    if isinstance(value, list | tuple):
        return [found for item in value for found in _values_at(item, path[1:])]
    if isinstance(value, BaseModel) and path[0] in type(value).model_fields:
        return _values_at(getattr(value, path[0]), path[1:])
    if isinstance(value, dict) and path[0] in value:
        return _values_at(value[path[0]], path[1:])
    return []


def _agrees(given: Any, held: Any) -> bool:
    """Numbers must be equal. Text may be respelt, and a short form spelt out, as when a date is read."""
    if isinstance(given, int | float) and isinstance(held, int | float):
        return given == held or float(given) == held
    if isinstance(given, list) and isinstance(held, list | tuple):
        return all(any(_agrees(item, other) for other in held) for item in given)
    return held is not None or given in (None, "", [], {}, False)
