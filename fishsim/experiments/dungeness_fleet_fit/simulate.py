"""The one task: the whole fit. Its tables are all fit to publish, since the run folder keeps them."""

from fishsim.experiments.dungeness_fleet_fit.config import FleetFitConfig
from fishsim.plugin import Cost, Frames, Streams

SENSITIVITY_DRAWS = 128


def cost(config: FleetFitConfig) -> Cost:
    tickets = len(config.tickets.contents)
    return Cost(seconds=2 + 1e-4 * tickets, bytes=2e3 * tickets)


def simulate(config: FleetFitConfig, task: int, streams: Streams) -> Frames:
    from fishsim.experiments.dungeness_fleet_fit.model import fit_fleet  # imports statsmodels

    return fit_fleet(config)
