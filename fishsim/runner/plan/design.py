"""The cells of a study: how many there are, how each differs from the config, and how it is labelled."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from fishsim.core.columns import Output
from fishsim.core.experiment import Frames, Summary
from fishsim.runner.configs.axes import Axis, Cases, check_size
from fishsim.runner.configs.request import Request
from fishsim.runner.configs.tree import Change, leaves
from fishsim.runner.configs.yaml_text import KeyPath

_VALUES_TRIED_FIRST = 50


@dataclass(frozen=True)
class CellLabel:
    """A column that tells cells apart in every table."""

    key: str
    values: pa.Array
    """One for each cell."""


class Design(ABC):
    """A sweep is one design. An analysis that chooses its own cells is another."""

    size: int
    parts_wanted = 128
    """How many parts to save the run in, unless that makes them too long or too large."""

    @property
    @abstractmethod
    def labels(self) -> Sequence[CellLabel]: ...

    @abstractmethod
    def changes(self, cell: int) -> Sequence[Change]:
        """What is merged into the config's data for this cell. A table's value may be a Table."""

    @abstractmethod
    def varied_paths(self) -> set[KeyPath]:
        """The keys that differ between cells."""

    def telling_cells(self) -> Iterator[int]:
        """A few cells that are likely to show any fault, so that a large design is refused at once."""
        yield from (0, self.size - 1)

    def frozen_keys(self) -> dict[str, Any]:
        """Blocks to add to the frozen config, such as `uncertain`."""
        return {}

    def record(self) -> dict[str, Any]:
        """What else it takes to build this design again. It is fingerprinted, and kept as the manifest's `design`."""
        return {}

    def outputs(self) -> Mapping[str, Output]:
        """The summary tables that `conclude` adds."""
        return {}

    def conclude(self, summaries: Frames) -> Summary | None:
        """The whole run's summary, from those of its cells, failed ones too. None leaves it to the experiment."""
        return None


class Grid(Design):
    """Cases crossed with swept keys. The last key changes fastest. A lone run is a grid with no axes."""

    def __init__(self, request: Request) -> None:
        self.cases = request.cases
        self.swept = list(request.axes.values())
        self.axes: list[Axis | Cases] = [self.cases, *self.swept] if self.cases else [*self.swept]
        self.shape = tuple(len(axis.values) for axis in self.axes)
        self.size = math.prod(self.shape)
        check_size(self.size)
        self.strides = [math.prod(self.shape[place + 1 :]) for place in range(len(self.shape))]
        """How many cells lie between one value of each axis and its next."""

    def position(self, cell: Any) -> list[Any]:
        """The index along each axis of a cell, or of an array of cells."""
        return [cell // stride % length for stride, length in zip(self.strides, self.shape, strict=True)]

    @cached_property
    def labels(self) -> Sequence[CellLabel]:
        positions = zip(self.axes, self.position(np.arange(self.size)), strict=True)
        return [CellLabel(axis.key, pa.array(axis.labels()).take(index)) for axis, index in positions]

    def changes(self, cell: int) -> Sequence[Change]:
        positions = zip(self.axes, self.position(cell), strict=True)
        return [change for axis, index in positions for change in axis.changes(index)]

    def varied_paths(self) -> set[KeyPath]:
        return self.swept_paths() | (paths_changed_by(self.cases) if self.cases else set())

    def swept_paths(self) -> set[KeyPath]:
        return set().union(*map(paths_changed_by, self.swept))

    def first_cell_of_each_case(self) -> range:
        return range(0, self.size, self.strides[0]) if self.cases else range(0)

    def telling_cells(self) -> Iterator[int]:
        for stride, length in zip(self.strides, self.shape, strict=True):
            yield from (index * stride for index in range(min(length, _VALUES_TRIED_FIRST)))
        yield from super().telling_cells()


def paths_changed_by(axis: Axis | Cases) -> set[KeyPath]:
    if isinstance(axis, Axis) and not any(isinstance(value, dict) for value in axis.values):
        return {axis.path}
    changes = (change for index in range(len(axis.values)) for change in axis.changes(index))
    return {path for change in changes for path, _ in leaves(change.value, change.path)}
