"""Fishes one cohort under many policies, spell by spell.

Within a spell a crab keeps its width, stage, month and size limit, so it is legal on all of the spell's open days or
on none. Its catch and survival then follow from two running totals over the season, which all crabs of a sex share.
The result is that of stepping Baranov's equation through every day.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fishsim.experiments.chesapeake_policy.config import ChesapeakeConfig
from fishsim.experiments.chesapeake_policy.dates import MONTH_OF_DAY, MONTH_STARTS, YEAR
from fishsim.experiments.chesapeake_policy.growth import FEMALE, LIFE, MALE, PEELER, SOFT, Crabs
from fishsim.experiments.chesapeake_policy.policies import Policies
from fishsim.experiments.chesapeake_policy.regulations import LIMITS_CHANGE
from fishsim.fisheries.baranov import catch_share
from fishsim.fisheries.crab_market import CATEGORIES

GRADES = CATEGORIES[:-1]
"""What a crab is by its sex, stage and width. Some of each hard grade is then sold as mixed."""
CHUNK = 256
"""Policies that are fished together: few enough for their running totals to stay in the processor's cache."""

_LANDINGS = 2, 12, len(GRADES)
"""Ages, months and grades."""
_CALENDAR_BREAKS = np.array([day + year for year in (0, YEAR) for day in (*MONTH_STARTS, LIMITS_CHANGE)] + [LIFE])


@dataclass(frozen=True)
class Harvest:
    """Per recruit of each sex."""

    catch: np.ndarray
    """Axes: policy, sex, age, month, grade."""
    survivors: np.ndarray
    """At the end of each year. Axes: policy, sex, age."""

    @property
    def starters(self) -> np.ndarray:
        """At the start of each year."""
        return np.insert(self.survivors[..., :1], 0, 1.0, axis=-1)


class Spells(NamedTuple):
    """One value to a spell, in order of crab and then of day."""

    crab_year: np.ndarray
    """2·crab + age."""
    first: np.ndarray
    end: np.ndarray
    """The day after its last."""
    width: np.ndarray
    limit: np.ndarray
    """Which size limit applies: a flat index over stage and part of the year."""
    landing: np.ndarray
    """Where its catch is counted: a flat index over age, month and grade."""


def spells_of(crabs: Crabs, male_1_width: float) -> tuple[Spells, Spells]:
    """The males' spells, and the females'. Each sex numbers its crabs from 0."""
    changes = [crabs.moult_days + shift for shift in (-crabs.peeler_days, 0, crabs.soft_days)]
    calendar = np.tile(_CALENDAR_BREAKS, (len(crabs.sex), 1))
    breaks = np.sort(np.hstack([calendar, *changes]).clip(0, LIFE), axis=1)
    width, stage = crabs.state(breaks[:, :-1])

    def of_sex(sex: int) -> Spells:
        own = crabs.sex == sex
        first, end = breaks[own, :-1], breaks[own, 1:]
        lasts = first < end  # two breaks on one day leave an empty spell
        first, end, widths, stages = (values[lasts] for values in (first, end, width[own], stage[own]))
        age, day = np.divmod(first, YEAR)
        grade = np.select(
            [np.isin(stages, (PEELER, SOFT)), sex == FEMALE, widths >= male_1_width],
            [GRADES.index(name) for name in ("soft_peeler", "female", "male_1")],
            GRADES.index("male_2"),
        )
        landing = np.ravel_multi_index((age, MONTH_OF_DAY[day], grade), _LANDINGS)
        crab = lasts.nonzero()[0]
        limit = 2 * stages + (day >= LIMITS_CHANGE)
        return Spells(2 * crab + age, first, end, widths, limit, landing)

    return of_sex(MALE), of_sex(FEMALE)


def harvest(config: ChesapeakeConfig, spells: tuple[Spells, Spells], policies: Policies) -> Harvest:
    from fishsim.experiments.chesapeake_policy.kernel import fish_spells, running_totals

    fishing, natural = config.nominal_f / YEAR, config.stock.natural_mortality / YEAR
    unfished = np.exp(-natural * np.arange(LIFE + 1))
    daily_catch = unfished[:-1] * catch_share(fishing, fishing + natural)
    catch = np.empty((len(policies), len(spells), *_LANDINGS))
    survivors = np.empty((len(policies), len(spells), 2))
    for sex, every_spell in enumerate(spells):
        crabs = every_spell.crab_year[-1] // 2 + 1
        fished = _ever_legal(every_spell, policies, sex)
        bounds = np.searchsorted(fished.crab_year, np.arange(2 * crabs + 1))
        spell_columns = fished.first, fished.end, fished.width, fished.limit, fished.landing
        for first in range(0, len(policies), CHUNK):
            rows = slice(first, first + CHUNK)
            some = policies[rows]
            totals = running_totals(_policy_last(some.is_open[:, sex]), daily_catch, np.exp(-fishing))
            limits = _policy_last(some.minimum), _policy_last(some.maximum)
            caught, uncaught = fish_spells(bounds, *spell_columns, *limits, *totals, math.prod(_LANDINGS))
            catch[rows, sex] = caught.T.reshape(-1, *_LANDINGS) / crabs
            survivors[rows, sex] = uncaught.T * unfished[[YEAR, LIFE]] / crabs
    return Harvest(catch, survivors)


def _ever_legal(spells: Spells, policies: Policies, sex: int) -> Spells:
    """Leaves out the spells that are too narrow for every policy, or closed under all: more than half of them."""
    days_open = np.cumsum([0, *np.resize(policies.is_open[:, sex].any(axis=0), LIFE)])
    wide = spells.width > policies.minimum.min(axis=0).ravel()[spells.limit]
    keep = wide & (days_open[spells.end] > days_open[spells.first])
    return Spells(*(values[keep] for values in spells))


def _policy_last(values: np.ndarray) -> np.ndarray:
    return values.reshape(len(values), -1).T.copy()
