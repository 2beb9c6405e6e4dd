"""Which policies no other one beats. A point is a row of yield and revenue."""

import numpy as np
import pandas as pd

from fishsim.experiments.chesapeake_policy.outputs import REVENUE, YIELD


def points_of(outcomes: pd.DataFrame) -> np.ndarray:
    """Where revenue has no index, yield alone decides."""
    return outcomes[[YIELD, REVENUE]].fillna(0).to_numpy()


def beats(points: np.ndarray, point: np.ndarray) -> np.ndarray:
    """Whether each of the points is at least as good in both, and better in one."""
    return np.logical_and((points >= point).all(axis=1), (points > point).any(axis=1))


def on_front(points: np.ndarray) -> np.ndarray:
    """Whether no point beats each one. Equal points are on the front together."""
    distinct, position = np.unique(points, axis=0, return_inverse=True)
    # They are now in order of yield, so a point is beaten if a later one earns as much.
    revenue = distinct[:, 1]
    best_from_here = np.maximum.accumulate(revenue[::-1])[::-1]
    best_of_later = np.append(best_from_here[1:], -np.inf)
    return (revenue > best_of_later)[position]
