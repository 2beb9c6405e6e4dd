"""Chapter 2's values. Most rest on a fleet or on priors that it does not print, so they get 10%."""

from typing import Any

import pandas as pd

from fishsim.plugin import Claim, Gap, Run, about, above, below, exactly, printed, within

_PAPER = {"replicates": 0}
_FIXED_STATUS = _PAPER | {"data_moderate.fixed_depletion": 0.4}
_FLEET = "The real fleet's tickets are confidential. Ours is a demonstration, which was not tuned to this figure."
_HISTORY = (
    "Ours has mean catches over periods, no recruitment deviations, approximate selectivity and Table 2.1's larger "
    "unfished stock. A small surplus in 1980 grows, as a share, while the same catches take the stock down."
)
_STATUS = "The paper does not give DB-SRA's prior of depletion."


def _years(run: Run, scenario: str, changes: dict[str, Any] = _PAPER) -> pd.DataFrame:
    years = run(changes).summary["years"]
    return years[years["scenario"] == scenario].set_index("year")


def _first_limit(run: Run, scenario: str, changes: dict[str, Any] = _PAPER) -> float:
    return 100 * (_years(run, scenario, changes)["tac"][1981] / _years(run, "historical")["tac"][1981] - 1)


def _scenarios(run: Run) -> pd.DataFrame:
    return run(_PAPER).summary["scenarios"].set_index("scenario")


def _value_change(run: Run, scenario: str) -> float:
    return 100 * _scenarios(run)["value_change"][scenario] / _scenarios(run)["present_value"]["historical"]


def _effort_change(run: Run, last_year: int, strategy: str = "") -> pd.Series:
    """Trips, in per cent by rule, against the historical scenario."""
    rows = run(_PAPER).summary["strategies"]
    rows = rows[(rows["year"] <= last_year) & rows["strategy"].str.startswith(strategy)]
    totals = rows.groupby("scenario")["trips"].sum()
    return 100 * (totals.drop("historical") / totals["historical"] - 1)


def _binding_years(run: Run, first: int, last: int) -> int:
    """In both rules together."""
    prices = (_years(run, rule).loc[first:last, "shadow_price"] for rule in ("data_rich", "data_moderate"))
    return int(sum((price > 0).sum() for price in prices))


CLAIMS = (
    Claim(
        "Unfished spawning biomass (t)",
        "Table 2.1",
        printed("25,574"),
        lambda run: _years(run, "historical")["spawning_biomass"].iloc[0],
        gap=Gap(26_810, "Ours is what the rest of Table 2.1 implies. With the printed value it is no equilibrium."),
    ),
    Claim(
        "Depletion in 1980",
        "2009 assessment",
        within(0.528, 0.03),
        lambda run: _years(run, "historical")["depletion"][1980],
    ),
    Claim(
        "Depletion in 1990, historical",
        "2009 assessment",
        about(0.219),
        lambda run: _years(run, "historical")["depletion"][1990],
        gap=Gap(0.269, _HISTORY),
    ),
    Claim(
        "Depletion in 2000, historical",
        "2009 assessment",
        about(0.128),
        lambda run: _years(run, "historical")["depletion"][2000],
        gap=Gap(0.210, _HISTORY),
    ),
    Claim(
        "First 40-10 limit, against the 1981 catch (%)",
        "section 2.3.1",
        about(-43),
        lambda run: _first_limit(run, "data_rich"),
    ),
    Claim(
        "First DB-SRA limit, true status (%)",
        "section 2.3.1",
        about(-64),
        lambda run: _first_limit(run, "data_moderate"),
        gap=Gap(-50.4, f"{_STATUS} Ours is centred on the true depletion, about a half in 1981."),
    ),
    Claim(
        "First DB-SRA limit, status fixed at 0.4 (%)",
        "section 2.3.1",
        about(-64),
        lambda run: _first_limit(run, "data_moderate", _FIXED_STATUS),
        calibrated=f"{_STATUS} A mean of 0.4 comes near its limit.",
    ),
    Claim(
        "Lowest depletion under either rule",
        "section 2.3.1",
        above(0.25),
        lambda run: _scenarios(run)["lowest_depletion"].drop("historical").min(),
    ),
    Claim(
        "Demonstration fleet: historical present value ($ M)",
        "section 2.3.3",
        about(943.63),
        lambda run: _scenarios(run)["present_value"]["historical"] / 1e6,
    ),
    Claim(
        "Demonstration fleet: its change under 40-10 (%)",
        "section 2.3.3",
        about(-1.6),
        lambda run: _value_change(run, "data_rich"),
        gap=Gap(-2.04, _FLEET),
    ),
    Claim(
        "Demonstration fleet: its change under DB-SRA (%)",
        "section 2.3.3",
        about(-2.2),
        lambda run: _value_change(run, "data_moderate"),
    ),
    Claim(
        "Demonstration fleet: the rule that is worth more",
        "section 2.3.3",
        exactly("data_rich"),
        lambda run: _scenarios(run)["present_value"].drop("historical").idxmax(),
    ),
    Claim(
        "Demonstration fleet: SR trips to 1993, higher rule (% change)",
        "section 2.3.2",
        below(0),
        lambda run: _effort_change(run, 1993, "SR").max(),
    ),
    Claim(
        "Demonstration fleet: PY trips to 1993, lower rule (% change)",
        "section 2.3.2",
        above(0),
        lambda run: _effort_change(run, 1993, "PY").min(),
    ),
    Claim(
        "Demonstration fleet: all trips to 1985, 40-10 (% change)",
        "section 2.4",
        about(-3.3),
        lambda run: _effort_change(run, 1985)["data_rich"],
        gap=Gap(-1.80, _FLEET),
    ),
    Claim(
        "Demonstration fleet: canary's historical shadow price peaks after 2000",
        "section 2.3.4",
        exactly(True),
        lambda run: bool(_years(run, "historical")["shadow_price"].idxmax() > 2000),
    ),
    Claim(
        "Demonstration fleet: that peak ($/kg)",
        "section 2.3.4",
        about(22.19),
        lambda run: _years(run, "historical")["shadow_price"].max(),
        gap=Gap(18.1, _FLEET),
    ),
    Claim(
        "Demonstration fleet: years from 2000 in which a rule's limit binds",
        "section 2.3.4",
        exactly(0),
        lambda run: _binding_years(run, 2000, 2006),
    ),
)
