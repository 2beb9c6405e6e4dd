from collections.abc import Iterator

from benchmarks.harness import ROOT, Row, best_seconds, default_run, whole_process
from fishsim.core.streams import Streams
from fishsim.experiments.canary_retrospective.simulate import WITHOUT_ERROR, simulate
from tests.canary_retrospective.plain import retrospective
from tests.support import config_of


def rows() -> Iterator[Row]:
    config = config_of("canary_retrospective", {"replicates": 0})
    streams = Streams(config.seed)
    uniform = config.data_moderate.uniform_numbers(streams.generator("dbsra"))
    ours = best_seconds(lambda: simulate(config, WITHOUT_ERROR, streams))
    plain = best_seconds(lambda: [retrospective(config, scenario, uniform) for scenario in config.scenarios], 1)
    yield Row("One pass of the three scenarios", ours, "under 2 s", ours < 2, plain, "SciPy, a draw at a time")
    options = "--set", "replicates=100", "--jobs", 2, "--no-report"
    took, peak = whole_process("run", ROOT / "configs" / "canary_retrospective.yaml", *options, repeats=1)
    yield Row("100 replicates on two cores, whole process", took, "under 6 s", took < 6, megabytes=peak)
    yield default_run("canary_retrospective")
