"""The finding, in words. `named` is the summary of the regulations, indexed by name."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fishsim.experiments.chesapeake_policy.config import ChesapeakeConfig
from fishsim.experiments.chesapeake_policy.outputs import LABELS, REVENUE, YIELD
from fishsim.experiments.chesapeake_policy.regulations import TABLE_1
from fishsim.plugin import Frames, count, listing, number

MOSTLY = 0.5
"""Revenue with a larger clipped share than this is not to be relied on."""
_MOST_DESCRIBED = 3
_CLOSE = 0.02
"""A lead of less than this share is smaller than what the assumed growth and prices move."""


def label(name: object) -> str:
    return LABELS.get(str(name), str(name))


def quoted(name: object) -> str:
    """A regulation's name within a sentence."""
    return f"“{label(name)}”"


def leader(named: pd.DataFrame, outcome: str) -> str | None:
    """The regulation with the most, if any has some."""
    return str(named[outcome].idxmax()) if (named[outcome] > 0).any() else None


def options(config: ChesapeakeConfig) -> str:
    drawn = f" and {config.random_policies:,} random policies" if config.random_policies else ""
    return f"{len(config.named)} sets of seasons and size limits{drawn}, each against {quoted(config.reference)}."


def answer(config: ChesapeakeConfig, named: pd.DataFrame, transition: pd.DataFrame) -> str:
    most, richest = leader(named, YIELD), leader(named, REVENUE)
    if most is None:
        return f"At a nominal F of {number(config.nominal_f)}, no named regulation sustains any yield."
    first = f"{quoted(most)} sustains the highest yield: {_crabs(named, most)} crabs a year"
    if most != config.reference:
        first += f", against {_crabs(named, config.reference)} under {quoted(config.reference)}"
    sentences = [f"{first}.", _first_years(named, transition, most)]
    own = [name for name, regulation in config.named.items() if regulation != TABLE_1.get(name)]
    if richest:
        sentences.append(_earnings(config, named, richest))
    if 0 < len(own) <= _MOST_DESCRIBED:  # the user's own regulations matter more to them than the leader's first years
        sentences = [sentences[0], *sentences[2:], "; ".join(_standing(named, name) for name in own) + "."]
    return " ".join(filter(None, sentences))


def _crabs(named: pd.DataFrame, name: str) -> str:
    return f"{number(named.loc[name, YIELD], 3)} million" if named.loc[name, YIELD] else "none"


def _first_years(named: pd.DataFrame, transition: pd.DataFrame, name: str) -> str:
    changes = transition.loc[transition["scenario"] == name, "catch_change"]
    if not changes.iloc[0] < -0.5:  # no loss that shows in whole percent
        return ""
    year = named.loc[name, "payback_year"]
    repaid = f"not made up within {count(len(changes), 'year')}" if pd.isna(year) else f"made up by year {year:.0f}"
    return f"Its first year's catch is {-changes.iloc[0]:.0f}% lower, a loss {repaid}."


def _earnings(config: ChesapeakeConfig, named: pd.DataFrame, richest: str) -> str:
    def gain(name: str) -> str:
        return "the reference" if name == config.reference else f"{named.loc[name, REVENUE] - 100:+.0f}%"

    sentence = f"{quoted(richest)} earns most ({gain(richest)})"
    if named.loc[richest, "clipped_share"] > MOSTLY:
        sentence += ", but mostly at prices beyond the demand model's range"
        if sound := leader(named[named["clipped_share"] <= MOSTLY], REVENUE):
            sentence += f"; {quoted(sound)} leads those mostly within it ({gain(sound)})"
    return f"{sentence}."


def _standing(named: pd.DataFrame, name: str) -> str:
    row = named.loc[name]
    text = f"{label(name)} ranks {row['yield_rank']:.0f} in yield"
    if pd.notna(row["revenue_rank"]):
        text += f" and {row['revenue_rank']:.0f} in revenue"
    return (
        text
        if pd.isna(row["payback_year"])
        else f"{text}, and is ahead in total catch from year {row['payback_year']:.0f}"
    )


def certainty(config: ChesapeakeConfig, named: pd.DataFrame) -> str:
    outcomes = {what: outcome for what, outcome in (("yield", YIELD), ("revenue", REVENUE)) if leader(named, outcome)}
    close = [f"in {what} over {quoted(rival)}" for what, one in outcomes.items() if (rival := _close_rival(named, one))]
    if close:
        return f"The lead {listing(close)} is too small to rely on."
    if not outcomes or config.replicates == 1:
        return ""
    return "The leads are larger than the simulation's chance error."


def _close_rival(named: pd.DataFrame, outcome: str) -> str | None:
    """The runner-up, if close. Errors are taken as independent, which overstates them: all fish the same crabs."""
    top = named.nlargest(2, outcome)
    chance = np.nan_to_num(2 * np.hypot(*top[f"{outcome}_se"]))
    return str(top.index[1]) if np.ptp(top[outcome]) <= max(chance, _CLOSE * top[outcome].max()) else None


def limit(config: ChesapeakeConfig) -> str:
    if config.market.price_model == "full":
        return "This price formula lets a smaller catch earn more, so do not rank revenue by it."
    return "The ranks and gains turn on crab growth and on how hard the stock is fished; revenue leaves out costs."


def sweep_answer(tables: Frames, swept_keys: Sequence[str]) -> str:
    ranks = tables["rank_changes"].set_index("scenario")
    moves = {name: ranks[f"worst_{name}_rank"] - ranks[f"best_{name}_rank"] for name in ("yield", "revenue")}
    across = listing("the cases" if key == "case" else quoted(key) for key in swept_keys)
    text = (
        f"Across {across}, the revenue rank changes for {(moves['revenue'] > 0).sum()} of "
        f"{count(len(ranks), 'regulation')}, and the yield rank for {(moves['yield'] > 0).sum()}."
    )
    if (moves["revenue"] > 0).any():
        row = ranks.loc[moves["revenue"].idxmax()]
        text += (
            f" In revenue, {quoted(row.name)} moves furthest: between ranks {row['best_revenue_rank']:.0f} and "
            f"{row['worst_revenue_rank']:.0f}."
        )
    if "sign_changes" in tables:
        text += f" The sign changes for {count(len(tables['sign_changes']), 'marginal effect')}."
    return text


def unranked(regulations: pd.DataFrame) -> str:
    """The cells of a sweep that its counts leave out."""
    cells = regulations.groupby("cell")[["yield_rank", "revenue_rank"]].count()
    missing = {what: int((cells[f"{what}_rank"] == 0).sum()) for what in ("yield", "revenue")}
    parts = [f"{what} has no ranks in {many} of {count(len(cells), 'cell')}" for what, many in missing.items() if many]
    return f"That leaves some out: {listing(parts)}, where the reference catches nothing." if parts else ""
