"""Does closing the crab season early pay, and who wins?"""

from fishsim.experiments.dungeness_closure.config import DungenessConfig
from fishsim.fisheries.citations import DISSERTATION
from fishsim.plugin import Experiment

experiment = Experiment.from_package(
    __package__,
    title="Dungeness crab season closures",
    citation=f"{DISSERTATION}, chapter 4.",
    config=DungenessConfig,
)
