"""Chapter 2's results. Its selectivity, priors and fleet are not printed, so sizes get 10%, and most claims show only
what follows from inputs that we chose."""

from functools import partial
from typing import Any

import pandas as pd

from fishsim.fisheries.trawl_fleet import CANARY
from fishsim.plugin import Claim, Gap, Run, about, above, below, between, exactly, printed, within

_PAPER = {"replicates": 0}
_FIXED_STATUS = _PAPER | {"data_moderate.fixed_depletion": 0.4}
_PRINTED_RECRUITS = _PAPER | {"stock.unfished_recruits": 3335, "scenarios": []}
_RULES = ["data_rich", "data_moderate"]

# The wrong inputs under which the claims must fail.
_LARGER_STOCK = {"stock.unfished_recruits": 12_000}
_LAX_RULE = {"data_rich": {"spawning_per_recruit": 0.2, "threshold": 0.11}, "data_moderate.fixed_depletion": 0.2}
_HOPEFUL_PRIOR = {"data_moderate.fixed_depletion": 0.6}
_OTHER_FLEET = {
    "limits": pd.DataFrame({"year": range(1981, 2007), "species_group": "DTS", "limit": 1000.0}),
    "discount_rate": 0.1,
}

_FLEET = "The real fleet's tickets are confidential. Ours is a demonstration, which was not tuned to this figure."
_STATUS = "The paper does not give DB-SRA's prior of depletion."


def _yearly(run: Run, column: str, changes: dict[str, Any] = _PAPER) -> pd.DataFrame:
    """A row to a year, and a column to a scenario."""
    return run(changes).summary["years"].pivot(index="year", columns="scenario", values=column)


def _depletion(year: int, run: Run) -> float:
    return _yearly(run, "depletion")["historical"][year]


def _first_limit(scenario: str, run: Run, changes: dict[str, Any] = _PAPER) -> float:
    limits = _yearly(run, "tac", changes).loc[1981]
    return 100 * (limits[scenario] / limits["historical"] - 1)


def _years_above(column: str, higher: list[str], lower: list[str], first: int, last: int, run: Run) -> int:
    """The years in which every scenario of `higher` is above every one of `lower`."""
    years = _yearly(run, column).loc[first:last]
    return int((years[higher].min(axis=1) > years[lower].max(axis=1)).sum())


def _binding_years(scenarios: list[str], first: int, last: int, run: Run) -> int:
    """Of all these scenarios together."""
    return int((_yearly(run, "shadow_price").loc[first:last, scenarios] > 0).sum(axis=None))


def _scenarios(run: Run) -> pd.DataFrame:
    return run(_PAPER).summary["scenarios"].set_index("scenario")


def _lowest_depletion(run: Run) -> float:
    return _scenarios(run)["lowest_depletion"][_RULES].min()


def _value_change(scenario: str, run: Run) -> float:
    return 100 * _scenarios(run)["value_change"][scenario] / _scenarios(run)["present_value"]["historical"]


def _forgone(run: Run) -> float:
    values = _scenarios(run)["present_value"]
    return (values["data_rich"] - values["data_moderate"]) / 1e6


def _effort_change(run: Run, last_year: int, strategy: str = "") -> pd.Series:
    """Trips, in per cent by rule, against the historical scenario."""
    rows = run(_PAPER).summary["strategies"]
    rows = rows[(rows["year"] <= last_year) & rows["strategy"].str.startswith(strategy)]
    totals = rows.groupby("scenario")["trips"].sum()
    return 100 * (totals[_RULES] / totals["historical"] - 1)


def _shadow_prices(run: Run, group: str, scenarios: list[str]) -> pd.Series:
    """By year."""
    rows = run(_PAPER).summary["species_groups"].set_index("year").sort_index()
    return rows["shadow_price"][(rows["species_group"] == group) & rows["scenario"].isin(scenarios)]


