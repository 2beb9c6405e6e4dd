"""When do crab vessels fish, and when do they leave?"""

from fishsim.experiments.dungeness_fleet_fit.config import FleetFitConfig
from fishsim.fisheries.citations import DISSERTATION
from fishsim.plugin import Experiment

experiment = Experiment.from_package(
    __package__,
    title="Dungeness crab fleet, fitted to fish tickets",
    citation=f"{DISSERTATION}, sections 4.3 to 4.5.1.",
    config=FleetFitConfig,
)
