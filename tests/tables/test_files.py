"""Formats, layouts and limits."""

import gzip
import io
import re
import zipfile

import pandas as pd
import pytest

from fishsim.core.columns import Column
from fishsim.core.errors import InputError
from fishsim.tables import TableSpec, limits
from tests.support import config_of
from tests.tables.support import CATCHES, WRITERS, as_xml, excel_xml, one_column, workbook

CLEAN = "year,catch\n1993,1.5\n1994,2\n"
ROWS = [["year", "catch"], [1993, 1.5], [1994, 2]]
FLEETS = TableSpec(Column("fleet", "", kind="text"), Column("vessels", ""), Column("cost", ""))


def assert_clean(table):
    assert table.frame.to_dict("list") == {"year": [1993, 1994], "catch": [1.5, 2.0]}


@pytest.mark.parametrize(
    ("text", "rows", "notes"),
    [
        ('"","year","catch"\n"1",1994,2\n"2",1993,1.5\n', [3, 2], []),
        ("year,catch\n1993,1.5,\n1994,2,\n", [2, 3], []),
        ('year, catch, remark\n1993, 1.5, "a, b"\n1994, "2", c\n', [2, 3], []),
        ("year|catch\r\r\n1993|1.5\r\r\n1994|2\x1a", [3, 5], []),
        ('year,catch,remark\n1993,1.5,"two\nlines"\n1994,2,5" mesh\n', [2, 3], []),
        ("year,catch,remark\n1993,1.5\n1994,2,x\n", [2, 3], ["found fewer cells than headers in row 2"]),
        ("remark,year,catch\n,1993,1.5\nNote: revised,1994,2\nNote: all t", [2, 3], ["skipped row 4, below"]),
        ("Catch,year,catch\n7,1993,1.5\n8,1994,2\n", [2, 3], ["column 'catch' was read, and not 'Catch'"]),
        ("year,catch\n(yr),(t)\n1993,1.5\n1994,2\n", [3, 4], []),
        ("year,catch\nof landing,all gears\n1993,1.5\n1994,2\n", [3, 4], ["took row 2, with words where numbers"]),
        (CLEAN + "\n03/14/2024 09:12\nRows:,2\n", [2, 3], ["skipped rows 5 and 6, below"]),
        ("year,catch,remark\n-,t,free text\n1993,1.5,a\n1994,2,b\n", [3, 4], ["took row 2"]),
        ("catch,year\n1.5,1993\n2,1994\n3.5,Grand\xa0Total\n3/14/24,Made:\n", [2, 3], ["skipped rows 4 and 5"]),
        ("sep=;\nyear;catch\n1993;1,5\n1994;2\n", [3, 4], ["skipped row 1, above"]),
        ("Catch, by year\nyear,2024\n\n" + CLEAN, [5, 6], ["skipped rows 1 and 2, above"]),
        (CLEAN + "Total,3.5\n\nSource: NOAA, 2010\n* a, b, c, d\n", [2, 3], ["skipped rows 4, 6 and 7, below"]),
        (CLEAN + "Preliminary\n1/ Data from VIMS, in tonnes\n", [2, 3], ["skipped rows 4 and 5, below"]),
    ],
)
def test_layouts(files, text, rows, notes):
    table = files.read(text)
    assert_clean(table)
    assert table.rows.tolist() == rows
    assert len(table.notes) == len(notes)
    assert all(map(str.startswith, table.notes, notes))


@pytest.mark.parametrize("last", ["1995", "1995,", "199x,3", "about 1995,3", ",3", "NA,NA", "mean,1.75"])
def test_a_last_row_that_may_be_data_is_never_taken_for_a_note(files, last):
    assert files.refusal(CLEAN + last).startswith("t, row 4, column")


