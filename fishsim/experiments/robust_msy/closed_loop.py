"""What each level's advice does to the stock: its robust F held constant, or its robust MSY taken as a fixed quota."""

from collections.abc import Iterator
from dataclasses import dataclass
from types import ModuleType
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from fishsim.experiments.robust_msy.config import ClosedLoop, RobustMsyConfig
from fishsim.experiments.robust_msy.yields import YieldCurve, log_sd
from fishsim.fisheries.equilibrium import Quantity
from fishsim.fisheries.ricker_year import fish_year
from fishsim.plugin import Streams, mean_with_error, tidy

RULES = ("f", "quota")
_PROJECTIONS_AT_ONCE = 5000
"""Levels times replicates: few enough to stay in the processor's cache."""


class Unknowns(NamedTuple):
    """What a projection draws, in a form whose errors are close to normal.

    The data fix recruitment at the usual number of spawners far better than they fix α or β, so the Ricker curve is
    drawn about that point.
    """

    productivity: Quantity
    """ln α − β·spawners: the log of recruits per female spawner there."""
    log_crowding: Quantity
    """Of β·spawners."""
    log_spawners: Quantity
    recruitment_sd: Quantity
    log_f_ratio: Quantity
    log_recruits: Quantity
    """This and the next two are the stock at the start."""
    log_females: Quantity
    log_males: Quantity

    @classmethod
    def of(cls, curve: YieldCurve, spawners: Quantity, start: list[Quantity], maths: ModuleType = np) -> Self:
        """`start` holds recruits, adult females and adult males."""
        stock, log = curve.stock, maths.log
        crowding = stock.beta * spawners
        productivity = log(stock.alpha) - crowding
        return cls(
            productivity, log(crowding), log(spawners), stock.recruitment_sd, log(curve.f_ratio), *map(log, start)
        )

    def curve(self, config: RobustMsyConfig) -> YieldCurve:
        crowding = np.exp(self.log_crowding)
        alpha, beta = np.exp(self.productivity + crowding), crowding / np.exp(self.log_spawners)
        return YieldCurve.of(config, alpha, beta, self.recruitment_sd, np.exp(self.log_f_ratio))

    def numbers(self, female_share: float) -> np.ndarray:
        """Axes: stage (recruits first), sex (females first), replicate."""
        recruits = np.outer([female_share, 1 - female_share], np.exp(self.log_recruits))
        return np.array([recruits, np.exp([self.log_females, self.log_males])])


@dataclass(frozen=True)
class Belief:
    """A normal distribution of the unknowns, in their order."""

    mean: np.ndarray
    covariance: np.ndarray

    @classmethod
    def at_msy(cls, curve: YieldCurve, msy_cv: float) -> Self:
        """A stock at its MSY equilibrium. Only the CV of MSY is known, so all the error is put in the stock's scale."""
        steady = curve.at(curve.f_msy)
        start = [steady.recruits, steady.female_adults, steady.male_adults]
        mean = Unknowns.of(curve, steady.female_spawners + steady.male_spawners, start)
        scaled = np.isin(Unknowns._fields, ["log_spawners", "log_recruits", "log_females", "log_males"])
        return cls(np.array(mean), log_sd(msy_cv) ** 2 * np.outer(scaled, scaled))

    def draw(self, normals: np.ndarray) -> Unknowns:
        """From standard normals with the axes unknown, replicate.

        The symmetric square root bears a fixed unknown, and is unique, so that a sweep's cells keep paired draws.
        """
        variances, directions = np.linalg.eigh(self.covariance)
        root = (directions * np.sqrt(variances.clip(0))) @ directions.T
        return Unknowns(*(self.mean[:, None] + root @ normals))


def closed_loop(
    config: RobustMsyConfig, belief: Belief, f_msy: float, points: pd.DataFrame, streams: Streams
) -> dict[str, pd.DataFrame]:
    """Mean catch and chance of collapse for each row of `points`. They are empty for a level that has no result."""
    solved = points[points["converged"]]
    if solved.empty or not config.closed_loop.replicates:
        return {}
    batches = _batches(config, belief, config.closed_loop.highest_f * f_msy, solved, streams)
    means = mean_with_error(batches, ["precaution", "rule"], ["mean_catch", "collapse_probability"])
    every_level = tidy({"precaution": points["precaution"], "rule": RULES}, {})
    return {"closed_loop": every_level.merge(means, how="left")}


