"""Same config, same numbers: whatever the workers, the back end, the shards or the rest of the sweep."""

import json
import os
import shutil
from pathlib import Path

import duckdb
import pandas as pd
import pyarrow.parquet as pq
import pytest

import fishsim
from fishsim.core.experiment import Cost
from fishsim.core.streams import Streams
from fishsim.runner.backends.machine import default_workers
from tests.support import assert_same_tables, command, invoke

VARY = {"scale": [1, 2, 3], "spread": [{"high": 1}, {"low": 1, "high": 5}]}
SWEEP = ["sweep", "toy", "--vary", "scale=1:3:1", "--vary", "spread={high: 1},{low: 1, high: 5}", "--no-report"]


def test_streams_depend_on_seed_replicate_and_name_alone():
    keys = [(seed, name, replicate) for seed in (0, 1) for name in ("growth", "recruitment") for replicate in (0, 1)]
    draws = [[Streams(seed).generator(name, replicate).random() for seed, name, replicate in keys] for _ in "ab"]
    assert draws[0] == draws[1]
    assert len(set(draws[0])) == len(keys)


def test_cells_share_random_numbers_and_equal_lone_runs(run):
    sweep = run("toy", vary=VARY)
    draws = sweep.results["draws"]
    assert list(draws) == ["cell", "scale", "spread", "replicate", "name", "value"]
    assert draws.query("cell == 2")["value"].tolist() == (2 * draws.query("cell == 0")["value"]).tolist()
    alone = run("toy", {"scale": 3, "spread.low": 1, "spread.high": 5})
    assert draws.query("cell == 5")["value"].tolist() == alone.results["draws"]["value"].tolist()
    assert sweep.summary["cells"]["finding"].iloc[5] == alone.finding


def test_more_replicates_leave_the_first_ones(run):
    few, many = (run("toy", {"replicates": count}).results["draws"] for count in (5, 300))
    pd.testing.assert_frame_equal(many.head(len(few)), few, check_exact=True)


def test_other_tools_read_a_results_folder_as_one_table(run):
    sweep = run("toy", {"replicates": 50}, vary=VARY)
    folder = sweep.folder / "results" / "draws"
    pd.testing.assert_frame_equal(pd.read_parquet(folder), sweep.results["draws"])
    assert duckdb.sql(f"select value from '{folder}/*.parquet'").df().equals(sweep.results["draws"][["value"]])
    assert json.loads(pq.read_schema(next(folder.iterdir())).metadata[b"units"]) == {"value": "t"}


def test_a_sweep_over_tables_runs_again_from_its_folder_alone(run):
    for name, value in (("a.csv", 1), ("b.csv", 10)):
        Path(name).write_text(f"name,value\ncod,{value}\n")
    sweep = run("toy", vary={"weights": ["a.csv", "b.csv", None]})
    assert sweep.summary["cells"]["value"].diff().tolist()[1:] == pytest.approx([9, -10])
    Path("a.csv").unlink()
    assert_same_tables(run(sweep.folder / "config.yaml"), sweep)


@pytest.mark.slow
def test_two_workers_with_one_thread_each(run, control):
    assert command(*SWEEP, "--out", "two", "--jobs", 2, env={"OMP_NUM_THREADS": "8"}).returncode == 0
    assert {threads for _, _, threads in control.log()} == {"1"}
    assert_same_tables(fishsim.load("two"), run("toy", vary=VARY))


def test_shards_merge_into_the_same_tables(run):
    for shard in ("3/4", "0/4"):
        assert invoke(*SWEEP, "--out", "shared", "--shard", shard).returncode == 0
    early = invoke("merge", "shared")
    assert (early.returncode, "1/4 and 2/4" in early.stderr) == (1, True)
    assert invoke("show", "shared").returncode == 1
    for shard in ("1/4", "2/4"):
        invoke(*SWEEP, "--out", "shared", "--shard", shard)
    assert invoke("merge", "shared", "--no-report").returncode == 0
    assert_same_tables(fishsim.load("shared"), run("toy", vary=VARY))


@pytest.mark.slow
def test_shards_run_at_once_in_one_folder(run, control):
    shards = [control.start(*SWEEP, "--out", "shared", "--shard", f"{index}/3") for index in range(3)]
    assert [shard.wait(180) for shard in shards] == [0, 0, 0]
    assert len(control.started()) == 36
    assert invoke("merge", "shared", "--no-report").returncode == 0
    assert_same_tables(fishsim.load("shared"), run("toy", vary=VARY))


def test_foreign_shards_are_refused():
    invoke(*SWEEP, "--out", "ours", "--shard", "0/2")
    assert invoke(*SWEEP, "--out", "ours", "--shard", "1/2", "--seed", 2).returncode == 2
    invoke(*SWEEP, "--out", "theirs", "--shard", "1/2", "--seed", 2)
    for name in ("parts", "results", "shards"):
        shutil.copytree(Path("theirs", name), Path("ours", name), dirs_exist_ok=True)
    done = invoke("merge", "ours")
    assert (done.returncode, "foreign shards" in done.stderr) == (2, True)
    assert not Path("ours/summary").exists()


def test_default_workers_follow_slurm(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    assert default_workers(Cost()) == 1


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="only Linux has an affinity mask")
def test_default_workers_follow_the_affinity_mask():
    granted = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(granted)})
    try:
        assert default_workers(Cost()) == 1
    finally:
        os.sched_setaffinity(0, granted)


def test_a_tiny_run_starts_no_workers(control):
    invoke("run", "toy", "--no-report")
    assert {process for _, process, _ in control.log()} == {str(os.getpid())}
