"""The answer in words: which rule, how sure, and what it rests on."""

import math
from types import SimpleNamespace

import pandas as pd

from fishsim.experiments.harvest_strategy.cautions import import_gaps
from fishsim.experiments.harvest_strategy.config import Economics, HarvestConfig
from fishsim.experiments.harvest_strategy.rule_keys import Rule
from fishsim.experiments.harvest_strategy.start import Start
from fishsim.experiments.harvest_strategy.stock_keys import Stock
from fishsim.plugin import compact, count, dollars, listing, number

_MEASURES = {"risk_1": "in an average year", "risk_2": "in any year at all", "risk_3": "in the worst year"}
_PERIODS = {"all": "", "first_10": " of the first ten", "last_10": " of the last ten"}


def _percent(share: float) -> str:
    return f"{number(100 * share, 2)}%"


def risk_words(config: HarvestConfig) -> str:
    risk = config.risk
    when = _MEASURES[risk.measure] + _PERIODS[risk.period]
    return f"the chance of being below {number(100 * risk.limit)}% of unfished spawning {when}"


def rule_words(rule: Rule) -> str:
    buffer = ", with a buffer" if rule.p_star is not None or rule.buffer != 1 else ""
    if rule.rule == "constant_f":
        return f"Fishes at {_target_words(rule)}"
    if rule.rule == "ramp":
        return f"Fishes at {_target_words(rule)}{buffer}, and less below {_percent(rule.threshold)} of unfished"
    if rule.rule == "constant_catch":
        amount = f"{compact(rule.catch)} t" if rule.catch is not None else f"{rule.catch_over_msy:g} times MSY"
        return f"Takes {amount} every year"
    return {
        "index_slope": "Moves the catch with the trend of an index",
        "ices_rb": "Follows ICES's rb rule, from an index",
        "dbsra": f"Takes DB-SRA's limit from the catch history{buffer}",
        "function": f"Calls your function {rule.function}",
    }[rule.rule]


def _target_words(rule: Rule) -> str:
    if rule.spr is not None:
        return f"the F that leaves {_percent(rule.spr)} of spawning per recruit"
    if rule.f is not None:
        return f"an F of {rule.f:g}"
    return "the F of MSY" if rule.f_over_fmsy == 1 else f"{rule.f_over_fmsy:g} times the F of MSY"


def options(config: HarvestConfig) -> str:
    if config.stock_synthesis is not None:
        stock = f"the stock of {config.stock_synthesis.name}"
    else:
        stock = "canary rockfish" if config.stock == Stock() else "a stock given by its life history"
    rules = f"{count(len(config.rules), 'rule')} ({listing(config.rules)})"
    return f"{rules} on {stock}, in {count(config.replicates, 'simulated future')} of {count(config.years, 'year')}."


def answer(config: HarvestConfig, rules: pd.DataFrame) -> str:
    meaning = f"Risk is {risk_words(config)}, and {number(100 * config.risk.tolerance)}% is accepted."
    within = int(rules["meets_risk"].sum())
    if not within:
        safest = _row(rules.sort_values("risk", kind="stable"))
        tied = safest.risk == rules["risk"].max() and len(rules) > 1
        least = "all have a risk" if tied else f"the safest, '{safest.name}', has a risk"
        return f"No rule keeps within the accepted risk: {least} of {_percent(safest.risk)}. {meaning}"
    best, richest = _row(rules[rules["best"]]), _row(rules.sort_values("present_value", ascending=False))
    if within == 1:
        choice = f"'{best.name}' is the only rule within the accepted risk"
    else:
        verb = "earns most" if best.present_value >= 0 else "loses least"
        choice = f"'{best.name}' {verb} of the {within} rules within the accepted risk"
    worth = f"a present value of {dollars(best.present_value)} from {compact(best.mean_catch)} t a year"
    text = f"{choice}, with {worth} at a risk of {_percent(best.risk)}."
    if richest.behind_best > 0:
        text += (
            f" '{richest.name}' earns {dollars(richest.behind_best, 2)} more, at a risk of {_percent(richest.risk)}."
        )
    return f"{text} {meaning}"


def certainty(config: HarvestConfig, rules: pd.DataFrame) -> str:
    if config.replicates == 1:
        return "One replicate cannot show a risk, or how sure this is."
    # The error that a risk would have at the tolerance: one of zero has no error of its own, however few replicates.
    tolerance = config.risk.tolerance
    margin = 2 * math.sqrt(max(tolerance * (1 - tolerance), 1 / config.replicates) / config.replicates)
    could_change = ~(rules["behind_best"] < 0)  # the best and those that earn more, or all if there is no best
    near = rules.loc[could_change & ((rules["risk"] - tolerance).abs() < margin), "name"]
    doubts = []
    if len(near) and tolerance < 1:
        doubts.append(f"the risk of {_names(near)} is too near the limit to call")
    others = rules[rules["meets_risk"] & ~rules["best"]].sort_values("present_value", ascending=False)
    level = others.loc[others["behind_best"].abs() <= 2 * others["behind_best_se"], "name"]
    if len(level):
        doubts.append(f"{_names(level)} may earn as much")
    if doubts:
        return f"With {count(config.replicates, 'replicate')}, {listing(doubts)}."
    if not len(others):
        return "More replicates are unlikely to change that."
    second = _row(others)
    lead = f"{dollars(-second.behind_best, 2)} ± {dollars(second.behind_best_se, 1)}"
    return f"Its lead over '{second.name}' is {lead}, so more replicates are unlikely to change the choice."


def limit(config: HarvestConfig, start: Start) -> str:
    if import_gaps(start):
        return "The import does not match the report's own figures, so this may not be the assessed stock."
    known = "It takes the stock's productivity and present size as known"
    economics, default = config.economics, Economics()
    guessed = ["price"] if economics.price == default.price else []
    if economics.cost_per_f is None and economics.cost_share == default.cost_share:
        guessed.append("cost")
    return f"{known}, and rests on an assumed {listing(guessed)}." if guessed else f"{known}."


def _row(rules: pd.DataFrame) -> SimpleNamespace:
    return SimpleNamespace(**rules.iloc[0].to_dict())


def _names(names: pd.Series) -> str:
    return listing(f"'{name}'" for name in names)
