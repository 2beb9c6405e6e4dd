"""Nothing that the reader says quotes a confidential table."""

import json
import traceback
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishsim.core.columns import Column
from fishsim.core.errors import InputError
from fishsim.runner.plan.frozen import Frozen
from fishsim.runner.plan.study import prepare
from fishsim.tables import TableSpec
from tests.support import config_of, invoke
from tests.tables.support import WRITERS, as_xml, workbook

SALES = TableSpec(
    Column("year", "", kind="integer"),
    Column("catch", "", "t", minimum=0),
    Column("day", "", kind="date", required=False),
    Column("grade", "", kind="text", choices=("zqa", "large"), required=False),
    key=("year",),
    confidential=True,
)
# Each holds one of the marks, which nothing in the spec or the options does.
MARKS = ("zqx", "zqb", "777")
SECRETS = ["ZQX", "ZQB", "ZQX total", "ZQX.a", "-777", "7,777", "777.5", "777 t", "<777", "1777", "3/4/1777", "", "*"]
HEADERS = ["day", "grade", "ZQX species", "ZQX Area", "catch ZQX", "days ZQX", "ZQX flag", "1777", "ZQX (lb)", ""]
OPTIONS = [
    {},
    {"sum": True},
    {"sum": True, "withheld": "zero"},
    {"across": "year"},
    {"where": {"#3": "zq"}},
    {"except": {"zq area": "a"}},
    {"columns": {"catch": ["catch", "zq"]}},
    {"sheet": "zq"},
]


def said(read):
    """All that a user could be shown, with --debug too."""
    try:
        table = read()
    except InputError as error:
        causes = traceback.format_exception_only(error.__cause__) if error.__cause__ else []
        return " ".join([str(error), *causes]).lower()
    return (" ".join(table.notes) + json.dumps(table.reading())).lower()


@pytest.mark.slow
@settings(max_examples=150)
@given(st.data(), st.sampled_from(OPTIONS), st.sampled_from([WRITERS[0], as_xml]))
def test_no_message_quotes_a_cell_or_a_header(files, data, options, write):
    header = ["year", "catch", *data.draw(st.lists(st.sampled_from(HEADERS), min_size=2, max_size=2))]
    secret = st.sampled_from(SECRETS)
    row = st.tuples(st.just("1777") | secret, st.just("777") | secret, secret, secret)
    rows = data.draw(st.lists(row, min_size=1, max_size=4))
    contents = write(data.draw(st.sampled_from([[header, *rows], [header, *rows], rows])))
    words = said(lambda: files.read(contents, SALES, **options))
    assert not any(mark in words for mark in MARKS), words


@pytest.mark.parametrize(
    ("contents", "options", "words"),
    [
        ("year,catch,ZQX\n1777,1,ZQX\n1777,2,ZQB\n1777,3,ZQX total\n", {"sum": True}, "leave them out by '#3'"),
        ("year,catch,ZQX species\n1777,1,ZQX\n1777,2,ZQB\n", {}, "keep one value of '#3'"),
        ("year,catch,grade\n1,1,zqb\n", {}, "allowed: zqa, large"),
        ("year,catch,days ZQX,dayZ\n1,1,1,1\n", {}, "column '#4' was not read"),
        (workbook(ZQX=[["year", "catch"], [1, 1]], ZQB=[["year", "catch"], [1, 1]]), {}, "sheets #1 and #2"),
        (as_xml([["year"]]).replace("<Row>", '<Row ss:Index="ZQX">'), {}, "cannot read this"),
    ],
    ids=range(6),
)
def test_advice_goes_by_numbers(files, contents, options, words):
    message = said(lambda: files.read(contents, SALES, **options))
    assert words in message
    assert not any(mark in message for mark in MARKS)


def test_records_passed_from_python_are_not_quoted():
    for given_records in (pd.DataFrame({"ZQX": [777]}), [{"year": 1777}]):
        message = said(lambda: SALES.read(given_records))  # noqa: B023
        assert "but" in message or "missing" in message
        assert not any(mark in message for mark in MARKS)


def test_tickets_with_no_header():
    tickets = Path(__file__).parent / "cases" / "tickets_without_header.csv"
    done = invoke("validate", "dungeness_fleet_fit", f"--set=tickets={tickets}")
    assert done.returncode == 2
    assert "seems to have no header" in done.stderr
    assert not any(cell in done.stderr for cell in ("ZQ", "2007", "7549", "3737"))


def test_only_counts_are_shown_and_the_options_are_frozen(tmp_path):
    sales = config_of("crab_demand_fit").data.frame.assign(dealer="ZQX")
    pd.concat([sales, sales[:5].assign(dealer="Total")]).to_csv(path := tmp_path / "sales.csv", index=False)
    data = {"path": str(path), "except": {"dealer": "Total"}}
    shown = invoke("validate", "crab_demand_fit", "--show", f"--set=data={json.dumps(data)}").stdout
    assert f"{len(sales):,} rows kept, 5 left out" in shown
    assert str(sales["date"][0].date()) not in shown

    frozen = Frozen(prepare({"experiment": "crab_demand_fit", "data": data}))
    (config := tmp_path / "config.yaml").write_text(frozen.text(), encoding="utf-8")
    assert Frozen(prepare(config)).fingerprint == frozen.fingerprint
