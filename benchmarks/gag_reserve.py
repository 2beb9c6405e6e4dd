"""Effective draws a second for the worst parameter, burn-in included, on one core and the default data.

emcee, nutpie and JAGS start in the posterior, which spares them the search that ours must make, and nutpie's compiling
is left out. JAGS mixes so slowly here that its few effective draws give only the order of its rate.
"""

import shutil
import tempfile
from collections.abc import Iterator

import numpy as np

import fishsim
from benchmarks.harness import ROOT, Row, default_run, whole_process
from benchmarks.peers.samplers import UNIT, beside_nutpie, effective, rate
from fishsim.core.streams import Streams
from fishsim.experiments.gag_reserve.simulate import sample_chain
from tests.gag_reserve.plain import PlainPosterior
from tests.support import config_of

WALKERS = 64


def chains(**overrides: object) -> np.ndarray:
    config = config_of("gag_reserve", overrides)
    return np.stack([sample_chain(config, chain, Streams(config.seed)) for chain in range(config.chains)])


def rows() -> Iterator[Row]:
    plain = PlainPosterior(config_of("gag_reserve"))
    starts = chains()[0, ::100][:WALKERS]
    chains(sampler="gibbs", draws=10, burn_in=0)  # compiles it
    ours = rate(chains)
    baselines = {
        "emcee, vectorised": (10, rate(lambda: plain.emcee(starts, 200, 6000))),
        "the paper's sampler, compiled": (20, rate(lambda: chains(sampler="gibbs", draws=100_000))),
    }
    for name, (times, baseline) in baselines.items():
        yield Row("Effective draws, default sampler", ours, f"{times}×", ours >= times * baseline, baseline, name, UNIT)
    data = {"harvest": plain.harvest, "log_effort": plain.log_effort, "reserve": plain.reserve}
    yield beside_nutpie(
        "Effective draws, default sampler", ours, "gag", data | {"start": plain.rescale(starts[0], 1)}, 20
    )
    if shutil.which("jags"):
        draws, seconds = plain.jags(starts[0], 500, 5000)
        baseline = effective(draws) / seconds
        yield Row("Effective draws, default sampler", ours, baseline=baseline, baseline_name="JAGS", unit=UNIT)

    yield default_run("gag_reserve", seconds=5)
    with tempfile.TemporaryDirectory() as folder:
        posterior = fishsim.run({"experiment": "gag_reserve"}, out=folder, report=False).summary["posterior"]
    least = posterior[["ess", "ess_tail"]].min(axis=None)
    met = bool(least >= 4000 and posterior["r_hat"].max() < 1.01)
    yield Row("Default run, fewest effective draws", least, "4,000, R-hat under 1.01", met, unit="draws")

    seconds, peak = whole_process("run", ROOT / "scenarios" / "gag_paper.yaml", "--no-report", repeats=1)
    met = seconds < 45 and peak < 500
    yield Row("The paper's two million iterations", seconds, "under 45 s, 500 MB", met, megabytes=peak)
