"""The finding of sav_habitat, in words. It speaks of the longest lag with an effect, or else the longest of all."""

import pandas as pd

from fishsim.experiments.sav_habitat.cautions import FEW_REPLICATES
from fishsim.experiments.sav_habitat.config import HabitatConfig
from fishsim.experiments.sav_habitat.model import ESSENTIAL, FACULTATIVE, LEVEL, NO_EVIDENCE, Fits, raises_harvest
from fishsim.experiments.sav_habitat.sample import at_lags
from fishsim.plugin import compact, dollars

LIMIT = "The model takes the fishery to be open to all, and at equilibrium in every year."
_GOOD_POWER = 0.8
_PHRASES = {
    NO_EVIDENCE: "no evidence that habitat raises the harvest",
    FACULTATIVE: "that habitat raises the harvest but is not essential",
    ESSENTIAL: "that habitat raises the harvest and may be essential",
}


def _leading(verdicts: pd.DataFrame) -> pd.Series:
    effects = verdicts[verdicts["verdict"] != NO_EVIDENCE]
    return (effects if len(effects) else verdicts).iloc[-1]


def answer(config: HabitatConfig, fits: Fits, verdicts: pd.DataFrame, values: pd.DataFrame) -> str:
    """`values` is marginal_values, indexed by model and lag."""
    shown = [f"{_PHRASES[name]} {at_lags(lags)}" for name, lags in verdicts.groupby("verdict", sort=False)["lag"]]
    sentences = [f"The data show {'; and '.join(shown)}."]
    row = _leading(verdicts)
    lag = row["lag"]
    if row["verdict"] == NO_EVIDENCE:
        if ("essential", lag) in values.index and raises_harvest(fits["essential", lag], "effort_habitat"):
            worth = _worth(config, values.loc["essential", lag])
            sentences.append(f"Only by assuming it essential is a hectare worth {worth}, at lag {lag}.")
    elif ("facultative", lag) in values.index:
        sentences.append(f"At lag {lag} a hectare adds {_worth(config, values.loc['facultative', lag])}.")
    else:
        sentences.append(f"The fit at lag {lag} cannot value a hectare.")
    if pd.notna(row["habitat_threshold"]):
        sentences.append(f"By that fit, the fishery fails below about {compact(row['habitat_threshold'], 2)} ha.")
    return " ".join(sentences)


def certainty(config: HabitatConfig, verdicts: pd.DataFrame) -> str:
    row = _leading(verdicts)
    if row["verdict"] != NO_EVIDENCE:
        return _certainty_of_an_effect(row, len(verdicts))
    if config.replicates < FEW_REPLICATES:
        return f"A real effect can go unseen: use {FEW_REPLICATES} or more replicates to learn how easily."
    strength = "weak" if row["power"] < _GOOD_POWER else "strong"
    low, high = _ends(row, 2)
    return (
        f"The test is {strength}: at lag {row['lag']} it would find a habitat that supplies {config.habitat_share:.0%} "
        f"of the carrying capacity in {row['power']:.0%} of simulated series. With nothing assumed, the 95% interval "
        f"for a hectare runs from {low} to {high} lb a year."
    )


def _certainty_of_an_effect(row: pd.Series, lags: int) -> str:
    chance = row["habitat_p_value"]
    words = "is under 0.001" if chance < 0.001 else f"is {chance:.2g}"
    sentence = f"The effect's p-value {words}"
    if chance * lags >= LEVEL:  # Bonferroni
        sentence += f", which chance could give in one of {lags} lags"
    if pd.isna(row["habitat_threshold"]):
        return f"{sentence}."
    doubt = "is an extrapolation" if row["effort_p_value"] < LEVEL else "cannot be told from zero"
    return f"{sentence}. The area at which the fishery fails {doubt}."


def _ends(row: pd.Series, digits: int) -> list[str]:
    return [compact(end, digits) if pd.notna(end) else "no limit" for end in row[["harvest_low", "harvest_high"]]]


def _worth(config: HabitatConfig, value: pd.Series) -> str:
    low, high = _ends(value, 2)
    revenue = f" and {dollars(value['revenue'])}" if pd.notna(value["revenue"]) else ""
    limits = "" if config.replicates < FEW_REPLICATES else f" (95% interval: {low} to {high})"
    return f"{compact(value['harvest'])} lb{limits}{revenue} a year"
