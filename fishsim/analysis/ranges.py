"""Which inputs are drawn: the default ranges that still hold, and over them the config's `uncertain`."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from fishsim.analysis.keys import parts_of, value_at
from fishsim.core.config import Config, Section
from fishsim.core.errors import InputError, Problem, suggestion
from fishsim.core.input_table import Table
from fishsim.core.ranges import ALLOWED_FORMS, Range
from fishsim.runner.configs.defaults import default_of, notes_of
from fishsim.runner.configs.request import Request
from fishsim.runner.configs.tree import overlap, plain
from fishsim.runner.configs.yaml_text import KeyPath, dump_inline
from fishsim.runner.plan.provenance import is_default


def path_of(key: str) -> KeyPath:
    return tuple(key.split("."))


@dataclass
class Ranges:
    """The ranges of one request. Faults are gathered in `problems`."""

    request: Request
    config: Config
    settings: dict[str, Any]
    """The experiment's cheaper settings for a draw. Those that the user has set are taken out."""
    drawn: dict[str, Range] = field(default_factory=dict)
    given: dict[str, Any] = field(default_factory=dict)
    """The `uncertain` block by dotted key, as it is frozen."""
    held: list[str] = field(default_factory=list)
    """The keys that lose their default range, because the user has set them."""
    problems: list[Problem] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.declared = {key: (spread, same) for key, spread, same in _declared(self.config, self.config, ())}
        self.given = dict(_flattened(self.request.uncertain))
        # A frozen config spells out every key, so only a null can keep what --set meant by giving a default value.
        for key in [*self.declared, *self.settings]:
            if self._is_set(key) and not any(self._clash(key, other) for other in self.given):
                self.given[key] = None
        self._keep_defaults()
        for key, written in self.given.items():
            try:
                self._add(key, written)
            except InputError as error:
                self.problems.append(self.problem(key, str(error)))

    def problem(self, key: str, message: str) -> Problem:
        if key in self.given:
            return Problem(message, f"uncertain.{key}", self.request.place_of(("uncertain", *path_of(key))))
        remedy = f"this is its default range: give another under `uncertain`, or remove it with `{key}: null` there"
        return Problem(f"{message} ({remedy})", key, self.request.origin)

    def _is_set(self, key: str) -> bool:
        return any(path_of(key)[: len(path)] == path for path in self._set_paths())

    def _set_paths(self) -> Iterator[KeyPath]:
        for change in self.request.settings:
            if change.path[0] in self.config.table_specs() or not isinstance(change.value, dict):
                yield change.path

    def _clash(self, first: str, second: str) -> bool:
        """A table's errors and the factors on its columns act one after another. Other ranges cannot share a key."""
        in_table = path_of(first)[0] in self.config.table_specs()
        return first == second if in_table else overlap(path_of(first), path_of(second))

    def _keep_defaults(self) -> None:
        unused = [path_of(key) for key in self.config.unused_keys()]
        removed = [path_of(key) for key, written in self.given.items() if written is None]
        replaced = [key for key, written in self.given.items() if written is not None]
        for key, (spread, unchanged) in self.declared.items():
            path = path_of(key)
            if spread is None or any(path[: len(other)] == other for other in unused):
                continue
            if key not in replaced and any(self._clash(key, other) for other in replaced):
                continue
            if key in replaced or (unchanged and not any(path[: len(other)] == other for other in removed)):
                self.drawn[key] = spread  # a replacement keeps this place in the sequence
            else:
                self.held.append(key)
        self.settings = {
            key: value
            for key, value in self.settings.items()
            if not any(self._clash(key, other) for other in self.given) and self._is_at_default(path_of(key))
        }

    def _is_at_default(self, path: KeyPath) -> bool:
        return _unchanged(self.config, path[:1], value_at(self.config, path[:1]), path[1:], type(self.config))

    def _add(self, key: str, written: Any) -> None:
        value = value_at(self.config, path_of(key))
        if written is None:
            return
        if other := next((other for other in self.drawn if other != key and self._clash(key, other)), None):
            raise InputError(f"overlaps the range of {other}; keep one of them")
        if written == "standard_errors":
            written = {"standard_errors": self._error_columns(key, value)}
        self.drawn[key] = _parsed(written)

    def _error_columns(self, key: str, table: Any) -> dict[str, str]:
        """As the experiment declares them, or else `estimate` with `se` and each column with its `_se`."""
        if not isinstance(table, Table):
            raise InputError("standard_errors is for a key that holds a table; give this one {mean: ..., sd: ...}")
        if (declared := self.declared.get(key, (None, False))[0]) and declared.standard_errors:
            return dict(declared.standard_errors)
        columns = list(table.contents.columns)
        pairs = {name: f"{name}_se" for name in columns if f"{name}_se" in columns}
        if {"estimate", "se"} <= set(columns):
            pairs["estimate"] = "se"
        if not pairs:
            raise InputError(
                f"the table has no `estimate` and `se` among {', '.join(columns)}; name the two columns, as in "
                "{standard_errors: {estimate: se}}"
            )
        return pairs


def _flattened(block: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Keys may be dotted, or nested as in the config itself."""
    for key, written in block.items():
        entries = written if isinstance(written, dict) else {}
        is_nested = all(isinstance(entry, dict | None) for entry in entries.values())
        if entries and is_nested and not entries.keys() & {"factor", "standard_errors"}:
            yield from _flattened(entries, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", plain(written)


def _parsed(written: Any) -> Range:
    if not isinstance(written, dict):
        raise InputError(f"found {dump_inline(written)}, but a range is one of {ALLOWED_FORMS}")
    try:
        return Range.model_validate(written)
    except ValidationError as error:
        fault = error.errors()[0]
        name = ".".join(map(str, fault["loc"]))
        if fault["type"] == "extra_forbidden":
            message = f"a range has no '{name}'; {suggestion(str(fault['loc'][-1]), Range.model_fields)}"
        elif fault["type"] == "value_error":
            message = str(fault["ctx"]["error"])
        else:
            message = (
                f"found {name}: {dump_inline(fault['input'])}, but {fault['msg'].replace('Input', 'it', 1).lower()}"
            )
        raise InputError(message) from error


def _declared(config: Config, value: Any, path: KeyPath) -> Iterator[tuple[str, Range | None, bool]]:
    """Each default range in a value, and whether its key is unchanged. An outer key's come after its inner keys'."""
    for step, part in parts_of(value).items():
        if isinstance(part, Section | dict | list | tuple):
            yield from _declared(config, part, (*path, step))
        if not isinstance(value, Section):
            continue
        for name, spread in notes_of(type(value).model_fields[step]).get("uncertain", {}).items():
            inner = path_of(name) if name else ()
            try:
                is_absent = value_at(part, inner) is None and not (spread or {}).keys() & {"values", "low", "mean"}
            except InputError:  # the user has removed this entry, or left out this column
                is_absent = True
            if not is_absent:
                unchanged = _unchanged(config, (*path, step), part, inner, type(value))
                yield ".".join([*path, step, *inner]), spread and Range.model_validate(spread), unchanged


def _unchanged(config: Config, path: KeyPath, value: Any, inner: KeyPath, section: type[Section]) -> bool:
    """Whether a section's key, or a key inside it, has the default that the section gives it."""
    default = default_of(section, path[-1])
    if isinstance(value, Table):
        return is_default(config, path, value, default)
    try:
        return is_default(config, path, value_at(value, inner), value_at(default, inner))
    except InputError:
        return False
