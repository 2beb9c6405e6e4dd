"""What each kind of column makes of its cells."""

from datetime import date, datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from fishsim.core.errors import InputError
from tests.tables.support import column_text, one_column, workbook


def values(files, kind, cells, separator=",", options=None, **declared):
    return files.read(column_text(cells, separator), one_column(kind, **declared), **options or {}).frame["x"]


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234", "12.5"], [1234, 12.5]),
        (["1,234", "12,5"], [1.234, 12.5]),
        (["1.234", "12,5"], [1234, 12.5]),
        (["1.234", "0.125"], [1.234, 0.125]),
        (["1,234", "0,125"], [1.234, 0.125]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["1 234", "1\xa0234\u202f567", "1'234"], [1234, 1234567, 1234]),
        (["$1,234.50", "-$3", "$-4", "($5.25)", "$ (6)", "US$ 7"], [1234.5, -3, -4, -5.25, -6, 7]),
        (["1.234,5 €", "−2,5\xa0€", "3 EUR"], [1234.5, -2.5, 3]),
        (["1.5E+03", "$1e-2", "+.5", "5."], [1500, 0.01, 0.5, 5]),
        (["1 234,567"], [1234.567]),
        (["1,5E-03", " 2 "], [0.0015, 2]),
    ],
)
def test_numbers(files, cells, expected, separator):
    assert values(files, "number", cells, separator).tolist() == expected


@pytest.mark.parametrize(("cell", "separator"), [("1,234", ","), ("$1,234", "\t"), ("1.234", ";"), ("1.234", "\t")])
def test_an_ambiguous_number_is_refused_until_an_option_settles_it(files, cell, separator):
    message = files.refusal(column_text(["950", cell], separator), one_column("number"))
    assert message.startswith(f"t, row 3, column 'x': found '{cell}', but that may be")
    assert "`decimal: point`" in message
    as_point, as_comma = (1234, 1.234) if "," in cell else (1.234, 1234)
    assert values(files, "number", [cell], separator, {"decimal": "point"})[0] == as_point
    assert values(files, "number", [cell], separator, {"decimal": "comma"})[0] == as_comma


def test_a_point_is_decimal_unless_the_file_gives_cause_for_doubt(files):
    assert files.read("year,catch\n1993,1.234\n").frame["catch"][0] == 1.234
    assert files.read("year;catch\n1993.0;1.234\n").frame["catch"][0] == 1.234
    assert "decimal: comma" in files.refusal('year,catch\n"1993,0",1.234\n')


@pytest.mark.parametrize(
    "cell", ["12 t", "25%", "1,23,4", "1 2", "--3", ">5", "12¹", "0x10", "1_000", "inf", "1e999", "TRUE", "#REF!", "-"]
)
def test_a_bad_number_is_reported_with_its_place(files, cell):
    message = files.refusal(column_text(["1.5", cell, "2"]), one_column("number", missing=True))
    assert message.startswith(f"t, row 3, column 'x': found '{cell}', but it must be a")


def test_points_between_millions_put_another_columns_point_in_doubt(files):
    text = "id,x\n1.234.567,29.587\n"
    assert "found '29.587', but that may be 29587" in files.refusal(text, one_column("number"))
    assert files.read(text, one_column("number"), decimal="comma").frame["x"][0] == 29587


@pytest.mark.parametrize(("grouper", "mark", "separator"), [",.,", ",.\t", ".,;"])
def test_one_slip_does_not_shrink_a_column_in_silence(files, grouper, mark, separator):
    text = column_text([f"2{at}{grouper}251" for at in range(5)] + [f"24{grouper}25"], separator)
    assert "because of row 7 alone" in files.read(text, one_column("number")).notes[0]
    contradicted = text.replace("\n0", f'\n"0{mark}0"')
    assert "row 7 suggests a decimal" in files.refusal(contradicted, one_column("number"))
    assert files.read(text.replace("\n0", f'\n"0{grouper}0"'), one_column("number")).notes == ()


def test_what_a_spreadsheet_has_damaged_does_not_pass_in_silence(files):
    dates = [["id", "x"], [1, datetime(2010, 12, 3)], [2, "13/03/2010"]]
    assert "swapped day and month" in files.refusal(workbook(a=dates), one_column("date"))
    assert files.read(workbook(a=[*dates, [3, datetime(2010, 3, 14)]]), one_column("date")).notes == ()
    prices = workbook(a=[["id", "x"], [1, "0.57"], [2, 1085]])
    assert "taken others for thousands" in files.read(prices, one_column("number")).notes[0]
    assert "as a spreadsheet rounds it" in files.refusal(column_text(["1.23457E+11"]), one_column("text"))


