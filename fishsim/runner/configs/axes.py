"""What makes cells differ: the keys that a sweep varies, and named cases."""

from dataclasses import dataclass
from decimal import Decimal, InvalidOperation, Overflow
from typing import Any

from fishsim.core.errors import InputError
from fishsim.runner.configs.tree import Change, NewTable
from fishsim.runner.configs.yaml_text import KeyPath, dump_inline, parse_yaml

MOST_CELLS = 1_000_000


@dataclass(frozen=True)
class Axis:
    """A swept key."""

    key: str
    values: list[Any]
    place: str

    @property
    def path(self) -> KeyPath:
        return tuple(self.key.split("."))

    def changes(self, index: int) -> list[Change]:
        return [Change(self.path, self.values[index], self.place)]

    def labels(self) -> list[Any]:
        """The values as a table's column: numbers or booleans if all are, and text otherwise."""
        kinds = {type(value) for value in self.values}
        if kinds == {bool}:
            return self.values
        if kinds <= {int, float}:
            whole = all(abs(value) < 2**63 and float(value).is_integer() for value in self.values)
            return [int(value) if whole else float(value) for value in self.values]
        return [_label(value) for value in self.values]


@dataclass(frozen=True)
class Cases:
    """Named sets of changes. They are crossed with a sweep as one more axis."""

    names: list[str]
    values: list[list[Change]]
    key: str = "case"

    def changes(self, index: int) -> list[Change]:
        return self.values[index]

    def labels(self) -> list[Any]:
        return self.names


def _label(value: Any) -> str:
    if isinstance(value, NewTable):
        return str(value["name"])
    return value if isinstance(value, str) else dump_inline(value)


def parse_values(text: str) -> list[Any]:
    """A,B,C or START:STOP:STEP. The values are YAML, so they may be lists or mappings."""
    try:
        # Decimal arithmetic, so that 0:0.3:0.1 ends at exactly 0.3.
        start, stop, step = (Decimal(part) for part in text.split(":"))
    except (ValueError, InvalidOperation):
        return list(parse_yaml(f"[{text}]", text).value)
    never_ends = InputError(f"the range {text} never reaches its end; write START:STOP:STEP, such as 0:0.36:0.03")
    if not all(bound.is_finite() for bound in (start, stop, step)) or step == 0:
        raise never_ends
    try:
        steps = (stop - start) / step
    except Overflow:
        steps = Decimal("Infinity")
    if steps < 0:
        raise never_ends
    if steps > 1e18:
        raise InputError(f"the range {text} has too many cells: the limit is {MOST_CELLS:,}; take larger steps")
    if max(start.adjusted(), stop.adjusted(), step.adjusted()) > 300:
        raise InputError(f"the range {text} holds numbers too large to compute with; check their exponents")
    size = int(steps) + 1
    check_size(size)
    if start == start.to_integral_value() and step == step.to_integral_value():
        return list(range(int(start), int(start) + size * int(step), int(step)))
    return [float(start + index * step) for index in range(size)]


def check_size(cells: int) -> None:
    if cells > MOST_CELLS:
        raise InputError(f"this sweep has {cells:,} cells, and the limit is {MOST_CELLS:,}; vary fewer keys or values")
