"""Searches one key for the value at which an outcome meets a target, or is greatest, in few tries."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy import optimize

# A smooth outcome takes no more tries than this.
MOST_TRIES = 15

Ending = Literal["crossing", "step", "no_crossing", "peak", "end", "flat"]


@dataclass(frozen=True)
class Solution:
    ending: Ending
    values: tuple[float, ...]
    """One tried value; the two either side of a step; or none."""
    error: float = math.nan
    """How far the outcome's Monte Carlo error could move the value."""


class Search:
    """Remembers every try.

    Args:
        outcome: The outcome at a value of the key, and its Monte Carlo error (NaN if it has none).
        low: The least value to try.
        high: The greatest.
        whole: Whether the key takes whole numbers only.
    """

    def __init__(
        self, outcome: Callable[[float], tuple[float, float]], low: float, high: float, whole: bool = False
    ) -> None:
        self.outcome, self.low, self.high, self.whole = outcome, low, high, whole
        self.width = high - low
        self.tried: dict[float, tuple[float, float]] = {}

    def at(self, value: float) -> float:
        return self.tried[self._try(value)][0]

    def _try(self, value: float) -> float:
        """Twelve digits, so that rounding never makes two tries of one."""
        value = round(value) if self.whole else float(f"{value:.12g}")
        value = min(max(value, self.low), self.high)
        if value not in self.tried:
            self.tried[value] = self.outcome(value)
        return value

    def _scan(self, points: int) -> list[float]:
        """Tries evenly spaced values, and returns all that have been tried, in order."""
        for value in np.linspace(self.low, self.high, points):
            self.at(value)
        return sorted(self.tried)

    def brackets(self, target: float) -> list[tuple[float, float]]:
        """Neighbouring tries with the target between their outcomes. A try that hits it is paired with itself."""
        signs = {value: np.sign(self.at(value) - target) for value in sorted(self.tried)}
        hits = [(value, value) for value, sign in signs.items() if sign == 0]
        return sorted(hits + [(left, right) for left, right in pairwise(signs) if signs[left] * signs[right] < 0])

    def until(self, target: float) -> Solution:
        """The lowest crossing that is found. Ends on one side of the target may still have a hump between them."""
        for points in (2, 3, 5, 9):
            self._scan(points)
            if self.brackets(target):
                break
        else:
            return Solution("no_crossing", ())
        left, right = self._close_in(*self.brackets(target)[0], target)
        nearest = min(left, right, key=lambda value: abs(self.at(value) - target))
        if left == right or not (self.whole or self._jumps(left, right)):
            return Solution("crossing", (nearest,), self._crossing_error(nearest))
        # Steps that are small beside the error still add up to a slope. One large step has none.
        sloped = self.whole or abs(self.at(right) - self.at(left)) < 2 * self.tried[nearest][1]
        return Solution("step", (left, right), self._crossing_error(nearest) if sloped else math.nan)

    def _close_in(self, left: float, right: float, target: float) -> tuple[float, float]:
        if left == right:
            return left, right
        near_enough = 1e-5 * min(abs(self.at(left) - target), abs(self.at(right) - target))

        def gap(value: float) -> float:
            return self.at(value) - target if abs(self.at(value) - target) > near_enough else 0.0

        if self.whole:
            root = optimize.bisect(gap, left, right, xtol=0.25)
        else:
            root = optimize.brentq(gap, left, right, xtol=1e-7 * self.width, rtol=1e-5, disp=False)
        if gap(root) == 0:
            return self._try(root), self._try(root)
        return min(self.brackets(target), key=lambda pair: abs(pair[0] - root) + abs(pair[1] - root))

    def _jumps(self, left: float, right: float) -> bool:
        """Whether the outcome changes far faster across the last bracket than just outside it."""
        values = sorted(self.tried)
        place = values.index(left)
        beside = [pair for pair in pairwise(values[max(0, place - 1) : place + 3]) if pair != (left, right)]
        return abs(self._slope(left, right)) > 20 * max((abs(self._slope(*pair)) for pair in beside), default=math.inf)

    def _slope(self, first: float, second: float) -> float:
        return (self.at(second) - self.at(first)) / (second - first)

    def _crossing_error(self, value: float) -> float:
        """The outcome's error over its slope, taken across two errors either side so that small steps even out."""
        outcome, error = self.tried[value]
        if not error > 0:
            return error
        apart = [other for other in self.tried if abs(self.at(other) - outcome) > error]
        if not apart:
            return math.nan
        slope = self._slope(value, min(apart, key=lambda other: abs(other - value)))
        if len(self.tried) not in (MOST_TRIES - 1, MOST_TRIES):  # two more tries would just pass the limit
            reach = max(2 * error / abs(slope), 1 if self.whole else 1e-6 * self.width)
            left, right = self._try(value - reach), self._try(value + reach)
            slope = (left != right and self._slope(left, right)) or slope
        return error / abs(slope)

    def greatest(self, sign: int = 1) -> Solution:
        """The highest peak that five evenly spaced tries lead to, or with a sign of -1 the lowest trough."""

        def loss(value: float) -> float:
            return -sign * self.at(value)

        def level() -> bool:
            return len({outcome for outcome, _ in self.tried.values()}) == 1

        self._scan(5)
        if level():
            self._scan(9)
        step = 1 if self.whole else self.width / 500
        for end, inside in ((self.low, self.low + step), (self.high, self.high - step)):
            if loss(end) == min(map(loss, self.tried)):  # a peak may lie just inside
                self.at(inside)
        if level():
            return Solution("flat", ())
        self._climb(loss)
        best = min(sorted(self.tried), key=loss)
        if best in (self.low, self.high):
            return Solution("end", (best,))
        return Solution("peak", (best,), self._peak_error(best, loss))

    def _climb(self, loss: Callable[[float], float]) -> None:
        values = sorted(self.tried)
        place = values.index(min(values, key=loss))
        if place in (0, len(values) - 1):
            return
        left, best, right = values[place - 1 : place + 2]
        if loss(best) == loss(right):
            best = self._try((best + right) / 2)
        if loss(best) < min(loss(left), loss(right)):
            # Brent's tolerance is relative, so the range is moved to run from 1 to 2.
            optimize.minimize_scalar(
                lambda scaled: loss(self.low + (scaled - 1) * self.width),
                bracket=[1 + (value - self.low) / self.width for value in (left, best, right)],
                options={"xtol": 2e-4, "maxiter": MOST_TRIES - len(self.tried)},
            )
        if self.whole:
            best = min(self.tried, key=loss)
            while (better := min(best, best - 1, best + 1, key=loss)) != best:
                best = better

    def _peak_error(self, best: float, loss: Callable[[float], float]) -> float:
        """A peak has no slope: this is the distance over which a parabola falls by one error of the outcome."""
        error = self.tried[best][1]
        if not error > 0:
            return error
        worse = [value for value in self.tried if loss(value) - loss(best) > error]
        sides = [[value for value in worse if value < best], [value for value in worse if value > best]]
        nearest = [min(side, key=lambda value: abs(value - best)) for side in sides if side]
        reaches = [abs(value - best) * math.sqrt(error / (loss(value) - loss(best))) for value in nearest]
        return max(reaches, default=math.nan)
