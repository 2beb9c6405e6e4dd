"""The finding and the warnings, in words."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from fishsim.experiments.chesapeake_policy.config import ChesapeakeConfig
from fishsim.experiments.chesapeake_policy.dates import CLOSED, YEAR
from fishsim.experiments.chesapeake_policy.outputs import REVENUE, YIELD
from fishsim.experiments.chesapeake_policy.policies import written
from fishsim.experiments.chesapeake_policy.regulations import TABLE_1
from fishsim.plugin import Frames, count, listing, number

MOSTLY = 0.5
"""Revenue with a larger clipped share than this is not to be relied on."""
_MOST_DESCRIBED = 3
_LONGEST_GAP_DAYS = 45
_LOOKS_LIKE_MM = 20


def leader(regulations: pd.DataFrame, outcome: str) -> str | None:
    """The regulation with the most, if any has some."""
    values = regulations.set_index("scenario")[outcome]
    return str(values.idxmax()) if (values > 0).any() else None


def finding(config: ChesapeakeConfig, regulations: pd.DataFrame) -> str:
    named = regulations.set_index("scenario")
    if (most := leader(regulations, YIELD)) is None:
        return f"At a nominal F of {number(config.nominal_f)}, no named regulation sustains any yield."
    against = (
        "" if most == config.reference else f", against {_crabs(named, config.reference)} under {config.reference}"
    )
    sentences = [
        f"Of {count(len(named), 'regulation')}, {most} sustains the highest yield: {_crabs(named, most)} crabs a "
        f"year{against}{_too_close(named, YIELD)}."
    ]
    if richest := leader(regulations, REVENUE):
        sentence = f"{richest} earns most ({_earnings(config, named, richest)})"
        if named.loc[richest, "clipped_share"] > MOSTLY:
            sentence += ", but mostly at prices beyond the demand model's range"
            within = named[named["clipped_share"] <= MOSTLY]
            if sound := leader(within.reset_index(), REVENUE):
                sentence += f"; {sound} leads those mostly within it ({_earnings(config, within, sound)})"
        sentences.append(f"{sentence}.")
    own = [name for name, regulation in config.named.items() if regulation != TABLE_1.get(name)]
    return " ".join([*sentences, *(_standing(named, name) for name in own if len(own) <= _MOST_DESCRIBED)])


def _crabs(named: pd.DataFrame, name: str) -> str:
    return f"{number(named.loc[name, YIELD], 3)} million" if named.loc[name, YIELD] else "none"


def _earnings(config: ChesapeakeConfig, named: pd.DataFrame, name: str) -> str:
    """Of the regulation that earns most among `named`."""
    gain = f"{named.loc[name, REVENUE] - 100:+.0f}% on {config.reference}"
    return ("the reference" if name == config.reference else gain) + _too_close(named, REVENUE)


def _too_close(named: pd.DataFrame, outcome: str) -> str:
    """Errors are taken as independent, which overstates them, since all regulations fish the same crabs."""
    top = named.nlargest(2, outcome)
    if len(top) < 2 or not np.ptp(top[outcome]) <= np.nan_to_num(2 * np.hypot(*top[f"{outcome}_se"])):
        return ""
    return f", with {top.index[1]} too close to tell apart"


def _standing(named: pd.DataFrame, name: str) -> str:
    row = named.loc[name]
    revenue = "" if pd.isna(row["revenue_rank"]) else f" and {row['revenue_rank']:.0f} in revenue"
    beaten = "" if pd.isna(row["beaten_by"]) else f"; {row['beaten_by']:.1%} of the random policies beat it in both"
    return f"{name} ranks {row['yield_rank']:.0f} in yield{revenue}{beaten if revenue else ''}."


def sweep_finding(tables: Frames, swept_keys: Sequence[str]) -> str:
    ranks = tables["rank_changes"].set_index("scenario")
    moves = {name: ranks[f"worst_{name}_rank"] - ranks[f"best_{name}_rank"] for name in ("yield", "revenue")}
    text = (
        f"Across {listing(swept_keys)}, the revenue rank changes for {(moves['revenue'] > 0).sum()} of "
        f"{count(len(ranks), 'regulation')}, and the yield rank for {(moves['yield'] > 0).sum()}."
    )
    if (moves["revenue"] > 0).any():
        row = ranks.loc[moves["revenue"].idxmax()]
        text += (
            f" In revenue, {row.name} moves furthest: between ranks {row['best_revenue_rank']:.0f} and "
            f"{row['worst_revenue_rank']:.0f}."
        )
    if "sign_changes" in tables:
        text += f" The sign changes for {count(len(tables['sign_changes']), 'marginal effect')}."
    return text


def warnings(config: ChesapeakeConfig, tables: Frames) -> Iterator[str]:
    yield from _about_inputs(config)
    yield from _about_demand(config)
    named = tables["regulations"].set_index("scenario")
    if config.replicates == 1:
        yield "One replicate gives no standard errors for yield and revenue."
    if names := list(named.index[named["clipped_share"] > MOSTLY]):
        own_price = "market.price_model: own_price, and " if config.market.price_model == "full" else ""
        yield (
            f"Most of the revenue of {listing(names)} rests on a clipped quantity ratio: the catch is too far from the "
            f"base for the demand model. Try {own_price}another market.clip or reference."
        )
    fished = [name for name, one in config.named.items() if not one.male_season == one.female_season == CLOSED]
    if names := [name for name in fished if named.loc[name, YIELD] == 0 and config.nominal_f > 0]:
        yield f"No yield under {listing(names)}: the stock cannot replace itself, or no crab is ever legal."
    if any(tables[name][REVENUE].isna().any() for name in ("regulations", "policies") if name in tables):
        yield (
            f"{config.reference} earns nothing from at least one cohort, so revenue has no index and only yield is "
            "compared. Name another regulation under reference."
        )
    if config.random_policies:
        yield from _about_regression(config, tables)


def _about_inputs(config: ChesapeakeConfig) -> Iterator[str]:
    days = config.water_temperature.frame["day_of_year"].to_numpy()
    if days[-1] > YEAR:
        yield f"Day {days[-1]} of water_temperature is not used: the model's year has {YEAR} days."
    if (gap := np.diff(days[days <= YEAR], append=days[0] + YEAR).max() - 1) > _LONGEST_GAP_DAYS:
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
    rising = config.flexibilities.frame.query("price_of == quantity_of and flexibility > 0")
    if len(rising) and config.market.clip > 1:
        pairs = (f"{row.price_of} in {row.season} ({row.flexibility:+.2f})" for row in rising.itertuples())
        yield (
            f"In the flexibilities, price rises with the category's own catch for {listing(pairs)}. That is not how "
            "demand behaves, and it favours the revenue of policies that land more then."
        )


def _about_regression(config: ChesapeakeConfig, tables: Frames) -> Iterator[str]:
    policies = tables["policies"]
    if (share := (policies["clipped_share"] > MOSTLY).mean()) > 0.1:
        yield (
            f"For {share:.0%} of the random policies most revenue rests on a clipped ratio, so the marginal effects on "
            "revenue depend on market.clip."
        )
    effects = tables["marginal_effects"].query("outcome == @YIELD").set_index("component")
    if names := list(effects.index[effects["effect"].isna()]):
        yield (
            f"The random policies vary too little to give the effect of {listing(names)} at {config.effects_at}. Widen "
            "policy_ranges, or name a regulation within them under effects_at."
        )
    at = effects["at"][effects["effect"].notna()]
    if names := [name for name, value in at.items() if not policies[name].min() <= value <= policies[name].max()]:
        yield f"{config.effects_at} is outside the random policies in {listing(names)}: effects are extrapolated."
