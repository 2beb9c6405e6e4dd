"""Paths, refusals, locks and limits in states that other tools' users have met."""

import errno
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fishsim
from fishsim.runner.backends import machine, work
from fishsim.runner.plan.study import Study, prepare
from fishsim.runner.store import locks
from tests.support import assert_same_tables, invoke, refusal

RUN = ["run", "toy", "--no-report"]


def test_a_tilde_is_the_home_folder(monkeypatch, tmp_path):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    (tmp_path / "weights.csv").write_text("name,value\ncod,2\n")
    (tmp_path / "c.yaml").write_text("extends: ~/study/toy.yaml\nweights: ~/weights.csv")
    assert invoke("init", "toy", "~/study").returncode == 0
    assert invoke(*RUN, "--out=~/first").returncode == 0
    for command in (["show"], ["merge", "--no-report"], ["validate", "toy", "--reuse"]):
        assert invoke(*command, "~/first").returncode == 0
    fishsim.run("~/c.yaml", out="~/second", report=False)
    assert fishsim.load("~/second").folder == tmp_path / "second"
    assert not list(Path().iterdir())


@pytest.mark.parametrize("name", ["run-18:50", "s3:bucket", "My%20Study", "a[1]*", "~old", "é #1?"])
def test_any_name_is_an_ordinary_folder(name, run):
    if os.name == "nt" and set(name) & set(":*?"):
        pytest.skip("Windows allows no such name")
    Path("weights.csv").write_text("name,value\ncod,2\n")
    assert invoke(*RUN, "--set", "weights=weights.csv", "--set", "replicates=2", "--out", name).returncode == 0
    assert_same_tables(run(f"{name}/config.yaml", reuse=name), fishsim.load(name))


@pytest.mark.parametrize("kind", [pd.Series, pd.Index, np.array, tuple, set, iter, pd.array])
def test_any_sequence_can_be_swept(kind):
    study = prepare("toy", vary={"seed": kind([1, 2])})
    assert [study.config(cell).seed for cell in range(study.cells)] == [1, 2]


@pytest.mark.parametrize(
    "arguments",
    [
        {"config": None},
        {"overrides": ["seed"]},
        {"vary": {1: [2]}},
        {"vary": {"seed": pd.DataFrame({"a": [1]})}},
        {"vary": {"scale": [object()]}},
        {"jobs": "two"},
        {"out": 5},
        {"seed": "one"},
    ],
)
def test_a_wrong_argument_from_python_is_bad_input(arguments):
    with pytest.raises(fishsim.InputError):
        fishsim.run(**{"config": "toy"} | arguments)


@pytest.mark.parametrize(
    ("overrides", "vary"),
    [
        ({"drawz": 5}, {"seed": "1:999999:1"}),
        ({}, {"draws": [1, 0], "seed": "1:400000:1"}),
        ({}, {"draws": "99999:0:-1"}),
    ],
)
def test_a_huge_sweep_is_refused_after_a_few_cells(overrides, vary, monkeypatch):
    checked, validate = [], Study._validate
    monkeypatch.setattr(Study, "_validate", lambda study, cell: checked.append(cell) or validate(study, cell))
    assert "draw" in refusal("toy", overrides, vary)
    assert len(checked) < 300


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (["toy", "--vary", "seed=0:1e9999:1"], "too many cells"),
        (["toy", "--vary", "seed=0:9e999999:1e-999999"], "too many cells"),
        (["toy", "--vary", "scale=1e9999:1e9999:1"], "too large"),
        (["dungeness"], "did you mean 'dungeness_"),
        (["empty.yaml"], "line 1: experiment: is empty"),
        (["x" * 5000 + ".yaml"], "check the path"),
    ],
)
def test_refusal_names_a_remedy(line, words):
    Path("empty.yaml").write_text("experiment:\n")
    done = invoke("validate", *line)
    assert (done.returncode, words in done.stderr) == (2, True), done.stderr


def test_a_failure_shows_as_it_happens(control, monkeypatch):
    monkeypatch.setattr("fishsim.report.progress._LOG_SECONDS", 0)
    control.order("fail-0")
    lines = invoke(*RUN).stderr.splitlines()
    assert lines[0] == "Failed, while the rest goes on: task 0: ZeroDivisionError: told to fail"
    assert lines[1].startswith("1 of 6 tasks done, 1 failed, about")


def test_other_versions_on_a_worker_are_recorded(monkeypatch, run):
    theirs = work.package_versions() | {"numpy": "1.26.4"}
    monkeypatch.setattr(work, "package_versions", lambda: theirs)
    results = run("toy")
    assert results.manifest["worker_versions"] == [theirs]
    assert "other versions: numpy 1.26.4" in results.warnings[0]


@pytest.mark.parametrize(
    ("group", "folder", "name"),
    [("0::/slurm/job/step", "", "memory.max"), ("4:memory:/slurm/job/step", "memory", "memory.limit_in_bytes")],
)
def test_memory_is_the_jobs_own_limit(group, folder, name, monkeypatch, tmp_path):
    top = tmp_path / folder
    (top / "slurm/job/step").mkdir(parents=True)
    (top / "slurm/job/step" / name).write_text("max\n")
    (top / "slurm/job" / name).write_text("2000000000\n")
    (tmp_path / "own").write_text(f"3:cpu:/\n{group}\n")
    monkeypatch.setattr(machine, "CGROUPS", tmp_path)
    monkeypatch.setattr(machine, "OWN_GROUPS", tmp_path / "own")
    assert machine.granted_bytes() == 2e9
    monkeypatch.setenv("SLURM_MEM_PER_CPU", "500")
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", "2")
    assert machine.granted_bytes() == 1000 * 2**20


@pytest.mark.parametrize(("code", "left_behind"), [(errno.ENOSYS, "run.lock"), (errno.ENOLCK, "door")])
def test_without_flock_a_stale_lock_is_named(code, left_behind, monkeypatch):
    def flock(*arguments):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)
    monkeypatch.setattr(locks, "DOOR_SECONDS", 0.1)
    lock = Path("out/.locks", left_behind)
    lock.parent.mkdir(parents=True)
    lock.write_text("1\nanother-node\n")
    done = invoke(*RUN, "--out", "out")
    assert (done.returncode, f"remove {lock}" in done.stderr) == (2, True), done.stderr
    lock.unlink()
    assert invoke(*RUN, "--out", "out").returncode == 0
