"""Depletion-based stock reduction analysis (Dick and MacCall 2011), for many draws at once.

K is the unfished biomass, b = B/K, p = B_MSY/K, n the Pella-Tomlinson exponent and J the join below which production
is a parabola. Arrays have the draw as their last axis.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishsim.core.errors import InputError, Problem
from fishsim.core.wording import count, listing
from fishsim.fisheries.baranov import catch_share
from fishsim.fisheries.dbsra_inputs import Beta, Lognormal

OUTCOMES = ("accepted", "hit_zero", "passed_k", "missed_depletion")
ACCEPTED, HIT_ZERO, PASSED_K, MISSED_DEPLETION = range(len(OUTCOMES))
LEAST_ACCEPTED = 0.05
"""With a smaller share of the draws left, the priors contradict the catches, and there is no answer."""
_CAUSES = {
    HIT_ZERO: ("the catch took the whole stock", "raise depletion, or check the catches near that year"),
    PASSED_K: ("biomass rose above K", "lower depletion, natural_mortality or age_at_maturity"),
    MISSED_DEPLETION: ("no allowed K gives the depletion", "lower depletion, or raise any limit on K"),
}
_EDGE = 1e-6
_TOLERANCE = 1e-9


def lognormal_quantile(prior: Lognormal, probability: np.ndarray) -> np.ndarray:
    """Draws from a lognormal prior.

    Args:
        prior: Its median, and the standard deviation of its logarithm.
        probability: Uniform numbers, from 0 to 1, in any shape.

    Returns:
        The prior's quantile at each, in the median's unit.
    """
    from scipy.special import ndtri

    return prior.median * np.exp(prior.log_sd * ndtri(probability.clip(1e-16)))


def beta_quantile(prior: Beta, probability: np.ndarray) -> np.ndarray:
    """Draws from a beta prior.

    Args:
        prior: Its mean and standard deviation.
        probability: Uniform numbers, from 0 to 1, in any shape.

    Returns:
        The prior's quantile at each, kept just inside 0 and 1, where the model has no meaning.
    """
    from scipy.special import betaincinv

    if prior.sd < _EDGE:
        return np.full(probability.shape, prior.mean)
    size = prior.mean * (1 - prior.mean) / prior.sd**2 - 1
    return betaincinv(prior.mean * size, (1 - prior.mean) * size, probability).clip(_EDGE, 1 - _EDGE)


def _exponent(peak: np.ndarray) -> np.ndarray:
    """The n that solves p = n^(1/(1−n)), by Lambert's W."""
    from scipy.special import lambertw

    log_peak = np.log(peak)
    branch = np.where(log_peak > -1, -1, 0)  # the other branch gives the false root n = 1
    exact = lambertw(peak * log_peak, branch, tol=1e-12).real / log_peak
    # The branches meet at p = 1/e, where W loses its digits and a series serves.
    return np.where(np.abs(log_peak + 1) < 1e-4, np.exp(2 * (log_peak + 1)), exact)


@dataclass(frozen=True)
class Productivity:
    """Draws of the three priors that shape production.

    Args:
        natural_mortality: M per year, by draw.
        fmsy_over_m: F_MSY/M, by draw.
        bmsy_over_k: p, by draw.
    """

    natural_mortality: np.ndarray
    fmsy_over_m: np.ndarray
    bmsy_over_k: np.ndarray

    @classmethod
    def at(cls, probabilities: np.ndarray, mortality: Lognormal, ratio: Lognormal, peak: Beta) -> "Productivity":
        """Draws from uniform numbers, so that other priors give paired draws.

        Args:
            probabilities: Uniform numbers. Axes: the three priors, draw.
            mortality: The prior of M, per year.
            ratio: The prior of F_MSY/M.
            peak: The prior of B_MSY/K.
        """
        first, second, third = probabilities
        return cls(lognormal_quantile(mortality, first), lognormal_quantile(ratio, second), beta_quantile(peak, third))

    @cached_property
    def exploitation_rate(self) -> np.ndarray:
        """U = F/(F + M)·(1 − e^−(F+M)), at F_MSY."""
        fishing = self.fmsy_over_m * self.natural_mortality
        return catch_share(fishing, fishing + self.natural_mortality)

    @cached_property
    def msy_over_k(self) -> np.ndarray:
        """m/K = U·p."""
        return self.exploitation_rate * self.bmsy_over_k

    @cached_property
    def curve(self) -> np.ndarray:
        """The constants of production, a row to a draw: g·m/K, n − 1, J/K, P(J)/J and c·K."""
        peak = self.bmsy_over_k
        exponent = _exponent(peak)
        power = np.where(exponent == 1, 1e-16, exponent - 1)
        # g = n^(n/(n−1))/(n − 1) = n/(p·(n − 1)), so g·m/K = U·n/(n − 1).
        scale = self.exploitation_rate * exponent / power
        join = np.select([peak <= 0.3, peak < 0.5], [0.5 * peak, 0.75 * peak - 0.075], 0)
        log_join = np.log(np.where(join > 0, join, 1))  # from p = 0.5 there is no join, and these go unused
        rate_at_join = -scale * np.expm1(power * log_join)
        slope_at_join = -scale * power * np.exp((power - 1) * log_join)  # c = (1 − n)·g·m·J^(n−2)/Kⁿ
        return np.column_stack([scale, power, join, rate_at_join, slope_at_join])


