"""How does the trawl fleet fish, by its own tickets?"""

from fishsim.experiments.trawl_fleet_fit.config import TrawlFitConfig
from fishsim.fisheries.citations import DISSERTATION
from fishsim.plugin import Experiment

experiment = Experiment.from_package(
    __package__,
    title="West coast trawl fleet, fitted to fish tickets",
    citation=f"{DISSERTATION}, section 2.2.2.",
    config=TrawlFitConfig,
)
