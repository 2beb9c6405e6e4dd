"""Which crab seasons and size limits sustain the most?"""

from fishsim.experiments.chesapeake_policy.config import ChesapeakeConfig
from fishsim.fisheries.citations import HUANG_2015
from fishsim.plugin import Experiment

experiment = Experiment.from_package(
    __package__,
    title="Chesapeake blue crab policies",
    citation=HUANG_2015,
    config=ChesapeakeConfig,
)