@dataclass(frozen=True)
class Fit:
    """What the catches imply for each draw. Only an accepted draw's figures mean anything."""

    k: np.ndarray
    """Unfished biomass, in the catches' unit."""
    depletion: np.ndarray
    """B/K. Axes: year (from the first to the one after the last catch), draw."""
    ofl: np.ndarray
    """The overfishing limit, for the year after the last catch."""
    outcome: np.ndarray
    """A place in OUTCOMES."""
    failed_after: np.ndarray
    """Years from the first to the one that shows why a draw is rejected."""

    @property
    def biomass(self) -> np.ndarray:
        """In the catches' unit. Axes: year, draw."""
        return self.depletion * self.k


def fit(
    productivity: Productivity,
    depletion: np.ndarray,
    catches: np.ndarray,
    lag: int,
    depleted_after: int | None = None,
    largest_k: float | None = None,
) -> Fit:
    """Finds for each draw the K at which the catches leave its depletion.

    Args:
        productivity: The draws of M, F_MSY/M and B_MSY/K.
        depletion: B/K, by draw.
        catches: By year since the stock was unfished, in any unit of weight. Some must be above zero.
        lag: Years from a biomass to its production: the age at maturity.
        depleted_after: The depletion holds after this many catches; by default all.
        largest_k: A draw that needs a larger K is rejected.

    Returns:
        Every draw, the rejected ones too.
    """
    from fishsim.fisheries.dbsra_kernel import solve

    years = len(catches) if depleted_after is None else depleted_after
    # Fresh arrays of one type, so that the kernel is compiled only once.
    wanted, caught = np.array(depletion, float), np.array(catches, float)
    inverse_k, by_draw = solve(productivity.curve, productivity.msy_over_k, wanted, caught, int(lag), int(years))
    relative, k = by_draw.T, 1 / inverse_k
    on_target = (np.abs(relative[years] - depletion) < 100 * _TOLERANCE) & (k <= (largest_k or np.inf))
    empty, overfull = relative <= 0, relative > 1 + _TOLERANCE
    faults = [~on_target, empty.any(axis=0), overfull.any(axis=0)]
    return Fit(
        k=k,
        depletion=relative,
        ofl=productivity.exploitation_rate * relative[-1] * k,
        outcome=np.select(faults, [MISSED_DEPLETION, HIT_ZERO, PASSED_K], ACCEPTED),
        failed_after=np.select(faults, [years, empty.argmax(axis=0), overfull.argmax(axis=0)], 0),
    )


class Tally:
    """What became of the draws, counted a batch at a time."""

    def __init__(self) -> None:
        self.counts = np.zeros(len(OUTCOMES), int)
        """By place in OUTCOMES."""
        self._years: dict[int, Counter[int]] = {cause: Counter() for cause in _CAUSES}

    def add(self, outcome: np.ndarray, year: np.ndarray) -> None:
        """Counts some more draws.

        Args:
            outcome: Each draw's place in OUTCOMES.
            year: The year in which a rejected draw's fault shows.
        """
        self.counts += np.bincount(outcome, minlength=len(OUTCOMES))
        for cause, years in self._years.items():
            years.update(year[outcome == cause].astype(int).tolist())

    @property
    def accepted_share(self) -> float:
        return float(self.counts[ACCEPTED] / self.counts.sum())

    def rejections(self) -> str:
        """How many draws were rejected and why, with the year in which each cause most often shows."""
        causes = []
        for cause, (words, _) in _CAUSES.items():
            if years := self._years[cause]:
                commonest = max(sorted(years), key=years.__getitem__)
                causes.append(f"in {years.total():,} {words} (most often at the start of {commonest})")
        draws = int(self.counts.sum())
        return f"{draws - self.counts[ACCEPTED]:,} of {count(draws, 'draw')} were rejected: {listing(causes)}"

    def require_enough_accepted(self, key: str, context: str = "") -> None:
        """Raises InputError, with the causes and a remedy, if under LEAST_ACCEPTED of the draws are left.

        Args:
            key: The config key that the error points to.
            context: Words that open the message.
        """
        if self.accepted_share < LEAST_ACCEPTED:
            _, remedy = _CAUSES[int(self.counts.argmax())]
            raise InputError(Problem(f"{context}{self.rejections()}. That leaves too few; {remedy}", key))


def require_enough_accepted(outcome: np.ndarray, year: np.ndarray, key: str, context: str = "") -> None:
    """`Tally.require_enough_accepted`, for draws that are all at hand.

    Args:
        outcome: Each draw's place in OUTCOMES.
        year: The year in which a rejected draw's fault shows.
        key: The config key that the error points to.
        context: Words that open the message.
    """
    tally = Tally()
    tally.add(outcome, year)
    tally.require_enough_accepted(key, context)
