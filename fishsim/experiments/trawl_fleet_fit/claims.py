"""The paper's tickets are confidential. The slopes are a round trip: tickets simulated from Table 2.4, fitted again.

The simulated fleet rests on assumed inputs, so sizes get 10%.
"""

from functools import partial

from fishsim.plugin import Claim, Gap, Run, about

_SLOPES = {"DT": 0.3277, "SR": 0.3734, "PY": 2.0102, "NF": 0.5216}
_FEWER = "The real tickets are confidential, and the demonstration fleet has 11 sub-fleets in every year."


def _slope(strategy: str, run: Run) -> float:
    return run().summary["canary_rates"].set_index("strategy").loc[strategy, "slope"]


def _sub_fleets(year: int, run: Run) -> int:
    return int((run().summary["sub_fleets"]["year"] == year).sum())


CLAIMS = (
    *(
        Claim(
            f"Simulated tickets: slope of canary per trip on biomass, {strategy}",
            "Table 2.4",
            about(slope),
            partial(_slope, strategy),
            calibrated="The tickets are simulated from Table 2.4, so this shows only that the fit recovers it.",
        )
        for strategy, slope in _SLOPES.items()
    ),
    *(
        Claim(f"Sub-fleets in {year}", "section 2.2.2", about(printed), partial(_sub_fleets, year), Gap(11, _FEWER))
        for year, printed in ((1994, 38), (2006, 21))
    ),
)
