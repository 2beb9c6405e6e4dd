"""One stock's yield curve, its maximum, and the lognormal shortcut to precaution."""

from dataclasses import dataclass
from functools import cached_property
from math import erf, exp, log, log1p, nan, sqrt
from statistics import NormalDist
from types import ModuleType
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fishsim.experiments.robust_msy.config import RobustMsyConfig
from fishsim.fisheries.equilibrium import (
    Equilibrium,
    Fishing,
    Quantity,
    Stock,
    equilibrium,
    exploitation_rate,
    log_replacement,
    spawners_per_recruit,
    yield_per_recruit,
)

HIGHEST_F = 50.0
"""Where the search for F_MSY ends."""
NO_YIELD = "no positive MSY: the stock may not replace itself even unfished"


def distance_of(precaution: float) -> float:
    """z = √χ²₁(p): how many standard errors from the best fit a level reaches."""
    return NormalDist().inv_cdf((1 + precaution) / 2)


def precaution_of(distance: float) -> float:
    return erf(distance / sqrt(2))


def overfishing_probability(f: float, f_msy: float, cv: float) -> float:
    """P(F > F_MSY), where the true F_MSY is lognormal about its estimate with this CV. NaN if any of them is."""
    if f == 0:
        return 0.0 if cv > 0 else nan
    return NormalDist().cdf(log(f / f_msy) / log_sd(cv))


def percent(precaution: float) -> str:
    return f"{100 * precaution:.6g}%"


def log_sd(cv: float) -> float:
    """The log-scale SD of a lognormal with this coefficient of variation."""
    return sqrt(log1p(cv**2))


def lognormal_msy(msy: float, cv: float, precaution: float) -> float:
    """The lower end of a lognormal interval that covers the share `precaution`."""
    return msy * exp(-distance_of(precaution) * log_sd(cv))


@dataclass(frozen=True)
class YieldCurve:
    """Equilibrium against the F of adult females. The properties need numbers; the methods take symbols too."""

    stock: Stock
    partial_recruitment: float
    f_ratio: Quantity

    @classmethod
    def of(cls, config: RobustMsyConfig, alpha: Quantity, beta: Quantity, sd: Quantity, f_ratio: Quantity) -> Self:
        stock = Stock(
            alpha=alpha,
            beta=beta,
            recruitment_sd=sd,
            natural_mortality=config.natural_mortality,
            female_share=config.female_share,
            spawning_time=config.spawning_time,
            recruit_natural_mortality=config.recruit_natural_mortality,
        )
        return cls(stock, config.partial_recruitment, f_ratio)

    def fishing(self, f: Quantity) -> tuple[Fishing, Fishing]:
        """Of females, and of males."""
        male = self.f_ratio * f
        return Fishing(self.partial_recruitment * f, f), Fishing(self.partial_recruitment * male, male)

    def at(self, f: Quantity, maths: ModuleType = np) -> Equilibrium:
        return equilibrium(self.stock, *self.fishing(f), maths)

    def replacement(self, f: Quantity, maths: ModuleType = np) -> Quantity:
        """Above zero where the stock persists."""
        return log_replacement(self.stock, self.fishing(f)[0], maths)

    def parameters(self) -> dict[str, Quantity]:
        stock = self.stock
        return {
            "alpha": stock.alpha,
            "beta": stock.beta,
            "recruitment_sd": stock.recruitment_sd,
            "f_ratio": self.f_ratio,
        }

    def at_msy(self, f_msy: Quantity, maths: ModuleType = np) -> dict[str, Quantity]:
        steady = self.at(f_msy, maths)
        return {
            "msy": steady.catch,
            "f_msy": f_msy,
            "exploitation_rate_msy": exploitation_rate(f_msy, self.stock.natural_mortality, maths),
            "female_adults_msy": steady.female_adults,
        }

    def catch_per_spawner(self, f: Quantity, maths: ModuleType = np) -> Quantity:
        """YPR over SPR, each summed over the sexes. The yield is this times replacement/β."""
        shares = self.stock.female_share, 1 - self.stock.female_share
        catch, spawners = 0, 0
        for share, fishing in zip(shares, self.fishing(f), strict=True):
            catch += share * yield_per_recruit(self.stock, fishing, maths)
            spawners += share * spawners_per_recruit(self.stock, fishing, maths)
        return catch / spawners

    @cached_property
    def f_crash(self) -> float:
        """The F at which the stock can no longer replace itself."""
        if self.replacement(0.0) <= 0:
            return 0.0
        if self.replacement(HIGHEST_F) > 0:
            return HIGHEST_F
        low, high = 0.0, HIGHEST_F
        for _ in range(6):  # ever finer grids
            grid = np.linspace(low, high, 201)
            persisting = np.count_nonzero(self.replacement(grid[:-1]) > 0)
            low, high = grid[persisting - 1], grid[persisting]
        return float(high)

    @cached_property
    def f_msy(self) -> float:
        """By ever finer grids, the first of which sees the whole curve, so a second peak cannot mislead it."""
        low, high = 0.0, self.f_crash
        for _ in range(4):
            grid = np.linspace(low, high, 201)
            best = int(self.at(grid).catch.argmax())
            low, high = grid[max(best - 1, 0)], grid[min(best + 1, 200)]
        return float(grid[best])

    @cached_property
    def msy(self) -> float:
        return float(self.at(self.f_msy).catch)

    @property
    def failure(self) -> str:
        """Why the curve has no useful maximum. Empty if it has one."""
        if self.msy <= 0:
            return NO_YIELD
        if self.at(HIGHEST_F).catch > self.msy * (1 - 1e-6):
            return f"yield still rises at an F of {HIGHEST_F:g}; check partial_recruitment and spawning_time"
        return ""

    def f_for(self, catch: ArrayLike) -> np.ndarray:
        """The F below F_MSY that sustains each catch, by bisection of all at once. NaN gives NaN."""
        catch = np.asarray(catch, float)
        low, high = np.zeros(catch.shape), np.full(catch.shape, self.f_msy)
        for _ in range(50):
            middle = (low + high) / 2
            too_low = self.at(middle).catch < catch
            low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
        return np.select([catch >= self.msy, catch == 0, catch > 0], [self.f_msy, 0, high], nan)
