from collections.abc import Iterator

from fishsim.experiments.dungeness_closure.chains import run_chains

from benchmarks.harness import Row, best_seconds, default_run
from fishsim.core.streams import Streams
from fishsim.experiments.dungeness_closure.simulate import draw_recruitment
from tests.dungeness_closure.plain import PlainModel
from tests.support import config_of


def rows() -> Iterator[Row]:
    config = config_of("dungeness_closure")
    recruitment = draw_recruitment(config, range(config.replicates), Streams(config.seed))
    model = PlainModel(config)
    ours = best_seconds(lambda: run_chains(config, recruitment), 5)
    plain = best_seconds(lambda: [model.chain(chain) for chain in recruitment.T])
    yield Row("1,000 seasons of 18 closures", ours, "10×", plain / ours >= 10, plain, "NumPy, a season at a time")
    yield default_run("dungeness_closure", seconds=3, megabytes=400)
