"""From a cohort's harvest to sustainable yield, prices and revenue. Policies are the first axis of every array."""

from dataclasses import dataclass

import numpy as np

from fishsim.experiments.chesapeake_policy.config import ChesapeakeConfig
from fishsim.experiments.chesapeake_policy.growth import FEMALE, MALE
from fishsim.experiments.chesapeake_policy.harvest import GRADES, Harvest, Spells, harvest
from fishsim.experiments.chesapeake_policy.policies import Policies, written
from fishsim.experiments.chesapeake_policy.prices import prices, takings
from fishsim.fisheries.baranov import share_dying_per_rate
from fishsim.fisheries.equilibrium import Equilibrium, Fishing, Stock, equilibrium


@dataclass(frozen=True)
class Outcomes:
    harvest: Harvest
    realised_f: np.ndarray
    """Axes: policy, sex, age."""
    quantity: np.ndarray
    """Sustainable yield in millions. Axes: policy, month, category."""
    price: np.ndarray
    """The same axes."""
    clipped: np.ndarray
    """The same axes: whether the price rests on a clipped ratio."""
    base_quantity: np.ndarray
    """The catch that sells at the base prices. Axes: month, category."""

    @property
    def sustainable_yield(self) -> np.ndarray:
        return self.quantity.sum(axis=(1, 2))

    @property
    def revenue(self) -> np.ndarray:
        return takings(self.quantity, self.price)

    @property
    def clipped_share(self) -> np.ndarray:
        return _share(takings(self.quantity * self.clipped, self.price), self.revenue)


def realised_f(config: ChesapeakeConfig, fished: Harvest) -> np.ndarray:
    """Equation 1, F = C·(ln N⁰ − ln Nᵀ)/(N⁰ − Nᵀ), over each year of life. As printed, it is half of that."""
    total_mortality = np.log(fished.starters / fished.survivors)
    rate = fished.catch.sum(axis=(3, 4)) / (fished.starters * share_dying_per_rate(total_mortality))
    return rate / 2 if config.realised_f == "printed" else rate


def stock_of(config: ChesapeakeConfig) -> Stock:
    return Stock(**dict(config.stock))


def steady_state(config: ChesapeakeConfig, rates: np.ndarray) -> Equilibrium:
    """Equations 2 and 3, in millions of crabs, from realised Fs with the axes policy, sex, age."""
    female, male = Fishing(*rates[:, FEMALE].T), Fishing(*rates[:, MALE].T)
    return equilibrium(stock_of(config), female, male)


def catch_shares(config: ChesapeakeConfig, catch: np.ndarray) -> np.ndarray:
    """Step 2: the share of a catch that is sold in each month and category, which become its last axes.

    `catch` is per recruit of each sex, and its last axes are sex, month and grade.
    """
    female_share = config.stock.female_share
    graded = (1 - female_share) * catch[..., MALE, :, :] + female_share * catch[..., FEMALE, :, :]
    is_hard = np.array(GRADES) != "soft_peeler"
    mixed = graded * config.market.mixed_share * is_hard
    sold = np.concatenate([graded - mixed, mixed.sum(axis=-1, keepdims=True)], axis=-1)
    return _share(sold, sold.sum(axis=(-2, -1), keepdims=True))


def evaluate(config: ChesapeakeConfig, spells: tuple[Spells, Spells], policies: Policies) -> Outcomes:
    """The whole chain, with prices taken against the base scenario's catch from the same cohort."""

    def landings(under: Policies) -> tuple[Harvest, np.ndarray, np.ndarray]:
        fished = harvest(config, spells, under)
        rates = realised_f(config, fished)
        shares = catch_shares(config, fished.catch.sum(axis=2))  # both ages together
        return fished, rates, steady_state(config, rates).catch[:, None, None] * shares

    base = written([config.named[config.reference]]).opened_by(config.market.base_opening)
    _, _, (base_quantity,) = landings(base)
    fished, rates, quantity = landings(policies)
    price, clipped = prices(config, quantity, base_quantity)
    return Outcomes(fished, rates, quantity, price, clipped, base_quantity)


def revenue_index(revenue: np.ndarray, reference: float) -> np.ndarray:
    """The reference is 100. If it earns nothing, only a revenue of zero has an index."""
    return 100 * (revenue / reference) if reference else np.where(revenue == 0, 0.0, np.nan)


def _share(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    """A share of nothing is zero."""
    return np.divide(part, whole, out=np.zeros(part.shape), where=whole > 0)
