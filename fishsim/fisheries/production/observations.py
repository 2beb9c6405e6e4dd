"""Catches and indices, laid out for the filter.

The log of an index is log depletion, plus effects that are linear in it, plus error. The effects are each series'
level ln(qK), the reserve's ln γ₂, the seasons' sines and cosines, and effort's exponent. With normal priors the filter
integrates them all out, so they cost the sampler nothing.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from fishsim.fisheries.bayes.priors import LogNormal

FLAT_SD = 100.0
"""A normal prior this wide stands in for a flat one."""
SEASON_SD = 0.5
"""The prior SD of each sine's and cosine's coefficient, on the log scale."""
FEWEST_VALUES = 2
"""An index's first value only sets its q."""


class Effect(NamedTuple):
    """A term of the log index: a coefficient with a normal prior, times a covariate by observation."""

    kind: str
    series: int | None
    covariate: np.ndarray
    mean: float
    sd: float


@dataclass(frozen=True)
class Observations:
    """What a fit is given.

    Args:
        catch: By period, in any unit, with no gaps.
        reserve: By period, whether there is a reserve.
        period: By observation, its position in `catch`, in rising order.
        series: By observation, its position in `names`.
        index: By observation, above 0, in each series' own unit.
        known_sd: By observation, the part of the SD of its log that is not estimated.
        names: The series.
        periods_per_year: The length of the seasonal cycle.
        harmonics: Pairs of sines and cosines in each series' seasonal cycle.
        other_effects: Any further terms of the log index.
    """

    catch: np.ndarray
    reserve: np.ndarray
    period: np.ndarray
    series: np.ndarray
    index: np.ndarray
    known_sd: np.ndarray
    names: tuple[str, ...]
    periods_per_year: float = 1
    harmonics: int = 0
    other_effects: tuple[Effect, ...] = field(default=())

    @cached_property
    def starts(self) -> np.ndarray:
        """The observations of period t are those from starts[t] up to starts[t + 1]."""
        return np.searchsorted(self.period, np.arange(len(self.catch) + 1))

    def only(self, kept: np.ndarray, periods: int | None = None) -> Self:
        """A part of the data, without any series that is left too short to say anything.

        Args:
            kept: By observation, whether to keep it.
            periods: How many of the first periods to keep; by default all.
        """
        periods = len(self.catch) if periods is None else periods
        kept = kept & (self.period < periods)
        long_enough = np.bincount(self.series[kept], minlength=len(self.names)) >= FEWEST_VALUES
        kept &= long_enough[self.series]
        return replace(
            self,
            catch=self.catch[:periods],
            reserve=self.reserve[:periods],
            period=self.period[kept],
            series=(np.cumsum(long_enough) - 1)[self.series[kept]],
            index=self.index[kept],
            known_sd=self.known_sd[kept],
            names=tuple(name for name, stays in zip(self.names, long_enough, strict=True) if stays),
            other_effects=tuple(one._replace(covariate=one.covariate[kept]) for one in self.other_effects),
        )

    def effects(self, gamma2: float | LogNormal, known_q: Mapping[str, float | LogNormal]) -> list[Effect]:
        """Every term of the log index. The levels come first, in the order of `names`.

        Args:
            gamma2: The prior of the reserve's factor on catchability.
            known_q: Priors of q, by series. Their effects have the kind "known level", and a mean that lacks ln K.
        """
        effects = []
        for series, name in enumerate(self.names):
            own = self.series == series
            if name in known_q:
                effects.append(Effect("known level", series, own, *_normal(known_q[name])))
            else:  # centred on the index, so that its unit changes nothing
                effects.append(Effect("level", series, own, np.log(self.index[own]).mean(), FLAT_SD))
        if self.reserve.any():
            effects.append(Effect("reserve", None, self.reserve[self.period], *_normal(gamma2)))
        for series in range(len(self.names)):
            own = self.series == series
            for wave in self.waves(self.period):
                if np.ptp(wave[own]) > 1e-6:  # a survey made at one time of year has no cycle
                    effects.append(Effect("season", series, own * wave, 0.0, SEASON_SD))
        return [*effects, *self.other_effects]

    def waves(self, period: np.ndarray) -> list[np.ndarray]:
        """The seasons' sines and cosines at these positions in `catch`."""
        angle = 2 * np.pi * period / self.periods_per_year
        return [wave(harmonic * angle) for harmonic in range(1, self.harmonics + 1) for wave in (np.sin, np.cos)]


def _normal(prior: float | LogNormal) -> tuple[float, float]:
    """The mean and SD of the log."""
    return (np.log(prior.median), prior.log_sd) if isinstance(prior, LogNormal) else (np.log(prior), 0.0)