def test_two_currencies_in_one_column_get_a_note(files):
    assert "more than one currency" in files.read(column_text(["$5", "5 €"]), one_column("number")).notes[0]


def test_a_year_may_come_before_a_named_month(files):
    assert values(files, "date", ["10-Mar-04"], options={"date_order": "ymd"})[0] == datetime(2010, 3, 4)


def test_two_decimal_marks_in_one_column_are_refused(files):
    spec = one_column("number")
    assert "row 3, column 'x': found '2,5', but other rows have a decimal point" in files.refusal(
        column_text(["1.5", "2,5", "3.5"]), spec
    )
    assert "options say `decimal: comma`" in files.refusal(column_text(["1.5"]), spec, decimal="comma")


@pytest.mark.parametrize("kind", ["number", "integer", "text", "boolean", "date", "number_or_date"])
def test_missing_cells_are_allowed_only_where_declared(files, kind):
    cells = ["", "NA", "N/A", " ", "#N/A"]
    assert values(files, kind, cells, missing=True).isna().all()
    assert files.refusal(column_text(cells), one_column(kind)).count("needs a value in every row") == len(cells)


def test_whole_numbers(files):
    years = values(files, "integer", ["1993.0", "1.994e3"])
    assert (years.tolist(), years.dtype) == ([1993, 1994], "int64")
    assert values(files, "integer", ["1", ""], missing=True).dtype == "float64"
    assert "found '-1.5', but it must be a whole number" in files.refusal(column_text(["-1.5"]), one_column("integer"))
    assert "at most 15 digits" in files.refusal(column_text([2**53 + 1]), one_column("integer"))


def test_bounds_are_inclusive_and_many_faults_are_counted(files):
    spec = one_column("number", minimum=0, maximum=1)
    assert files.read(column_text([0, 1]), spec).frame["x"].tolist() == [0, 1]
    lines = files.refusal(column_text([1.5, *[-1] * 8]), spec).splitlines()
    assert lines[0] == "t, row 3, column 'x': found '-1', but it cannot be negative"
    assert lines[5:] == [
        "t, column 'x': the same goes for 3 more rows",
        "t, row 2, column 'x': found '1.5', but it must be at most 1",
    ]


def test_text_keeps_leading_zeros_and_is_one_spelling_in_unicode(files):
    cells = ["007", " Año ", "An\u0303o", "1.50", "Nan", "a\nb"]
    assert values(files, "text", cells).tolist() == ["007", "Año", "Año", "1.50", "Nan", "a\nb"]


@pytest.mark.parametrize("twin", ["7", "007."])
def test_names_that_are_nearly_one_get_a_note(files, twin):
    table = files.read(column_text(["007", "8", twin]), one_column("text"))
    assert table.frame["x"].nunique() == 3
    assert "rows 2 and 4" in table.notes[0]


def test_choices_match_in_any_capitals(files):
    choices = ("count", "NA")
    assert values(files, "text", ["COUNT", "NA"], choices=choices).tolist() == ["count", "NA"]
    assert "did you mean 'count'?" in files.refusal(column_text(["cuont"]), one_column("text", choices=choices))


def test_booleans(files):
    read = values(files, "boolean", ["TRUE", "no", "1", "0.0", "T"])
    assert (read.tolist(), read.dtype) == ([True, False, True, False, True], bool)
    assert "found '2', but it must be true or false" in files.refusal(column_text([2]), one_column("boolean"))


@pytest.mark.parametrize(
    "cell",
    [
        *("2010-03-24", "2010/3/24", "2010.03.24", "20100324", "24/03/2010", "3/24/2010", "24.3.2010", "3/24/10"),
        *("24 Mar 2010", "24-MAR-10", "24MAR2010", "March 24, 2010", "Wednesday, March 24th, 2010", "2010-Mar-24"),
        *("2010-03-24T23:30:00-08:00", "2010-03-24 00:00:00.000", "3/24/2010 1:05 PM", "24MAR2010:08:00:00"),
    ],
)
@pytest.mark.parametrize("kind", ["date", "number_or_date"])
def test_dates(files, cell, kind):
    read = values(files, kind, [cell])
    assert (read[0], read.dtype) == (pd.Timestamp("2010-03-24"), "datetime64[us]")


