"""The columns outside the key that tell rows apart, such as species, gear or area, and advice to choose by them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fishsim.core.errors import Problem
from fishsim.tables.advice import Advice, as_list, choices, one_or_list, option_line
from fishsim.tables.grid import Grid
from fishsim.tables.layout.places import Places
from fishsim.tables.layout.proposals import holds_quantities
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.rows.selection import filtered_place
from fishsim.tables.units import units_in
from fishsim.tables.vocabulary import AREA_WORDS, SPECIES_WORDS, folded, is_unit_header, mentions

_FEW = 20
"""A column of numbers that repeats no more than this many values is taken for codes, as of fleets 1, 2 and 9."""


@dataclass(frozen=True)
class Label:
    header: str
    """The file's own, which no message quotes."""
    shown: str
    """As `where` and `except` can name it."""
    names: list[str]
    codes: np.ndarray
    """For each row of the grid, the place of its name."""
    is_chosen: bool
    """Whether `where` lists its values."""
    wanted: Wanted

    @property
    def is_one_of_a_kind(self) -> bool:
        """Species are seldom meant to be added together, and units never."""
        # `where` may have chosen them by another column, as of their codes. A group of species is no such choice.
        has_species = any(_names_species(one) and not mentions(one, {"group"}) for one in self.wanted.source.where)
        return is_unit_header(self.header) or (_names_species(self.header) and not self.is_chosen and not has_species)

    def quoted(self, chosen: Sequence[int]) -> str:
        return "confidential values" if self.wanted.confidential else choices(self.names[at] for at in chosen)

    def choose_one(self, message: str, place: str = "") -> Problem:
        if self.wanted.confidential:
            return Problem(f"{message}; keep one value of '{self.shown}' with `where`", place=place)
        remark = f"this keeps one {self.shown}, out of {choices(self.names)}"
        return Advice(message, place=place, option="where", value={self.shown: self.names[0]}, remark=remark)

    def either_way(self, message: str, totals: Sequence[int]) -> Problem:
        """For totals whose parts may or may not be among the other rows."""
        if self.wanted.confidential:
            return Problem(f"{message}; if it is, leave it out with `except`, and if not, list every value in `where`")
        without = option_line("except", self.wanted.source.except_ | {self.shown: self._excepted(totals)})
        every = option_line("where", self.wanted.source.where | {self.shown: self.names})
        return Problem(f"{message}. If it is, write `{without}` in the table's options, and if not, `{every}`")

    def _excepted(self, drop: Sequence[int]) -> str | list[str]:
        before = as_list(self.wanted.source.except_.get(self.shown, []))
        return one_or_list([*before, *(self.names[at] for at in drop)])

    def leave_out(self, message: str, drop: Sequence[int], remark: str = "") -> Problem:
        """By `except`, or by `where` if one name is left of many."""
        if self.wanted.confidential:
            return Problem(f"{message}; leave them out by '{self.shown}' with `except`")
        dropped = set(drop)
        kept = [name for at, name in enumerate(self.names) if at not in dropped]
        if len(kept) == 1 or self.is_chosen:
            return Advice(message, option="where", value={self.shown: one_or_list(kept)}, remark=remark)
        return Advice(message, option="except", value={self.shown: self._excepted(drop)}, remark=remark)


def labels_of(grid: Grid, places: Places, wanted: Wanted) -> Iterator[Label]:
    """Those that have more than one value in the rows that were kept."""
    # A declared column of names, such as a port, tells rows apart as well as one that is not read.
    names_read = [name for name in places.of if wanted.by_name[name].kind == "text" and name not in wanted.key]
    read = places.read - {places.of[name][0] for name in names_read}
    where = {
        filtered_place("where", header, grid, places): header
        for header in wanted.source.where
        if not (places.wide and folded(header) == folded(wanted.source.across or ""))
    }
    for place in grid.places:
        header = grid.header.names[place]
        if place in read or (place not in where and _is_measured(grid, place)):
            continue
        names, codes = grid.distinct(place)
        if len(names) > 1:
            shown = grid.header.shown(place) if grid.header.find(header) == [place] else f"#{place + 1}"
            yield Label(header, where.get(place, shown), names, codes, place in where, wanted)


def _names_species(header: str) -> bool:
    return mentions(header, SPECIES_WORDS) and not mentions(header, AREA_WORDS)


def _is_measured(grid: Grid, place: int) -> bool:
    sample = grid.sample(place)
    different = len(set(sample))
    repeats_a_few = different <= _FEW and 2 * different <= len(sample) and not units_in(grid.header.names[place])
    return holds_quantities(grid, place) and not repeats_a_few


def varies(values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """For each row, whether it differs from one that stands for its group."""
    one_of_group = np.empty(groups.max() + 1, dtype=values.dtype)
    one_of_group[groups[::-1]] = values[::-1]
    return values != one_of_group[groups]
