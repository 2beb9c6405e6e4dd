"""Files that cannot be read: those so large that they would fill the memory, and those that are damaged."""

from collections.abc import Iterator
from contextlib import contextmanager

from fishsim.core.errors import InputError

MOST_BYTES = 10**9
MOST_ROWS = 20_000_000
MOST_CELLS = 60_000_000
"""Of a sheet, from A1 to its last row and column, filled or not."""

_REMEDY = "keep only the rows and columns that the experiment needs"


def check_bytes(size: int, verb: str = "is") -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"the file {verb} {size / 1e6:,.0f} MB, but the limit is {MOST_BYTES / 1e6:,.0f} MB; {_REMEDY}"
        )


def check_rows(rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"the table has {rows:,} rows, but the limit is {MOST_ROWS:,}; {_REMEDY}")


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"the sheet spans {rows:,} rows and {columns:,} columns, but the limit is {MOST_CELLS:,} cells; "
            "delete any stray cell far from the data, or save the table as CSV"
        )


@contextmanager
def explained(what: str, remedy: str, confidential: bool) -> Iterator[None]:
    """Turns whatever a library raises for a damaged file into an InputError. Its own words may quote the file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except BaseException as error:  # a panic in a library written in Rust is no Exception
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        if confidential:
            raise InputError(f"cannot read this as {what}; {remedy}") from None
        raise InputError(f"cannot read this as {what} ({error}); {remedy}") from error
