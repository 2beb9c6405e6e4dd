"""One year of the two-sex, two-stage Ricker stock whose steady state is in equilibrium.py (Wilberg et al. 2019)."""

import numpy as np

from fishsim.fisheries.equilibrium import Quantity, Stock, exploitation_rate


def fish_year(
    stock: Stock, numbers: np.ndarray, fishing: np.ndarray, log_deviation: Quantity
) -> tuple[np.ndarray, np.ndarray]:
    """Fishes the stock for a year, and lets it spawn.

    Args:
        stock: Its biology. M is a number; any other array in it broadcasts against the last axes of `numbers`.
        numbers: At the start of the year, in the unit of 1/β. Axes: stage (recruits first), sex (females first), and
            then any others.
        fishing: F, per year, with the same axes.
        log_deviation: Of next year's recruits from their median. σ_R²/2 gives their mean.

    Returns:
        The year's catch, and the numbers at the start of the next. Both have the axes of `numbers`.
    """
    natural = np.expand_dims(stock.mortality_by_stage, tuple(range(1, numbers.ndim)))
    catch = numbers * exploitation_rate(fishing, natural)  # A3
    total = natural + fishing
    females, males = numbers[1] * np.exp(-stock.spawning_time * total[1])  # A2: the adults that spawn
    recruits = stock.alpha * females * np.exp(log_deviation - stock.beta * (females + males))
    adults = (numbers * np.exp(-total)).sum(axis=0)  # A1: the survivors of both stages
    return catch, np.array([[stock.female_share * recruits, (1 - stock.female_share) * recruits], adults])
