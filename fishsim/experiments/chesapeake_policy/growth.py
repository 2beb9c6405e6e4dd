"""Life histories: when each crab moults, how wide it becomes, and when a female matures. No policy changes them."""

from dataclasses import dataclass

import numpy as np

from fishsim.experiments.chesapeake_policy.config import ChesapeakeConfig, Growth
from fishsim.experiments.chesapeake_policy.dates import YEAR
from fishsim.plugin import Streams

SEXES = ("male", "female")
MALE, FEMALE = range(2)
HARD, PEELER, SOFT, MATURE = range(4)
"""The stages that size limits tell apart. MATURE is a hard mature female, and HARD is any other hard crab."""
LIFE = 2 * YEAR
NEVER = 3 * YEAR
"""The day of a moult that does not come. Growth runs on to here, since a moult just after LIFE makes a peeler."""
WIDEST = 1000.0
"""Far beyond any crab, in mm. It keeps the curves finite whatever their parameters."""


@dataclass(frozen=True)
class Crabs:
    sex: np.ndarray
    moult_days: np.ndarray
    """Axes: crab, moult. Each row ends in NEVER."""
    widths: np.ndarray
    """Before each of those moults, in mm."""
    maturity_day: np.ndarray
    peeler_days: int
    soft_days: int

    def state(self, days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Width and stage on some days of each crab's life. Axes: crab, day. Soft comes before peeler."""
        moults = (self.moult_days[:, :, None] <= days[:, None, :]).sum(axis=1)
        crab = np.arange(len(self.sex))[:, None]
        soft = (moults > 0) & (days - self.moult_days[crab, moults - 1] < self.soft_days)
        peeler = self.moult_days[crab, moults] - days <= self.peeler_days
        stage = np.select([soft, peeler, days >= self.maturity_day[:, None]], [SOFT, PEELER, MATURE], HARD)
        return self.widths[crab, moults], stage


def daily_temperature(config: ChesapeakeConfig) -> np.ndarray:
    rows = config.water_temperature.frame
    rows = rows[rows["day_of_year"] <= YEAR]
    return np.interp(np.arange(1, YEAR + 1), rows["day_of_year"], rows["temperature"], period=YEAR)


def degree_days_to_moult(growth: Growth, width: np.ndarray, exponential: np.ndarray) -> np.ndarray:
    """γ plus an exponential with mean β, where γ is the least and γ + β the mean. β is never below zero."""
    least, mean = (scale * base**width for scale, base in (growth.least_degree_days, growth.mean_degree_days))
    return least + np.maximum(mean - least, 0) * exponential


def width_after_moult(growth: Growth, sex: np.ndarray, width: np.ndarray, normal: np.ndarray) -> np.ndarray:
    """The old width times a normal factor. A crab never shrinks."""
    male = growth.male_factor + growth.male_factor_sd * normal
    female = growth.female_factor[0] + growth.female_factor[1] * width + growth.female_factor_sd * normal
    return np.clip(width * np.where(sex == FEMALE, female, male), width, WIDEST)


def chance_of_maturing(growth: Growth, width: np.ndarray) -> np.ndarray:
    """a/(1 + (width/b)^−c)."""
    ceiling, midpoint, steepness = growth.maturity
    return ceiling * np.exp(-np.logaddexp(0, -steepness * np.log(width / midpoint)))


def grow(config: ChesapeakeConfig, replicate: int, streams: Streams) -> Crabs:
    """Moult by moult. Every crab draws for every moult, so that a change of parameter leaves it its random numbers."""
    growth, size = config.growth, config.individuals
    start, timing, increment, maturing = (
        streams.generator(process, replicate) for process in ("initial_width", "moult_timing", "growth", "maturity")
    )
    warmth = np.cumsum(np.resize(np.maximum(daily_temperature(config) - growth.base_temperature, 0), NEVER))

    sex = np.arange(size) % 2
    widths = [np.minimum(growth.initial_width * start.lognormal(0, growth.initial_width_log_sd, size), WIDEST)]
    moult_days, maturity_day, spent = [], np.full(size, NEVER), np.zeros(size)
    while True:
        day = np.searchsorted(warmth, spent + degree_days_to_moult(growth, widths[-1], timing.exponential(size=size)))
        day[maturity_day < NEVER] = NEVER
        moult_days.append(day)
        if (day == NEVER).all():
            break
        spent = warmth[np.minimum(day, NEVER - 1)]
        widths.append(width_after_moult(growth, sex, widths[-1], increment.normal(size=size)))
        matures = (sex == FEMALE) & (maturing.random(size) < chance_of_maturing(growth, widths[-1]))
        maturity_day = np.minimum(maturity_day, np.where(matures, day, NEVER))
    return Crabs(sex, np.stack(moult_days, 1), np.stack(widths, 1), maturity_day, growth.peeler_days, growth.soft_days)
