"""Which option is best, how often, and what it is worth to learn an input before choosing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fishsim.analysis.methods.effects import Regression

# A flip that covers less of an input's draws than this lies where the fit is too loose to show it.
_LEAST_SHARE = 0.02


class Choice:
    """The options' values in each draw, where more is better.

    Args:
        values: (draw, option), with no NaN.
        allowed: (draw, option): false where an option breaks a constraint. It then counts for nothing or, if that is
            lower, for as much below the draw's worst option as the best is above it.
    """

    def __init__(self, values: np.ndarray, allowed: np.ndarray | None = None) -> None:
        self.allowed = np.ones(values.shape, bool) if allowed is None else allowed
        worst, best = values.min(axis=1, keepdims=True), values.max(axis=1, keepdims=True)
        self.payoffs = np.where(self.allowed, values, np.minimum(0, 2 * worst - best))
        self.regret = (self.payoffs.max(axis=1, keepdims=True) - self.payoffs).mean(axis=0)
        self.best = int(self.regret.argmin())
        """The option that is best on average."""

    @property
    def on_top(self) -> np.ndarray:
        """(draw, option): whether the option is allowed, and no other beats it."""
        rounding = 1e-12 * np.abs(self.payoffs).max(axis=1, keepdims=True)
        return self.allowed & (self.payoffs >= self.payoffs.max(axis=1, keepdims=True) - rounding)

    @property
    def probability_best(self) -> np.ndarray:
        """Options that tie share the draw. A draw in which none is allowed goes to none."""
        on_top = self.on_top
        return (on_top / on_top.sum(axis=1, keepdims=True).clip(1)).mean(axis=0)

    @property
    def perfect_information(self) -> float:
        """The mean gain from knowing every input before choosing."""
        return float(self.regret[self.best])

    def advantages(self, inputs: Sequence[np.ndarray]) -> np.ndarray:
        """(input, draw, option): each option's expected gain over the best one, once that input alone is known."""
        gains = self.payoffs - self.payoffs[:, [self.best]]
        return gains.mean(axis=0) + Regression(inputs).effects(gains).curves

    def information(self, advantages: np.ndarray) -> np.ndarray:
        """What learning each input is worth (Strong, Oakley & Brennan 2014). No one is worth more than all."""
        return advantages.max(axis=2).mean(axis=1).clip(0, self.perfect_information)


@dataclass(frozen=True)
class Flip:
    """A stretch of an input over which other options beat the one that is best on average."""

    low: float | None
    """None if the stretch starts at the bottom of the range."""
    high: float | None
    option: int
    """The option that wins over most of the stretch."""
    share: float
    """The share of the draws that lie in the stretch."""


def flips(values: np.ndarray, advantages: np.ndarray) -> Iterator[Flip]:
    """Where a number flips the choice, on average over the other inputs.

    Args:
        values: (draw,): the number.
        advantages: (draw, option): its part of `Choice.advantages`.
    """
    order = np.argsort(values, kind="stable")
    values, advantages = values[order], advantages[order]
    beaten = advantages.max(axis=1) > 1e-9 * np.abs(advantages).max()
    winners = advantages.argmax(axis=1)

    def crossing(edge: int, inside: int) -> float | None:
        if edge in (0, len(values)):
            return None
        before, after = advantages[edge - 1 : edge + 1, winners[inside]]
        share = np.clip(before / (before - after), 0, 1) if before != after else 0.5
        return float(values[edge - 1] + share * (values[edge] - values[edge - 1]))

    edges = [0, *(np.flatnonzero(np.diff(beaten)) + 1).tolist(), len(values)]
    for start, end in pairwise(edges):
        share = (end - start) / len(values)
        if beaten[start] and share >= _LEAST_SHARE:
            option = int(np.bincount(winners[start:end]).argmax())
            yield Flip(crossing(start, start), crossing(end, end - 1), option, share)
