"""`make slurm` against Slurm's own daemons, started for the test with a private key and config."""

import getpass
import os
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import fishsim
from tests.support import ROOT, assert_same_tables, invoke

SLURM_CONF = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket,cred_expire=10
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
MaxArraySize=20
KillWait=5
SlurmdParameters=config_overrides
StateSaveLocation={folder}
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
NodeName={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
PartitionName=short Nodes=ALL
"""


OUT = "My%20Study 18:50"  # Slurm expands % in a path, and Arrow reads a colon as a URI


def output_of(*line):
    return subprocess.run(line, capture_output=True, text=True).stdout


def free_ports():
    with socket.create_server(("127.0.0.1", 0)) as first, socket.create_server(("127.0.0.1", 0)) as second:
        return first.getsockname()[1], second.getsockname()[1]


@pytest.fixture
def slurm(control, monkeypatch):
    monkeypatch.setenv("PATH", f"{os.environ['PATH']}:/usr/sbin")
    assert shutil.which("slurmctld"), "install slurmctld, slurmd, slurm-client and munge"
    with tempfile.TemporaryDirectory() as name:  # a short path, as a socket needs
        folder, daemons = Path(name), []
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "munge.key").chmod(0o600)
        host = socket.gethostname().partition(".")[0]
        settings = SLURM_CONF.format(host=host, ports=free_ports(), user=getpass.getuser(), folder=folder)
        (folder / "slurm.conf").write_text(settings)
        monkeypatch.setenv("SLURM_CONF", str(folder / "slurm.conf"))
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        try:
            daemons.append(subprocess.Popen(["munged", "-F", "--force", f"--socket={folder}/munge.socket", *files]))
            control.until((folder / "munge.socket").exists)
            daemons += [subprocess.Popen([daemon, "-D"]) for daemon in ("slurmctld", "slurmd")]
            control.until(lambda: output_of("sinfo", "--noheader", "--format=%t").strip() == "idle")
            yield
        finally:
            control.reset()
            for daemon in reversed(daemons):
                daemon.terminate()
                daemon.wait(60)


def submit(out=OUT, **changes):
    variables = {"VENV": sys.prefix, "CONFIG": Path("sweep.yaml").absolute(), "SHARDS": 3, "THROTTLE": 2}
    variables |= {"PARTITION": "short", "ACCOUNT": "fish", "TIME": "0:10:00", "MEMORY": "2G", "CORES": 1}
    variables |= {"ARGS": f"--out '{Path(out).absolute()}'"} | changes
    line = ["make", "--silent", "-C", ROOT, "slurm", *(f"{name}={value}" for name, value in variables.items())]
    return subprocess.run(line, stdout=subprocess.PIPE, text=True, check=True).stdout


def wait_for_queue(control):
    control.until(lambda: not output_of("squeue", "--noheader"), 300)


@pytest.mark.cluster
def test_sweep_through_slurm(slurm, control, run):
    config = "experiment: toy\nsweep: {scale: [1, 2]}\n"
    Path("sweep.yaml").write_text(config)
    control.order("wait-1")
    assert "3 shards of 3" in submit()
    assert "still in the queue" in submit()
    Path("sweep.yaml").write_text("the jobs read the frozen config")
    control.until(lambda: {1, 2} <= set(control.started()) and control.started().count(2) == 2)
    (stuck,) = [line for line in output_of("squeue", "-h", "--format=%i").split() if line.endswith("_1")]
    job = output_of("scontrol", "show", "job", stuck)
    for setting in ("ArrayTaskThrottle=2", "Partition=short", "Account=fish", "TimeLimit=00:10:00", "MinMemoryNode=2G"):
        assert setting in job
    subprocess.run(["scancel", stuck], check=True)
    wait_for_queue(control)
    assert "unfinished in" in (log := next(Path(OUT, "logs").glob("merge-*.log")).read_text())
    assert ": 1/3." in log

    control.reset()
    Path("sweep.yaml").write_text(config)
    assert "1 shard of 3" in submit()
    wait_for_queue(control)
    assert control.started() == [1, 4, 1, 4]
    assert_same_tables(fishsim.load(OUT), run("sweep.yaml"))
    assert Path(OUT, "report.html").exists()
    assert "complete" in submit()

    Path(OUT, "report.html").unlink()
    assert "to write the report" in submit()
    wait_for_queue(control)
    assert Path(OUT, "report.html").exists()

    too_many = invoke("slurm", "sweep.yaml", "--shards", 21, "--out", "many")
    assert (too_many.returncode, "lower --shards" in too_many.stderr, Path("many").exists()) == (2, True, False)

    control.reset()
    Path("sweep.yaml").write_text(config.replace("[1, 2]", "[1, 3, 2]"))
    arguments = f"--out '{Path('wider').absolute()}' --reuse '{Path(OUT).absolute()}' --no-report"
    assert "Reusing 2 of 3 cells" in submit(SHARDS=2, ARGS=arguments)
    wait_for_queue(control)
    assert sorted(control.started()) == list(range(6))
    assert_same_tables(fishsim.load("wider"), run("sweep.yaml"))


@pytest.mark.cluster
def test_a_time_limit_and_a_requeue_lose_no_work(slurm, control, run):
    Path("sweep.yaml").write_text("experiment: toy\n")
    control.order("wait-2", "wait-3")
    submit(SHARDS=2, TIME="0:01:00")  # Slurm's shortest
    control.until(lambda: {2, 3} <= set(control.started()))
    (second,) = [line for line in output_of("squeue", "-h", "--format=%i").split() if line.endswith("_1")]
    subprocess.run(["scontrol", "requeue", second], check=True)
    control.until(lambda: output_of("squeue", "-h", "--format=%T", "--jobs", second).strip() == "PENDING")
    (control.folder / "wait-3").unlink()  # Slurm starts it again after cred_expire
    wait_for_queue(control)
    logs = {path.name[-6:]: path.read_text() for path in Path(OUT, "logs").glob("shard-*.log")}
    assert "TIME LIMIT" in logs["_0.log"]
    assert ("REQUEUE" in logs["_1.log"], "Shard 1/2 is done" in logs["_1.log"]) == (True, True)
    assert sorted(control.started()) == [0, 1, 2, 3, 3, 5]

    control.reset()
    assert "1 shard of 2" in submit(SHARDS=2)
    wait_for_queue(control)
    assert control.started() == [2, 4]
    assert_same_tables(fishsim.load(OUT), run("sweep.yaml"))


@pytest.mark.cluster
def test_a_job_sees_its_own_memory_and_runs_a_sensitivity_study(slurm, control):
    script = "from fishsim.runner.backends.machine import granted_bytes; print(granted_bytes())"
    wrapped = shlex.join([sys.executable, "-c", script])
    subprocess.run(["sbatch", "-p", "short", "--mem-per-cpu=500", "-o", "memory.log", "--wrap", wrapped], check=True)
    Path("sweep.yaml").write_text("experiment: toy\nreplicates: 1\nuncertain: {scale: {low: 1, high: 2}}\n")
    submit(SHARDS=2, COMMAND="sensitivity", ARGS=f"--draws 32 --no-report --out '{Path('drawn').absolute()}'")
    wait_for_queue(control)
    assert int(Path("memory.log").read_text()) == 500 * 2**20
    assert_same_tables(fishsim.load("drawn"), fishsim.sensitivity("sweep.yaml", draws=32, jobs=1, report=False))


def test_without_slurm_it_says_so(monkeypatch):
    monkeypatch.setenv("PATH", "")
    done = invoke("slurm", "toy", "--shards", 2)
    assert (done.returncode, "sbatch is not on the PATH" in done.stderr) == (2, True)
