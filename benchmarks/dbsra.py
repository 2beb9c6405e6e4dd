import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import ROOT, Row, best_seconds, default_run, peak_megabytes
from fishsim.core.streams import Streams
from fishsim.experiments.dbsra.outputs import PRIORS
from fishsim.experiments.dbsra.simulate import simulate, tasks
from tests.dbsra.plain import solve
from tests.support import config_of

SAMPLE = 1000
"""Draws that the plain loop solves; its time is scaled up."""


def rows() -> Iterator[Row]:
    # The cowcod catches may not be redistributed. These are made up, with their length and their rise and fall.
    years = np.arange(1900, 2009)
    catches = np.interp(years, [1900, 1925, 1945, 1985, 2000, 2008], [0.01, 130, 30, 190, 5, 0.5])
    history = pd.DataFrame({"year": years, "catch": catches})
    config = config_of("dbsra", {"catch_history": history, "age_at_maturity": 11, "natural_mortality.median": 0.055})

    def solve_all() -> pd.DataFrame:
        return pd.concat(simulate(config, task, Streams(config.seed))["draws"] for task in tasks(config))

    inputs = solve_all()[[column.name for column in PRIORS]].to_numpy()[:SAMPLE].tolist()
    ours, listed = best_seconds(solve_all), catches.tolist()
    plain = best_seconds(lambda: [solve(*draw, listed, 11) for draw in inputs]) * config.draws / SAMPLE
    yield Row("10,000 draws on 109 years of catch", ours, "under 0.75 s", ours < 0.75, plain, "SciPy, a draw at a time")
    yield default_run("dbsra")
    yield from memory()


def memory() -> Iterator[Row]:
    """Ten years of catch and fixed beta priors make a draw quick to solve. Its row of results is as large as ever."""
    with tempfile.TemporaryDirectory() as folder:
        history = Path(folder, "catch.csv")
        pd.DataFrame({"year": range(2000, 2010), "catch": range(10, 110, 10)}).to_csv(history, index=False)
        keys = [f"catch_history={history}", "age_at_maturity=5", "bmsy_over_k.sd=0", "depletion.sd=0"]

        def peak(draws: int) -> float:
            options = [word for key in (*keys, f"draws={draws}") for word in ("--set", key)]
            return peak_megabytes("run", ROOT / "configs" / "dbsra.yaml", "--jobs", 1, *options)

        few, many = peak(3_000_000), peak(15_000_000)
    yield Row("Memory of 3 million draws, with the report", few, unit="MB")
    yield Row(
        "Memory of 15 million draws, with the report", many, "1.5 times as much at most", many <= 1.5 * few, unit="MB"
    )
