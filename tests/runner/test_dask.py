"""The Dask back end, on real schedulers and workers, all on loopback."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import fishsim
from tests.support import assert_same_tables, invoke

SWEEP = ["sweep", "toy", "--vary", "scale=1,2", "--out", "out", "--no-report", "--backend", "dask"]


@pytest.mark.slow
def test_local_cluster_listens_on_loopback_and_survives_a_killed_worker(control, run):
    control.order("wait-3")
    process = control.start(*SWEEP, "--jobs", "2")
    control.until(lambda: 3 in control.started())
    family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
    listening = [one.laddr.ip for member in family for one in member.net_connections() if one.status == "LISTEN"]
    assert set(listening) == {"127.0.0.1"}
    os.kill(next(int(worker) for replicate, worker, _ in control.log() if replicate == "3"), signal.SIGKILL)
    (control.folder / "wait-3").unlink()
    _, errors = process.communicate(timeout=240)
    assert (process.returncode, errors) == (0, "")
    assert control.started().count(3) == 3
    assert_same_tables(fishsim.load("out"), run("toy", vary={"scale": [1, 2]}))


@pytest.fixture
def start(control, tmp_path):
    """Starts one of Dask's own programs, with these environment variables changed."""

    def start_program(*arguments, **variables):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        line = [sys.executable, "-m", "dask", *arguments, *local]
        process = subprocess.Popen(line, cwd=tmp_path, env=os.environ | variables, stderr=subprocess.DEVNULL)
        control.processes.append(process)
        return process

    return start_program


@pytest.fixture
def scheduler(start, control, tmp_path):
    def address(**variables):
        contact = tmp_path / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", str(contact), **variables)
        control.until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        return json.loads(contact.read_text())["address"]

    return address


@pytest.mark.slow
def test_existing_cluster_needs_no_shared_disk(control, run, start, scheduler):
    address = scheduler()
    Path("weights.csv").write_text("name,value\ncod,5\n")
    expected = run("toy", {"weights": "weights.csv"}, vary={"scale": [1, 2]})
    client = control.start(*SWEEP, "--scheduler", address, "--set", "weights=weights.csv")
    control.until(Path("out/inputs/weights.parquet").exists)
    Path("weights.csv").unlink()  # the worker comes later, so it can get the table only over the wire
    Path("out/inputs/weights.parquet").unlink()
    start("worker", address, "--nthreads", "2", "--no-nanny")
    assert client.wait(240) == 0
    assert_same_tables(fishsim.load("out"), expected)


@pytest.mark.cluster
def test_a_scheduler_that_lacks_the_experiment_is_named(scheduler):
    done = invoke(*SWEEP, "--scheduler", scheduler(PYTHONPATH=""))
    assert (done.returncode, "The Dask scheduler cannot import toy" in done.stderr) == (1, True), done.stderr


@pytest.mark.cluster
def test_the_last_worker_dies_and_the_next_has_another_numpy(control, run, start, scheduler, monkeypatch, tmp_path):
    address = scheduler()
    control.order("wait-3")
    worker = start("worker", address, "--nthreads", "1", "--no-nanny")
    monkeypatch.setenv("FISHSIM_WORKER_WAIT", "20")
    client = control.start(*SWEEP, "--scheduler", address)
    control.until(lambda: 3 in control.started())
    worker.kill()
    errors = client.communicate(timeout=120)[1]
    assert client.returncode == 1
    assert "Waiting up to 20 s" in errors
    assert "has had no worker for 20 s" in errors

    control.reset()
    first_cell = run("toy").folder
    control.reset()
    (tmp_path / "other" / "numpy-1.26.4.dist-info").mkdir(parents=True)
    (tmp_path / "other" / "numpy-1.26.4.dist-info" / "METADATA").write_text("Name: numpy\nVersion: 1.26.4\n")
    path = os.pathsep.join([str(tmp_path / "other"), os.environ["PYTHONPATH"]])
    start("worker", address, "--nthreads", "1", "--no-nanny", PYTHONPATH=path)
    monkeypatch.delenv("FISHSIM_WORKER_WAIT")
    done = invoke(*SWEEP, "--scheduler", address, "--reuse", first_cell)
    assert (done.returncode, "other versions: numpy 1.26.4" in done.stderr) == (0, True), done.stderr
    assert sorted(control.started()) == list(range(6))  # only the second cell
    assert fishsim.load("out").manifest["worker_versions"][0]["numpy"] == "1.26.4"
    assert_same_tables(fishsim.load("out"), run("toy", vary={"scale": [1, 2]}))


def test_without_the_extra_it_says_how_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = invoke(*SWEEP)
    assert (done.returncode, "pip install '.[cluster]'" in done.stderr) == (2, True)
    assert not Path("out").exists()
