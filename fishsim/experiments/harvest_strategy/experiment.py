"""Which harvest rule earns most from your stock within a risk limit?"""

from fishsim.experiments.harvest_strategy.config import HarvestConfig
from fishsim.fisheries.citations import DISSERTATION
from fishsim.plugin import Experiment

experiment = Experiment.from_package(
    __package__,
    title="Harvest strategy evaluation",
    citation=f"{DISSERTATION}, chapter 2, whose stock and rules are here projected in closed loop.",
    config=HarvestConfig,
)
