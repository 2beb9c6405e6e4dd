"""Step 3: what the catch sells for. Quantities and prices have month and category as their last two axes."""

import numpy as np

from fishsim.experiments.chesapeake_policy.config import LEAST_SUBSTITUTION, ChesapeakeConfig
from fishsim.fisheries.crab_market import (
    CATEGORIES,
    SEASON_OF_MONTH,
    fit_substitution,
    price_flexibilities,
    two_stage_prices,
)


def base_prices(config: ChesapeakeConfig) -> np.ndarray:
    """Axes: month, category."""
    return np.outer(config.market.monthly_factors, [getattr(config.base_prices, name) for name in CATEGORIES])


def substitution(config: ChesapeakeConfig) -> float:
    """ρ as given, or as fitted to the flexibilities and held where more crab never earns less or raises its price."""
    if config.market.substitution is not None:
        return config.market.substitution
    fitted, _ = fit_substitution(config.flexibilities.frame)
    return min(max(fitted, LEAST_SUBSTITUTION), 1.0)


def prices(config: ChesapeakeConfig, quantity: np.ndarray, base_quantity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The prices, and whether each rests on a ratio of catch to base quantity that was clipped or has no base."""
    no_base = (base_quantity == 0) & (quantity > 0)
    if config.market.price_model == "two_stage":
        rho, phi = substitution(config), config.market.total_flexibility
        return two_stage_prices(quantity, base_quantity, base_prices(config), rho, phi), no_base

    # The paper's formula, pᵢ = base pᵢ · Πⱼ (qⱼ / base qⱼ)^fᵢⱼ. Where the base is zero the ratio is 1.
    flexibility = price_flexibilities(config.flexibilities.frame)[SEASON_OF_MONTH]
    if config.market.price_model == "own_price":
        flexibility = flexibility * np.eye(len(CATEGORIES))
    ratio = np.divide(quantity, base_quantity, out=np.ones(quantity.shape), where=base_quantity > 0)
    held = ratio.clip(1 / config.market.clip, config.market.clip)
    response = np.exp(np.einsum("mij,...mj->...mi", flexibility, np.log(held)))
    # A price is in doubt if any quantity that moves it is.
    clipped = np.einsum("mij,...mj->...mi", flexibility != 0, (held != ratio) | no_base)
    return base_prices(config) * response, clipped


def takings(quantity: np.ndarray, price: np.ndarray) -> np.ndarray:
    """Summed over months and categories. What is not sold earns nothing, and may have no price."""
    return np.sum(quantity * price, axis=(-2, -1), where=quantity > 0)
