"""The finding of canary_retrospective, in words. `scenarios` is that summary, indexed by scenario."""

import pandas as pd

from fishsim.experiments.canary_retrospective.config import BASELINE, CanaryConfig
from fishsim.experiments.canary_retrospective.rules import RULES
from fishsim.plugin import count, dollars, listing


def options(config: CanaryConfig) -> str:
    years, named = config.fleet_years, listing(_title(config, name) for name in config.simulated_scenarios)
    return f"Canary's catch limit for {years[0]} to {years[-1]}, as set by {named}."


def answer(config: CanaryConfig, scenarios: pd.DataFrame, made_up: bool) -> str:
    """A sentence for each scenario, of the run without added error, which is the paper's."""
    lowest, baseline = scenarios["lowest_depletion_without_error"], scenarios["present_value_without_error"][BASELINE]
    sentences = [f"With the historical catches, the stock falls to {lowest[BASELINE]:.0%} of its unfished size."]
    fleet = "the demonstration fleet's profit" if made_up else "the fleet's profit"
    for name in config.simulated_scenarios[1:]:
        change = _change(scenarios["value_change_without_error"][name], baseline)
        rule = _title(config, name) + _told(config, name)
        sentences.append(f"With {rule} its lowest is {lowest[name]:.0%}, and {fleet} is {change}.")
        fleet = "profit"
    return " ".join(sentences)


def certainty(config: CanaryConfig, scenarios: pd.DataFrame) -> str:
    """What the replicates add, and how much of it the assumed assessment error brings."""
    if not config.replicates:
        return "This is one run, with no chance in recruitment or assessment."
    has_error = config.error_reaches_a_rule and config.assessment_error.log_sd > 0
    sources = ["random recruitment"] if config.stock.recruitment_sd else []
    sources += ["an assumed assessment error"] if has_error else []
    overfished = (scenarios["risk"] * config.replicates).round().astype(int)
    counts = listing(f"{runs} under {_title(config, name)}" for name, runs in overfished.items())
    risk = (
        f"Of {count(config.replicates, 'replicate')}{f' with {listing(sources)}' if sources else ''}, the number that "
        f"fall below {config.overfished_level:.0%} of the unfished stock is {counts}."
    )
    rules = scenarios.drop(BASELINE)
    if rules.empty:
        return risk
    baseline = scenarios["present_value"][BASELINE]
    changes = listing(
        f"{_change(row['value_change'], baseline, row['value_change_se'])} with {_title(config, name)}"
        for name, row in rules.iterrows()
    )
    if not has_error:
        return f"{risk} In them profit is {changes}."
    if not config.controls:
        return f"{risk} In them profit is {changes}; some or all of that may come only from the assumed error."
    controls = listing(_change(one, baseline) for one in rules["value_change_without_assessment_error"])
    return (
        f"{risk} In them profit is {changes}. With recruitment alone it is {controls}: the rest comes only from the "
        "assumed error."
    )


def limit(config: CanaryConfig, made_up: bool) -> str:
    sentences = []
    if "data_moderate" in config.scenarios and config.data_moderate.fixed_depletion is None:
        sentences.append("No manager of a data-poor stock knows the true depletion, and DB-SRA's result hangs on it.")
    elif "data_moderate" in config.scenarios:
        sentences.append("DB-SRA's result hangs on the depletion that it is told.")
    if made_up:
        sentences.append("The fleet is made up, so its profits only illustrate the method.")
    else:
        sentences.append("The fleet is modelled as one owner who knows everything, so its profits are a best case.")
    return " ".join(sentences)


def _title(config: CanaryConfig, scenario: str) -> str:
    return RULES[scenario].title(config)


def _told(config: CanaryConfig, scenario: str) -> str:
    if scenario != "data_moderate":
        return ""
    fixed = config.data_moderate.fixed_depletion
    return f", told {'the true depletion' if fixed is None else f'that {fixed:.0%} is left'} every year,"


def _change(amount: float, baseline: float, error: float = 0) -> str:
    """A change in present value: '2.1% lower', or in dollars if the baseline earns nothing."""
    if not amount:
        return "the same"
    size = f"{abs(amount) / baseline:.1%}" if baseline > 0 else dollars(abs(amount))
    doubt = " (which may be chance)" if abs(amount) < 2 * error else ""
    return f"{size} {'lower' if amount < 0 else 'higher'}{doubt}"
