"""The finding of dungeness_season, in words."""

from collections.abc import Iterator

import numpy as np

from fishsim.experiments.dungeness_season.config import OREGON_FLEXIBILITY, SeasonConfig
from fishsim.experiments.dungeness_season.policy import Schedule
from fishsim.fisheries.dungeness.comparison import miss, months_compared, times
from fishsim.fisheries.dungeness.dates import MONTHS, day_name
from fishsim.fisheries.dungeness.means import Columns
from fishsim.plugin import Frames, count, dollars, listing

_MOST_NAMED = 4
"""Of more policies than this, a sentence names only those at the ends."""
_LEAST_PERCENT = 0.5


def spoken(name: str) -> str:
    return name.replace("_", " ")


def options(config: SeasonConfig) -> str:
    described = {
        name: f"{spoken(name)} ({', '.join(_rules(schedule, config.opening_month))})"
        for name, schedule in config.schedules.items()
    }
    reference = described.pop(config.reference)
    sentence = f"{listing(described.values(), 6)}, against {reference}." if described else f"{reference}."
    return sentence[0].upper() + sentence[1:]


def _rules(schedule: Schedule, month: int) -> Iterator[str]:
    if schedule.opens in schedule.written:
        yield f"opens {day_name(schedule.opens.day, month)}"
    for first, last in schedule.spells:
        yield f"closed {day_name(first.day, month)} to {day_name(last.day, month)}"
    if schedule.pot_limit:
        yield f"{100 * (1 - schedule.pot_share):.3g}% fewer pots from {day_name(schedule.pot_limit.day, month)}"
    if schedule.closes in schedule.written:
        yield f"open until {day_name(schedule.closes.day, month)}"
    if not schedule.written:
        yield "the whole season"


def answer(policies: Columns, reference: int) -> str:
    names, change = [spoken(name) for name in policies["policy"]], policies["profit_change"]
    start = f"Under {names[reference]} the fleet earns {dollars(policies['profit'][reference])} a season."
    others = [place for place in np.argsort(-change, kind="stable") if place != reference]
    if not others:
        return f"{start} No other policy was tried."
    if len(others) > _MOST_NAMED:
        best, worst = (f"{names[place]} {_gains(change[place])}" for place in (others[0], others[-1]))
        money = f"Of the {len(others)} other policies, at best {best}, and at worst {worst}."
    else:
        money = f"Against that, {listing(f'{names[place]} {_gains(change[place])}' for place in others)}."
    return f"{start} {money} {_lines(names, policies['spring_lines_percent'])}"


def _gains(change: float) -> str:
    return f"{'gains' if change > 0 else 'loses'} {dollars(abs(change), 2)}" if change else "changes nothing"


def _lines(names: list[str], percent: np.ndarray) -> str:
    if np.isnan(percent).all():
        return "The reference has no lines in the water in spring."
    fewest, most = int(percent.argmin()), int(percent.argmax())
    moves = []
    if percent[fewest] <= -_LEAST_PERCENT:
        moves.append(f"fall most under {names[fewest]} ({-percent[fewest]:.0f}%)")
    if percent[most] >= _LEAST_PERCENT:
        moves.append(f"rise most under {names[most]} ({percent[most]:.0f}%)")
    return f"Spring lines in the water {' and '.join(moves) or 'barely change'}."


def certainty(config: SeasonConfig, policies: Columns) -> str:
    """Names the policies whose sign rests on the price response, or on chance."""
    change, names = policies["profit_change"], [spoken(name) for name in policies["policy"]]
    alternatives = {
        "fixed_price_change": "if prices did not follow the catch",
        "oregon_price_change": f"at Oregon's price flexibility of {OREGON_FLEXIBILITY}",
    }
    sentences = []
    for column, condition in alternatives.items():
        flipped = np.flatnonzero(change * policies[column] < 0)
        if len(flipped):
            outcomes = listing((f"{names[place]} {_would(policies[column][place])}" for place in flipped), _MOST_NAMED)
            signs = "One sign rests" if len(flipped) == 1 else f"{len(flipped)} signs rest"
            sentences.append(f"{signs} on the price response: {condition}, {outcomes}.")
    if not sentences and change.any():
        low = min(config.price_flexibility, OREGON_FLEXIBILITY)
        sentences.append(f"Each sign is the same at a price flexibility of 0 as at {low:.2g}.")
    unsure = np.flatnonzero((change != 0) & (np.abs(change) < 2 * policies["profit_change_se"]))
    if len(unsure):
        subject = listing((names[place] for place in unsure), _MOST_NAMED)
        sentences.append(f"The change under {subject} is within two standard errors of zero.")
    return " ".join(sentences)


def _would(change: float) -> str:
    return f"would {'gain' if change > 0 else 'lose'} {dollars(abs(change), 2)}"


def limit(config: SeasonConfig, tables: Frames) -> str:
    """How near the real landings the model comes."""
    compared = months_compared(config, tables["landings"])
    if not compared:
        return "The landings hold no month of the model's season, so it is not checked against them."
    worst = max(compared, key=lambda month: miss(*compared[month]))
    observed, modelled = compared[worst]
    fit = "is fitted to real landings" if config.calibrate else "is not fitted to the real landings"
    sentence = (
        f"The model {fit}; at worst, in {MONTHS[worst - 1]}, it lands {times(modelled / observed)} the real catch."
    )
    if not config.held_out:
        return sentence
    seasons = tables["season_fit"]
    held_out = seasons["season"].isin(config.held_out)
    inside, outside = (seasons.loc[rows, "misplaced_percent"].mean() for rows in (~held_out, held_out))
    if np.isnan(inside + outside):
        return sentence
    return (
        f"{sentence} It puts {outside:.0f}% of the catch in the wrong month in the {count(held_out.sum(), 'season')} "
        f"held out, and {inside:.0f}% in the rest."
    )
