"""What if canary rockfish had had catch rules from 1981?"""

from fishsim.experiments.canary_retrospective.config import CanaryConfig
from fishsim.fisheries.citations import DISSERTATION
from fishsim.plugin import Experiment

experiment = Experiment.from_package(
    __package__,
    title="Canary rockfish retrospective",
    citation=f"{DISSERTATION}, chapter 2.",
    config=CanaryConfig,
)
