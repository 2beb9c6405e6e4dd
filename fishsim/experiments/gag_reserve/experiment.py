"""Did a marine reserve raise growth or cut catchability?"""

from fishsim.experiments.gag_reserve.config import GagConfig
from fishsim.plugin import Experiment

experiment = Experiment.from_package(
    __package__,
    title="Bayesian surplus production with a marine reserve",
    citation=(
        "Smith, M. D., Zhang, J. and Coleman, F. C. (2005). Bayesian Bioeconomics of Marine Reserves. Selected paper, "
        "American Agricultural Economics Association annual meetings, Providence, Rhode Island."
    ),
    config=GagConfig,
)
