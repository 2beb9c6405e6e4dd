"""Notices amounts that are about to be added to their own parts: totals, and areas that lie inside others.

It serves rows and columns alike. Each amount has a name, such as its gear or its header, and belongs to a group, whose
amounts are to be added together.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fishsim.tables.vocabulary import names_a_grand_total, names_a_total

_ROUNDING = 0.01
"""How far, as a share, a total that is named as one may be from the sum of its printed parts."""
_CHANCE = 0.002
"""The same for a total that only its numbers give away, where a looser match would come by chance."""
_MOST_AREAS = 5000
_MOST_NAMES = 200
_MOST_FOR_SUBSETS = 10
_MOST_GROUPS = 300

# The start of an area's code, up to each step down: 27.4.a is in 27.4 and 27, 27.4_NK in 27.4, and IVa in IV.
_STEP = re.compile(r"(?<=\w)[._](?=\w)|(?<=[\dIVXZ])(?=[a-z]{1,2}$)")


@dataclass(frozen=True)
class Amounts:
    names: Sequence[str]
    codes: np.ndarray
    """For each amount, the place of its name."""
    groups: np.ndarray
    values: np.ndarray
    """With 0 for one that is empty."""

    def of(self, chosen: Sequence[int]) -> np.ndarray:
        """The sum in each group of the amounts with these names."""
        is_chosen = np.zeros(len(self.names), dtype=bool)
        is_chosen[list(chosen)] = True
        return np.bincount(self.groups, self.values * is_chosen[self.codes])


@dataclass(frozen=True)
class Overlap:
    sign: Literal["name", "area", "sum", "copy"]
    """What gave it away."""
    wholes: list[int]
    drop: list[int]
    """The names to leave out, so that everything counts once. None, if only the user can tell."""
    adds_up: bool
    """Whether the numbers bear it out."""
    loses: bool = False
    """Whether, in some group, what is dropped is more than what stands for it."""


def find_overlap(amounts: Amounts) -> Overlap | None:
    return _named_totals(amounts) or _nested_areas(amounts) or _unnamed_total(amounts)


def _named_totals(amounts: Amounts) -> Overlap | None:
    totals = [at for at, name in enumerate(amounts.names) if names_a_total(name)]
    if not totals:
        return None
    others = sorted(set(range(len(amounts.names))).difference(totals))
    parts, all_totals = amounts.of(others), amounts.of(totals)
    if not (parts * all_totals).any():
        return None
    sizes = np.bincount(amounts.codes, amounts.values, len(amounts.names))
    largest = max(totals, key=lambda at: sizes[at])
    whole = amounts.of([largest])
    adds_up = _mostly_equal(whole, parts) or _mostly_equal(all_totals, parts)
    if not adds_up and (unnamed := _unnamed_total(amounts)) and unnamed.sign == "sum" and unnamed.wholes[0] in totals:
        return Overlap("name", unnamed.wholes, unnamed.drop, adds_up=True)
    if not adds_up and not names_a_grand_total(amounts.names[largest]):
        return Overlap("name", totals, [], adds_up=False)
    # A total is more than its parts where some of them are withheld, or were not recorded. It is then the one to keep.
    if _exceeds(whole, parts) and not _exceeds(parts, whole):
        return Overlap("name", totals, [at for at in range(len(amounts.names)) if at != largest], adds_up)
    return Overlap("name", totals, totals, adds_up, loses=_exceeds(whole, parts))


def _nested_areas(amounts: Amounts) -> Overlap | None:
    if len(amounts.names) > _MOST_AREAS:  # ids, and no areas
        return None
    place_of = {name: at for at, name in enumerate(amounts.names)}
    around = {}  # for each area inside others: those, from the largest
    for at, name in enumerate(amounts.names):
        starts = (name[: step.start()] for step in _STEP.finditer(name))
        if found := [place_of[start] for start in starts if start in place_of]:
            around[at] = found

    def meets_its_parts(area: int) -> bool:
        inside = [at for at, found in around.items() if area in found]
        return bool((amounts.of([area]) * amounts.of(inside)).any())

    if not any(map(meets_its_parts, {area for found in around.values() for area in found})):
        return None
    largest = sorted({found[0] for found in around.values()})
    whole = amounts.of(largest)
    parts = amounts.of([at for at, found in around.items() if len(found) == 1])
    adds_up = _mostly_equal(whole, parts)
    if _exceeds(parts, whole) and not _exceeds(whole, parts):
        return Overlap("area", largest, largest, adds_up)
    return Overlap("area", largest, sorted(around), adds_up, loses=_exceeds(parts, whole))


def _unnamed_total(amounts: Amounts) -> Overlap | None:
    """A name whose amount is, in most groups, the sum of some others: 'Coastwide', or 'Commercial' beside its gears."""
    count = len(amounts.names)
    if not 1 < count <= _MOST_NAMES:
        return None
    step = int(amounts.groups.max()) // _MOST_GROUPS + 1
    sampled = amounts.groups % step == 0
    table = np.zeros((_MOST_GROUPS, count))  # by group and name
    np.add.at(table, (amounts.groups[sampled] // step, amounts.codes[sampled]), amounts.values[sampled])

    for at in np.argsort(-table.sum(axis=0), kind="stable").tolist():
        groups = table[table[:, at] != 0]
        whole, others = groups[:, [at]], np.delete(groups, at, axis=1)
        subsets = _subsets(count - 1)  # by other name and subset
        gap = np.abs(others @ subsets - whole) / np.abs(whole)
        several = (others != 0).astype(float) @ subsets > 1
        is_close = gap <= _CHANCE
        is_likely = (is_close.sum(axis=0) >= 3) & (2 * is_close.sum(axis=0) > len(groups))
        # With under three groups, only the exact sum of all the others is evidence.
        is_likely[-1] |= bool(len(groups)) and bool((gap[:, -1] < 1e-9).all() and several[:, -1].all())
        if (is_likely & (is_close & several).any(axis=0)).any():
            return Overlap("sum", [at], [at], adds_up=True)
        if is_likely.any():
            return Overlap("copy", [at], [at], adds_up=True)
    return None


def _subsets(count: int) -> np.ndarray:
    """Columns of 0 and 1, the last of which takes everything. Of many names, it is the only one."""
    if count >= _MOST_FOR_SUBSETS:
        return np.ones((count, 1))
    numbers = np.arange(1, 2**count)
    return np.array([(numbers >> bit) & 1 for bit in range(count)], dtype=float)


def _exceeds(first: np.ndarray, second: np.ndarray) -> bool:
    return bool((first > second * (1 + _ROUNDING)).any())


def _mostly_equal(whole: np.ndarray, parts: np.ndarray) -> bool:
    both = whole * parts != 0
    return bool(2 * np.isclose(whole[both], parts[both], rtol=_ROUNDING).sum() > both.sum())
