"""One uncertain input: its range checked against its key, its draws, and what each draw changes in the config."""

import hashlib
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import stats

from fishsim.analysis.keys import Bounds, bounds_of, is_number, numbers_in, unit_of, value_at
from fishsim.analysis.ranges import path_of
from fishsim.core.config import Config
from fishsim.core.errors import InputError, suggestion
from fishsim.core.input_table import Table
from fishsim.core.ranges import Range
from fishsim.core.wording import number
from fishsim.runner.configs.yaml_text import KeyPath, dump_inline

Changes = dict[KeyPath, Any]


class Input(ABC):
    """Raises InputError for a range that its key cannot take."""

    width = 1
    """How many quantiles a draw needs."""
    unit = ""
    whole = False
    draws: np.ndarray
    """As `methods.effects` takes them."""

    def __init__(self, key: str, spread: Range, config: Config) -> None:
        self.key, self.path, self.spread = key, path_of(key), spread
        self.value = value_at(config, self.path)
        self.prepare(config)

    @abstractmethod
    def prepare(self, config: Config) -> None: ...

    @abstractmethod
    def draw(self, quantiles: np.ndarray) -> None:
        """Sets `draws` from quantiles (draw, width)."""

    @abstractmethod
    def apply(self, cell: int, changes: Changes) -> None:
        """Adds this cell's values. A table may be in `changes` already, from another input."""

    def labels(self) -> list[Any] | None:
        """Each draw, as a column of the tables shows it."""
        return list(self.draws.tolist())


def input_for(key: str, spread: Range, config: Config) -> Input:
    kinds: dict[str, type[Input]] = {"values": Values, "factor": Factor, "standard_errors": Estimates}
    return kinds.get(spread.form, Number)(key, spread, config)


class Number(Input):
    def prepare(self, config: Config) -> None:
        if self.path[0] in config.table_specs():
            example = f"{self.key if self.path[1:] else self.key + '.COLUMN'}: {{factor: {{low: 0.5, high: 2}}}}"
            raise InputError(f"a table takes standard_errors, or a factor on a column, as in '{example}'")
        bounds = bounds_of(config, self.path)
        if bounds is None:
            raise InputError("holds no single number; give it {values: [...]} or a factor, or give ranges to its keys")
        self.unit, self.whole = unit_of(config, self.path), bounds.whole
        self.distribution = _Distribution(self.spread, bounds, self.value)

    def draw(self, quantiles: np.ndarray) -> None:
        self.draws = self.distribution.at(quantiles[:, 0])

    def apply(self, cell: int, changes: Changes) -> None:
        changes[self.path] = (int if self.whole else float)(self.draws[cell])

    def labels(self) -> list[Any]:
        return list(self.draws.astype(int if self.whole else float).tolist())


class Values(Input):
    def prepare(self, config: Config) -> None:
        if self.path[0] in config.table_specs():
            raise InputError("a table takes standard_errors, or a factor on a column; to compare files, use a sweep")
        self.values, self.unit = self.spread.values or [], unit_of(config, self.path)
        if bounds := bounds_of(config, self.path):
            bounds.check(*filter(is_number, self.values))
        numeric = all(map(is_number, self.values))
        self.names = [one if numeric or isinstance(one, str) else dump_inline(one) for one in self.values]

    def draw(self, quantiles: np.ndarray) -> None:
        first_places = np.array([self.names.index(name) for name in self.names])  # a value may be listed twice
        self.draws = first_places[(quantiles[:, 0] * len(self.values)).astype(int)]

    def apply(self, cell: int, changes: Changes) -> None:
        changes[self.path] = self.values[self.draws[cell]]

    def labels(self) -> list[Any]:
        return [self.names[place] for place in self.draws]


class Factor(Input):
    unit = "times its value"

    def prepare(self, config: Config) -> None:
        self.table = config.tables().get(self.path[0])
        if self.table is None:
            scaled = list(numbers_in(self.value, self.path))
        elif bounds_of(config, self.path):
            scaled = [(self.path, value) for value in self.value.dropna().agg(["min", "max"]).dropna().tolist()]
        else:
            raise InputError(f"a factor scales one column of numbers, as in '{self.path[0]}.COLUMN: {{factor: ...}}'")
        self.scaled = [(path, value, bounds_of(config, path) or Bounds()) for path, value in scaled if value != 0]
        if not self.scaled:
            raise InputError("holds no number but zero, so a factor changes nothing; give it {low: ..., high: ...}")
        ends = [sorted([bounds.low / value, bounds.high / value]) for _, value, bounds in self.scaled]
        low, high = max(end[0] for end in ends), min(end[1] for end in ends)
        allowed = f"a factor from {number(low)} to {number(high)}" if high < math.inf else f"at least {number(low)}"
        assert self.spread.factor
        self.distribution = _Distribution(self.spread.factor, Bounds(low, high, words=allowed), 1.0)

    def draw(self, quantiles: np.ndarray) -> None:
        self.draws = self.distribution.at(quantiles[:, 0])

    def apply(self, cell: int, changes: Changes) -> None:
        if self.table is None:
            for path, value, bounds in self.scaled:
                changes[path] = _within(np.array(value * self.draws[cell]), bounds).item()
        else:
            table, column = changes.get(self.path[:1], self.table), self.path[1]
            values = _within(table.contents[column].to_numpy() * self.draws[cell], self.scaled[0][2])
            changes[self.path[:1]] = _with_column(table, column, values)


