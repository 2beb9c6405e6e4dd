"""--reuse computes only the new cells, and gives what a fresh run gives."""

import json
from pathlib import Path

import pytest

import fishsim
from tests.support import ROOT, assert_same_tables, invoke

# 70 replicates a cell: the two runs cut their parts in different places, and parts straddle cells.
SWEEP = ["sweep", "toy", "--set", "replicates=70", "--no-report", "--jobs", 1]
SMALL = ["sweep", "toy", "--set", "replicates=2", "--no-report", "--jobs", 1]


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.slow
def test_one_more_value_costs_one_cell(control):
    invoke(*SWEEP, "--vary", "scale=1,2", "--out", "first")
    before = files_in("first")
    control.reset()
    planned = invoke("validate", "toy", "--set", "replicates=70", "--vary", "scale=2,1.5,1,1", "--reuse", "first")
    done = invoke(*SWEEP, "--vary", "scale=2,1.5,1,1", "--out", "second", "--reuse", "first")
    assert "Reusing 3 of 4 cells from first." in planned.stdout
    assert "Reusing 3 of 4 cells from first." in done.stderr
    assert control.started() == list(range(70))
    assert files_in("first") == before
    invoke(*SWEEP, "--vary", "scale=2,1.5,1,1", "--out", "fresh")
    for folder in ("results", "summary", "parts"):
        assert files_in(f"second/{folder}") == files_in(f"fresh/{folder}")


def test_a_lone_run_a_case_and_shards_reuse_too(control, run):
    lone = run("toy", {"scale": 2})
    Path("cases.yaml").write_text("experiment: toy\ncases: {double: {scale: 2.0}, base: {}}")
    control.reset()
    for shard in ("0/2", "1/2"):
        assert invoke("run", "cases.yaml", "--out", "out", "--shard", shard, "--reuse", lone.folder).returncode == 0
    assert invoke("merge", "out", "--no-report").returncode == 0
    assert sorted(control.started()) == list(range(6))
    assert_same_tables(fishsim.load("out"), run("cases.yaml"))
    assert_same_tables(run("toy", {"scale": 2}, reuse="out"), lone)


def test_failed_damaged_and_changed_cells_are_computed_again(control, run):
    Path("weights.csv").write_text("name,value\ncod,1\n")
    line = [*SMALL, "--set", "weights=weights.csv", "--vary", "scale=1,13,2"]
    invoke(*line, "--out", "first")
    Path("first/results/draws/part-00000.parquet").write_bytes(b"damaged")
    assert "Reusing 1 of 3" in invoke(*line, "--out", "second", "--reuse", "first").stderr
    Path("weights.csv").write_text("name,value\ncod,2\n")
    assert "Reusing 0 of 3" in invoke(*line, "--out", "third", "--reuse", "first").stderr


@pytest.mark.parametrize(
    ("change", "words"), [({"code_hash": "0"}, "other code"), ({"versions": {"numpy": "1"}}, "other versions")]
)
def test_other_code_is_not_reused(change, words, run):
    manifest = run("toy").folder / "manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | change))
    plan = " ".join(invoke("validate", "toy", "--reuse", manifest.parent).stdout.split())
    assert ("Reusing 0 of 1" in plan, words in plan) == (True, True)


def test_a_release_1_folder_gives_no_cell_and_says_why():
    plan = invoke("validate", "dungeness_closure", "--reuse", ROOT / "tests" / "format_1").stdout
    assert "computed by other code" in " ".join(plan.split())


def test_the_earlier_folder_cannot_be_the_new_one():
    invoke(*SMALL, "--vary", "scale=1", "--out", "first")
    done = invoke(*SMALL, "--vary", "scale=1,2", "--out", "first", "--reuse", "first", "--force")
    assert (done.returncode, "another --out" in done.stderr) == (2, True)
    assert invoke(*SMALL, "--vary", "scale=1", "--reuse", "nowhere").returncode == 2
