"""Choosing, adding up and converting, and the advice that leads to each."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishsim.core.columns import Column
from fishsim.core.errors import InputError
from fishsim.runner.configs.yaml_text import parse_yaml
from fishsim.tables import TableSpec
from tests.tables.support import CATCHES, WRITERS, catches, pasted

POUND = 0.45359237e-3
MARKET = TableSpec(
    Column("period", "", kind="number_or_date"),
    Column("harvest", "", "lb", missing=True, minimum=0),
    Column("price", "", "$/lb", missing=True, required=False),
    key=("period",),
)


def text(rows):
    return rows.replace("|", "\n")


def quoted_options(message):
    """The options that a message gives between backticks."""
    return [parse_yaml(line, "advice").value for line in re.findall(r"`(\w+: [^`]+)`", message)]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        # One catch given twice, by unit or by way of weighing.
        ("Year,Pounds,Metric Tons,Dollars|1991,2205,1,5", {1991: 1}),
        ("LANDING_YEAR,ROUND_WEIGHT_MTONS,LANDED_WEIGHT_MTONS,REVENUE|1991,5,4,100", {1991: 5}),
        ("Year,Catch (t),Discards (t),Price ($/t),Effort|1991,3,2,3,4", {1991: 3}),
        ("Jahr;Fang|1991;5,5|1992;6", {1991: 5.5, 1992: 6}),
        # Columns to add, and totals of them.
        ("Year,Pound net,Pots|1991,1,2", {1991: 3}),
        ("Year,Trawl (t),Sport (kg),Line|1991,1,2000,4", {1991: 7}),
        ("Year,Month,Trawl,Line,Total|1991,1,1,2,3|1991,2,2,5,7", {1991: 10}),
        ("Year,WA,OR,CA,Coastwide|1991,1,2,4,7|1992,2,5,1,8", {1991: 7, 1992: 8}),
        ("Year,Trawl,Line,Total commercial,Sport|1,1,2,3,9|2,2,5,7,1|3,4,3,7,2", {1: 12, 2: 8, 3: 9}),
        ("Year,North,,South,|,Trawl,Line,Trawl,Line|,(kg),(kg),(kg),(kg)|1991,100,200,300,900", {1991: 1.5}),
        # Years across.
        (",1991,,1992,|State,Tonnes,Value,Tonnes,Value|A,1,5,2,6|B,3,7,4,9", {1991: 4, 1992: 6}),
        (
            "Gear,1990-91,1991/92,1992-1993*,Total|Trawl,1,2,*,3|Line,4,,6,10|Total,5,2,6,13",
            {1990: 5, 1991: 2, 1992: 6},
        ),
        (",X1991,X1992|Trawl,1,2|Line,3,5", {1991: 4, 1992: 7}),
        ("Gear,1991,1992|Trawl,(C),(C)|Line,3,5", {1991: 3, 1992: 5}),
        ("Land;1991;1992|a;5,5;3,25|b;6;1", {1991: 11.5, 1992: 4.25}),
        ("Country,Units,1991,1992|XA,kg,<0.5,0 c|XB,kg,3000,-", {1991: 3, 1992: 0}),
        # Rows that are totals of others.
        ("Year,Gear,Catch|1991,T,1|1991,L,2|1991 Total,,3|1992,T,4|Year,Gear,Catch|1992,L,2", {1991: 3, 1992: 6}),
        ("Year,Gear,Catch|1991,T,1|1991,L,2|1991,,3|1992,T,4|1992,L,2|1992,,6", {1991: 3, 1992: 6}),
        ("Year,Gear,Catch|1991,All gears,4|1992,T,1|1992,L,2|1992,All gears,3", {1991: 4, 1992: 3}),
        ("Gear,Year,Catch|Total,1991,5|T,1991,1|L,1991,*|T,1992,1|L,1992,2|Total,1992,3", {1991: 5, 1992: 3}),
        ("Year,Gear,Catch|1991,T,1|1991,All other gears,2", {1991: 3}),
        ("Year,Fleet,Catch|1,1,5|1,2,3|1,9,8|2,1,4|2,2,7|2,9,11|3,1,1|3,2,9|3,9,10", {1: 8, 2: 11, 3: 10}),
        # Areas inside others.
        ("Year,Area,Catch|1991,27,10|1991,27.4,6|1991,27.4.a,6|1991,27.10,4|1992,27,5", {1991: 10, 1992: 5}),
        ("Year,Area,Catch|1991,27.4,7|1991,27.4.a,6|1991,27.4_NK,1|1991,27.41,2", {1991: 9}),
        ("Year,Division,Catch|1991,IV,7|1991,IVa,3|1991,IVb,4|1992,IVa,2|1992,IVb,6", {1991: 7, 1992: 8}),
    ],
)
def test_following_the_advice_gives_the_right_catch(files, rows, expected):
    assert catches(files.advised(text(rows))) == pytest.approx(expected)


SPECIES = text('Year,Species,Area,Catch|1991,"SNAPPER, AMBER",27.1,1|1991,COD,27.10,2|1992,Cod,007,4|1992,,27.1,8')


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"where": {"species": "cod"}}, {1991: 2, 1992: 4}),
        ({"where": {"Species": ["COD", ""], "Year": 1992}}, {1992: 12}),
        ({"where": {"Area": "27.1"}}, {1991: 1, 1992: 8}),
        ({"where": {"#3": 7}}, {1992: 4}),
        ({"except": {"Species": "COD", "Year": 1992}}, {1991: 1}),
    ],
)
def test_where_needs_every_header_to_match_and_except_any(files, options, expected):
    assert catches(files.read(SPECIES, sum=True, **options)) == expected


def test_a_value_that_matches_nothing_is_refused_with_the_near_misses(files):
    assert catches(files.advised(SPECIES, where={"Species": "amber snapper"})) == {1991: 1}
    assert 'found "SNAPPER, AMBER", "COD"' in files.refusal(SPECIES, where={"Species": ["COD", "zzz"]})
    assert "`except` gives 'Total'" in files.refusal(SPECIES, **{"except": {"Area": "Total"}})
    assert "did you mean 'Species'?" in files.refusal(SPECIES, where={"Specie": "COD"})
    assert "no row passes them all" in files.refusal(SPECIES, where={"Species": "COD", "Area": "27.1"})
    assert '"27.1" and "27.10"' in files.refusal(SPECIES, where={"Area": 27.10})
    assert "left out row 5, with nothing under 'Species'" in " ".join(
        files.read(SPECIES, where={"Species": "COD"}).notes
    )
    with pytest.raises(ValueError, match="put quotes around a value with a comma"):
        files.read(SPECIES, where=parse_yaml("{Species: SNAPPER, AMBER}", "").value)


def test_a_value_that_only_a_mark_keeps_from_matching_gets_a_warning(files):
    table = files.read(text("Year,Species,Catch|1,GRUNTS,1|2,GRUNTS **,2|3,COD,3"), where={"Species": "Grunts"})
    assert "did not match row 3," in table.notes[0]


def test_a_year_that_goes_with_its_total_gets_a_warning(files):
    rows = text("Year,Gear,Catch|1,Total,4|2,Trawl,1|2,Total,1")
    assert "leaves nothing for 1 value of 'Year' (row 2)" in files.read(rows, **{"except": {"Gear": "Total"}}).notes[0]


def test_where_can_keep_a_last_row_of_totals_and_choose_among_years(files):
    wide = text("Gear,1991,1992,1993|Trawl,1,2,|Total,5,6,")
    table = files.read(wide, across="year", where={"Gear": "Total"}, **{"except": {"year": 1993}})
    assert catches(table) == {1991: 5, 1992: 6}
    assert "row 2, column '1993': found an empty cell" in files.refusal(wide, across="year")


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        ("Year,Gear,Catch|1,T,1|1,L,2|1,Total,3", {"where": {"Gear": ["T", "L", "Total"]}}, "counts them twice"),
        ("Year,T,L,Total|1,1,2,3", {"columns": {"catch": ["T", "L", "Total"]}}, "count them twice"),
        ("Year,T,L|1,1,2", {"columns": {"catch": ["T", "t"]}}, "lists one header twice"),
        ("Year,Catch,Y|1,1,2", {"columns": {"year": ["Year", "Y"]}}, "no amount to add up"),
        ("Year,Gear,Catch|1,T,|1,L,", {}, "row 2, column 'Catch': found an empty cell"),
        ("Year,Port,Catch|1,A,1|1,B,2", {}, "differ in 'port', which is no amount"),
        ("Year,Unit,Catch|1,t,1|1,kg,2", {}, "2 values of 'Unit'"),
        ("Year,Catch|1,1", {"across": "year"}, "no header is a year"),
        ("1991,1992|1,1", {"across": "yaer"}, "did you mean 'year'?"),
        ("1991,1991|1,1", {"across": "year"}, "headed by the same year"),
        ("Year,Catch|1,1", {"units": {"catch": "acres"}}, "cannot be made into t"),
        ("Year,Catch|1,1", {"units": {"catch": "tons"}}, "say which"),
        ("Year,Catch|1,1", {"units": {"cacth": "lb"}}, "did you mean 'catch'?"),
        ("Year,Catch|1,1", {"units": {"year": "lb"}}, "cannot convert 'year'"),
        ("Year,Catch|1990-92,1", {}, "found '1990-92', but it must be a number"),
    ],
)
def test_refusals(files, rows, options, words):
    assert words in files.refusal(text(rows), sum=True, **options)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Year,State,Catch|1,WA,1|1,OR,2|1,Coast,3|2,WA,5|2,OR,2|2,Coast,7", '`except: {State: "Coast"}`'),
        ("Year,Type,Catch|1,Landed,1|1,Live,1|2,Landed,5|2,Live,5|3,Landed,2|3,Live,2", "the same as those of other"),
        ("Year,Species,Catch|1,COD,1|1,HAKE,2", "2 values of 'Species'"),
        ("Year,Gear,Value,Catch|1,T,5,1|1,L,6,2|1,T,7,1|1,T,5,1", "the same in every column, in row 5,"),
        ("Year,Gear,Catch|1,T,4|1,L,4|2,T,7|2,L,7", "is the same in all the rows that share a key"),
        ("Year,Gear,Catch|1,T,1|1,L,", "1 empty cell (row 3), counted as none"),
        ("Year,Catch,Flag|1,1,|2,3,*", "marks data as withheld in row 3"),
    ],
)
def test_a_sum_that_may_be_wrong_gets_a_warning(files, rows, words):
    assert words in " ".join(files.read(text(rows), sum=True).notes)


def test_a_slip_in_a_list_is_not_mended_with_a_header_that_is_listed_already(files):
    rows, columns = text("Year,North t,South t|1,1,2"), {"catch": ["North t", "Norht tt"]}
    assert '["North t", "North t"]' not in files.refusal(rows, columns=columns)
    assert catches(files.advised(rows, columns={"catch": ["North t", "Suoth t"]})) == {1: 3}


def test_a_total_that_only_the_user_can_place_gets_both_ways_out(files):
    rows = text("Year,Gear,Catch|1,Commercial total,4|1,Sport,1")
    leave_out, keep = quoted_options(files.refusal(rows, sum=True))
    assert catches(files.read(rows, sum=True, **leave_out)) == {1: 1}
    assert catches(files.read(rows, sum=True, **keep)) == {1: 5}


def test_sum_is_advised_only_where_it_would_be_allowed(files):
    rows = text("Period,Port,Harvest,Price|1,A,1,2|1,B,3,4")
    assert pasted(files.refusal(rows, MARKET)) == {"where": {"Port": "A"}}
    one_price = files.advised(rows.replace("3,4", "3,"), MARKET)
    assert one_price.frame.to_dict("list") == {"period": [1], "harvest": [4], "price": [2]}
    assert pasted(files.refusal(text("Year,Port,Catch|1,A,1|1,B,2"))) == {"where": {"Port": "A"}}
    assert "sum" not in files.refusal(text("Year,Catch|1,5|1,5"))
    assert "has no key" in files.refusal(text("Year,Catch|1,5"), TableSpec(*CATCHES.columns), sum=True)
    capped = TableSpec(CATCHES.columns[0], Column("catch", "", "t", maximum=5), key=("year",))
    assert "added to it, it must be at most 5 t" in files.refusal(text("Year,Catch|1,3|1,4"), capped, sum=True)


def test_a_dataframe_is_not_told_to_paste_options():
    with pytest.raises(InputError, match="mend the DataFrame, or give a file"):
        CATCHES.read(pd.DataFrame({"year": 1, "gear": ["a", "b"], "catch": [1, 2]}))


@pytest.mark.parametrize(
    ("header", "tonnes"),
    [
        ("Pounds", POUND),
        ("LANDED_WEIGHT_LBS", POUND),
        ("CatchKg", 0.001),
        ("Catch ('000 lb)", 1000 * POUND),
        ("Catch (1,000 pounds)", 1000 * POUND),
        ("Pounds landed (thousands)", 1000 * POUND),
        ("Millions of pounds", 1e6 * POUND),
        ("Catch (kt)", 1000),
        ("Catch (t x 1000)", 1000),
        ("Catch (thousands)", 1000),
        ("Short tons", 0.90718474),
    ],
)
def test_a_header_with_another_unit_gets_a_warning_whose_line_converts_it(files, header, tonnes):
    rows, columns = f'Year,"{header}"\n1991,2\n', {"catch": header}
    (warning,) = files.read(rows, columns=columns).notes
    table = files.read(rows, columns=columns, **quoted_options(warning)[0])
    assert (catches(table), table.notes) == (pytest.approx({1991: 2 * tonnes}, rel=1e-14), ())


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        ("Year,Catch|,(lb)|1,1", {}, "the header says lb"),
        ("Year,Unit,Catch|1,kg,1", {}, "column 'Unit' says kg"),
        ("Landings in pounds|Year,Catch|1,1", {}, "a title or a note says lb"),
        ("Year,Catch|1,1||Note: weights are in kilograms", {}, "a title or a note says kg"),
        ("Year,Catch|,tons|1,1", {}, "if they are metric"),
        ("Year,Catch|,(t)|1,1", {"units": {"catch": "lb"}}, "read as lb, but the header says t"),
        ("Year,Dollars|1,1", {"columns": {"catch": "Dollars"}}, "check that it is the right column"),
    ],
)
def test_a_unit_is_noticed_wherever_the_file_names_it(files, rows, options, words):
    assert words in files.read(text(rows), **options).notes[0]


@pytest.mark.parametrize("header", ["Catch (mt)", "Metric Tons", "ROUND_WEIGHT_MTONS", "Pound net", "Trawl"])
def test_tonnes_by_any_name_get_no_warning(files, header):
    assert files.read(f"Year,{header}\n1,1\n", columns={"catch": header}).notes == ()


def test_prices_convert_the_other_way_and_bounds_hold_in_our_unit(files):
    table = files.read("period,harvest,price\n1,1,1\n", MARKET, units={"harvest": "kg", "price": "$/kg"})
    assert table.frame.loc[0].tolist() == pytest.approx([1, 1 / 0.45359237, 0.45359237])
    capped = TableSpec(Column("catch", "", "t", maximum=5))
    assert files.read("catch\n4000\n", capped, units={"catch": "kg"}).frame["catch"][0] == 4


@pytest.mark.parametrize("code", ["*", "Conf.", "CONFIDENTIAL", "(C)", "0 c", "-9999", "−9999", "-999.0", -9999])
def test_a_code_for_withheld_data_is_never_a_number(files, code):
    for write in WRITERS[:2]:
        contents = write([["year", "catch"], [1, 2.5], [2, code]])
        table = files.advised(contents)
        assert (catches(table), table.reading()["cells_withheld"]) == ({1: 2.5, 2: 0}, 1)
        assert "lower bound" in table.notes[0]


def test_what_is_withheld_may_stay_unknown_and_a_price_is_never_zero(files):
    rows = text("period,port,harvest,price|1,A,5,-9999|1,B,*,|2,A,3,2|2,B,4,2")
    unknown = files.advised(rows, MARKET).frame
    np.testing.assert_array_equal(unknown[["harvest", "price"]], [[np.nan, np.nan], [7, 2]])
    at_least = files.read(rows, MARKET, sum=True, withheld="zero").frame
    np.testing.assert_array_equal(at_least[["harvest", "price"]], [[5, np.nan], [7, 2]])
    some_known = files.read(rows.replace("*,", "*,3"), MARKET, sum=True, withheld="zero").frame
    assert some_known["price"].tolist() == [3, 2]


def test_periods_from_seasons_or_from_year_and_month(files):
    def periods(table):
        return [str(period)[:7] for period in table.frame["period"]]

    assert periods(files.read(text("period,harvest|2000-01,1|2001-02,2"), MARKET)) == ["2000.0", "2001.0"]
    assert periods(files.read(text("period,harvest|2001-02,1|2001-03,2"), MARKET)) == ["2001-02", "2001-03"]
    assert periods(files.advised(text("Year,Month,Harvest|1991,Dec,1|1992,1,2"), MARKET)) == ["1991-12", "1992-01"]


def test_the_rest_of_the_file_may_show_that_commas_part_thousands(files):
    rows = text('Year,Catch,Dollars|1991,"552,084","1,104,168"')
    assert catches(files.read(rows)) == {1991: 552_084}
    assert "`decimal: point`" in files.refusal(rows + '\n1992,5,"2,5"')


@st.composite
def agency_tables(draw):
    """A known history, hidden among other species, states, totals and units, and laid out long or wide."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    years = range(1990, 1990 + draw(st.integers(3, 5)))
    states = ["North", "South", "R&R"][: draw(st.integers(2, 3))]
    unit, tonnes = draw(st.sampled_from([("t", 1), ("lb", POUND), ("kg", 0.001), ("1000 t", 1000)]))
    spell = draw(st.sampled_from([int, lambda year: f"{year}/{(year + 1) % 100}"]))
    total = draw(st.sampled_from([[], ["Total"], ["Coast"]]))
    weights = {name: random.integers(100, 10**5, (len(states), len(years))) for name in ("COD", "HAKE")}
    series = [
        (name, state, amounts.tolist())
        for name, by_state in weights.items()
        for state, amounts in zip(states + total, [*by_state, by_state.sum(axis=0)], strict=False)
    ]
    if draw(st.booleans()):
        rows = [["Species", "State", "Unit", *map(spell, years)]]
        rows += [[name, state, unit, *amounts] for name, state, amounts in series]
    else:
        rows = [["Year", "Species", "State", "Landings", "Value"], ["", "", "", f"({unit})", "($)"]]
        for name, state, amounts in series:
            rows += [[spell(year), name, state, one, 3 * one] for year, one in zip(years, amounts, strict=True)]
    title, footer = draw(st.sampled_from([([], []), ([["Landings by state"], []], [[], ["Source: nowhere"]])]))
    return [*title, *rows, *footer], dict(zip(years, weights["COD"].sum(axis=0) * tonnes, strict=True))


@pytest.mark.slow
@settings(max_examples=16)
@given(agency_tables(), st.sampled_from(WRITERS))
def test_any_mixture_in_any_format_comes_right_by_one_paste(files, table_and_truth, write):
    rows, truth = table_and_truth
    assert catches(files.advised(write(rows))) == pytest.approx(truth, rel=1e-12)


def test_a_sum_does_not_depend_on_the_order_of_the_rows(files):
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"year": random.integers(0, 5, 500), "catch": random.lognormal(0, 5, 500)})
    first, second = (files.read(rows.to_csv(index=False), sum=True) for rows in (frame, frame[::-1]))
    assert first.digest == second.digest
    assert catches(first) == pytest.approx(frame.groupby("year")["catch"].sum().to_dict(), rel=1e-12)
