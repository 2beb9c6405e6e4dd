from collections.abc import Iterator

from benchmarks.harness import Row, best_seconds, default_run
from fishsim.core.streams import Streams
from fishsim.experiments.chesapeake_policy.regulations import Regulation
from fishsim.experiments.chesapeake_policy.simulate import simulate, tasks
from tests.chesapeake_policy.plain import PlainModel, as_regulation
from tests.support import config_of

NAME = "chesapeake_policy"
PLAIN_POLICIES = 20


def one_cohort(policies: int, crabs: int) -> float:
    """Growth, drawing the policies, the whole chain and the result tables, on one core."""
    config = config_of(NAME, {"replicates": 1, "random_policies": policies, "individuals": crabs})
    return best_seconds(lambda: [simulate(config, task, Streams(config.seed)) for task in tasks(config)])


def day_by_day(policies: int, crabs: int) -> float:
    """Scaled up from a few policies, and with growth left out."""
    config = config_of(NAME, {"random_policies": policies, "individuals": crabs})
    rules = simulate(config, 0, Streams(config.seed))["rules"].head(PLAIN_POLICIES)
    regulations = [Regulation(**as_regulation(row)) for row in rules.itertuples()]
    model = PlainModel(config, 0, Streams(config.seed))
    base = model.quantity(config.named[config.reference])
    return best_seconds(lambda: [model.outcome(one, base) for one in regulations]) * policies / PLAIN_POLICIES


def rows() -> Iterator[Row]:
    ours, plain = one_cohort(4000, 2000), day_by_day(4000, 2000)
    met = plain / ours >= 20 and ours < 5
    yield Row("4,000 policies on 2,000 crabs", ours, "20×, under 5 s", met, plain, "NumPy, day by day")
    for what, seconds in (("policies", one_cohort(40_000, 2000)), ("crabs", one_cohort(4000, 20_000))):
        yield Row(f"Ten times the {what}", seconds, "linear, within 20%", seconds <= 12 * ours, 10 * ours, "10 × above")
    yield default_run(NAME, seconds=6, megabytes=600)
