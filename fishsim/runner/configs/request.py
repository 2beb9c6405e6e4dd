"""Gathers what the user asked for: defaults, then each extended config, then the command line."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fishsim.core.errors import InputError, Problem
from fishsim.runner import registry
from fishsim.runner.configs.axes import Axis, Cases, parse_values
from fishsim.runner.configs.defaults import over_defaults
from fishsim.runner.configs.layers import ConfigSource, Layer, beside, experiment_of, read_layers
from fishsim.runner.configs.tree import Change, NewTable, leaves, merge, plain, put
from fishsim.runner.configs.yaml_text import KeyPath

FILE_KEYS = ("extends", "experiment", "sweep")
"""The runner's keys that only a config file may give."""
BLOCKS = ("cases", "uncertain", "labels")
"""The runner's other keys. An experiment that has a key of one of these names keeps it."""


@dataclass
class Request:
    """A config with every layer merged, not yet validated."""

    name: str
    experiment: str
    origin: str
    data: dict[str, Any] = field(default_factory=dict)
    axes: dict[str, Axis] = field(default_factory=dict)
    cases: Cases | None = None
    settings: list[Change] = field(default_factory=list)
    """What --set gave. It is in `data` already."""
    uncertain: dict[str, Any] = field(default_factory=dict)
    """Ranges by dotted key, as written. None removes a default range."""
    labels: dict[str, str] = field(default_factory=dict)
    places: dict[KeyPath, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def place_of(self, path: KeyPath) -> str:
        """Where this key, or the nearest section around it, was last set."""
        for length in range(len(path), 0, -1):
            if path[:length] in self.places:
                return self.places[path[:length]]
        return self.origin


def gather(
    config: ConfigSource, overrides: Mapping[str, Any] | None = None, vary: Mapping[str, Any] | None = None
) -> Request:
    layers = read_layers(config)
    experiment = experiment_of(layers)
    name = experiment if isinstance(config, Mapping) else Path(config).stem
    gatherer = _Gatherer(Request(name, experiment, layers[-1].document.name))
    for layer in layers:
        gatherer.add_layer(layer, first=layer is layers[0])
    # A narrow key wins over a section that holds it, whichever was given first.
    for key, value in sorted(by_dotted_key("overrides", overrides).items(), key=lambda item: item[0].count(".")):
        gatherer.set(key, plain(value))
    for key, values in by_dotted_key("vary", vary).items():
        gatherer.vary(key, plain(values), Path(), "--vary")
    gatherer.close_cases()
    return gatherer.request


def by_dotted_key(argument: str, given: Any) -> Mapping[str, Any]:
    """Checks an argument that came from Python."""
    if given is None:
        return {}
    if not isinstance(given, Mapping) or not all(isinstance(key, str) for key in given):
        raise InputError(f"{argument} takes a mapping from dotted keys, such as {{'seed': ...}}")
    return given


class _Gatherer:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.config_class = registry.load(request.experiment).config
        self.tables = set(self.config_class.table_specs())
        self.blocks = [key for key in BLOCKS if key not in self.config_class.model_fields]
        self.cases: dict[str, list[Change]] = {}

    def complain(self, message: str, key: str, place: str) -> None:
        self.request.problems.append(Problem(message, key, place))

    def add_layer(self, layer: Layer, first: bool) -> None:
        request, given = self.request, layer.document.value
        own_keys = [key for key in given if key not in (*FILE_KEYS, *self.blocks)]
        own = {key: self.anchor((key,), given[key], layer.folder) for key in own_keys}
        request.data = over_defaults(self.config_class, own) if first else merge(request.data, own)
        request.places |= {_split(path): layer.place(path) for path in layer.document.lines}
        request.problems += layer.document.problems
        request.warnings += layer.document.warnings
        if given.get("sweep"):
            for path, values in leaves(given["sweep"]):
                self.vary(".".join(path), values, layer.folder, layer.place(("sweep", *path)))
        for block in self.blocks:
            if block in given:
                self.add_block(block, given[block], layer.folder)

    def add_block(self, block: str, entries: Any, folder: Path) -> None:
        place = self.request.place_of((block,))
        if entries is None and block == "cases":
            self.cases.clear()
        elif entries is not None and not isinstance(entries, dict):
            self.complain(f"found {entries!r}, but it must be a mapping, such as {{name: ...}}", block, place)
        elif block == "cases":
            for name, changes in (entries or {}).items():
                self.add_case(name, changes, folder)
        elif block == "uncertain":
            self.request.uncertain |= entries or {}
        else:
            for code, words in (entries or {}).items():
                if not isinstance(words, str):
                    self.complain(f"found {words!r}, but a label is text; put it in quotes", f"labels.{code}", place)
                self.request.labels[code] = words

    def set(self, key: str, value: Any) -> None:
        request, path = self.request, tuple(key.split("."))
        if path[0] in FILE_KEYS:
            self.complain("can be given in the config file only; sweep with --vary", key, "--set")
            return
        request.places[path] = "--set"
        request.places |= {_split(leaf): "--set" for leaf, _ in leaves(value, path)}
        if path[0] in self.blocks:
            self.add_block(path[0], _as_block(path, value), Path())
            return
        change = Change(path, self.anchor(path, value, Path()), "--set")
        request.data = put(request.data, path, change.value)
        if path[0] in self.tables and path[1:] == ("path",):
            request.data = put(request.data, (path[0], "name"), str(value))
        request.settings.append(change)
        request.axes.pop(key, None)  # setting a swept key pins it

    def vary(self, key: str, values: Any, folder: Path, place: str) -> None:
        """Adds an axis to the sweep. Null takes away one that an extended config gave."""
        if values is None or (isinstance(values, dict) and not values):
            self.request.axes.pop(key, None)
            return
        path = tuple(key.split("."))
        try:
            if isinstance(values, str) and key:
                values = parse_values(values)
            if not key or not isinstance(values, list) or not values:
                raise InputError(f"found {values!r}, but a sweep gives each key a list of values, as in 'seed: [1, 2]'")
            if path[0] in self.tables:
                values = [self.anchor(path, value, folder) for value in values]
                if not all(isinstance(value, NewTable | None) for value in values):
                    example = f"{path[0]}: [a.csv, {{path: b.xlsx, sheet: two}}]"
                    raise InputError(f"sweep over whole tables in files, as in '{example}'")
            self.request.axes[key] = Axis(key, values, place)
        except InputError as error:
            self.request.problems += [replace(problem, key=key or "sweep", place=place) for problem in error.problems]

    def add_case(self, name: str, given: Any, folder: Path) -> None:
        """Adds to the case of this name. Null takes away one that an extended config gave."""
        if given is None and name in self.cases:
            del self.cases[name]
        elif not isinstance(given, dict):
            found = "nothing" if given is None else repr(given)
            message = f"found {found}, but a case is a mapping of changes, such as {{seed: 2}}, or {{}} for none"
            self.complain(message, f"cases.{name}", self.request.place_of(_split(("cases", name))))
        else:
            changes = self.cases.setdefault(name, [])
            for key, value in sorted(given.items(), key=lambda item: item[0].count(".")):
                path = _split((key,))
                place = self.request.place_of(_split(("cases", name, key)))
                changes.append(Change(path, self.anchor(path, value, folder), f"{place} (case {name})"))

    def close_cases(self) -> None:
        """Leaves each case with one change for each key at the top of the config, once the base is known."""
        if self.cases:
            values = [self.combined(name, changes) for name, changes in self.cases.items()]
            self.request.cases = Cases(list(self.cases), values)

    def combined(self, name: str, changes: list[Change]) -> list[Change]:
        data: dict[str, Any] = {}
        for change in changes:
            key = change.path[0]
            if key in self.tables or any(step.isdecimal() for step in change.path):
                data.setdefault(key, self.request.data.get(key))  # part of a table or a list makes sense only in it
            data = put(data, change.path, change.value)
        for key in self.tables & data.keys():
            if isinstance(source := data[key], dict) and "path" in source:
                # One file read in another way is another table, so it needs a name of its own.
                read_plainly = isinstance(source, NewTable) and source.keys() <= {"name", "path", "sheet", "sha256"}
                label = source.get("name") or source["path"]
                is_named = read_plainly or label.endswith(f"[{name}]")
                data[key] = NewTable(source | {"name": label if is_named else f"{label} [{name}]"})
        places = {change.path[0]: change.place for change in changes}
        return [Change((key,), value, places[key]) for key, value in data.items()]

    def anchor(self, path: KeyPath, value: Any, folder: Path) -> Any:
        """Makes a table's path absolute, while we still know which file named it."""
        if path[0] not in self.tables:
            return value
        if path[1:] == ("path",) and isinstance(value, str):
            return str(beside(folder, value).absolute())
        source = {"path": value} if isinstance(value, str) else value
        if len(path) == 1 and isinstance(source, dict) and isinstance(typed := source.get("path"), str):
            name = f"{typed} [{source['sheet']}]" if source.get("sheet") else typed
            return NewTable({"name": name} | source | {"path": str(beside(folder, typed).absolute())})
        return value


def _split(path: KeyPath) -> KeyPath:
    """A path whose steps may be dotted keys, as single steps."""
    return tuple(".".join(path).split("."))


def _as_block(path: KeyPath, value: Any) -> Any:
    """`--set cases.harsh.a.b=1` as {harsh: {a.b: 1}}, and `--set uncertain.a.b=…` as {a.b: …}."""
    block, *rest = path
    if not rest:
        return value
    if block == "cases" and len(rest) > 1:
        return {rest[0]: {".".join(rest[1:]): value}}
    return {".".join(rest): value}
