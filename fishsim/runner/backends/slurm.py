"""Talks to Slurm: a job array for the shards of a run, and a job that merges them."""

import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from fishsim.core.errors import InputError, RunError

_ANSWER_SECONDS = 120


@dataclass(frozen=True)
class Resources:
    throttle: int
    cores: int
    partition: str
    account: str
    time: str
    memory: str

    def flags(self) -> list[str]:
        given = {"partition": self.partition, "account": self.account, "time": self.time, "mem": self.memory}
        return [f"--{name}={value}" for name, value in given.items() if value]


def check_usable(shards: int) -> None:
    if not shutil.which("sbatch"):
        raise InputError("sbatch is not on the PATH; run this on a Slurm cluster's login node")
    if shutil.which("scontrol"):
        limit = re.search(r"(?m)^MaxArraySize\s*=\s*(\d+)", _call(["scontrol", "show", "config"]))
        if limit and shards > int(limit[1]):
            raise InputError(
                f"this cluster's job arrays hold at most {limit[1]} jobs (MaxArraySize); lower --shards from {shards}"
            )


@dataclass(frozen=True)
class Submitter:
    """Our jobs carry the run's fingerprint in their name, and have its folder as their working folder."""

    folder: Path
    fingerprint: str
    resources: Resources

    def queued_jobs(self) -> list[str]:
        listed = _call(["squeue", "--noheader", f"--name=fishsim-{self.fingerprint}", "--format=%F %Z"])
        jobs = (line.partition(" ") for line in listed.splitlines())
        return sorted({job for job, _, where in jobs if Path(where).resolve() == self.folder.resolve()})

    def submit_shards(self, arguments: Sequence[str], indices: list[int], shards: int) -> str:
        """Returns the array's job number. `arguments` are fishsim's, without --shard."""
        flags = [f"--array={_ranges(indices)}%{self.resources.throttle}", f"--cpus-per-task={self.resources.cores}"]
        command = f'{_fishsim(arguments)} --shard "$SLURM_ARRAY_TASK_ID/{shards}"'
        return self._sbatch(flags, "shard-%A_%a.log", command)

    def submit_merge(self, arguments: Sequence[str], after: str | None) -> str:
        # It runs even after a failure, so that its log names what is missing.
        return self._sbatch([f"--dependency=afterany:{after}"] if after else [], "merge-%j.log", _fishsim(arguments))

    def _sbatch(self, flags: list[str], log_pattern: str, command: str) -> str:
        logs = self.folder / "logs"
        logs.mkdir(exist_ok=True)
        escaped = str(logs).replace("%", "%%")  # Slurm expands % in the whole path
        shared = [
            f"--job-name=fishsim-{self.fingerprint}",
            f"--chdir={self.folder}",
            f"--output={escaped}/{log_pattern}",
            "--open-mode=append",  # a requeued job keeps the log of its first try
        ]
        line = ["sbatch", "--parsable", *shared, *self.resources.flags(), *flags]
        return _call(line, f"#!/bin/sh\nexec {command}\n").partition(";")[0]


def _fishsim(arguments: Sequence[str]) -> str:
    return shlex.join([sys.executable, "-m", "fishsim", *arguments])


def _ranges(indices: list[int]) -> str:
    """0-3,7: Slurm limits the length of an array's description."""
    runs: list[list[int]] = []
    for index in indices:
        if runs and index == runs[-1][-1] + 1:
            runs[-1].append(index)
        else:
            runs.append([index])
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _call(command: list[str], script: str = "") -> str:
    try:
        done = subprocess.run(command, input=script, capture_output=True, text=True, timeout=_ANSWER_SECONDS)
    except subprocess.TimeoutExpired as error:
        raise RunError(f"{command[0]} gave no answer in {_ANSWER_SECONDS} s. Try again when Slurm is up.") from error
    if done.returncode:
        remedy = "Check --shards, --partition, --account, --time and --memory against what `sinfo` shows."
        raise RunError(f"{command[0]} failed: {done.stderr.strip()}\n{remedy}")
    return done.stdout.strip()
