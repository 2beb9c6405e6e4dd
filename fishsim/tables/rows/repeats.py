"""Says why rows share a key when none may, and what option would mend it."""

from collections.abc import Iterator

import numpy as np

from fishsim.core.errors import Problem
from fishsim.core.wording import count, listing
from fishsim.tables.advice import Advice, as_list, one_or_list
from fishsim.tables.cells import MOST_SHOWN
from fishsim.tables.rows.labels import labels_of
from fishsim.tables.rows.records import Records
from fishsim.tables.rows.sums import telling_labels, unlike_column
from fishsim.tables.vocabulary import names_a_total


def repeated_keys(records: Records, pairs: np.ndarray) -> Iterator[Problem]:
    """`pairs` holds each record that repeats a key, after the one before it with that key."""

    def duplicate(pair: np.ndarray) -> tuple[str, str]:
        first, second = records.rows[pair]
        return f"duplicate of row {first}: both have {listing(records.key_shown(pair[0]))}", f"row {second}"

    labels = telling_labels(records, list(labels_of(records.grid, records.places, records.wanted)))
    can_sum = bool(records.amounts) and not unlike_column(records)
    if labels:
        message, place = duplicate(pairs[0])
        apart = listing(f"'{label.shown}'" for label in labels)
        message += f" ({count(len(pairs), 'duplicate')} in all). The rows differ in {apart}"
        if labels[0].is_one_of_a_kind or not can_sum:
            yield labels[0].choose_one(message, place)
        else:
            found = "; ".join(f"{label.shown}: {label.quoted(range(len(label.names)))}" for label in labels[:4])
            yield Advice(message, place=place, option="sum", value=True, remark=f"or choose with `where` from {found}")
        return

    earlier, later = pairs.T
    amounts = [records.values[name] for name in records.amounts]
    are_copies = all((values[earlier] == values[later]).all() for values in amounts)
    remedy = "keep one"
    if can_sum and not are_copies:
        remedy += " or, if they are separate amounts, add `sum: true` to the table's options"
    for pair in pairs[:MOST_SHOWN]:
        message, place = duplicate(pair)
        yield Problem(f"{message}; {remedy}", place=place)
    if len(pairs) > MOST_SHOWN:
        yield Problem(f"the same goes for {count(len(pairs) - MOST_SHOWN, 'more row')}")


def totals_without_key(records: Records) -> Iterator[Problem]:
    """Rows such as '1991 Total' among the data, whose key cannot be read."""
    grid = records.grid
    keys = [records.reads[name] for name in records.key if name in records.reads]
    unread = np.flatnonzero(np.any([read.cells.refused for read in keys], axis=0))
    if grid.confidential or not unread.size:
        return
    for place in grid.places:
        names, _ = grid.take(unread).distinct(place)
        header = grid.header.shown(place)
        # A header may be printed again on each page.
        totals = [name for name in names if names_a_total(name) or (name and name == header)]
        if totals and grid.header.find(header) == [place]:
            before = as_list(records.wanted.source.except_.get(header, []))
            message = f"column '{header}' has totals or headings among the data"
            yield Advice(message, option="except", value={header: one_or_list([*before, *totals])})
            return
