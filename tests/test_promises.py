"""What a release stored still opens, and what it named still exists. Never rewrite tests/format_1/ to pass these."""

import json
import shutil

import pandas as pd
import pytest

import fishsim
from fishsim.runner import registry
from tests.support import ROOT, invoke
from tools.public_names import RECORD, public_names

STORED = ROOT / "tests" / "format_1"


def test_format_1_opens_whole():
    run = fishsim.load(STORED)
    assert (run.status, run.manifest["format_version"]) == ("complete", 1)
    assert set(run.results) == {path.name for path in (STORED / "results").iterdir()}
    assert set(run.summary) == {path.stem for path in (STORED / "summary").iterdir()}
    for name, table in run.results.items():
        pd.testing.assert_frame_equal(table, pd.read_parquet(STORED / "results" / name))
    for name, table in run.summary.items():
        pd.testing.assert_frame_equal(table, pd.read_parquet(STORED / "summary" / f"{name}.parquet"))


@pytest.mark.slow
def test_format_1_is_shown_reported_and_run_again(tmp_path, run):
    folder = shutil.copytree(STORED, tmp_path / "stored")
    assert fishsim.load(folder).finding in " ".join(invoke("show", folder).stdout.split())
    assert invoke("report", folder).returncode == 0
    assert (folder / "figures" / "profit_change.png").exists()
    stored, again = fishsim.load(folder).summary["closures"], run(folder / "config.yaml").summary["closures"]
    pd.testing.assert_frame_equal(again[stored.columns], stored, rtol=1e-9)


@pytest.mark.parametrize("name", registry.names())
def test_no_released_key_or_column_is_gone(name):
    now, recorded = public_names(name), json.loads(RECORD.read_text(encoding="utf-8")).get(name, {})
    for group, names in recorded.items():
        assert set(names.split()) <= set(now.get(group, "").split()), f"{name} has lost part of {group}"
    assert now == recorded, "record the new names with `make generate`"