def test_notes_below_a_table_that_starts_with_text(files):
    table = "fleet,vessels,cost\nsmall boats of Oregon,3,4\n"
    assert len(files.read(table + "\nPrepared by\nVIMS\n", FLEETS).frame) == 1
    assert len(files.read(table + "Source: VIMS, 2010, 2011\n", FLEETS).frame) == 1
    assert len(files.read(table + "#2 large fleet,5,6\n", FLEETS).frame) == 2
    assert "row 3, column 'vessels': found an empty cell" in files.refusal(table + "large,,\n", FLEETS)


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ("year,catch\n1993,1,234\n1994,2\n", "t, row 2: found 3 cells, but the header has 2"),
        ("year,catch\n1993,1,5\n1994,2,5\n", "t, row 2: found 3 cells, but the header has 2"),
        ("year,catch,port\n1992,1,\n1993,1,234,\n1994,2,\n", "t, row 3: found 4 cells, but the header has 3"),
        ('year,catch,remark\n1993,1,"open\n1994,2,x\n', 't, row 2: a quote (") opens a cell'),
        ('year,remark,catch\n1992,x,1\n1993,"open,1\n1994,x,2', 't, row 3: a quote (") opens a cell'),
        (CLEAN + "1993.0,7\n", "t, row 4: duplicate of row 2: both have year '1993'"),
        ("year,catch,catch\n1,2,3\n", "t: columns 2 and 3 are each called 'catch'"),
        ("year catch\n1993 1\n", "t, row 1: the headers are all in one cell"),
        ('"year,catch"\n"1993,1"\n', "t, row 1: the headers are all in one cell"),
        ("year,catch\n", "t: the table has a header but no rows"),
        (" \n", "t: the file is empty"),
        (CLEAN.encode() + "# é".encode() + b"\xe9", "t: line 4 is not UTF-8 text"),
        (b"\xd0\xcf\x11\xe0....", "t: cannot read this as a workbook"),
        (gzip.compress(CLEAN.encode(), mtime=0), "t: this is a gzip"),
        ("<html><table><tr><td>year", "t: this is a web page"),
        (b"PK\x03\x04 cut short", "t: cannot read this as a workbook"),
        (b"PAR1\x15 cut short", "t: cannot read this as a Parquet file"),
    ],
)
def test_refusals(files, contents, message):
    assert files.refusal(contents).startswith(message)


@pytest.mark.parametrize("name", ["Average", "Total (all fleets)", "Subtotal"])
def test_a_summary_row_that_is_read_as_data_gets_a_note(files, name):
    assert "a total or a mean in row 3" in files.read(f"fleet,vessels,cost\na,1,2\n{name},1,2\n", FLEETS).notes[0]


def test_row_names_with_no_header_do_not_shift_the_columns_in_silence(files):
    text = "year\tcatch\tport\n" + "".join(f'"{row}"\t199{row}\t5\t""\n' for row in (1, 2, 3))
    assert "row.names = FALSE" in files.read(text).notes[0]
    assert "row.names = FALSE" in files.refusal(text.replace('""', "NA"))


def test_parquet_with_consecutive_years_as_its_index(files):
    assert_clean(files.read(pd.DataFrame({"catch": [1.5, 2]}, pd.RangeIndex(1993, 1995, name="year")).to_parquet()))


def test_a_table_may_be_declared_to_be_empty(files):
    spec = TableSpec(*CATCHES.columns, Column("day", "", kind="date"), key=("year",), may_be_empty=True)
    empty = files.read("year,catch,port,day", spec).frame
    assert list(map(str, empty.dtypes)) == ["int64", "float64", "str", "datetime64[us]"]
    pd.testing.assert_frame_equal(files.read(empty.to_parquet(), spec).frame, empty)


def test_a_missing_column_shows_the_mapping_that_then_works(files):
    text = "Year;Catch (t);Gear\n1993;1,5;a\n1994;2;b\n"
    message = files.refusal(text)
    assert "missing column 'catch'; found 'Year', 'Catch (t)' and 'Gear'" in message
    assert 'columns: {catch: "Catch (t)"}' in message
    assert_clean(files.read(text, columns={"catch": "Catch (t)"}))
    assert "column 'Catch (t)': found '-2'" in files.refusal(text + "1995;-2;c", columns={"catch": "catch (t)"})


