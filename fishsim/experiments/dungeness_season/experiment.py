"""What does a late opening, a closed spell or a pot cut cost the crab fleet, and how much gear does it remove?"""

from fishsim.experiments.dungeness_season.config import SeasonConfig
from fishsim.fisheries.citations import DISSERTATION
from fishsim.plugin import Experiment

experiment = Experiment.from_package(
    __package__,
    title="Dungeness crab season rules",
    citation=f"{DISSERTATION}, chapter 4; fitted to the Oregon Department of Fish and Wildlife's monthly landings.",
    config=SeasonConfig,
)
