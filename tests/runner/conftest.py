import os
import subprocess
import time
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest

from fishsim.runner import registry
from tests.support import FISHSIM

REGISTERED = Path(__file__).parent / "registered"


@pytest.fixture(autouse=True)
def toy(monkeypatch, tmp_path):
    """Registers the toy experiment, here and in child processes, and works in an empty folder."""
    monkeypatch.syspath_prepend(REGISTERED)
    monkeypatch.setenv("PYTHONPATH", str(REGISTERED), prepend=os.pathsep)
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    registry._entry_points.cache_clear()
    yield
    registry._entry_points.cache_clear()


@pytest.fixture
def altered(toy, monkeypatch):
    """Replaces parts of the toy experiment, in this process. `altered.config` is its config class."""
    module = import_module("toy")
    original = module.experiment

    def alter(**parts):
        monkeypatch.setattr(module, "experiment", replace(original, **parts))
        registry.load.cache_clear()

    alter.config = original.config
    yield alter
    registry.load.cache_clear()


class Control:
    """Steers the toy experiment, and watches what it does."""

    def __init__(self, folder):
        self.folder = folder
        self.processes = []

    def order(self, *faults):
        for fault in faults:
            (self.folder / fault).touch()

    def reset(self):
        for file in self.folder.iterdir():
            file.unlink()

    def log(self):
        """Replicate, process id and BLAS threads of each task that has started."""
        log = self.folder / "log"
        return [line.split() for line in log.read_text().splitlines()] if log.exists() else []

    def started(self):
        return [int(line[0]) for line in self.log()]

    def start(self, *arguments):
        """Starts fishsim in a process group of its own, as a terminal does."""
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        self.processes.append(subprocess.Popen([*FISHSIM, *arguments], start_new_session=True, **pipes))
        return self.processes[-1]

    @staticmethod
    def until(condition, seconds=180):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, "gave up waiting"
            time.sleep(0.05)


@pytest.fixture
def control(monkeypatch, tmp_path):
    (tmp_path / "control").mkdir()
    monkeypatch.setenv("TOY_CONTROL", str(tmp_path / "control"))
    control = Control(tmp_path / "control")
    yield control
    control.reset()
    for process in control.processes:
        process.kill()
        process.communicate()
