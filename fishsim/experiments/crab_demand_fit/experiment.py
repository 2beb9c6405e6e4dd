"""How do crab prices respond to landings?"""

from fishsim.experiments.crab_demand_fit.config import DemandConfig
from fishsim.fisheries.citations import HUANG_2015
from fishsim.plugin import Experiment

experiment = Experiment.from_package(
    __package__,
    title="Blue crab demand",
    citation=HUANG_2015,
    config=DemandConfig,
)