@pytest.mark.parametrize(
    ("cell", "day", "note"),
    [
        ("2010-03", "2010-03-01", "first of the month"),
        ("Sept 2010", "2010-09-01", "first of the month"),
        ("24-Mar-55", "1955-03-24", "1950 to 2049"),
        ("2010-03-24 00:00:01", "2010-03-24", "times of day"),
    ],
)
def test_what_a_date_leaves_open_or_loses_is_noted(files, cell, day, note):
    table = files.read(column_text([cell]), one_column("date"))
    assert table.frame["x"][0] == pd.Timestamp(day)
    assert note in table.notes[0]


def test_the_order_of_day_and_month_comes_from_the_column_or_an_option(files):
    def first(cells, **options):
        return f"{values(files, 'date', cells, options=options)[0]:%Y-%m-%d}"

    assert first(["03/04/2010", "13/04/2010"]) == first(["03/04/2010"], date_order="dmy") == "2010-04-03"
    assert first(["03/04/2010", "04/13/2010"]) == first(["03/04/2010"], date_order="mdy") == "2010-03-04"
    assert first(["10/03/04"], date_order="ymd") == "2010-03-04"
    assert first(["04/04/2010"]) == "2010-04-04"
    spec = one_column("date")
    assert "`date_order: dmy`" in files.refusal(column_text(["2010-04-13", "03/04/2010"]), spec)
    assert "row 4, column 'x': found '4/15/2010', but other rows put the day first" in files.refusal(
        column_text(["13/4/2010", "14/4/2010", "4/15/2010"]), spec
    )


@pytest.mark.parametrize("cell", ["2010-02-30", "2010", "40241", "Mar-10", "13/13/2010", "24 Mxr 2010"])
def test_a_bad_date_is_refused(files, cell):
    assert f"found '{cell}', but it must be a date" in files.refusal(column_text([cell]), one_column("date"))


def test_number_or_date_is_all_one_or_all_the_other(files):
    spec = one_column("number_or_date")
    assert values(files, "number_or_date", ["1993", "1993.5"]).tolist() == [1993, 1993.5]
    assert "found '7', but it must be a date" in files.refusal(column_text(["7", "2010-03", "2010-04"]), spec)
    assert "found '2010-03', but it must be a number" in files.refusal(column_text(["7", "8", "2010-03"]), spec)


def test_numbers_that_a_workbook_stores_are_never_ambiguous(files):
    rows = [["id", "x"], [1, 1.234], [2, "2,5"], [3, 0.1 + 0.7], [4, 1e-7]]
    assert files.read(workbook(a=rows), one_column("number")).frame["x"].tolist() == [1.234, 2.5, 0.1 + 0.7, 1e-7]


@pytest.mark.parametrize(
    ("kind", "given", "expected"),
    [
        ("number", np.array([0.1], dtype="float32"), 0.1),
        ("number", pd.array([3], dtype="Int64"), 3.0),
        ("number", [Decimal("1.234")], 1.234),
        ("number", ["$1,234.5"], 1234.5),
        ("text", [7.0], "7"),
        ("text", pd.Categorical(["007"]), "007"),
        ("boolean", [1], True),
        ("date", [date(2010, 3, 4)], pd.Timestamp("2010-03-04")),
        ("date", [datetime(2010, 3, 4, 12)], pd.Timestamp("2010-03-04")),
        ("date", [pd.Timestamp("2010-03-04 23:00", tz="America/Los_Angeles")], pd.Timestamp("2010-03-04")),
        ("number_or_date", [date(2010, 3, 4)], pd.Timestamp("2010-03-04")),
    ],
)
def test_frames_and_parquet_of_any_type(files, kind, given, expected):
    frame, spec = pd.DataFrame({"ID": [1], "x": given}), one_column(kind)
    assert spec.read(frame.set_index("ID")).frame["x"].tolist() == [expected]
    assert files.read(frame.to_parquet(), spec).frame["x"].tolist() == [expected]


@pytest.mark.parametrize("bad", [-1.0, np.nan, np.inf, "x", True, [1], date(2010, 3, 4)])
def test_a_frame_is_checked_as_a_file_is(bad):
    with pytest.raises(InputError, match=r"^DataFrame, row 3, column 'x': found"):
        one_column("number", minimum=0).read(pd.DataFrame({"id": [1, 2], "x": [1.0, bad]}))