def test_a_slip_in_an_optional_column_is_not_silent(files):
    text = "year,catch,ports\n1993,1,a\n"
    assert 'columns: {port: "ports"}' in files.read(text).notes[0]
    assert "missing column 'harbour'" in files.refusal(text, columns={"port": "harbour"})
    assert "did you mean 'port'?" in files.refusal(text, columns={"prt": "ports"})


def test_encodings(files):
    text = "year,catch,port\n1993,1,Łeba\n"
    assert files.read(text.encode("cp1250"), encoding="cp1250").frame["port"][0] == "Łeba"
    assert "Windows-1252" in files.read(text.encode("cp1250")).notes[0]
    with pytest.raises(ValueError, match="must be an encoding"):
        files.read(text, encoding="klingon")


def test_a_file_must_have_the_hash_that_is_given(files):
    assert_clean(files.read(CLEAN, sha256=files.read(CLEAN).file_hash))
    assert "the file has changed" in files.refusal(CLEAN + "1995,3\n", sha256=files.read(CLEAN).file_hash)


def test_the_sheet_is_the_one_named_or_the_only_one_that_fits(files):
    assert_clean(files.read(workbook(notes=[["About the catch"]], data=ROWS)))
    two = workbook(a=[*ROWS, [1995, 3]], b=ROWS)
    assert "sheets 'a' and 'b' each have the columns" in files.refusal(two)
    assert_clean(files.read(two, sheet="B"))
    assert len(files.advised(two).frame) == 3
    assert "no sheet 'c'; the workbook has 'a' and 'b'" in files.refusal(two, sheet="c")
    assert "only a workbook has sheets" in files.refusal(CLEAN, sheet="a")


def test_a_workbook_shows_ids_with_their_zeros_and_hides_no_formula(files):
    book = workbook(a=[["id", "x"], [1, 7], [2, 12]])
    book["a"]["B2"].number_format = "0000"
    assert files.read(book, one_column("text")).frame["x"].tolist() == ["0007", "12"]
    book["a"]["B3"] = "=B2*2"
    assert "cell B3 holds a formula that was never computed" in files.refusal(book, one_column("number", missing=True))


def repacked(files, book, change):
    """An xlsx file, with its sheet's XML as another program would write it."""
    with zipfile.ZipFile(files.write(book)) as old, zipfile.ZipFile(packed := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()) if name.endswith("sheet1.xml") else old.read(name))
    return packed.getvalue()


def with_prefix(xml):
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


def without_addresses(xml):
    return re.sub(r' r="\w+"', "", xml)


@pytest.mark.parametrize("change", [str, with_prefix, without_addresses])
def test_errors_and_formulas_in_a_workbook_never_pass_for_empty_cells(files, change):
    spec = one_column("number", missing=True)
    rows = [["id", "x", "unread"], [1, 2, "=1/0"], [2, "#N/A", "#REF!"]]
    assert files.read(repacked(files, workbook(a=rows), change), spec).frame["x"].isna().tolist() == [False, True]
    for cell, message in (("#DIV/0!", "row 4, column 'x': found '#DIV/0!'"), ("=B2", "cell B4 holds a formula")):
        assert message in files.refusal(repacked(files, workbook(a=[*rows, [3, cell]]), change), spec)


def test_a_formula_that_was_computed_is_read(files):
    def computed(xml):
        return re.sub(r"<v ?/>|<v></v>", "<v>2</v>", xml)

    assert_clean(files.read(repacked(files, workbook(a=[*ROWS[:2], [1994, "=1+1"]]), computed)))


def test_a_stray_cell_far_from_the_data_is_refused_before_room_is_made_for_it(files):
    book = workbook(a=ROWS)
    book["a"]["ZZ100000"] = 1
    assert "spans 100,000 rows and 702 columns" in files.refusal(book)


def test_a_table_need_not_start_in_the_first_cell(files):
    rows = [[], [], *(["", "", *row] for row in ROWS)]
    for write in WRITERS:
        assert files.read(write(rows)).rows.tolist() == [4, 5]


