"""The tasks of a run: the fit to all the data, then each fit of the retrospective."""

from fishsim.experiments.robust_msy.checks import observed_rows
from fishsim.experiments.robust_msy.config import RobustMsyConfig
from fishsim.experiments.robust_msy.interruption import interruptible
from fishsim.experiments.robust_msy.reference import by_lognormal
from fishsim.plugin import Cost, Frames, Streams


def tasks(config: RobustMsyConfig) -> range:
    """How many years to peel off."""
    if config.method == "lognormal":
        return range(1)
    return range(min(1 + config.retrospective_years, len(observed_rows(config.data.frame))))


def cost(config: RobustMsyConfig) -> Cost:
    """The mean over the tasks, of which only the first has levels to solve."""
    if config.method == "lognormal":
        return Cost(seconds=0.01 + 1e-3 * len(config.levels))
    years = config.data.frame["year"]
    size = (years.max() - years.min() + 1) / 43 * (len(config.surveys) + 9) / 18
    profile = 0.8 + 0.01 * (len(config.levels) + 2 * config.omega_steps)
    return Cost(seconds=size * (0.3 + 0.03 * config.starts + profile / len(tasks(config))), bytes=2e8 + 2e7 * size**2)


def simulate(config: RobustMsyConfig, peeled: int, streams: Streams) -> Frames:
    if config.method == "lognormal":
        return by_lognormal(config)
    return interruptible(lambda: _fitted(config, peeled, streams))


def _fitted(config: RobustMsyConfig, peeled: int, streams: Streams) -> Frames:
    from fishsim.experiments.robust_msy.tables import by_profile, peel  # brings in CasADi

    return peel(config, peeled, streams) if peeled else by_profile(config, streams)
