"""The Baranov catch equation, for instantaneous rates that hold through one time step."""

import numpy as np
from numpy.typing import ArrayLike


def share_dying_per_rate(total_mortality: ArrayLike) -> np.ndarray:
    """(1 − e^−Z)/Z, which is 1 at Z = 0. Times any part of Z, it is the share of the stock that this part kills.

    Args:
        total_mortality: Z, instantaneous, over the step.

    Returns:
        An array of the same shape.
    """
    negative = -np.maximum(total_mortality, 1e-300)
    return np.expm1(negative) / negative


def catch_share(fishing_mortality: ArrayLike, total_mortality: ArrayLike) -> np.ndarray:
    """F/Z·(1 − e^−Z): the share of the stock that is caught.

    Args:
        fishing_mortality: F, instantaneous, over the step.
        total_mortality: Z, which includes F. The two broadcast.

    Returns:
        A share from 0 to 1, in their broadcast shape.
    """
    return np.multiply(fishing_mortality, share_dying_per_rate(total_mortality))


def catch_per_effort(
    effort: np.ndarray, catchability: np.ndarray, biomass: np.ndarray, natural_mortality: np.ndarray
) -> np.ndarray:
    """q·N·(1 − e^−Z)/Z, where fleets share areas and Z includes them all.

    Args:
        effort: Over the step, such as in days. Axes: fleet, area.
        catchability: Fishing mortality from a unit of effort. Axes: fleet, species.
        biomass: At the start of the step. Axes: area, species.
        natural_mortality: Instantaneous, over the step. Axes: area, species.

    Returns:
        Catch from a unit of effort, in the unit of biomass. Axes: fleet, area, species.
    """
    total_mortality = natural_mortality + effort.T @ catchability
    return catchability[:, None] * (biomass * share_dying_per_rate(total_mortality))


def scale_to_catch_limits(
    effort: np.ndarray,
    catchability: np.ndarray,
    biomass: np.ndarray,
    natural_mortality: np.ndarray,
    catch_limit: np.ndarray,
) -> np.ndarray:
    """Cuts each fleet's effort by one share in every area, just enough to meet its limits.

    One fleet's cut raises the others' catches, so the shares are found together. They rise from zero, which keeps
    every step within the limits.

    Args:
        effort: Before the cut. Axes: fleet, area.
        catchability: Fishing mortality from a unit of effort. Axes: fleet, species.
        biomass: At the start of the step. Axes: area, species.
        natural_mortality: Instantaneous, over the step. Axes: area, species.
        catch_limit: In the unit of biomass, or infinity for none. Axes: fleet, species.

    Returns:
        The effort that is left. Axes: fleet, area.
    """
    share = np.zeros((len(effort), 1))
    for _ in range(10_000):
        rate = catch_per_effort(share * effort, catchability, biomass, natural_mortality)
        uncut = (effort[:, :, None] * rate).sum(axis=1)
        allowed = np.divide(catch_limit, uncut, out=np.ones_like(uncut), where=uncut > catch_limit)
        before = share
        share = allowed.min(axis=1, keepdims=True)
        if (share == 1).all() or (share - before <= 1e-14 * share).all():
            break
    return share * effort


def endless_effort(
    free: np.ndarray, catchability: np.ndarray, biomass: np.ndarray, price: np.ndarray, catch_limit: np.ndarray
) -> np.ndarray:
    """Where more effort may always pay, so that there is no finite answer.

    Endless effort would take an area's whole stock, so a species stops it if the free fleets' limits add up to less.

    Args:
        free: True where a fleet has no cost and no effort limit. Axes: fleet, area.
        catchability: Fishing mortality from a unit of effort. Axes: fleet, species.
        biomass: At the start of the step. Axes: area, species.
        price: Of a unit of catch. Axis: species.
        catch_limit: In the unit of biomass, or infinity for none. Axes: fleet, species.

    Returns:
        True where nothing is sure to stop the fleet. Axes: fleet, area.
    """
    meets = (catchability[:, None] > 0) & (biomass > 0)  # axes: fleet, area, species
    pays = free & (meets & (price > 0)).any(axis=2)
    meets &= pays[:, :, None]
    allowed = np.where(meets, catch_limit[:, None], 0).sum(axis=0)  # axes: area, species
    stops = (allowed < biomass) | (catch_limit[:, None] == 0)
    return pays & ~(meets & stops).any(axis=2)
