"""Chapter 4's values. Most rest on fleet sizes and costs that it does not print, so they get 10%."""

from typing import Any

import pandas as pd

from fishsim.plugin import Claim, Gap, Run, about, above, below, between

_MORTALITY = "handling_mortality.soft_shell"
_LATE_EFFORT = (
    "Effort after mid-April rests on vessel numbers and pots per trip, which the text does not give. Ours are assumed, "
    "and constant through the season; the paper's pots per trip vary by week (Figure 4.6)."
)


def _at(run: Run, table: str, week: int, column: str) -> Any:
    frame = run().summary[table]
    return frame.set_index("week" if table == "weeks" else "closure_week").loc[week, column]


def _fleet_changes(run: Run, prefix: str) -> pd.Series:
    fleets = run().summary["fleets"]
    return fleets.loc[(fleets["closure_week"] == 29) & fleets["fleet"].str.startswith(prefix), "profit_change"]


def _break_even(run: Run) -> float:
    sweep = run(sweep={_MORTALITY: [0.09, 0.18, 0.21, 0.24, 0.27, 0.36]})
    return 100 * sweep.summary["break_even"]["soft_shell_mortality"].min()


CLAIMS = (
    Claim(
        "Best profit change of any early closure, at 9% ($)",
        "section 4.6.2",
        below(0),
        lambda run: run().summary["closures"].query("closure_week < 38")["profit_change"].max(),
    ),
    Claim("Soft-shell mortality at which a closure first pays (%)", "section 4.6.3", about(24), _break_even),
    Claim(
        "Best closure week, at 36%",
        "section 4.6",
        about(29),
        lambda run: run({_MORTALITY: 0.36}).summary["closures"].set_index("closure_week")["profit_change"].idxmax(),
    ),
    Claim(
        "Least gain of a shrimp fleet, week 29 ($)",
        "section 4.6.2",
        above(0),
        lambda run: _fleet_changes(run, "sh").min(),
    ),
    Claim("Gain of cr5, week 29 ($)", "section 4.6.2", above(0), lambda run: _fleet_changes(run, "cr5").min()),
    Claim(
        "Best change of an open-access fleet, week 29 ($)",
        "section 4.6.3",
        below(0),
        lambda run: _fleet_changes(run, "oa").max(),
    ),
    Claim("Trips in a season", "Table 4.13", about(6534), lambda run: _at(run, "closures", 38, "trips")),
    Claim(
        "Catch in week 1 (M lb)", "section 4.5.2", between(1.5, 3.0), lambda run: _at(run, "weeks", 1, "catch") / 1e6
    ),
    Claim("Catch in week 12 (M lb)", "section 4.5.2", about(0.5), lambda run: _at(run, "weeks", 12, "catch") / 1e6),
    Claim(
        "Legal biomass on 1 December (M lb)",
        "section 4.6.1, implied",
        about(27.0),
        lambda run: _at(run, "closures", 38, "start_biomass") / 1e6,
    ),
    Claim(
        "Its rise from closing in week 21 (%)",
        "section 4.6.1",
        about(2.67),
        lambda run: 100 * _at(run, "biomass_gain", 21, "biomass_gain") / _at(run, "closures", 38, "start_biomass"),
        gap=Gap(3.7, _LATE_EFFORT),
    ),
    Claim(
        "Soft-shell deaths avoided, week 21 (lb)",
        "section 4.6.1",
        about(238_849),
        lambda run: _at(run, "biomass_gain", 21, "soft_shell_deaths_avoided"),
        gap=Gap(367_000, _LATE_EFFORT),
    ),
    Claim(
        "Soft-shell deaths avoided, week 33 (lb)",
        "section 4.6.1",
        about(100_000),
        lambda run: _at(run, "biomass_gain", 33, "soft_shell_deaths_avoided"),
    ),
)
