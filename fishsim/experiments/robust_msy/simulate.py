"""The tasks of a run: the fit to all the data, then each fit of the retrospective."""

from fishsim.experiments.robust_msy.config import RobustMsyConfig
from fishsim.experiments.robust_msy.interruption import interruptible
from fishsim.experiments.robust_msy.reference import by_lognormal
from fishsim.plugin import Cost, Frames, Streams

SENSITIVITY_SETTINGS = {"focus_only": True, "starts": 1, "omega_steps": 0, "retrospective_years": 0}
SENSITIVITY_DRAWS = 256


def tasks(config: RobustMsyConfig) -> range:
    """How many years to peel off."""
    if config.method == "lognormal":
        return range(1)
    return range(min(1 + config.retrospective_years, len(config.observed)))


def cost(config: RobustMsyConfig) -> Cost:
    """The mean over the tasks, of which only the first has levels to solve."""
    projecting = 5e-7 * len(config.levels) * config.closed_loop.replicates * config.closed_loop.years
    if config.method == "lognormal":
        return Cost(seconds=0.05 + projecting)
    years = config.data.frame["year"]
    size = (years.max() - years.min() + 1) / 43 * (len(config.surveys) + 9) / 18
    each_fit = size * (0.2 + 0.03 * config.starts)
    first_only = size * (0.5 + 0.01 * (len(config.levels) + 2 * config.omega_steps)) + projecting
    return Cost(seconds=each_fit + first_only / len(tasks(config)), bytes=2e8 + 2e7 * size**2)


def simulate(config: RobustMsyConfig, peeled: int, streams: Streams) -> Frames:
    if config.method == "lognormal":
        return by_lognormal(config, streams)
    return interruptible(lambda: _fitted(config, peeled, streams))


def _fitted(config: RobustMsyConfig, peeled: int, streams: Streams) -> Frames:
    from fishsim.experiments.robust_msy.fit_results import by_profile, peel  # brings in CasADi

    return peel(config, peeled, streams) if peeled else by_profile(config, streams)
