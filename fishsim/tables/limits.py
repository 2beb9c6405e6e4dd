"""How large a table may be. Beyond this it is refused before it can fill the memory."""

from fishsim.core.errors import InputError

MOST_BYTES = 10**9
MOST_ROWS = 20_000_000

_REMEDY = "keep only the rows and columns that the experiment needs"


def check_bytes(size: int, verb: str = "is") -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"the file {verb} {size / 1e6:,.0f} MB, but the limit is {MOST_BYTES / 1e6:,.0f} MB; {_REMEDY}"
        )


def check_rows(rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"the table has {rows:,} rows, but the limit is {MOST_ROWS:,}; {_REMEDY}")
