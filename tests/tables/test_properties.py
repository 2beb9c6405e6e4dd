"""Any table, written in any of the forms that people use, reads back as it was."""

import csv
import io
from contextlib import suppress
from datetime import date

import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishsim.core.columns import Column
from fishsim.core.errors import InputError
from fishsim.runner.store.files import parquet_bytes
from fishsim.tables import TableSpec
from tests.tables.support import one_column, workbook

SPEC = TableSpec(
    Column("year", "", kind="integer"),
    Column("vessel_name", "", kind="text"),
    Column("landed", "", kind="date"),
    Column("revenue", "", missing=True),
    Column("open", "", kind="boolean", missing=True),
)
NAMES = [column.name for column in SPEC.columns]
TYPES = dict(zip(NAMES, ["int64", "str", "datetime64[us]", "float64", "boolean"], strict=True))
SETTLING_ROW = (1993, "007", date(2010, 3, 24), 0.25, True)
"""Its date and its number can each be read in only one way."""

records = st.lists(
    st.tuples(
        st.integers(1900, 2100),
        st.text("ab0é€ ,;\t\"'", min_size=1, max_size=6).map(str.strip).filter(bool),
        st.dates(date(1950, 1, 1), date(2049, 12, 31)),
        st.none() | st.integers(-(10**10), 10**10).map(lambda thousandths: thousandths / 1000),
        st.none() | st.booleans(),
    ),
    max_size=8,
).flatmap(lambda rows: st.permutations([*rows, SETTLING_ROW]))


def expected(rows):
    return pd.DataFrame(rows, columns=NAMES).astype(TYPES).sort_values(NAMES, ignore_index=True)


@st.composite
def spelt(draw, rows):
    """The header and rows as text."""

    def pick(*options):
        return draw(st.sampled_from(options))

    grouper, mark = pick(("", "."), (",", "."), ("", ","), (".", ","), ("\xa0", ","), (" ", "."))
    money, year = pick("{}", "${}", "{} €"), pick("{}", "{}" + mark + "0")
    day = pick("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d-%b-%Y", "%B %d, %Y", "%Y%m%d", "%Y-%m-%d %H:%M")
    absent, heading = pick("", "NA", "N/A"), pick(str, str.upper, " {} ".format, lambda name: name.replace("_", " "))

    def amount(value):
        return money.format(f"{value:,.3f}".translate({ord(","): grouper, ord("."): mark}))

    spell = (year.format, str, lambda value: value.strftime(day), amount, str)
    cells = [[absent if value is None else how(value) for how, value in zip(spell, row, strict=True)] for row in rows]
    return [[heading(name) for name in NAMES], *cells]


@st.composite
def laid_out(draw, table):
    """With its columns shuffled among blank ones and R's row names, blank rows, a title and notes."""
    order = draw(st.permutations([*range(len(NAMES)), *[None] * draw(st.integers(0, 2))]))
    table = [["" if place is None else row[place] for place in order] for row in table]
    if draw(st.booleans()):
        table = [[str(number or ""), *row] for number, row in enumerate(table)]
    for _ in range(draw(st.integers(0, 2))):
        table.insert(draw(st.integers(0, len(table))), draw(st.sampled_from([[], [""] * len(table[0])])))
    above = draw(st.sampled_from([[], [["Landings, by year"]], [["Exported", "2024-01-02"], []]]))
    below = draw(st.sampled_from([[], [["Source: PacFIN; 2010"]], [[], ["Figures are preliminary"]]]))
    return [*above, *table, *below]


@pytest.mark.slow
@settings(max_examples=80)
@given(records, st.data())
def test_text_files(files, rows, data):
    table = data.draw(spelt(rows).flatmap(laid_out))
    csv.writer(
        text := io.StringIO(),
        delimiter=data.draw(st.sampled_from(",;\t")),
        lineterminator=data.draw(st.sampled_from(["\n", "\r\n", "\r"])),
        quoting=data.draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    ).writerows(table)
    encoding = data.draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
    read = files.read(text.getvalue().encode(encoding), SPEC)
    pd.testing.assert_frame_equal(read.frame, expected(rows), check_exact=True)
    assert all(name in table[row - 1] for name, row in zip(read.frame["vessel_name"], read.rows, strict=True))


@settings(max_examples=20)
@given(records, st.data())
def test_workbooks(files, rows, data):
    table = data.draw((st.just([NAMES, *rows]) | spelt(rows)).flatmap(laid_out))
    read = files.read(workbook(data=[[None if cell == "" else cell for cell in row] for row in table]), SPEC)
    pd.testing.assert_frame_equal(read.frame, expected(rows), check_exact=True)


@pytest.mark.slow
@settings(max_examples=40)
@given(records)
def test_a_table_stored_in_a_run_folder_reads_back_exactly(files, rows):
    first = SPEC.read(pd.DataFrame(rows, columns=NAMES))
    again = files.read(parquet_bytes(pa.Table.from_pandas(first.contents, preserve_index=False)), SPEC)
    pd.testing.assert_frame_equal(again.frame, expected(rows), check_exact=True)
    assert again.digest == first.digest


# Not -9999 and its like, which are codes for withheld data.
floats = st.floats(allow_nan=False, allow_infinity=False).filter(lambda value: not repr(value).startswith("-9999"))


@given(st.lists(floats, min_size=1), st.sampled_from(["point", "comma"]))
def test_every_digit_of_a_number_survives(files, numbers, mark):
    text = "id;x\n" + "".join(f"{at};{value!r}\n" for at, value in enumerate(numbers))
    read = files.read(text if mark == "point" else text.replace(".", ","), one_column("number_or_date"), decimal=mark)
    assert read.frame["x"].tolist() == numbers


@settings(max_examples=150)
@given(st.sampled_from([b"", b"id,x\n", b"x;id\r"]), st.lists(st.sampled_from(b'12,;"\n\r.-a \0\xe9\xff')).map(bytes))
def test_damaged_text_is_read_or_explained_and_never_crashes(files, header, rest):
    with suppress(InputError):
        assert files.read(header + rest, one_column("number")).frame.notna().all(axis=None)
