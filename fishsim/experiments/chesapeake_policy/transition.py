"""The years on the way to equilibrium, when a regulation replaces the reference. Recruitment is at its mean."""

import numpy as np

from fishsim.experiments.chesapeake_policy.config import ChesapeakeConfig
from fishsim.experiments.chesapeake_policy.growth import FEMALE, MALE
from fishsim.experiments.chesapeake_policy.model import Outcomes, catch_shares, steady_state, stock_of
from fishsim.experiments.chesapeake_policy.prices import prices, takings
from fishsim.fisheries.equilibrium import Fishing, adults_per_recruit
from fishsim.fisheries.ricker_year import fish_year

_FEMALES_FIRST = [FEMALE, MALE]
_ROUNDING = 1e-6
"""A change of less than this percentage is none."""


def project(config: ChesapeakeConfig, rates: np.ndarray, reference: int) -> tuple[np.ndarray, np.ndarray]:
    """Fishes the reference's steady stock at each regulation's realised Fs, whose axes are regulation, sex, age.

    Returns the catch in millions, with the axes regulation and year, and the size in recruits of the year classes that
    it is taken from, with the further axes sex and age.
    """
    stock, start = stock_of(config), steady_state(config, rates[[reference]])
    sex_ratio = np.array([[stock.female_share], [1 - stock.female_share]])
    # The stock model has the axes age, sex (females first), regulation.
    fishing = rates[:, _FEMALES_FIRST].T
    numbers = np.array([sex_ratio * start.recruits, [start.female_adults, start.male_adults]])
    numbers = np.broadcast_to(numbers, fishing.shape)
    # Adults are of many ages. They count as the steady recruitment that would leave that many under the regulation.
    per_recruit = sex_ratio * np.array([np.ones(fishing.shape[1:]), adults_per_recruit(stock, Fishing(*fishing))])
    catches, year_classes = [], []
    for _ in range(config.transition.years):
        year_classes.append((numbers / per_recruit).T[:, _FEMALES_FIRST])
        catch, numbers = fish_year(stock, numbers, fishing, stock.recruitment_sd**2 / 2)
        catches.append(catch.sum(axis=(0, 1)))
    return np.stack(catches, axis=1), np.stack(year_classes, axis=1)


def transition(config: ChesapeakeConfig, named: Outcomes, reference: int) -> tuple[np.ndarray, np.ndarray]:
    """Each named regulation's catch in millions and its takings at the base prices' scale. Axes: regulation, year."""
    catch, year_classes = project(config, named.realised_f, reference)
    # A year's catch is split as the cohort's was, but with each sex and age weighed by its year class. At equilibrium
    # all weigh the same, so the path ends at the sustainable revenue too.
    weighed = np.einsum("rysa,rsamg->rysmg", year_classes, named.harvest.catch)
    quantity = catch[:, :, None, None] * catch_shares(config, weighed)
    price, _ = prices(config, quantity, named.base_quantity)
    return catch, takings(quantity, price)


def percent_change(paths: np.ndarray, reference: int) -> np.ndarray:
    """From the reference's path, with the axes regulation and year. NaN where that is zero."""
    steady = paths[reference]
    return 100 * np.divide(paths - steady, steady, out=np.full(paths.shape, np.nan), where=steady > 0)


def present_value(changes: np.ndarray, discount_rate: float) -> np.ndarray:
    """The sum over the last axis, which is years. The first is not discounted."""
    return changes @ (1 + discount_rate) ** -np.arange(changes.shape[-1], dtype=float)


def payback_year(changes: np.ndarray) -> float:
    """The year, from 1, from which the summed change stays positive. NaN if none is, or the path ends at a loss."""
    behind = np.flatnonzero(~(np.cumsum(changes) > _ROUNDING))
    year = behind[-1] + 2 if len(behind) else 1
    return float(year) if year <= len(changes) and changes[-1] > -_ROUNDING else np.nan
