"""Sources that more than one experiment cites."""

DISSERTATION = (
    "A dissertation of three essays on the bioeconomic simulation of fisheries: canary rockfish, the spatial "
    "allocation of effort, and Oregon Dungeness crab"
)
HUANG_2015 = (
    "Huang, P., R. T. Woodward, M. J. Wilberg and D. Tomberlin. 2015. Management evaluation for the Chesapeake Bay "
    "blue crab fishery: an integrated bioeconomic approach. North American Journal of Fisheries Management 35: "
    "216–228. doi:10.1080/02755947.2014.986342."
)
