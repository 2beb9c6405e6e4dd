"""Small tables to read, and ways to write them."""

import csv
import io
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import pytest

from fishsim.core.columns import Column
from fishsim.core.errors import InputError
from fishsim.runner.configs.yaml_text import parse_yaml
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


def as_csv(rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue()


def as_xlsx(rows):
    return workbook(data=[[None if cell == "" else cell for cell in row] for row in rows])


def as_ods(rows):
    def cell(value):
        if isinstance(value, str):
            inside = f' office:value-type="string"><text:p>{escape(value)}</text:p>' if value else ">"
        else:
            inside = f' office:value-type="float" office:value="{value!r}">'
        return f"<table:table-cell{inside}</table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row or ['']))}</table:table-row>" for row in rows)
    spaces = "".join(
        f' xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content{spaces}><office:body><office:spreadsheet><table:table table:name="data">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return packed.getvalue()


def excel_xml(rows_xml, before=""):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    sheet = f'<Worksheet ss:Name="data"><Table>{rows_xml}</Table></Worksheet>'
    return f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{before}{sheet}</Workbook>'


def as_xml(rows):
    """As PacFIN writes it, with no escapes."""

    def cell(value):
        return f'<Cell><Data ss:Type="{"String" if isinstance(value, str) else "Number"}">{value}</Data></Cell>'

    return excel_xml("".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows))


WRITERS = (as_csv, as_xlsx, as_ods, as_xml)


def pasted(message):
    """The options in the lines that an error says to paste, read as a config is."""
    lines = [line for line in message.splitlines() if line.startswith("  ")]
    assert lines, message
    return parse_yaml("\n".join(lines), "advice").value


def catches(table):
    return dict(zip(table.frame["year"], table.frame["catch"], strict=True))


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

    def advised(self, contents, spec=CATCHES, **options):
        """The table that comes of pasting in the lines with which it is refused."""
        return self.read(contents, spec, **options | pasted(self.refusal(contents, spec, **options)))
