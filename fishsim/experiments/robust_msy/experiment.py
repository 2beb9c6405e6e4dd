"""What is the lowest crab MSY that the data allow?"""

from fishsim.experiments.robust_msy.config import RobustMsyConfig
from fishsim.plugin import Experiment

experiment = Experiment.from_package(
    __package__,
    title="Robust reference points for blue crab",
    citation=(
        "Wilberg, M. J., R. T. Woodward, P. Huang and D. Tomberlin. 2019. Developing precautionary reference points "
        "for fishery management using robust control theory: application to the Chesapeake Bay blue crab fishery. "
        "Manuscript."
    ),
    config=RobustMsyConfig,
)
