"""The paper's tickets are confidential, so nothing here is evidence for its fleet.

The slopes are a round trip: tickets simulated from Table 2.4 and fitted again. They rest on assumed trips, and get 10%.
"""

from functools import partial

from fishsim.fisheries.trawl_fleet import STRATEGY_CODES
from fishsim.plugin import Claim, Gap, Run, about, exactly

_SLOPES = {"DT": 0.3277, "SR": 0.3734, "PY": 2.0102, "NF": 0.5216}
_FITTED_YEARS = {"last_year": 1999}
_WITH_AVOIDANCE = {"first_year": 1997, "last_year": 2002, "regression.last_year": None}
"""A wrong model: the regression takes in years in which the fleet avoided canary."""


def _slope(strategy: str, run: Run) -> float:
    return run(_FITTED_YEARS).summary["canary_rates"].set_index("strategy").loc[strategy, "slope"]


def _sets_of(strategies: int, run: Run) -> int:
    """All but the empty one."""
    return 2**strategies - 1


CLAIMS = (
    *(
        Claim(
            f"Simulated tickets: slope of canary per trip on biomass, {strategy}",
            "Table 2.4",
            about(slope),
            partial(_slope, strategy),
            calibrated="The tickets are simulated from Table 2.4, so this shows only that the fit recovers it.",
            evidence="simulation",
            finding="Canary per trip rises with biomass",
            refuted_by=_WITH_AVOIDANCE,
        )
        for strategy, slope in _SLOPES.items()
    ),
    Claim(
        "Sub-fleets that six strategies can make",
        "section 2.2.2",
        exactly(720),
        partial(_sets_of, len(STRATEGY_CODES)),
        Gap(63, "The paper counts the 6! orders of the strategies, but a sub-fleet is a set of them."),
        evidence="arithmetic",
        refuted_by=partial(_sets_of, 7),
    ),
)
