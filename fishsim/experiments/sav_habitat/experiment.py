"""Does habitat matter, and what is a hectare worth?"""

from fishsim.experiments.sav_habitat.config import HabitatConfig
from fishsim.plugin import Experiment

experiment = Experiment.from_package(
    __package__,
    title="Habitat and the fishery",
    citation=(
        "Mykoniatis, N. and R. Ready. 2020. Evaluating habitat-fishery interactions: submerged aquatic vegetation and "
        "blue crab fishery in the Chesapeake Bay. Resources and Environmental Economics 2(2): 207–217."
    ),
    config=HabitatConfig,
)
