"""Policies as arrays: from written regulations or drawn at random, and measured by Table 4's twelve components."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fishsim.experiments.chesapeake_policy.dates import YEAR, day_of, open_days, span_of
from fishsim.experiments.chesapeake_policy.growth import FEMALE, HARD, MALE, MATURE, PEELER, SOFT
from fishsim.experiments.chesapeake_policy.regulations import (
    NO_MAXIMUM,
    NO_MINIMUM,
    Limit,
    PolicyRanges,
    Regulation,
)

_DAYS = np.arange(YEAR)


@dataclass(frozen=True)
class Policies:
    """A crab is legal while its sex's season is open and its width is strictly between its stage's limits."""

    is_open: np.ndarray
    """Axes: policy, sex, day of the year."""
    minimum: np.ndarray
    """Axes: policy, stage, part of the year (before LIMITS_CHANGE, and from then on). Infinite where forbidden."""
    maximum: np.ndarray
    """The same axes. Infinite where there is none."""

    def __len__(self) -> int:
        return len(self.is_open)

    def __getitem__(self, rows: slice) -> "Policies":
        return Policies(self.is_open[rows], self.minimum[rows], self.maximum[rows])

    def opened_by(self, date: str) -> "Policies":
        """With every season that starts after this date brought forward to it."""
        early = (day_of(date) <= _DAYS) & (self.is_open.argmax(axis=2)[..., None] > _DAYS)
        return replace(self, is_open=self.is_open | early)


def written(regulations: Iterable[Regulation]) -> Policies:
    def pair(limit: Limit) -> np.ndarray:
        return np.broadcast_to(np.inf if isinstance(limit, str) else limit, 2)

    seasons, minima, maxima = [], [], []
    for one in regulations:
        seasons.append([open_days(one.male_season), open_days(one.female_season)])
        limits = one.hard_minimum, one.peeler_minimum, one.soft_minimum, one.mature_female_minimum or NO_MINIMUM
        minima.append([pair(limit) for limit in limits])
        maxima.append(np.inf if one.mature_female_maximum is None else one.mature_female_maximum)
    return Policies(np.array(seasons), np.array(minima, float), _maximum(np.array(maxima)))


def draw(ranges: PolicyRanges, size: int, generator: np.random.Generator) -> Policies:
    """Each policy takes one row of random numbers, so more policies leave the first ones as they were."""
    uniforms = iter(generator.random((size, 13 + 2 * ranges.most_closures)).T)

    def width(low: float, high: float) -> np.ndarray:
        return low + (high - low) * next(uniforms)

    def whole(low: int | np.ndarray, high: int | np.ndarray) -> np.ndarray:
        return low + ((high - low + 1) * next(uniforms)[:, None]).astype(int)

    minimum = np.empty((size, 4, 2))
    for stage, limits in ((HARD, ranges.hard_minimum), (PEELER, ranges.peeler_minimum)):
        early, rise = width(*limits), width(*ranges.rise)
        minimum[:, stage] = np.column_stack([early, early + rise])
    minimum[:, SOFT] = width(*ranges.soft_minimum)[:, None]
    # Mature females have no limit (0), a minimum (1) or a maximum (2), at some place within its range.
    kind, place = whole(0, 2)[:, 0], next(uniforms)
    minimum[:, MATURE] = np.where(kind == 1, np.interp(place, (0, 1), ranges.mature_female_minimum), 0)[:, None]
    maximum = np.where(kind == 2, np.interp(place, (0, 1), ranges.mature_female_maximum), np.inf)

    seasons = [(whole(*span_of(ranges.start)), whole(*span_of(ranges.end))) for _ in (MALE, FEMALE)]
    is_open = np.stack([(first <= _DAYS) & (last >= _DAYS) for first, last in seasons], axis=1)
    first, last = seasons[FEMALE]
    closures = whole(0, ranges.most_closures)
    for closure in range(ranges.most_closures):
        length = whole(*ranges.closure_days)
        start = whole(first + 1, last - length)
        within = (start <= _DAYS) & (start + length > _DAYS)
        is_open[:, FEMALE] &= ~(within & (closure < closures))
    return Policies(is_open, minimum, _maximum(maximum))


def _maximum(of_mature_females: np.ndarray) -> np.ndarray:
    maximum = np.full((len(of_mature_females), 4, 2), np.inf)
    maximum[:, MATURE] = of_mature_females[:, None]
    return maximum


def components(policies: Policies) -> pd.DataFrame:
    """A season's length is the span from its first day to its last, closures included."""
    first = policies.is_open.argmax(axis=2)
    length = YEAR - policies.is_open[..., ::-1].argmax(axis=2) - first
    early, rise = policies.minimum[..., 0], np.diff(policies.minimum)[..., 0]
    return pd.DataFrame(
        {
            "male_start": first[:, MALE] + 1,
            "male_season_length": length[:, MALE],
            "female_start": first[:, FEMALE] + 1,
            "female_season_length": length[:, FEMALE],
            "female_closure_days": length[:, FEMALE] - policies.is_open[:, FEMALE].sum(axis=1),
            "hard_minimum": early[:, HARD],
            "hard_minimum_rise": rise[:, HARD],
            "peeler_minimum": early[:, PEELER],
            "peeler_minimum_rise": rise[:, PEELER],
            "soft_minimum": early[:, SOFT],
            "mature_female_maximum": np.minimum(policies.maximum[:, MATURE, 0], NO_MAXIMUM),
            "mature_female_minimum": early[:, MATURE],
        }
    )
