"""The runner's own cost, measured with the tests' toy experiment, and beside Hydra where a Python has it."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import ROOT, Row, best_seconds, process_seconds, whole_process

TOY = ROOT / "tests" / "runner" / "registered"
WITH_TOY = os.environ | {"PYTHONPATH": str(TOY)}
CELLS = 10_000
HYDRA_CELLS = 200

# The toy's work, as a Hydra user would write it: draw, save, and summarize.
HYDRA_APP = """
import hydra, numpy as np, pandas as pd

@hydra.main(config_path=".", config_name="config", version_base="1.3")
def main(config):
    draws = pd.DataFrame({"replicate": 0, "name": "cod", "value": np.random.default_rng(config.seed).uniform(size=1)})
    draws.to_parquet(hydra.core.hydra_config.HydraConfig.get().runtime.output_dir + "/draws.parquet")
    return draws["value"].mean(), draws["value"].sem()

main()
"""


def sweep_of(cells: int) -> tuple[object, ...]:
    sizes = ("--set", "replicates=1", "--set", "draws=1")
    return "sweep", "toy", "--vary", f"seed=1:{cells}:1", *sizes, "--no-report", "--jobs", 1


def start_up() -> Iterator[Row]:
    bare = best_seconds(lambda: subprocess.run([sys.executable, "-c", ""], check=True))
    for argument in ("--help", "list"):
        seconds, peak = whole_process(argument)
        yield Row(f"`fishsim {argument}`", seconds, "under 0.5 s", seconds < 0.5, bare, "bare Python", megabytes=peak)


def toy_seconds() -> float:
    """What one cell of the toy costs with no runner."""
    sys.path.insert(0, str(TOY))
    import toy

    from fishsim.plugin import Streams

    config = toy.ToyConfig(replicates=1, draws=1)
    return (
        best_seconds(lambda: [toy.summarize(config, toy.simulate(config, 0, Streams(1))) for _ in range(1000)]) / 1000
    )


def trivial_cells() -> Iterator[Row]:
    seconds, peak = whole_process(*sweep_of(CELLS), env=WITH_TOY, repeats=1)
    cell, own = seconds / CELLS, seconds / CELLS - toy_seconds()
    yield Row(f"A trivial cell, of {CELLS:,} on one core", cell, "under 0.5 ms", cell < 5e-4, megabytes=peak)
    yield Row("The same, less the experiment's own time", own)


def beside_hydra() -> Iterator[Row]:
    peer = os.environ.get("FISHSIM_PEER_PYTHON", sys.executable)
    if subprocess.run([peer, "-c", "import hydra, pandas, pyarrow"], capture_output=True).returncode:
        print(f"Skipped Hydra: {peer} lacks it. Name another with FISHSIM_PEER_PYTHON.", file=sys.stderr)
        return
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "app.py").write_text(HYDRA_APP)
        Path(folder, "config.yaml").write_text("seed: 1\n")
        line = [peer, "app.py", "--multirun", f"seed=range(0,{HYDRA_CELLS})"]
        theirs = best_seconds(lambda: subprocess.run(line, cwd=folder, capture_output=True, check=True), 1)
    ours = process_seconds(*sweep_of(HYDRA_CELLS), env=WITH_TOY)
    yield Row(f"A sweep of {HYDRA_CELLS} trivial cells, whole process", ours, baseline=theirs, baseline_name="Hydra")


def two_workers() -> Iterator[Row]:
    busy = ("run", "toy", "--set", "replicates=40", "--set", "spin=20000000", "--no-report")
    one, two = (process_seconds(*busy, "--jobs", jobs, env=WITH_TOY) for jobs in (1, 2))
    yield Row("40 busy tasks on two workers, whole process", two, baseline=one, baseline_name="one worker")


def rows() -> Iterator[Row]:
    for group in (start_up, trivial_cells, beside_hydra, two_workers):
        yield from group()
