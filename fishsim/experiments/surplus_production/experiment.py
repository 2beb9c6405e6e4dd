"""Is the stock overfished, what catch can it sustain, and did a reserve help?"""

from fishsim.experiments.surplus_production.config import SurplusConfig
from fishsim.plugin import Experiment

experiment = Experiment.from_package(
    __package__,
    title="Stock status from catches and noisy indices",
    citation=(
        "The state-space model of Meyer, R. and Millar, R. B. (1999), Canadian Journal of Fisheries and Aquatic "
        "Sciences 56: 1078–1086, in the form of Winker, H., Carvalho, F. and Kapur, M. (2018), Fisheries Research 204: "
        "275–288."
    ),
    config=SurplusConfig,
)
