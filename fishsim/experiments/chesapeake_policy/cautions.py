"""The warnings: doubtful inputs, and results that say less than they seem to."""

import re
from collections.abc import Iterator
from operator import attrgetter

import numpy as np

from fishsim.experiments.chesapeake_policy.config import ChesapeakeConfig
from fishsim.experiments.chesapeake_policy.dates import CLOSED, YEAR
from fishsim.experiments.chesapeake_policy.findings import MOSTLY
from fishsim.experiments.chesapeake_policy.outputs import REVENUE, YIELD
from fishsim.experiments.chesapeake_policy.policies import written
from fishsim.experiments.chesapeake_policy.prices import substitution
from fishsim.experiments.chesapeake_policy.regulations import TABLE_1
from fishsim.fisheries.crab_market import FLEXIBILITIES, PUBLISHED_FLEXIBILITIES, fit_substitution
from fishsim.plugin import Frames, count, listing

_LONGEST_GAP_DAYS = 45
_LOOKS_LIKE_MM = 20
_SETTLED = 0.02
"""A path has reached its sustainable yield when it is within this share of the highest."""
_VAGUE_SUBSTITUTION = 0.15
"""With a larger standard error, ρ could be anywhere in most of its range."""


def warnings(config: ChesapeakeConfig, tables: Frames) -> Iterator[str]:
    yield from _about_keys(config)
    yield from _about_inputs(config)
    yield from _about_demand(config)
    named = tables["regulations"].set_index("scenario")
    if config.replicates == 1:
        yield "One replicate gives no standard errors for yield and revenue."
    if names := list(named.index[named["clipped_share"] > MOSTLY]):
        remedy = "another reference" if config.market.price_model == "two_stage" else "market.price_model: two_stage"
        yield (
            f"Most of the revenue of {listing(names)} rests on a clipped quantity ratio, or one with no base: the "
            f"catch is too far from the base for the demand model. Try {remedy}."
        )
    fished = [name for name, one in config.named.items() if not one.male_season == one.female_season == CLOSED]
    if names := [name for name in fished if named.loc[name, YIELD] == 0 and config.nominal_f > 0]:
        yield f"No yield under {listing(names)}: the stock cannot replace itself, or no crab is ever legal."
    if any(tables[name][REVENUE].isna().any() for name in ("regulations", "policies") if name in tables):
        yield (
            f"{config.reference} earns nothing from at least one cohort, so revenue has no index and only yield is "
            "compared. Name another regulation under reference."
        )
    yield from _about_transition(config, tables)
    if config.random_policies:
        yield from _about_regression(config, tables)


def _about_keys(config: ChesapeakeConfig) -> Iterator[str]:
    defaults = ChesapeakeConfig.model_construct()
    for key, remedy in config.idle_keys().items():
        if key == "flexibilities":
            changed = config.flexibilities.digest != FLEXIBILITIES.read(PUBLISHED_FLEXIBILITIES).digest
        else:
            changed = attrgetter(key)(config) != attrgetter(key)(defaults)
        if changed:
            yield f"{key} is changed, but has no effect on this run. To use it, {remedy}."
    published = {_letters(name): name for name in TABLE_1}
    for name in config.regulations:
        if name not in TABLE_1 and _letters(name) in published:
            yield (
                f"The regulation {name} is a new one, so what it leaves out is as in 2007MDRegs. To change "
                f"{published[_letters(name)]}, spell it that way."
            )


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _about_transition(config: ChesapeakeConfig, tables: Frames) -> Iterator[str]:
    sustainable = tables["regulations"].set_index("scenario")[YIELD]
    if tables["transition"]["catch_change"].isna().any():
        if sustainable.any():
            yield (
                f"{config.reference} yields nothing from at least one cohort, so the transition may start from no "
                "stock, and no payback year can be given."
            )
        return
    last = tables["transition"].groupby("scenario")["catch"].last()
    if (last - sustainable).abs().max() > _SETTLED * sustainable.max():
        yield (
            f"After {count(config.transition.years, 'year')} the catch under some regulations has not settled at its "
            "sustainable yield. Raise transition.years; if that does not help, the stock cycles."
        )


def _about_inputs(config: ChesapeakeConfig) -> Iterator[str]:
    days = config.water_temperature.frame["day_of_year"].to_numpy()
    if days[-1] > YEAR:
        yield f"Day {days[-1]} of water_temperature is not used: the model's year has {YEAR} days."
    gap = np.diff(days[days <= YEAR], append=days[0] + YEAR).max() - 1  # the year wraps round
    if gap > _LONGEST_GAP_DAYS:
        yield f"water_temperature has no row for {gap} days running, which were filled in by a straight line."
    policies = written(config.named.values())
    limits = np.concatenate([policies.minimum, policies.maximum], axis=1)
    small = (limits > 0) & (limits < _LOOKS_LIKE_MM)
    if names := [name for name, found in zip(config.named, small, strict=True) if found.any()]:
        yield f"A size limit of {listing(names)} is under {_LOOKS_LIKE_MM} mm. Limits are in mm, not inches or cm."


def _about_demand(config: ChesapeakeConfig) -> Iterator[str]:
    if config.simulated_demand:
        yield (
            "The flexibilities are made up or fitted to simulated sales, so prices and revenue say nothing about the "
            "real market. Yield does not depend on them."
        )
    if config.market.price_model == "two_stage":
        yield from _about_substitution(config)
        return
    rising = config.flexibilities.frame.query("price_of == quantity_of and flexibility > 0")
    if len(rising) and config.market.clip > 1:
        pairs = (f"{row.price_of} in {row.season} ({row.flexibility:+.2f})" for row in rising.itertuples())
        yield (
            f"In the flexibilities, price rises with the category's own catch for {listing(pairs)}. That is not how "
            "demand behaves, and it favours the revenue of policies that land more then."
        )


def _about_substitution(config: ChesapeakeConfig) -> Iterator[str]:
    if config.market.substitution is not None:
        return
    fitted, error = fit_substitution(config.flexibilities.frame)
    if fitted != substitution(config):
        yield (
            f"The flexibilities give a substitution of {fitted:.2f}, which two-stage prices cannot use, so "
            f"{substitution(config):g} was used. Check their signs, or set market.substitution."
        )
    elif error > _VAGUE_SUBSTITUTION:
        yield (
            f"The flexibilities hardly fix the substitution between categories ({fitted:.2f}, s.e. {error:.2f}). Sweep "
            "market.substitution before you rank by revenue."
        )


def _about_regression(config: ChesapeakeConfig, tables: Frames) -> Iterator[str]:
    policies = tables["policies"]
    if (share := (policies["clipped_share"] > MOSTLY).mean()) > 0.1:
        yield (
            f"For {share:.0%} of the random policies most revenue rests on a clipped ratio or one with no base, so "
            "the marginal effects on revenue are in doubt."
        )
    effects = tables["marginal_effects"].query("outcome == @YIELD").set_index("component")
    if names := list(effects.index[effects["effect"].isna()]):
        yield (
            f"The random policies vary too little to give the effect of {listing(names)} at {config.effects_at}. Widen "
            "policy_ranges, or name a regulation within them under effects_at."
        )
    at = effects.loc[effects["effect"].notna(), "at"]
    if names := [name for name, value in at.items() if not policies[name].min() <= value <= policies[name].max()]:
        yield f"{config.effects_at} is outside the random policies in {listing(names)}: effects are extrapolated."
