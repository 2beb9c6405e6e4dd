"""Landings tables in the shapes that agencies publish, from the file to the run folder."""

import csv
import json
from pathlib import Path

import pandas as pd
import pytest

import fishsim
from fishsim.tables import TableSpec
from tests.support import config_of, invoke, refusal
from tests.tables.support import CATCHES, WRITERS, pasted

CASES = Path(__file__).parent / "cases"
HISTORY = TableSpec(*CATCHES.columns[:2], key=("year",))
SUM = {"sum": True}
POUNDS = {"columns": {"catch": "Pounds"}, "units": {"catch": "lb"}}
OPTIONS = {
    "binary_xls": {},
    "column_per_fleet": {"columns": {"catch": ["Trawl", "Line", "Sport"]}},
    "column_per_year": {"across": "year", "where": {"Species": "AAX", "Area": 9.1}} | SUM,
    "confidential": {"withheld": "zero"} | SUM,
    "confidential_whole_year": {"withheld": "zero"},
    "footer": {},
    "long_species_states_pounds": {"where": {"Species Name": "SNAPPER, AMBER"}} | POUNDS | SUM,
    "pounds_one_row_a_year": POUNDS,
    "row_per_gear": SUM,
    "seasons": {"columns": {"year": "Season"}},
    "subtotals": {"except": {"Gear": "Total"}} | SUM,
    "two_row_header": {"columns": {"catch": ["North Tonnes", "South Tonnes"]}},
    "units_row": {"columns": {"catch": "Landings"}},
    "xml_as_pacfin_writes_it": {"columns": {"catch": "TOTAL Weight (t)"}, "where": {"Species": "AMBER SNAPPER"}},
    "year_and_month": SUM,
}


def path_of(case):
    return str(next((CASES / case).glob("landings.*")))


def history(case, options):
    return config_of("dbsra", {"catch_history": {"path": path_of(case)} | options}).catch_history


def assert_expected(case, table):
    expected = pd.read_csv(CASES / case / "expected.csv", dtype={"catch": float})
    pd.testing.assert_frame_equal(table.frame, expected, rtol=0, atol=1e-6)


@pytest.mark.parametrize("case", OPTIONS)
def test_each_shape_gives_its_history_and_no_false_alarm(case):
    table = history(case, OPTIONS[case])
    assert_expected(case, table)
    assert not [note for note in table.notes if "twice" in note or "`units" in note]


@pytest.mark.parametrize("case", [case for case, options in OPTIONS.items() if options])
def test_pasting_the_advice_once_gives_the_same(case):
    message = refusal({"experiment": "dbsra"}, {"catch_history": path_of(case)})
    assert_expected(case, history(case, pasted(message)))


def typed(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


@pytest.mark.parametrize("case", [case for case in OPTIONS if path_of(case).endswith(".csv")])
def test_each_shape_in_every_kind_of_workbook(files, case):
    lines = Path(path_of(case)).read_text(encoding="utf-8").splitlines()
    rows = [[typed(cell) for cell in row] for row in csv.reader(lines)]
    for write in WRITERS[1:]:
        assert_expected(case, files.read(write(rows), HISTORY, **OPTIONS[case]))


@pytest.mark.parametrize("case", ["column_per_fleet", "column_per_year", "long_species_states_pounds", "row_per_gear"])
def test_shapes_in_parquet(files, case):
    assert_expected(case, files.read(pd.read_csv(path_of(case)).to_parquet(), **OPTIONS[case]))


@pytest.mark.parametrize("row", ["", "1995,\n", "1995,-\n"])
def test_a_missing_year_is_refused_with_advice_that_leads_out(files, row):
    text = Path(path_of("missing_year")).read_text(encoding="utf-8")
    message = refusal({"experiment": "dbsra"}, {"catch_history": str(files.write(text + row))})
    assert " 0 if " in message
    assert "delete" not in message and "leave" not in message
    assert_expected("missing_year", files.read(text + "1995,0\n"))


@pytest.mark.slow
def test_what_was_read_is_shown_and_recorded_and_the_frozen_config_runs_again(tmp_path):
    case = "long_species_states_pounds"
    options = {"path": path_of(case)} | OPTIONS[case]
    rows = pd.read_csv(path_of(case))
    kept = rows[rows["Species Name"] == "SNAPPER, AMBER"]
    summed = kept["Year"].duplicated(keep=False).sum()

    shown = " ".join(invoke("validate", "dbsra", "--show", f"--set=catch_history={json.dumps(options)}").stdout.split())
    assert f"{len(kept)} rows kept, {len(rows) - len(kept)} left out and {summed} summed" in shown
    assert "catch from Pounds (in lb, converted to t)" in shown
    assert "1991 359.955029" in shown

    config = {"experiment": "dbsra", "draws": 200, "catch_history": options}
    first = fishsim.run(config, out=tmp_path / "first", report=False, jobs=1)
    frozen = invoke("validate", tmp_path / "first" / "config.yaml").stdout
    assert first.manifest["fingerprint"] in frozen


def test_the_readers_warnings_reach_the_run():
    def warnings(case, **options):
        table = json.dumps({"path": path_of(case)} | options)
        done = invoke("validate", "dbsra", f"--set=catch_history={table}")
        assert done.returncode == 0
        return done.stderr

    assert "`units: {catch: lb}`" in warnings("pounds_one_row_a_year", columns={"catch": "Pounds"})
    assert "lower bound" in warnings("confidential_whole_year", withheld="zero")


def test_except_is_spelt_so_in_the_schema_in_set_and_in_a_dump():
    properties = json.loads(invoke("schema", "dbsra").stdout)["$defs"]["TableSource"]["properties"]
    assert "except" in properties and "except_" not in properties
    changes = {"catch_history": path_of("subtotals"), "catch_history.except.Gear": "Total", "catch_history.sum": True}
    table = config_of("dbsra", changes).catch_history
    assert_expected("subtotals", table)
    assert table.reading()["options"] == OPTIONS["subtotals"]
    assert CATCHES.read(table.source.model_dump()).digest == table.digest