def _of(finding: str, source: str, refuted_by: dict[str, Any], **notes: Any) -> Any:
    """Makes the claims of one finding, each from its name, the paper's value, ours, and any known gap."""
    shared: dict[str, Any] = {"finding": finding, "refuted_by": refuted_by, **notes}
    return lambda name, *parts, **own: Claim(name, source, *parts, **shared | own)


_table = _of("Table 2.1's recruits give its unfished stock", "Table 2.1", _LARGER_STOCK, evidence="paper")
_history = _of("The model follows the assessed stock", "2009 assessment", _LARGER_STOCK, evidence="real_data")
_cut = _of("Both rules would have cut the catch sharply in 1981", "section 2.3.1", _LARGER_STOCK)
_crossing = _of("The rules' limits are below the real catch to 1993, then above it", "section 2.3.1", _LAX_RULE)
_reversal = _of("DB-SRA is the stricter rule for ten years, then the looser", "section 2.3.1", _HOPEFUL_PRIOR)
_health = _of("Either rule would have kept the stock healthy", "sections 2.3.1 and 2.4", _LAX_RULE)
_switch = _of("Effort falls, and moves from shelf to pelagic rockfish", "sections 2.3.2 and 2.4", _LARGER_STOCK)
_cost = _of("The rules cost about 2% of profit, DB-SRA the more", "section 2.3.3", _LARGER_STOCK)
_recovery = _of("Profit is below history's to 1998, then above it", "section 2.3.3", _LAX_RULE)
_binding = _of("Canary's limit binds to 1999 under the rules, and to 2006 in history", "section 2.3.4", _OTHER_FLEET)

