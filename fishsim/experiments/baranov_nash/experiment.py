"""Where do fleets fish, and does the model matter?"""

from fishsim.experiments.baranov_nash.config import AllocationConfig
from fishsim.fisheries.citations import DISSERTATION
from fishsim.plugin import Experiment

experiment = Experiment.from_package(
    __package__,
    title="Baranov–Nash allocation of fishing effort",
    citation=f"{DISSERTATION}, chapter 3.",
    config=AllocationConfig,
)
