"""What the two Bayesian fits' benchmarks share: effective draws a second, ours and nutpie's."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
from arviz_stats.base import array_stats
from threadpoolctl import threadpool_limits

from benchmarks.harness import ROOT, Row

UNIT = "draws/s"


def effective(draws: np.ndarray) -> float:
    """Of the worst parameter. Axes: chain, draw, parameter."""
    return min(float(array_stats.ess(values)) for values in np.moveaxis(draws, -1, 0))


def rate(sample: Callable[[], np.ndarray]) -> float:
    """Per CPU second, on one core."""
    with threadpool_limits(1):
        start = time.process_time()
        draws = sample()
        seconds = time.process_time() - start
    return effective(draws) / seconds


def beside_nutpie(what: str, ours: float, model: str, data: Mapping[str, np.ndarray], times: int) -> Row:
    """Runs a model of peers/pymc_models.py, in the Python that FISHSIM_PEER_PYTHON names."""
    python = os.environ.get("FISHSIM_PEER_PYTHON", sys.executable)
    if subprocess.run([python, "-c", "import nutpie, pymc"], capture_output=True).returncode:
        return Row(f"{what} (no peer: PyMC and nutpie are not installed)", ours, unit=UNIT)
    with tempfile.TemporaryDirectory() as folder:
        given, returned = Path(folder, "data.npz"), Path(folder, "draws.npz")
        np.savez(given, **data)
        script = ROOT / "benchmarks" / "peers" / "pymc_models.py"
        subprocess.run([python, script, model, given, returned], check=True, env=os.environ | {"OMP_NUM_THREADS": "1"})
        with np.load(returned) as result:
            theirs = effective(result["draws"]) / float(result["seconds"])
            name = f"PyMC with nutpie, after {float(result['compiling']):.0f} s of compiling"
    return Row(what, ours, f"{times}×", ours >= times * theirs, theirs, name, UNIT)