CLAIMS = (
    _table(
        "Unfished spawning biomass from the printed R₀ (t)",
        printed("25,574"),
        lambda run: _yearly(run, "spawning_biomass", _PRINTED_RECRUITS)["historical"].iloc[0],
        Gap(26_810, "The table disagrees with itself. Our default R₀ of 3,181 gives the printed biomass."),
    ),
    _history("Depletion in 1980", within(0.528, 0.03), partial(_depletion, 1980)),
    _history("Depletion in 1990, historical", about(0.219), partial(_depletion, 1990)),
    _history(
        "Depletion in 2000, historical",
        about(0.128),
        partial(_depletion, 2000),
        Gap(0.144, "Ours has mean catches over periods. The yearly catches and recruitment deviations give 0.122."),
    ),
    _cut("First 40-10 limit, against the 1981 catch (%)", about(-43), partial(_first_limit, "data_rich")),
    _cut(
        "First DB-SRA limit, true status (%)",
        about(-64),
        partial(_first_limit, "data_moderate"),
        Gap(-56.6, f"{_STATUS} Ours is centred on the true depletion, just under a half in 1981."),
    ),
    _cut(
        "First DB-SRA limit, status fixed at 0.4 (%)",
        about(-64),
        partial(_first_limit, "data_moderate", changes=_FIXED_STATUS),
        calibrated=f"{_STATUS} A mean of 0.4 comes near its limit.",
        refuted_by=_LAX_RULE,
    ),
    _crossing(
        "Years to 1993 with both limits below the real catch",
        exactly(13),
        partial(_years_above, "tac", ["historical"], _RULES, 1981, 1993),
    ),
    _crossing(
        "Years from 1994 with both limits above it",
        exactly(13),
        partial(_years_above, "tac", _RULES, ["historical"], 1994, 2006),
    ),
    _reversal(
        "Years to 1990 with DB-SRA's limit below 40-10's",
        exactly(10),
        partial(_years_above, "tac", ["data_rich"], ["data_moderate"], 1981, 1990),
    ),
    _reversal(
        "Years from 1991 with DB-SRA's limit above 40-10's",
        exactly(16),
        partial(_years_above, "tac", ["data_moderate"], ["data_rich"], 1991, 2006),
        Gap(0, f"Ours stays the stricter rule throughout. {_STATUS}"),
    ),
    _health("Lowest depletion under either rule: never overfished", above(0.25), _lowest_depletion),
    _health(
        "Lowest depletion under either rule: above the target",
        above(0.4),
        _lowest_depletion,
        Gap(0.395, "Under the 40-10 rule ours dips just below the target."),
    ),
    _switch(
        "Demonstration fleet: SR trips to 1993, higher rule (% change)",
        below(0),
        lambda run: _effort_change(run, 1993, "SR").max(),
    ),
    _switch(
        "Demonstration fleet: PY trips to 1993, lower rule (% change)",
        above(0),
        lambda run: _effort_change(run, 1993, "PY").min(),
    ),
    _switch(
        "Demonstration fleet: all trips to 1985, 40-10 (% change)",
        about(-3.3),
        lambda run: _effort_change(run, 1985)["data_rich"],
        Gap(-1.91, _FLEET),
    ),
    _switch(
        "Demonstration fleet: all trips to 1985, DB-SRA (% change)",
        about(-5),
        lambda run: _effort_change(run, 1985)["data_moderate"],
        Gap(-3.21, _FLEET),
    ),
    _cost(
        "Demonstration fleet: historical present value ($ M)",
        about(943.63),
        lambda run: _scenarios(run)["present_value"]["historical"] / 1e6,
        refuted_by=_OTHER_FLEET,
    ),
    _cost(
        "Demonstration fleet: its change under 40-10 (%)",
        about(-1.6),
        partial(_value_change, "data_rich"),
        Gap(-2.28, _FLEET),
    ),
    _cost(
        "Demonstration fleet: its change under DB-SRA (%)",
        about(-2.2),
        partial(_value_change, "data_moderate"),
        Gap(-2.98, _FLEET),
    ),
    _cost("Demonstration fleet: 40-10 is worth more than DB-SRA ($ M)", above(0), _forgone, refuted_by=_HOPEFUL_PRIOR),
    _cost("Demonstration fleet: by how much ($ M)", about(5.47), _forgone, Gap(6.31, _FLEET)),
    _recovery(
        "Demonstration fleet: years to 1998 with both profits below history's",
        exactly(18),
        partial(_years_above, "profit", ["historical"], _RULES, 1981, 1998),
        Gap(13, _FLEET),
    ),
    _recovery(
        "Demonstration fleet: years from 1999 with both above it",
        exactly(8),
        partial(_years_above, "profit", _RULES, ["historical"], 1999, 2006),
        Gap(7, _FLEET),
    ),
    _binding(
        "Demonstration fleet: years to 1999 in which the two rules' limits bind",
        exactly(38),
        partial(_binding_years, _RULES, 1981, 1999),
    ),
    _binding(
        "Demonstration fleet: years from 2000 in which a rule's limit binds",
        exactly(0),
        partial(_binding_years, _RULES, 2000, 2006),
        refuted_by=_LAX_RULE,
    ),
    _binding(
        "Demonstration fleet: years in which the historical catch binds",
        exactly(26),
        partial(_binding_years, ["historical"], 1981, 2006),
    ),
    _binding(
        "Demonstration fleet: canary's historical shadow price peaks after 2000",
        exactly(True),
        lambda run: bool(_shadow_prices(run, CANARY, ["historical"]).idxmax() > 2000),
    ),
    _binding(
        "Demonstration fleet: that peak ($/kg)",
        about(22.19),
        lambda run: _shadow_prices(run, CANARY, ["historical"]).max(),
        Gap(18.1, _FLEET),
    ),
    _binding(
        "Demonstration fleet: other roundfish's mean shadow price under the rules, 1995–2005 ($/kg)",
        between(2, 5),
        lambda run: _shadow_prices(run, "OOF", _RULES).loc[1995:2005].mean(),
        Gap(1.33, _FLEET),
    ),
)
