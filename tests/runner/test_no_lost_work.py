"""A run that is stopped, damaged or partly failed goes on from there, and ends as an unbroken run does."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import fishsim
from tests.support import assert_same_tables, command, invoke

RUN = ["run", "toy", "--out", "out", "--no-report"]
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


def saved_parts():
    return len(list(Path("out/parts").glob("part-*.json")))


def is_gone(process_id):
    try:
        return psutil.Process(process_id).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def finishes(control, run):
    """Lifts every fault, runs the same command again, and returns the replicates that it had to compute."""

    def finish():
        control.reset()
        done = invoke(*RUN)
        assert done.returncode == 0, done.stderr
        computed = control.started()
        assert_same_tables(fishsim.load("out"), run("toy"))
        assert not list(Path("out").rglob("*.tmp"))
        return computed

    return finish


@pytest.mark.slow
@posix
@pytest.mark.parametrize(
    ("name", "jobs", "status"), [("SIGINT", 1, 130), ("SIGINT", 2, 130), ("SIGTERM", 2, 143), ("SIGKILL", 2, -9)]
)
def test_killed_run_goes_on(name, jobs, status, control, finishes):
    control.order("wait-4", "wait-5")
    process = control.start(*RUN, "--jobs", str(jobs))
    control.until(lambda: saved_parts() == 4 and 4 in control.started())
    (os.killpg if name == "SIGINT" else os.kill)(process.pid, getattr(signal, name))  # Ctrl-C reaches the whole group
    assert process.wait(120) == status
    control.until(lambda: all(is_gone(int(worker)) for _, worker, _ in control.log()))
    assert "Traceback" not in process.communicate()[1]
    with pytest.raises(fishsim.RunError, match="not finished"):
        fishsim.load("out")
    assert finishes() == [4, 5]


def test_worker_whose_parent_died_while_it_started_leaves_quietly():
    with subprocess.Popen([sys.executable, "-c", ""]) as parent:
        parent.wait()
    start = (
        f"from fishsim.runner.backends.local import _start_worker, time; _start_worker({parent.pid}); time.sleep(60)"
    )
    worker = subprocess.run([sys.executable, "-c", start], capture_output=True, text=True)
    assert (worker.returncode, worker.stderr) == (1, "")


@pytest.mark.slow
def test_dead_worker_is_replaced(control, finishes):
    control.order("die-once-2")
    assert command(*RUN, "--jobs", 2).returncode == 0
    assert control.started().count(2) == 2
    assert finishes() == []


@pytest.mark.slow
def test_task_that_kills_every_worker_fails_alone(control, finishes):
    control.order("die-2")
    done = command(*RUN, "--jobs", 2)
    assert (done.returncode, "task 2: the worker died" in done.stderr) == (1, True)
    assert finishes() == [2]


@pytest.mark.slow
@posix
def test_full_disk(run):
    def fill_disk():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    sweep = [*RUN, "--vary", "draws=3,5000"]  # the second cell's parts are too large to write
    done = command(*sweep, preexec_fn=fill_disk)
    assert (done.returncode, "Cannot save the run" in done.stderr, saved_parts()) == (1, True, 6)
    assert "Resuming: 6 of 12" in invoke(*sweep).stderr
    assert_same_tables(fishsim.load("out"), run("toy", vary={"draws": [3, 5000]}))


DAMAGE = {
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:100]),
    "one byte changed": lambda path: path.write_bytes(path.read_bytes().replace(b"1", b"2", 1).replace(b"f", b"e", 1)),
    "empty": lambda path: path.write_bytes(b""),
    "gone": Path.unlink,
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize(
    ("file", "computed"),
    [
        ("results/draws/part-00003.parquet", [3]),
        ("parts/part-00003.json", [3]),
        ("summary/means.parquet", []),
        ("config.yaml", []),
    ],
)
def test_damage_is_noticed_and_mended(file, computed, damage, control, finishes):
    invoke(*RUN)
    whole = Path("out", file).read_bytes()
    DAMAGE[damage](Path("out", file))
    if file.endswith(".parquet"):
        loaded = fishsim.load("out")
        with pytest.raises(fishsim.RunError, match="missing or damaged"):
            loaded.results["draws"], loaded.summary["means"]
    assert finishes() == computed
    assert Path("out", file).read_bytes() == whole


@pytest.mark.parametrize("damage", ["cut short", "gone"])
def test_damaged_manifest_loses_no_work(damage, finishes):
    invoke(*RUN)
    DAMAGE[damage](Path("out/manifest.json"))
    assert finishes() == []


def test_failed_tasks_are_all_recorded_and_give_no_summary(control, finishes):
    control.order("fail-1", "fail-4")
    done = invoke(*RUN)
    assert (done.returncode, done.stdout, sorted(control.started())) == (1, "", list(range(6)))
    assert "task 4: ZeroDivisionError: told to fail" in done.stderr
    assert "Traceback" not in done.stderr
    assert "Traceback" in invoke(*RUN, "--debug").stderr
    failed = fishsim.load("out")
    assert (failed.status, dict(failed.summary), failed.finding[:10]) == ("failed", {}, "INCOMPLETE")
    assert [failure["task"] for failure in failed.manifest["failures"]] == [1, 4]
    assert finishes() == [1, 4]


def test_failed_cells_are_named_and_the_others_summarized():
    done = invoke("sweep", "toy", "--vary", "scale=1,13,-1,2", "--set", "replicates=2", "--out", "out")
    assert done.returncode == 1
    assert "INCOMPLETE: 2 of 4 cells failed" in done.stdout
    assert "cell 1 (scale=13), task 0: column 'value' of table 'draws' holds NaN" in done.stderr
    assert "cell 2 (scale=-1), task 1: a negative scale" in done.stderr
    summary = fishsim.load("out").summary
    assert summary["cells"]["status"].tolist() == ["complete", "failed", "failed", "complete"]
    assert summary["means"]["cell"].tolist() == [0, 3]
    assert "INCOMPLETE" in Path("out/report.html").read_text(encoding="utf-8")


def test_input_that_proves_unusable_is_bad_input():
    done = invoke(*RUN, "--set", "scale=-1")
    assert (done.returncode, done.stderr) == (2, "Error: a negative scale proved unusable\n")


@pytest.mark.slow
def test_second_run_on_a_folder_in_use_is_refused(control, finishes):
    control.order("wait-3")
    first = control.start(*RUN, "--jobs", "1")
    control.until(lambda: 3 in control.started())
    for second in (RUN, [*RUN, "--seed", "2", "--force"], [*RUN, "--shard", "0/2"], ["merge", "out"]):
        done = invoke(*second)
        assert (done.returncode, "in use" in done.stderr) == (2, True)
    control.reset()
    assert first.wait(120) == 0
    assert finishes() == []


def test_another_run_needs_force_which_spares_the_users_files(run):
    invoke("run", "toy", "--out", "out", "--set", "replicates=9")
    mine = [Path("out", name) for name in ("notes.txt", "summary/mine.csv", "figures/mine.png")]
    for file in mine:
        file.write_text("mine")
    assert "--force" in invoke(*RUN).stderr
    assert invoke(*RUN, "--force").returncode == 0
    assert [file.read_text() for file in mine] == ["mine"] * 3
    assert len(list(Path("out/results/draws").iterdir())) == 6
    assert not Path("out/report.html").exists()
    assert_same_tables(fishsim.load("out"), run("toy"))


def test_a_users_own_folder_is_never_written_over():
    Path("out").mkdir()
    Path("out/config.yaml").write_text("mine")
    assert invoke(*RUN, "--force").returncode == 2
    assert [path.name for path in Path("out").iterdir()] == ["config.yaml"]


def test_an_edited_manifest_cannot_delete_files_outside_its_folder():
    invoke(*RUN)
    Path("thesis.txt").write_text("mine")
    manifest = json.loads(Path("out/manifest.json").read_text())
    manifest["report_files"] = ["../thesis.txt", str(Path("thesis.txt").absolute())]
    Path("out/manifest.json").write_text(json.dumps(manifest))
    assert invoke(*RUN, "--seed", 2, "--force").returncode == 0
    assert Path("thesis.txt").exists()


def test_a_later_format_is_refused():
    invoke(*RUN)
    manifest = Path("out/manifest.json")
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format_version": 99}))
    assert "upgrade fishsim" in invoke("show", "out").stderr
