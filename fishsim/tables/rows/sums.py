"""Adds up the rows that share a key, once it has looked for any that would count twice."""

import numpy as np
import pandas as pd

from fishsim.core.errors import InputError, Problem
from fishsim.core.wording import count
from fishsim.tables.cells import row_list
from fishsim.tables.rows.labels import Label, labels_of, varies
from fishsim.tables.rows.overlaps import Amounts, Overlap, find_overlap
from fishsim.tables.rows.records import Records
from fishsim.tables.values.kinds import Values
from fishsim.tables.vocabulary import AREA_WORDS, is_unit_header, mentions

_SIGNS = {
    "name": "which seems to be a total of other rows",
    "area": "and areas inside it too",
    "sum": "whose amounts are the sum of other rows",
    "copy": "whose amounts are the same as those of other rows",
}


def summed(records: Records) -> tuple[dict[str, Values], np.ndarray]:
    """The values for each key, and the first record of each."""
    if not records.key or not records.amounts:
        lack = "no amount to add up" if records.key else "no key: each row is a record of its own"
        raise InputError(f"found `sum: true`, but this table has {lack}; remove it")
    groups = records.groups
    first = _first_of_groups(groups, np.ones(len(groups), dtype=bool))
    if len(first) == len(groups):
        return {name: values.take(first) for name, values in records.values.items()}, first

    labels = list(labels_of(records.grid, records.places, records.wanted))
    if name := unlike_column(records):
        raise InputError(_cannot_add(name, records, labels))
    _check_labels(records, labels)
    _note_repeats(records)

    values = {}
    for name, column in records.values.items():
        if name in records.amounts:
            values[name] = _sum(name, np.asarray(column), records)
        else:
            filled = _first_of_groups(groups, ~pd.isna(column))
            values[name] = column.take(np.where(filled < len(groups), filled, first))
    return values, first


def _first_of_groups(groups: np.ndarray, counted: np.ndarray) -> np.ndarray:
    """The first counted record of each group, or the number of records if it has none."""
    first = np.full(groups.max(initial=-1) + 1, len(groups))
    np.minimum.at(first, groups[counted], np.flatnonzero(counted))
    return first


def unlike_column(records: Records) -> str:
    """A column that cannot be added up, such as a price, and that differs between records with one key; or ''."""
    for name, values in records.values.items():
        if name not in records.key and name not in records.amounts:
            codes, _ = pd.factorize(values)
            filled = codes >= 0
            if filled.any() and varies(codes[filled], records.groups[filled]).any():
                return name
    return ""


def _cannot_add(name: str, records: Records, labels: list[Label]) -> Problem:
    message = f"rows that share a key differ in '{name}', which is no amount, so `sum` cannot add them up"
    if telling := telling_labels(records, labels):
        return telling[0].choose_one(message)
    return Problem(f"{message}; combine them yourself")


def telling_labels(records: Records, labels: list[Label]) -> list[Label]:
    """The labels that differ between records with one key. Species and units come first."""
    telling = [label for label in labels if varies(records.by_record(label.codes), records.groups).any()]
    return sorted(telling, key=lambda label: not label.is_one_of_a_kind)


def _check_labels(records: Records, labels: list[Label]) -> None:
    amounts = [np.asarray(records.values[name]) for name in records.amounts]
    fullest = np.nan_to_num(max(amounts, key=lambda values: np.isfinite(values).sum()), posinf=0)
    to_choose = []
    for label in telling_labels(records, labels):
        if label.is_one_of_a_kind:
            message = f"`sum` adds up rows with {count(len(label.names), 'value')} of '{label.shown}'"
            to_choose.append(label.choose_one(message))
            if is_unit_header(label.header):
                raise InputError(*to_choose)
            records.doubts.append(to_choose[-1])
        overlap = find_overlap(Amounts(label.names, records.by_record(label.codes), records.groups, fullest))
        if overlap:
            problem, is_sure = _counted_twice(label, overlap)
            if is_sure:
                raise InputError(*to_choose, problem)
            records.doubts.append(problem)


def _counted_twice(label: Label, overlap: Overlap) -> tuple[Problem, bool]:
    """The problem, and whether it is sure enough to refuse the table.

    Numbers alone never are, since they may match by chance. Names alone are, unless `where` asks for those very names.
    """
    found = f"column '{label.shown}' has {label.quoted(overlap.wholes)}, {_SIGNS[overlap.sign]}"
    names_tell = overlap.sign == "name" or mentions(label.header, AREA_WORDS)
    is_likely = overlap.adds_up or (names_tell and not label.is_chosen)
    if overlap.sign == "copy" or not is_likely:
        return Problem(f"{found}; check that `sum` counts nothing twice"), False
    if not overlap.drop:
        return label.either_way(found, overlap.wholes), True
    remark = ""
    if overlap.loses:
        remark = "for some keys this leaves out more than it keeps, so check the result with validate --show"
    elif not overlap.adds_up:
        remark = f"or, if nothing overlaps, list every value of {label.shown} in `where`"
    return label.leave_out(f"{found}, so `sum` counts them twice", overlap.drop, remark), overlap.sign != "sum"


def _note_repeats(records: Records) -> None:
    """Rows given twice, and amounts that are copied onto each row of a key, as a year's effort may be."""
    groups = records.groups
    amounts = {name: np.nan_to_num(np.asarray(records.values[name]), posinf=0) for name in records.amounts}
    is_shared = np.bincount(groups)[groups] > 1
    for name, values in amounts.items():
        if values[is_shared].any() and not varies(values, groups).any():
            message = f"'{name}' is the same in all the rows that share a key; check that `sum` should add them up"
            records.doubts.append(Problem(message))

    if (repeats := _rows_given_twice(records, list(amounts.values()))).size:
        message = f"found an earlier row again, the same in every column, in {row_list(records.rows[repeats])}"
        records.doubts.append(Problem(f"{message}, and `sum` counted both; delete any row that is there twice"))


def _rows_given_twice(records: Records, amounts: list[np.ndarray]) -> np.ndarray:
    """Each column in turn thins the records that may be twins, so most columns are read for very few."""
    grid = records.grid
    suspects = np.flatnonzero(np.any([values != 0 for values in amounts], axis=0))
    alike = records.groups[suspects]  # one number for the suspects that are the same so far

    def thinned(codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        combined, _ = pd.factorize(alike * (len(codes) + 1) + codes)
        has_twin = np.bincount(combined)[combined] > 1
        return suspects[has_twin], combined[has_twin]

    for values in amounts:
        suspects, alike = thinned(pd.factorize(values[suspects])[0])
    for place in grid.places:
        suspects, alike = thinned(grid.take(suspects % len(grid.rows)).distinct(place)[1])
    return suspects[pd.Series(alike).duplicated().to_numpy()]


def _sum(name: str, values: np.ndarray, records: Records) -> np.ndarray:
    groups = records.groups
    is_empty = np.isnan(values)
    filled = np.bincount(groups, ~is_empty) > 0
    cells = records.reads[name].cells
    if (passed_over := is_empty & filled[groups]).any():
        where = row_list(records.rows[passed_over])
        cells.note(f"had {count(int(passed_over.sum()), 'empty cell')} ({where}), counted as none in the sum")
    # From the smallest up, so that the last digits do not depend on the order of the rows.
    order = np.argsort(values)[: len(values) - is_empty.sum()]
    sums = np.bincount(groups[order], values[order], minlength=len(filled))
    return np.where(filled, sums, np.nan)