def test_excel_xml_expands_no_entity(files):
    rows = [["year", "catch", "port"], [1993, 1.5, "&secret; R&R &amp; <3"]]
    assert files.read(as_xml(rows)).frame["port"][0] == "&secret; R&R & <3"
    outside = files.write("not to be read")
    declared = as_xml(rows).replace("?>", f'?><!DOCTYPE Workbook [<!ENTITY secret SYSTEM "{outside.as_uri()}">]>')
    assert "declares a document type" in files.refusal(declared)


def test_excel_xml_places_cells_by_index_and_keeps_the_checks_of_workbooks(files):
    def cell(value, attributes=""):
        return f'<Cell {attributes}><Data ss:Type="Number">{value}</Data></Cell>'

    header = f"""<Row>{cell("id", 'ss:MergeAcross="1"')}{cell("x")}</Row>"""
    row = f"""<Row ss:Index="5">{cell("1,234")}{cell(7, 'ss:Index="3" ss:StyleID="z"')}</Row>"""
    style = '<Styles><Style ss:ID="z"><NumberFormat ss:Format="000"/></Style></Styles>'
    table = files.read(excel_xml(header + row, style).encode("utf-16"), one_column("text"))
    assert (table.frame.to_dict("list"), table.rows[0]) == ({"id": [1234], "x": ["007"]}, 5)
    formula = f"""<Row>{cell(1)}<Cell ss:Index="3" ss:Formula="=1+1"/></Row>"""
    assert "cell C2 holds a formula" in files.refusal(excel_xml(header + formula), one_column("text", missing=True))
    assert "cannot read this as an Excel 2003 XML" in files.refusal(excel_xml(header)[:-20])


@pytest.mark.parametrize("name", ["~/t.csv", "run-18:50.csv", "100%20.csv", "~old.csv"])
def test_a_path_is_an_ordinary_local_one(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    (tmp_path / name.removeprefix("~/")).write_bytes(pd.read_csv(io.StringIO(CLEAN)).to_parquet())
    assert_clean(CATCHES.read(name))
    assert config_of("dbsra", {"catch_history": name}).catch_history.name == name


def test_a_file_beyond_the_limit_is_refused_unread(files):
    path = files.write(CLEAN)
    with path.open("r+b") as file:
        file.truncate(limits.MOST_BYTES + 10**6)
    with pytest.raises(InputError, match="is 1,001 MB, but the limit is 1,000 MB"):
        CATCHES.read(path)
    path.unlink()


def test_a_small_file_that_unpacks_beyond_the_limit_is_refused(files, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 10**6)
    packed = io.BytesIO(files.write(workbook(a=ROWS)).read_bytes())
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", " " * 2 * 10**6)
    assert "unpacks to 2 MB" in files.refusal(packed.getvalue())
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("xl/sharedStrings.xml", f"<sst><si><t>{'x' * 30_000}</t></si></sst>")
        book = workbook(a=[["year", "catch", "port"], *([year, 1, 0] for year in range(1, 101))])
        with zipfile.ZipFile(files.write(book)) as plain:
            for name in set(plain.namelist()) - {"xl/sharedStrings.xml"}:
                archive.writestr(name, plain.read(name).replace(b't="n"><v>0<', b't="s"><v>0<'))
    assert "unpacks to 3 MB" in files.refusal(packed.getvalue())
    repeated = pd.DataFrame({"year": range(100), "catch": 1.0, "port": "x" * 30_000})
    assert "unpacks to 3 MB" in files.refusal(repeated.to_parquet())


def test_too_many_rows_are_refused(files, monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", 1)
    for contents in (CLEAN, pd.read_csv(io.StringIO(CLEAN)).to_parquet()):
        assert "has 2 rows, but the limit is 1" in files.refusal(contents)


def test_notes_quote_no_cell(files):
    spec = TableSpec(Column("vessel", "", kind="text"), Column("date", "", kind="date"), Column("kg", "", missing=True))
    text = "For Zélie\nvessel,date,kg\nZélie,13/4/87 08:15,5\nZÉLIE,Apr 1987\nNote: Zélie sank\n"
    notes = files.read(text.encode("cp1252"), spec).notes
    assert len(notes) == 8
    assert not any(secret in " ".join(notes).lower() for secret in ("lie", "87", "08:15"))
