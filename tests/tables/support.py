"""Small tables to read, and ways to write them."""

import io

import openpyxl
import pytest

from fishsim.core.columns import Column
from fishsim.core.errors import InputError
from fishsim.tables import TableSpec

CATCHES = TableSpec(
    Column("year", "", kind="integer"),
    Column("catch", "", "t", minimum=0),
    Column("port", "", kind="text", missing=True, required=False),
    key=("year",),
)


def one_column(kind, **declared):
    """A column `x` beside a key `id`."""
    return TableSpec(Column("id", "", kind="integer"), Column("x", "", kind=kind, **declared), key=("id",))


def column_text(cells, separator=","):
    return f"id{separator}x\n" + "".join(f'{at}{separator}"{cell}"\n' for at, cell in enumerate(cells))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


class Files:
    """Writes text, bytes or a workbook to a new file, and reads it as the table called t."""

    def __init__(self, folder):
        self.folder, self.written = folder, 0

    def write(self, contents):
        if isinstance(contents, openpyxl.Workbook):
            contents.save(buffer := io.BytesIO())
            contents = buffer.getvalue()
        self.written += 1
        path = self.folder / f"table-{self.written}"
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    def read(self, contents, spec=CATCHES, **options):
        return spec.read({"path": str(self.write(contents)), "name": "t"} | options)

    def refusal(self, contents, spec=CATCHES, **options):
        with pytest.raises(InputError) as caught:
            self.read(contents, spec, **options)
        return str(caught.value)
