"""What was read of each input table, for `fishsim validate --show`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fishsim.core.input_table import Table
from fishsim.core.wording import count, listing, visible
from fishsim.report.formatting import Shown
from fishsim.report.terminal import console, paragraph
from fishsim.report.text_table import print_table

Reading = Mapping[str, Any]
"""As `Table.reading` gives it."""


def print_readings(tables: Mapping[str, Sequence[Table]]) -> None:
    output = console()
    for key, held in tables.items():
        for table in held:
            reading = table.reading()
            output.print()
            paragraph(output, f"{key}: {table.name}", "bold")
            for sentence in sentences(reading):
                paragraph(output, sentence)
            if reading.get("first_rows"):
                output.print()
                print_table(output, _ends(reading))


def sentences(reading: Reading) -> Iterator[str]:
    kept, summed = count(reading["rows_kept"], "row"), f"{reading['rows_summed']:,} summed"
    yield f"{kept} kept, {reading['rows_left_out']:,} left out and {summed}, giving {count(reading['rows'], 'row')}."
    if reading["cells_withheld"]:
        yield f"{count(reading['cells_withheld'], 'cell')} withheld."
    if reading["confidential"]:
        yield "The table is confidential, so only counts are shown."
    elif origins := [_origin(name, column) for name, column in reading["columns"].items() if _is_news(name, column)]:
        yield f"Read {listing(origins, len(origins))}."


def _is_news(name: str, column: Mapping[str, str]) -> bool:
    return bool(column["unit"]) or column["from"].casefold() != name


def _origin(name: str, column: Mapping[str, str]) -> str:
    text = name if column["from"].casefold() == name else f"{name} from {column['from']}"
    if column["read_as"] != column["unit"]:
        return f"{text} (in {column['read_as']}, converted to {column['unit']})"
    return f"{text} (in {column['unit']})" if column["unit"] else text


def _ends(reading: Reading) -> list[Shown]:
    """The first and last rows, with a row of dots for any between them."""
    first, last = reading["first_rows"], reading["last_rows"]
    gap = [dict.fromkeys(first[0], "...")] if len(first) + len(last) < reading["rows"] else []
    columns = []
    for name in first[0]:
        values = [row[name] for row in (*first, *gap, *last)]
        is_numeric = any(type(value) in (int, float) for value in values)
        unit = reading["columns"].get(name, {}).get("unit", "")
        columns.append(Shown(name, unit, "", is_numeric, [_text(value) for value in values]))
    return columns


def _text(value: Any) -> str:
    """With enough digits to hold against the file."""
    if value is None:
        return ""
    return f"{value:.10g}" if isinstance(value, float) else visible(str(value))
