"""What overfishing limit does a catch history support?"""

from fishsim.experiments.dbsra.config import DbsraConfig
from fishsim.fisheries.citations import DISSERTATION
from fishsim.plugin import Experiment

experiment = Experiment.from_package(
    __package__,
    title="Depletion-based stock reduction analysis",
    citation=f"{DISSERTATION}, chapter 2, after Dick and MacCall (2011).",
    config=DbsraConfig,
)