def _batches(
    config: RobustMsyConfig, belief: Belief, highest_f: float, points: pd.DataFrame, streams: Streams
) -> Iterator[pd.DataFrame]:
    """A row for each projection, some replicates at a time. Every level and rule meets the same draws."""
    settings = config.closed_loop
    size = max(1, _PROJECTIONS_AT_ONCE // len(points))
    for first in range(0, settings.replicates, size):
        replicates = range(first, min(first + size, settings.replicates))
        drawn = belief.draw(_normals(streams, "parameters", replicates, len(Unknowns._fields)))
        noise = _normals(streams, "recruitment", replicates, settings.years)
        projection = Projection(drawn.curve(config), drawn.numbers(config.female_share), noise, settings)
        by_f = projection.run(points["f"].to_numpy())
        by_quota = projection.run(np.full(len(points), highest_f), points["msy"].to_numpy())
        catch, collapsed = np.stack([by_f, by_quota], axis=1)
        axes = {"rule": RULES, "precaution": points["precaution"], "replicate": replicates}
        yield tidy(axes, {"mean_catch": catch, "collapse_probability": collapsed})


def _normals(streams: Streams, process: str, replicates: range, size: int) -> np.ndarray:
    """Axes: draw, replicate."""
    return np.transpose([streams.generator(process, one).standard_normal(size) for one in replicates])


class Projection:
    """The stock, year after year. Arrays have the axes stage, sex, level, replicate."""

    def __init__(self, curve: YieldCurve, start: np.ndarray, noise: np.ndarray, settings: ClosedLoop) -> None:
        """The curve has a value for each replicate. `start` lacks the axis level; `noise` has year, replicate."""
        self.curve, self.start, self.noise, self.settings = curve, start[:, :, None], noise, settings
        self.natural = np.reshape(curve.stock.mortality_by_stage, (2, 1, 1, 1))
        by_sex = np.array([np.ones_like(curve.f_ratio), curve.f_ratio])
        # Each group's F, where that of adult females is 1.
        self.selectivity = np.array([curve.partial_recruitment * by_sex, by_sex])[:, :, None]

    def run(self, f: np.ndarray, quota: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
        """Fishes at each level's F, or at less where that takes its quota.

        Returns the mean yearly catch, and whether the stock ends collapsed. Axes: level, replicate.
        """
        stock, f = self.curve.stock, f[:, None]
        numbers, catch = self.start, np.zeros(())
        for deviation in self.noise:
            fished = f if quota is None else self.f_taking(quota[:, None], numbers, f)
            caught, numbers = fish_year(stock, numbers, self.selectivity * fished, stock.recruitment_sd * deviation)
            catch = catch + caught.sum(axis=(0, 1))
        unfished = self.curve.at(0.0).female_adults  # zero for a draw that dies out even unfished
        depleted = numbers[1, 0] < self.settings.collapse_share * unfished
        return catch / len(self.noise), depleted | (unfished == 0)

    def f_taking(self, quota: np.ndarray, numbers: np.ndarray, highest: np.ndarray) -> np.ndarray:
        """The F of adult females that catches the quota, or the highest allowed. Axes: level, replicate.

        Catch is concave in F, so Newton's method rises to the answer from zero and never overshoots.
        """
        f, exposed = np.zeros(()), numbers * self.selectivity
        for _ in range(100):
            fishing = self.selectivity * f
            total = self.natural + fishing
            surviving = np.exp(-total)
            dying_per_rate = (1 - surviving) / total
            catch = f * (exposed * dying_per_rate).sum(axis=(0, 1))
            slope = (exposed * (self.natural * dying_per_rate + fishing * surviving) / total).sum(axis=(0, 1))
            step = np.minimum((quota - catch) / np.maximum(slope, 1e-200), highest - f)  # a dead stock has no slope
            f = f + step
            if (step <= 1e-3 * f).all():  # what is left is about the square of that
                break
        return f
