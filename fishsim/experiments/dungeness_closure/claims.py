"""Chapter 4's values. All rest on fleet sizes and costs that it does not print, so sizes get 10%."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from fishsim.plugin import Claim, Gap, Run, about, above, below, between, within

_MORTALITY = "handling_mortality.soft_shell"
_HARSH = {_MORTALITY: 0.36}
_POOR = {"recruitment": {"low": 4e7, "high": 6e7}}
_RICH = {"recruitment": {"low": 9e7, "high": 1.1e8}}
_EARLY_MOULT, _LATE_MOULT = {"moult.shift_weeks": -2}, {"moult.shift_weeks": 2}

# Wrong models, under which the claims fail.
_DEADLY = {_MORTALITY: 1, "handling_mortality.sub_legal": 1, "catchability": 3e-6, "seasons": 10}
_LIGHTLY_FISHED = {
    "catchability": 1e-7,
    "recruitment": {"low": 5e8, "high": 1e9},
    "moult.shift_weeks": 8,
    "seasons": 10,
}
_NO_CATCH = {"catchability": 0, "seasons": 10}

_LATE_EFFORT = (
    "Effort after mid-April rests on vessel numbers and pots per trip, which the text does not give. Ours are assumed, "
    "and constant through the season; the paper's pots per trip vary by week (Figure 4.6)."
)
_LATE_RISE = (
    "Our catch rises more in July and August than the paper's, as crab harden. It rests on the assumed late fleet, and "
    "on our reading that a crab moults once a season."
)


def _by_week(run: Run, table: str, column: str, changes: Mapping[str, Any] | None = None) -> pd.Series:
    return run(changes).summary[table].set_index("week" if table == "weeks" else "closure_week")[column]


def _at(table: str, week: int, column: str, unit: float = 1) -> Callable[[Run], float]:
    return lambda run: _by_week(run, table, column)[week] / unit


def _early(run: Run, column: str, changes: Mapping[str, Any] | None = None) -> pd.Series:
    return _by_week(run, "closures", column, changes).drop(38)


def _fleets(run: Run, prefix: str, column: str, changes: Mapping[str, Any] | None = None) -> pd.Series:
    """By closure week, for the early closures and the sub-fleets whose names start so."""
    fleets = run(changes).summary["fleets"]
    chosen = fleets[(fleets["closure_week"] < 38) & fleets["fleet"].str.startswith(prefix)]
    return chosen.set_index("closure_week")[column]


def _break_even(run: Run) -> float:
    """A closure that pays at every rate tried counts as 0, and none at any as 100."""
    summary = run(sweep={_MORTALITY: [0.09, 0.18, 0.21, 0.24, 0.27, 0.36]}).summary
    if "break_even" not in summary:
        return 0 if summary["cells"]["best_change"].max() > 0 else 100
    return 100 * summary["break_even"]["soft_shell_mortality"].min()


def _difference(column: str, first: Mapping[str, Any], second: Mapping[str, Any], run: Run) -> pd.Series:
    return _by_week(run, "closures", column, first) - _by_week(run, "closures", column, second)


def _late_landings(run: Run) -> float:
    late = run().summary["landings"].query("4 <= month <= 8")
    return late["modelled"].sum() / late["observed"].sum()


def _claims(finding: str, source: str, refuted_by: Mapping[str, Any]) -> Callable[..., Claim]:
    """Makes the claims of one finding. Each may give its own source or wrong model."""
    shared: dict[str, Any] = {"finding": finding, "source": source, "refuted_by": refuted_by}

    def claim(text: str, published: Any, compute: Callable[[Run], Any], **own: Any) -> Claim:
        return Claim(text, published=published, compute=compute, **shared | own)

    return claim


_loses = _claims("At 9% soft-shell mortality, an early closure loses money", "section 4.6.2", _DEADLY)
_pays = _claims("From 24% soft-shell mortality, closing near week 29 pays a little", "section 4.6", _DEADLY)
_winners = _claims("Fleets that leave early gain, and those that stay lose", "section 4.6.2", _NO_CATCH)
_course = _claims("The course of the base season", "section 4.5.2", _DEADLY)
_saved = _claims("A closure saves few crab, most of them legal ones left uncaught", "section 4.6.1", _DEADLY)
_recruitment = _claims("Poor recruitment favours a closure", "section 4.6.2", _NO_CATCH)
_moult = _claims("An early moult leaves more crab, and a late one makes a closure cheaper", "section 4.6.4", _NO_CATCH)

CLAIMS = (
    _loses(
        "Best profit change of any early closure, at 9% ($)", below(0), lambda run: _early(run, "profit_change").max()
    ),
    _loses(
        "Seasons in which the likeliest early closure pays (%)",
        about(12),
        lambda run: 100 * _early(run, "share_better").max(),
        gap=Gap(5.7, _LATE_RISE),
    ),
    _loses(
        "Seasons in which a closure before week 28 earns most (%)",
        within(0, 0.5),
        lambda run: 100 * _early(run, "share_best").loc[:27].sum(),
    ),
    _pays("Soft-shell mortality at which a closure first pays (%)", about(24), _break_even, source="section 4.6.3"),
    _pays("Best closure week, at 36%", about(29), lambda run: _early(run, "profit_change", _HARSH).idxmax()),
    _pays(
        "Its gain, as a share of profit (%)",
        between(0, 1),
        lambda run: 100 * _early(run, "profit_change", _HARSH).max() / _by_week(run, "closures", "profit", _HARSH)[38],
    ),
    _winners(
        "Least gain of a shrimp fleet, week 29 ($)", above(0), lambda run: _fleets(run, "sh", "profit_change")[29].min()
    ),
    _winners(
        "Seasons in which the shrimp fleets gain, at worst (%)",
        within(100, 0.5),
        lambda run: 100 * _fleets(run, "sh", "share_better").min(),
    ),
    _winners(
        "Gain of cr5, week 29 ($)",
        above(0),
        lambda run: _fleets(run, "cr5", "profit_change")[29],
        refuted_by=_LIGHTLY_FISHED,
    ),
    _winners(
        "Seasons in which cr5 gains from a closure after week 27, at worst (%)",
        within(100, 0.5),
        lambda run: 100 * _fleets(run, "cr5", "share_better").loc[28:].min(),
        refuted_by=_LIGHTLY_FISHED,
    ),
    _winners(
        "Best change of an open-access fleet, week 29 ($)",
        below(0),
        lambda run: _fleets(run, "oa", "profit_change")[29].max(),
        source="section 4.6.3",
    ),
    _winners(
        "Best change of an open-access fleet, any week, at 36% ($)",
        below(0),
        lambda run: _fleets(run, "oa", "profit_change", _HARSH).max(),
        source="section 4.6.3",
    ),
    _course("Trips in a season", about(6534), _at("closures", 38, "trips"), source="Table 4.13"),
    _course("Catch in week 1 (M lb)", between(1.5, 3.0), _at("weeks", 1, "catch", 1e6)),
    _course("Catch in week 12 (M lb)", about(0.5), _at("weeks", 12, "catch", 1e6)),
    _course(
        "Legal biomass on 1 December (M lb)",
        about(27.0),
        _at("closures", 38, "start_biomass", 1e6),
        source="section 4.6.1, implied",
    ),
    _course(
        "Week of most soft-shell crab",
        within(34, 1),
        lambda run: _by_week(run, "weeks", "soft_shell").idxmax(),
        gap=Gap(32, "A crab moults once a season here, so by week 32 few are left to turn soft."),
        refuted_by=_LIGHTLY_FISHED,
    ),
    _course("Week of least profit", within(30, 1), lambda run: _by_week(run, "weeks", "profit").loc[:37].idxmin()),
    _saved(
        "Rise in legal biomass from closing in week 21 (%)",
        about(2.67),
        lambda run: 100 * _at("biomass_gain", 21, "biomass_gain")(run) / _at("closures", 38, "start_biomass")(run),
        gap=Gap(3.7, _LATE_EFFORT),
    ),
    _saved(
        "Soft-shell deaths avoided, week 21 (lb)",
        about(238_849),
        _at("biomass_gain", 21, "soft_shell_deaths_avoided"),
        gap=Gap(367_000, _LATE_EFFORT),
    ),
    _saved(
        "Soft-shell deaths avoided, week 33 (lb)", about(100_000), _at("biomass_gain", 33, "soft_shell_deaths_avoided")
    ),
    _saved(
        "Of the rise, from sub-legal deaths avoided (lb)",
        about(41_309),
        _at("biomass_gain", 21, "from_sub_legal"),
        gap=Gap(50_600, _LATE_EFFORT),
    ),
    _saved(
        "Of the rise, from legal crab left uncaught (lb)",
        about(550_814),
        _at("biomass_gain", 21, "from_legal"),
        gap=Gap(777_000, _LATE_EFFORT),
    ),
    _recruitment(
        "Least extra loss of a closure under strong recruitment, against poor ($)",
        above(0),
        lambda run: _difference("profit_change", _POOR, _RICH, run).drop(38).min(),
    ),
    _recruitment(
        "Lesser gain of st2 and st3 under poor recruitment, week 30 ($)",
        above(0),
        lambda run: min(_fleets(run, name, "profit_change", _POOR)[30] for name in ("st2", "st3")),
        gap=Gap(-30_500, _LATE_RISE),
    ),
    _moult(
        "Legal biomass with a moult two weeks early, less two weeks late (lb)",
        above(0),
        lambda run: _difference("start_biomass", _EARLY_MOULT, _LATE_MOULT, run)[38],
        gap=Gap(-172_000, "Here crab that moult early harden in time for the summer fleet to catch them."),
    ),
    _moult(
        "Least saving on a closure in weeks 27 to 37 from that late moult ($)",
        above(0),
        lambda run: _difference("profit_change", _LATE_MOULT, _EARLY_MOULT, run).loc[27:37].min(),
    ),
    Claim(
        "Landings from April on, as a multiple of the real ones",
        "section 4.5.1; ODFW landings, 2008-2014",
        about(1),
        _late_landings,
        gap=Gap(1.83, "The paper's catchability, on our assumed pots, leaves too many crab for the late season."),
        evidence="real_data",
        finding="The model's catch mimics the real one",
        refuted_by=_DEADLY,
    ),
)
