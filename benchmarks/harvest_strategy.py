from collections.abc import Iterator
from functools import partial

from benchmarks.harness import ROOT, Row, best_seconds, default_run, whole_process
from fishsim.experiments.harvest_strategy.config import HarvestConfig
from fishsim.experiments.harvest_strategy.loop import draw_chance, project
from fishsim.experiments.harvest_strategy.rules import Adviser
from fishsim.fisheries.stock_synthesis.report import parse
from fishsim.plugin import Streams
from tests.harvest_strategy import plain
from tools.sample_report import PATH


def step_seconds(config: HarvestConfig) -> float:
    """For a year of one replicate of one rule."""
    start, streams, replicates = config.start(), Streams(config.seed), range(config.replicates)
    chance = draw_chance(config, start, replicates, streams)

    def every_rule() -> None:
        for name, rule in config.rules.items():
            project(start, Adviser(name, rule, config, start, replicates, streams), chance, config.max_f)

    return best_seconds(every_rule) / (config.replicates * config.years * len(config.rules))


def large_report() -> bytes:
    """The sample, grown to 4 MB as real reports are: by other years' rows in the blocks that are read."""
    text = PATH.read_text(encoding="utf-8")
    values = " ".join(["0.123456"] * 13)
    rows = "".join(f"\nAsel {row % 8} {2100 + row} 1 1 1 label {values}" for row in range(28_000))
    return text.replace("\nFecund NA", rows + "\nFecund NA", 1).encode()


def rows() -> Iterator[Row]:
    config = HarvestConfig()
    ours = step_seconds(config)
    generator = partial(Streams(config.seed).generator, replicate=0)
    baseline = best_seconds(lambda: plain.replicate(config, generator)) / (config.years * len(config.rules))
    what = "A year of one replicate of one rule, 41 ages and two sexes"
    yield Row(what, ours, "under 3 µs", ours < 3e-6, baseline, "NumPy and SciPy, a replicate at a time")
    dbsra = HarvestConfig(replicates=2, rules={"dbsra": {"rule": "dbsra"}})
    yield Row(f"The same under DB-SRA, with {dbsra.dbsra.draws} draws", step_seconds(dbsra))

    default = default_run("harvest_strategy", seconds=3, megabytes=400)
    yield default
    path = ROOT / "configs" / "harvest_strategy.yaml"
    took, peak = whole_process("run", path, "--set", "replicates=10000", "--jobs", 1, "--no-report", repeats=1)
    met = took < 11 * default.ours and peak < 1.15 * (default.megabytes or 0)
    yield Row(
        "Ten times the replicates, on one core", took, "at most 11 times as long, flat memory", met, megabytes=peak
    )

    content = large_report()
    took = best_seconds(lambda: parse(content))
    yield Row(f"Reading a report of {len(content) / 1e6:.1f} MB", took, "under 1 s", took < 1)
