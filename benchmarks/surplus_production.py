"""Effective draws a second for the worst parameter, tuning included, and whole fits.

The albacore and swordfish data are not ours to ship. Those rows need them in ../shared/data/surplus_production.
"""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import fishsim
from benchmarks.harness import ROOT, Row, best_seconds, default_run, whole_process
from benchmarks.peers.samplers import beside_nutpie, rate
from fishsim.experiments.surplus_production.simulate import Task, simulate
from fishsim.plugin import Streams
from tests.support import config_of
from tests.surplus_production.published import JABBA, MEYER_MILLAR, NO_REFITS

DATA = ROOT.parent / "shared" / "data" / "surplus_production"


def chains(config) -> np.ndarray:
    """Of a fit to one index. Axes: chain, draw, parameter."""
    tables = [simulate(config, Task("chain", chain), Streams(config.seed)) for chain in range(config.chains)]
    names = ["r", "carrying_capacity", "process_sd", "observation_sd", "q"]
    return np.stack([pd.concat(list(table.values()), axis="columns")[names] for table in tables])


def monthly_seconds(periods: int) -> float:
    truth = {"periods": periods, "reserve_after": periods // 2, "r": 0.08, "process_sd": 0.01, "survey": False}
    config = config_of("surplus_production", {"periods_per_year": 12, "simulation": truth, "chains": 1})
    return best_seconds(lambda: chains(config), repeats=2)


def swordfish() -> Iterator[Row]:
    tables = {"data": str(DATA / "swordfish_catch.csv"), "indices": str(DATA / "swordfish_indices.csv")}
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "swordfish.yaml")
        config.write_text(json.dumps({"experiment": "surplus_production"} | tables | JABBA))
        alone = [f"--set={key}={json.dumps(value)}" for key, value in NO_REFITS.items()]
        seconds, peak = whole_process("run", config, *alone, "--no-report", repeats=1)
        yield Row(
            "Swordfish, whole process", seconds, "under 10 s, 500 MB", seconds < 10 and peak < 500, megabytes=peak
        )
        seconds, peak = whole_process("run", config, "--no-report", repeats=1)
        yield Row("Swordfish with its 12 refits", seconds, "under 40 s", seconds < 40, megabytes=peak)
        posterior = fishsim.run(config, NO_REFITS, out=Path(folder, "run"), report=False).summary["posterior"]
    least = posterior["ess"].min()
    met = bool(least >= 4000 and posterior["r_hat"].max() < 1.01)
    yield Row("Swordfish, fewest effective draws", least, "4,000, R-hat under 1.01", met, unit="draws")


def rows() -> Iterator[Row]:
    short, long = monthly_seconds(142), monthly_seconds(1420)
    yield Row("A chain on 1,420 months", long, "at most 12 times", long <= 12 * short, short, "142 months")
    yield default_run("surplus_production", seconds=5)
    if DATA.exists():
        config = config_of("surplus_production", {"data": str(DATA / "albacore.csv"), "priors": MEYER_MILLAR})
        data = dict(pd.read_csv(DATA / "albacore.csv").items())
        yield beside_nutpie("Effective draws, albacore", rate(lambda: chains(config)), "albacore", data, 20)
        yield from swordfish()
