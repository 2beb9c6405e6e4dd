"""The result in words: what was compared, the answer, how sure it is, and its main limit."""

from collections.abc import Sequence
from math import exp

import pandas as pd

from fishsim.experiments.robust_msy.config import RobustMsyConfig
from fishsim.experiments.robust_msy.yields import NO_YIELD, distance_of, log_sd, percent
from fishsim.plugin import Frames, compact, count, listing, number

INTERVAL = 0.9
SAFE_RISK = 0.05
"""The chance of collapse below which a quota has not been shown to be unsafe."""


def crabs(millions: float, digits: int = 2) -> str:
    """No assessment knows a third digit of MSY."""
    return f"{compact(millions * 1e6, digits)} ".replace(" M ", " million ").replace(" B ", " billion ").strip()


def chance(share: float) -> str:
    if share < 0.01:
        return "under 1%"
    return "over 99%" if share > 0.99 else f"{share:.0%}"


def msy_interval(tables: Frames) -> tuple[float, float]:
    """Lognormal, from the standard error."""
    msy, error = tables["estimates"].set_index("quantity").loc["msy", ["estimate", "estimate_se"]]
    factor = exp(distance_of(INTERVAL) * log_sd(error / msy))
    return msy / factor, msy * factor


def has_msy(tables: Frames) -> bool:
    return "msy" in tables["estimates"]["quantity"].to_numpy()


def _focus(config: RobustMsyConfig, tables: Frames) -> pd.Series:
    return tables["reference_points"].set_index("precaution").loc[config.focus]


def options(config: RobustMsyConfig) -> str:
    levels = f"{count(len(config.levels), 'level')} of precaution"
    rules = ", each as a fishing mortality (F) and as a fixed quota" if config.closed_loop.replicates else ""
    if config.method == "lognormal":
        return f"{levels}{rules}, from an assessment's estimates."
    years = config.observed["year"]
    data = f"the catch and {len(config.surveys)} survey series, {years.min()}–{years.max()}"
    return f"{levels}{rules}, from a fit to {data}."


def answer(config: RobustMsyConfig, tables: Frames) -> str:
    focus = _focus(config, tables)
    if not has_msy(tables) and focus["note"] == NO_YIELD:
        return "There is no positive MSY at any level of precaution: this stock cannot replace itself even unfished."
    if not has_msy(tables):
        return f"There are no reference points, because {focus['note']}."
    best = tables["estimates"].set_index("quantity")["estimate"]
    msy = f"MSY is {crabs(best['msy'])} crabs a year, at an F of {number(best['f_msy'], 2)}."
    level = f"At {percent(config.focus)} precaution"
    if not focus["converged"]:
        return f"{msy} {level} there is no result: {focus['note']}."
    if focus["msy"] == 0:
        return f"{msy} {level} there is {NO_YIELD}."
    if config.focus == 0:
        return f"{msy} {_as_quota(config, tables, 'MSY')}"
    robust = f"{crabs(focus['msy'])}, {focus['buffer']:.0%} less, at an F of {number(focus['f'], 2)}"
    return f"{msy} {level} the robust MSY is {robust}. {_as_quota(config, tables, 'The robust MSY')}"


def _as_quota(config: RobustMsyConfig, tables: Frames, subject: str) -> str:
    if "closed_loop" not in tables:
        return f"{subject} is not a safe quota, since a fixed catch does not fall when the stock does."
    risk = tables["closed_loop"].set_index(["precaution", "rule"])["collapse_probability"][config.focus]
    collapses = (
        f"collapses the stock in {chance(risk['quota'])} of {config.closed_loop.years}-year projections, against "
        f"{chance(risk['f'])} at that F"
    )
    if risk["quota"] < SAFE_RISK:
        return f"{subject} is not a safe quota in general, though here it {collapses}."
    return f"{subject} is not a safe quota: it {collapses}."


def certainty(config: RobustMsyConfig, tables: Frames) -> str:
    if not has_msy(tables):
        return ""
    low, high = msy_interval(tables)
    sentence = f"MSY's {percent(INTERVAL)} interval is {crabs(low)} to {crabs(high)}"
    focus = _focus(config, tables)
    if config.focus and focus["f"] > 0 and pd.notna(focus["overfishing_probability"]):
        sentence += f", and the chance of overfishing at the robust F is {chance(focus['overfishing_probability'])}"
    if "target" not in tables:
        return f"{sentence}."
    target = tables["target"].iloc[0]
    if pd.isna(target["precaution"]):
        return f"{sentence}. The target F of {target['f']:g} has no level of precaution: {target['note']}."
    return f"{sentence}. The target F of {target['f']:g} amounts to {chance(target['precaution'])} precaution."


def limit(config: RobustMsyConfig, tables: Frames, doubts: Sequence[str]) -> str:
    """`doubts` are clauses that say why the fit is less sure than its own errors make it."""
    if not has_msy(tables):
        return ""
    if config.method == "lognormal":
        return "Nothing is fitted: all rests on the given estimates and on the ratio of male to female F."
    limits = ["The data are simulated, and say nothing of the real stock."] if config.simulated else []
    if doubts:
        limits.append(f"The buffer may be too small: {listing(doubts)}.")
    else:
        limits.append("The buffer takes natural mortality and the model's form as known.")
    return " ".join(limits)
