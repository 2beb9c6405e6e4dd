"""The public function and its result."""

import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fishsim.core.errors import InputError, Problem, suggestion
from fishsim.fisheries.allocation._arguments import checked_period
from fishsim.fisheries.allocation._period import Period, Solution
from fishsim.fisheries.baranov import share_dying_per_rate

_METHODS = ("nash", "sole_owner")
NO_EQUILIBRIUM = (
    "There may be no equilibrium, as when a fleet held back by its bycatch follows a rival that then moves away. "
    "The residual is the share of its net revenue that a fleet could still gain by moving."
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Allocation:
    """What `allocate_effort` returns, in the units of its arguments."""

    effort: np.ndarray
    """Axes: fleet, area."""
    catch: np.ndarray
    """Axes: fleet, area, species."""
    net_revenue: np.ndarray
    """Axes: fleet, area."""
    end_biomass: np.ndarray
    """What survives the period. Axes: area, species."""
    effort_shadow_price: np.ndarray
    """Net revenue from one more unit of the effort limit; zero where it does not bind. Axis: fleet."""
    catch_shadow_price: np.ndarray
    """Net revenue from one more unit of the catch limit; zero where it does not bind. Axes: fleet, species."""
    residual: float
    """The largest relative breach of the equilibrium conditions. Where no Nash equilibrium was found, the largest
    share of its best net revenue that a fleet forgoes by keeping to this effort."""
    converged: bool
    """If false, the effort keeps to the limits but is no equilibrium or optimum."""


def allocate_effort(
    *,
    biomass: ArrayLike,
    catchability: ArrayLike,
    price: ArrayLike,
    cost: ArrayLike,
    natural_mortality: ArrayLike = 0.0,
    effort_limit: ArrayLike = np.inf,
    catch_limit: ArrayLike = np.inf,
    closed: ArrayLike = False,
    method: Literal["nash", "sole_owner"] = "nash",
) -> Allocation:
    """Spreads each fleet's effort over areas for one period, with catch given by the Baranov equation.

    Any consistent units will do, and a period of any length. Every array but the first two may be a single value,
    which then holds everywhere.

    Args:
        biomass: At the start of the period, such as in tons. Axes: area, species.
        catchability: Fishing mortality from a unit of effort, such as a day. Axes: fleet, species.
        price: Of a unit of catch. Axis: species.
        cost: Of a unit of effort. Axes: fleet, area.
        natural_mortality: Instantaneous, over the period. Axes: area, species.
        effort_limit: Over all areas, or infinity for none. Axis: fleet.
        catch_limit: Over all areas, in the unit of biomass, or infinity for none. Axes: fleet, species.
        closed: True where a fleet may not fish. Axes: fleet, area.
        method: "nash", where each fleet maximises its own net revenue, or "sole_owner", which maximises their sum.

    Returns:
        Effort, catch, net revenue and shadow prices, with whether the solver converged.

    Raises:
        InputError: A ValueError, for a bad argument or a problem with no finite answer.

    Warns:
        RuntimeWarning: If it does not converge.
    """
    if not isinstance(method, str) or method not in _METHODS:
        raise InputError(Problem(f"unknown method {method!r}; {suggestion(str(method), _METHODS)}", "method"))
    period = checked_period(biomass, catchability, price, cost, natural_mortality, effort_limit, catch_limit, closed)
    allocation = allocate(period, method)
    if not allocation.converged:
        message = f"allocate_effort did not converge: the {method} residual is {allocation.residual:.2g}"
        if method == "nash":
            message += f". {NO_EQUILIBRIUM}"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return allocation


def allocate(period: Period, method: str) -> Allocation:
    """Without the checks or the warning, for fishsim's own loops over a validated config."""
    from fishsim.fisheries.allocation import _search  # late, because it loads numba

    solution = _search.nash(period) if method == "nash" else _search.sole_owner(period)
    effort = solution.effort
    catch = period.catch(effort)
    shadow_prices = solution.shadow_prices if period.limits.all() else _price_zero_limits(period, solution, method)
    return Allocation(
        effort=effort,
        catch=catch,
        net_revenue=period.net_revenue(effort, catch),
        end_biomass=period.biomass * np.exp(-period.natural_mortality - effort.T @ period.catchability),
        effort_shadow_price=shadow_prices[:, -1],
        catch_shadow_price=shadow_prices[:, :-1],
        residual=float(solution.residual),
        converged=bool(solution.residual <= _search.TOLERANCE),
    )


def _price_zero_limits(period: Period, solution: Solution, method: str) -> np.ndarray:
    """The solver leaves out the areas that a limit of zero shuts. Its shadow price is the best first unit's worth."""
    effort, shadow_prices = solution.effort, solution.shadow_prices.copy()
    worth = period.price - shadow_prices[:, :-1]  # axes: fleet, species
    rate = period.catch_rate(effort)
    margin = np.einsum("ijk,ik->ij", rate, worth) - period.cost - shadow_prices[:, -1:]
    if method == "sole_owner":  # who also counts what the other fleets would lose (3.31)
        total = np.maximum(period.natural_mortality + effort.T @ period.catchability, 1e-8)
        slope = (np.exp(-total) - share_dying_per_rate(total)) / total
        at_stake = effort.T @ (worth * period.catchability)  # axes: area, species
        margin += period.catchability @ (at_stake * period.biomass * slope).T
    use = np.concatenate([rate, np.ones((*effort.shape, 1))], axis=2)  # axes: fleet, area, limit
    shuts = (period.limits == 0)[:, None] & (use > 0)
    alone = shuts & (shuts.sum(axis=2, keepdims=True) == 1)  # easing one of two such limits gains nothing
    per_unit = np.divide(margin.clip(0)[:, :, None], use, out=np.zeros_like(use), where=alone)
    return shadow_prices + per_unit.max(axis=1)