class Estimates(Input):
    """Every estimate in a table, drawn about its value with its standard error. Together they are one input."""

    def prepare(self, config: Config) -> None:
        if not isinstance(self.value, Table):
            raise InputError("standard_errors is for a key that holds a table")
        frame, self.columns = self.value.contents, []
        for name, error_name in (self.spread.standard_errors or {}).items():
            for column in (name, error_name):
                if column not in frame or frame[column].dtype.kind not in "if":
                    raise InputError(f"the table has no column of numbers '{column}'; {suggestion(column, frame)}")
            if (frame[error_name] < 0).any():
                raise InputError(f"the column '{error_name}' holds a negative standard error")
            rows = np.flatnonzero((frame[error_name] > 0) & frame[name].notna())
            errors = frame[error_name].to_numpy()[rows]
            self.columns.append((name, rows, errors, bounds_of(config, (*self.path, name)) or Bounds()))
        self.width = sum(len(rows) for _, rows, _, _ in self.columns)
        if not self.width:
            raise InputError("no row of the table has a standard error above zero")

    def draw(self, quantiles: np.ndarray) -> None:
        lows, highs = [], []
        for name, rows, errors, bounds in self.columns:
            estimates = self.value.contents[name].to_numpy()[rows]
            lows.append((bounds.low - estimates) / errors)
            highs.append((bounds.high - estimates) / errors)
        self.draws = _rounded(_cut_normal(quantiles, np.concatenate(lows), np.concatenate(highs)))

    def apply(self, cell: int, changes: Changes) -> None:
        table, scores = changes.get(self.path, self.value), self.draws[cell]
        for name, rows, errors, bounds in self.columns:
            values = table.contents[name].to_numpy(float, copy=True)
            values[rows] += errors * scores[: len(rows)]
            table, scores = _with_column(table, name, _within(values, bounds)), scores[len(rows) :]
        changes[self.path] = table

    def labels(self) -> None:
        return None


def _with_column(table: Table, name: str, values: np.ndarray) -> Table:
    drawn = replace(table, contents=table.contents.assign(**{name: values}))
    # Hashing every row of every drawn table again would take longer than many a model does.
    vars(drawn)["digest"] = hashlib.sha256(f"{table.digest} {name}".encode() + values.tobytes()).hexdigest()
    return drawn


def _within(values: np.ndarray, bounds: Bounds) -> np.ndarray:
    """Draws are cut at the bounds already. This mends only rounding."""
    values = values.clip(bounds.low, bounds.high)
    return values.round().astype(int) if bounds.whole else values


def _cut_normal(quantiles: np.ndarray, low: Any, high: Any) -> np.ndarray:
    below, above = stats.norm.cdf(low), stats.norm.cdf(high)
    return stats.norm.ppf(below + quantiles * (above - below))


def _rounded(values: np.ndarray) -> np.ndarray:
    """To about nine digits, so that machines whose last digits differ draw the same cells."""
    fractions, powers = np.frexp(values)
    return np.ldexp(np.round(fractions * 2**30) / 2**30, powers)


class _Distribution:
    """A range of numbers within bounds. `centre` serves where the range gives no mean or median."""

    def __init__(self, spread: Range, bounds: Bounds, centre: Any) -> None:
        self.spread, self.bounds = spread, bounds
        if spread.values and not all(map(is_number, spread.values)):
            raise InputError("the values of a factor must be numbers")
        bounds.check(spread.low, spread.high, spread.mean, spread.median, *spread.values or ())
        if bounds.whole and spread.form == "uniform" and (spread.low % 1 or spread.high % 1):  # type: ignore[operator]
            raise InputError("the key takes whole numbers, so low and high must be whole")
        self.low = bounds.low if spread.low is None else spread.low
        self.high = bounds.high if spread.high is None else spread.high
        centres = [spread.mean, spread.median, centre, math.nan]
        self.centre: float = next(one for one in centres if isinstance(one, int | float))
        if spread.sd and not self.low <= self.centre <= self.high:
            raise InputError("give the range a `mean`, between its `low` and `high` if it has them")
        if spread.log_sd and not (self.low <= self.centre <= self.high and self.centre > 0):
            raise InputError("give the range a `median` above zero, between its `low` and `high` if it has them")

    def at(self, quantiles: np.ndarray) -> np.ndarray:
        spread, centre = self.spread, self.centre
        margin = 0.5 if self.bounds.whole else 0.0  # each whole number gets the draws that round to it
        low, high = self.low - margin, self.high + margin
        if spread.values:
            return np.array(spread.values, float)[(quantiles * len(spread.values)).astype(int)]
        if spread.sd:
            values = centre + spread.sd * _cut_normal(
                quantiles, (low - centre) / spread.sd, (high - centre) / spread.sd
            )
        elif spread.log_sd:
            ends = [math.log(end / centre) / spread.log_sd if end / centre > 0 else -math.inf for end in (low, high)]
            values = centre * np.exp(spread.log_sd * _cut_normal(quantiles, *ends))
        elif spread.mode is not None:
            values = stats.triang.ppf(quantiles, (spread.mode - low) / (high - low), low, high - low)
        else:
            values = low + quantiles * (high - low)
        values = _rounded(values)
        return (values.round() if self.bounds.whole else values).clip(self.low, self.high)


def telling_cells(inputs: list[Input]) -> Iterator[int]:
    """The cells with each input's least and greatest draw, which are the likeliest to be refused."""
    for one in inputs:
        if one.draws.ndim == 1:
            yield from (int(one.draws.argmin()), int(one.draws.argmax()))
