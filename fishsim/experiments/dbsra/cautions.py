"""The warnings of dbsra: the signs that a history or a prior does not suit the method."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishsim.experiments.dbsra.config import DbsraConfig
from fishsim.experiments.dbsra.simulate import fit_draws
from fishsim.fisheries.dbsra import ACCEPTED, Tally
from fishsim.plugin import compact, count, listing

_NOTABLE_REJECTION = 0.2
_FEW_DRAWS = 200
_WIDE_RANGE = 100
_FIRST_YEARS = 3
_HEAVY_SHARE_OF_PEAK, _HEAVY_SHARE_OF_MSY = 0.2, 0.5
_TRIAL_YEARS = 20


def first_catches_are_heavy(catches: np.ndarray, msy: float) -> bool:
    """Whether the fishery was already well grown when the history starts."""
    heavy = min(_HEAVY_SHARE_OF_PEAK * catches.max(), _HEAVY_SHARE_OF_MSY * msy)
    return bool(catches[:_FIRST_YEARS].mean() > heavy)


def warnings(config: DbsraConfig, tally: Tally, quantities: pd.DataFrame, sample: pd.DataFrame) -> Iterator[str]:
    """`sample` holds some accepted draws."""
    ofl = quantities.loc["ofl"]
    if ofl["q975"] > _WIDE_RANGE * ofl["q025"]:
        yield (
            f"The overfishing limit's 95% range spans a factor of over {_WIDE_RANGE}, so it is no basis for a limit. "
            "Check depletion: near 1, the catches say almost nothing about the size of the stock, and in an early "
            "depletion_year it says little about what is left now."
        )
    if 1 - tally.accepted_share > _NOTABLE_REJECTION:
        yield f"{tally.rejections()}. The accepted draws may differ much from the priors."
    accepted = int(tally.counts[ACCEPTED])
    if accepted < _FEW_DRAWS:
        yield f"With {count(accepted, 'accepted draw')}, the 2.5% and 97.5% points are unreliable: raise draws."
    if config.depleted_in - config.years[0] <= config.age_at_maturity + 1:
        yield (
            f"Production lags {count(config.age_at_maturity, 'year')}, so there is none before {config.depleted_in}: "
            "K is just the catch over the share of the stock that is gone."
        )
    if config.borrowed_keys:
        named = listing(_with_value(config, key) for key in config.borrowed_keys)
        yield f"These catches are your own, but canary rockfish's values are assumed for {named}. Set your stock's."
    if first_catches_are_heavy(config.catches, quantities.loc["msy", "median"]):
        yield _heavy_start(config, sample)


def _with_value(config: DbsraConfig, key: str) -> str:
    value = getattr(config, key)
    centre = getattr(value, "median", getattr(value, "mean", value))
    return f"{key} ({centre:g})"


def _heavy_start(config: DbsraConfig, sample: pd.DataFrame) -> str:
    """Says how much it may matter, by solving the same draws again with a made-up beginning."""
    first = config.catches[:_FIRST_YEARS].mean()
    rising = np.linspace(0, first, _TRIAL_YEARS + 1)[1:].tolist()
    trial = fit_draws(config, sample, rising)
    solved = trial.outcome == ACCEPTED
    effect = "the priors would not fit the catches at all"
    if solved.any():
        change = np.median(trial.ofl[solved]) / sample["ofl"][solved].median() - 1
        effect = f"the overfishing limit would be {abs(change):.0%} {'higher' if change > 0 else 'lower'}"
    return (
        f"The history starts at heavy catches ({compact(first)} t a year, {first / config.catches.max():.0%} of the "
        f"largest), but DB-SRA takes the stock as unfished in {config.years[0]}. Had catches risen steadily to that "
        f"level over the {_TRIAL_YEARS} years before, {effect}. Add the earlier years, even as rough estimates."
    )
