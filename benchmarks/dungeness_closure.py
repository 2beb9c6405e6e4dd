from collections.abc import Iterator

from benchmarks.harness import Row, best_seconds, default_run, peak_megabytes
from fishsim.experiments.dungeness_closure.simulate import fish_closures
from fishsim.fisheries.dungeness.calibration import abundance_of
from fishsim.fisheries.dungeness.chains import draw_recruitment
from fishsim.fisheries.dungeness.fishery import build_fishery
from fishsim.plugin import Streams
from fishsim.runner import registry
from tests.dungeness_closure.plain import PlainModel
from tests.support import config_of

NAME = "dungeness_closure"


def cell(name: str) -> Row:
    experiment, config = registry.load(name), config_of(name, {"replicates": 2})
    seconds = best_seconds(lambda: experiment.summarize(config, experiment.simulate(config, 0, Streams(1))), 20)
    return Row("A cell of 2 replicates, simulated and summarized", seconds, "under 20 ms", seconds < 0.02)


def memory(name: str) -> Row:
    """Two seasons a chain: what the summaries read grows with the chains alone."""
    short = ("run", name, "--no-report", "--quiet", "--jobs", 1, "--set", "seasons=2", "--set", "burn_in=0")
    few, many = (peak_megabytes(*short, "--set", f"replicates={count}") for count in (2_000, 20_000))
    return Row("20,000 replicates: memory", many, "at most 1.5 times", many <= 1.5 * few, few, "2,000 replicates", "MB")


def rows() -> Iterator[Row]:
    config = config_of(NAME)
    recruitment = draw_recruitment(config, config.recruitment, range(config.replicates), Streams(config.seed))
    fishery, model = build_fishery(config), PlainModel(config)
    ours = best_seconds(lambda: fish_closures(config, fishery, abundance_of(config, fishery), recruitment), 5)
    plain = best_seconds(lambda: [model.chain(chain) for chain in recruitment.T], 1)
    yield Row("1,000 seasons of 18 closures", ours, "100×", plain / ours >= 100, plain, "NumPy, a season at a time")
    yield cell(NAME)
    yield default_run(NAME, seconds=3, megabytes=400)
    yield memory(NAME)
