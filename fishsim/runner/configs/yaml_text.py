"""Reads YAML with the line of every key, within limits that a hostile file cannot break.

Values are built from the parser's events, since PyYAML's own constructor loses line numbers, hides duplicate keys and
follows YAML 1.1, in which `1e-7` is text, `no` is false and `010` is eight.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from fishsim.core.errors import InputError, Problem
from fishsim.core.text import decode

MOST_BYTES = 1_000_000
MOST_DEPTH = 32
MOST_VALUES = 500_000

KeyPath = tuple[str, ...]

_INTEGER = re.compile(r"[-+]?[0-9]+(_[0-9]+)*")
_FLOAT = re.compile(r"[-+]?([0-9]+(_[0-9]+)*\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_WORDS_FOR_FLOATS = {".nan", ".inf", "-.inf", "+.inf"}


@dataclass
class Document:
    name: str
    value: Any = None
    lines: dict[KeyPath, int] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    """Faults that did not stop the reading, to be listed with those that validation finds."""
    warnings: list[str] = field(default_factory=list)


def read_yaml(path: Path) -> Document:
    try:
        with path.open("rb") as file:
            raw = file.read(MOST_BYTES + 1)
        if len(raw) > MOST_BYTES:
            raise InputError(f"{path}: a config may be at most 1 MB; move long lists into input tables")
        text, note = decode(raw)
    except OSError as error:
        raise InputError(f"{path}: cannot read this config ({error.strerror or error}); check the path") from error
    except UnicodeDecodeError as error:
        raise InputError(f"{path}: this is not a text file; save the config as UTF-8") from error
    document = parse_yaml(text, str(path))
    document.warnings += [f"{path.name} {note}."] if note else []
    return document


def parse_yaml(text: str, name: str) -> Document:
    # A no-break space comes with text pasted from a web page or a word processor, and cannot be seen.
    text = text.replace("\xa0", " ")
    builder = _Builder(yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader)), Document(name))
    try:
        return builder.document()
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_problem(error, text, name)) from error
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(f"{name}: holds characters that YAML does not allow; save it as plain UTF-8 text") from error


def _syntax_problem(error: yaml.MarkedYAMLError, text: str, name: str) -> Problem:
    line = error.problem_mark.line if error.problem_mark else 0
    if "\t" in "".join(text.splitlines()[line : line + 1]):
        return Problem("found a tab; YAML is indented with spaces, so replace it", place=f"{name}, line {line + 1}")
    context = f" {error.context} from line {error.context_mark.line + 1}" if error.context_mark else ""
    remedy = "check the indentation, colons, brackets and quotes"
    return Problem(f"broken YAML: {error.problem}{context}; {remedy}", place=f"{name}, line {line + 1}")


def _scalar(text: str) -> Any:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if text.lower() in _WORDS_FOR_FLOATS:
        return float(text.replace(".", ""))
    if _INTEGER.fullmatch(text) and len(text) < 100:
        return int(text)
    return float(text) if _FLOAT.fullmatch(text) else text


@dataclass
class _Anchor:
    value: Any
    size: int
    depth: int


class _Builder:
    def __init__(self, events: Iterator[Any], result: Document) -> None:
        self.events = events
        self.result = result
        self.anchors: dict[str, _Anchor] = {}
        self.size = 0
        self.deepest = 0

    def document(self) -> Document:
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                value = self.value(next(self.events), ())
                if value is not None and self.result.value is not None:
                    raise self.error(event, "a second document starts here; keep one config to a file")
                self.result.value = self.result.value if value is None else value
        return self.result

    def problem(self, event: Any, message: str, path: KeyPath = ()) -> Problem:
        return Problem(message, ".".join(path), f"{self.result.name}, line {self.line(event)}")

    def error(self, event: Any, message: str) -> InputError:
        return InputError(self.problem(event, message))

    def count(self, event: Any, size: int, depth: int) -> None:
        self.size += size
        self.deepest = max(self.deepest, depth)
        if depth > MOST_DEPTH:
            raise self.error(event, f"nested deeper than {MOST_DEPTH} levels; no config needs that")
        if self.size > MOST_VALUES:
            raise self.error(event, f"with its aliases written out, this holds over {MOST_VALUES:,} values; use fewer")

    def value(self, event: Any, path: KeyPath) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if (anchor := self.anchors.get(str(event.anchor))) is None:
                raise self.error(event, f"the alias *{event.anchor} has no complete anchor before it")
            self.count(event, anchor.size, len(path) + anchor.depth)
            return anchor.value
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise self.error(event, f"found the tag {event.tag}; configs take plain values only")
        size_before, deepest_before, self.deepest = self.size, self.deepest, 0
        self.count(event, 1, len(path))
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style or event.tag else _scalar(event.value)
        else:
            value = self.mapping(path) if isinstance(event, yaml.MappingStartEvent) else self.sequence(path)
        if event.anchor:
            self.anchors[event.anchor] = _Anchor(value, self.size - size_before, self.deepest - len(path))
        self.deepest = max(self.deepest, deepest_before)
        return value

    def sequence(self, path: KeyPath) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            item_path = (*path, str(len(items)))
            self.result.lines[item_path] = self.line(event)
            items.append(self.value(event, item_path))
        return items

    def mapping(self, path: KeyPath) -> dict[str, Any]:
        own: dict[str, Any] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self.error(event, "a key must be a plain name, not a list, a mapping or an alias")
            key_path = (*path, event.value)
            if event.value in own:
                message = f"duplicate key, first given on line {self.result.lines[key_path]}; keep one"
                self.result.problems.append(self.problem(event, message, key_path))
            self.result.lines[key_path] = self.line(event)
            own[event.value] = self.value(next(self.events), key_path)
        merged = own.pop("<<", [])
        parents = merged if isinstance(merged, list) else [merged]
        if not all(isinstance(parent, dict) for parent in parents):
            raise self.error(event, "<< merges mappings only")
        return {key: value for parent in [*reversed(parents), own] for key, value in parent.items()}

    @staticmethod
    def line(event: Any) -> int:
        return int(event.start_mark.line) + 1


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


def _represent_text(dumper: yaml.SafeDumper, text: str) -> yaml.Node:
    """Quotes text that our reader, unlike PyYAML, would take for a number, or would change."""
    plain = isinstance(_scalar(text), str) and text.isprintable()
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, style=None if plain else '"')


def _represent_float(dumper: yaml.SafeDumper, value: float) -> yaml.Node:
    return (
        dumper.represent_int(int(value)) if value.is_integer() and abs(value) < 1e15 else dumper.represent_float(value)
    )


_Dumper.add_representer(str, _represent_text)
_Dumper.add_representer(float, _represent_float)


def dump_yaml(value: Any, width: int = 116) -> str:
    """Block style, with the innermost lists and mappings on one line."""
    return _dump(value, default_flow_style=None, width=width)


def dump_inline(value: Any) -> str:
    """One value on one line, as it could be typed after --set."""
    return _dump([value], default_flow_style=True, width=2**30)[1:-2]


def _dump(value: Any, **style: Any) -> str:
    text = str(yaml.dump(value, Dumper=_Dumper, sort_keys=False, allow_unicode=True, **style))
    return text.replace("\xa0", "\\_")  # always inside quotes; left bare, it would be read back as a space
