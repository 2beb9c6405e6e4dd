"""Solves the first-order conditions of all fleets at once, by a primal-dual interior-point method.

Areas are linked only through the limits, so a Newton step eliminates one area at a time, and its time is in proportion
to their number. It is compiled because a season is a long chain of small steps, each of which needs the one before.
It is all in one file because numba's cache does not notice a change in another.

Symbols: f effort, q catchability, N biomass, F = q·f, Z total mortality, h = (1 − e^−Z)/Z, p price and μ the shadow
price of catch. `joint` is true for the sole owner, and false for Nash.

Each condition is a pair, an amount and its shadow price, of which neither is negative and one is zero. Arrays of pairs
have a row for each fleet, and columns for its effort in each area, its unused catch of each species and its unused
effort.
"""

from typing import NamedTuple

import numpy as np

from fishsim.fisheries.allocation._period import Period
from fishsim.fisheries.compiled import compiled, compiled_step

_TARGET = 1e-11
"""The residual at which to stop."""
_MOST_STEPS = 150
_LEAST_DAMPING = 1e-8
"""Keeps rounding errors from choosing among a sole owner's equally good plans."""


class _Point(NamedTuple):
    amount: np.ndarray
    shadow: np.ndarray
    implied: np.ndarray
    """What the model makes of them: for an area, the loss on one more day; for a limit, what is left of it."""
    scale: np.ndarray
    """A large amount, or zero for a pair that plays no part."""
    money: np.ndarray
    """A large revenue. Axis: fleet."""
    stock: np.ndarray
    """N·h, N·h′ and N·h″. Axes: area, species, derivative."""
    stake: np.ndarray
    """(p − μ)·F, summed over the fleets whose revenue the decider counts. Axes: fleet, area, species."""


@compiled_step
def _share_dying(total: float) -> tuple[float, float, float]:
    """h, h′ and h″. Near Z = 0 the closed forms cancel, and series take over."""
    if total < 1e-5:
        return 1 - total / 2 + total * total / 6, total / 3 - 1 / 2, 1 / 3 - total / 4
    dying = -np.expm1(-total)
    slope = (1 - dying - dying / total) / total
    return dying / total, slope, (dying - 1 - 2 * slope) / total


@compiled_step
def _evaluate(period: Period, joint: bool, point: _Point) -> None:
    """Catch (3.3) and marginal net revenue (3.25, 3.27, 3.31), written into the point."""
    (fleets, areas), species = period.cost.shape, len(period.price)
    effort, shadow, implied, _, _, stock, stake = point
    # Start from the whole of each limit, and from a day's cost with the shadow price of effort. Effort is column -1.
    for fleet in range(fleets):
        for kind in range(species + 1):
            implied[fleet, areas + kind] = period.limits[fleet, kind]
        for area in range(areas):
            implied[fleet, area] = period.cost[fleet, area] + shadow[fleet, -1]
            implied[fleet, -1] -= effort[fleet, area]
    for area in range(areas):
        for kind in range(species):
            # Z, and the worth of all fleets' F, which is what a sole owner has at stake.
            total, pooled = period.natural_mortality[area, kind], 0.0
            for fleet in range(fleets):
                fishing = period.catchability[fleet, kind] * effort[fleet, area]
                total += fishing
                pooled += (period.price[kind] - shadow[fleet, areas + kind]) * fishing
            for order, value in enumerate(_share_dying(total)):
                stock[area, kind, order] = period.biomass[area, kind] * value
            for fleet in range(fleets):
                catchability = period.catchability[fleet, kind]
                worth = period.price[kind] - shadow[fleet, areas + kind]
                stake[fleet, area, kind] = pooled if joint else worth * catchability * effort[fleet, area]
                # One more day catches q·N·h, and by raising Z it thins the catch of the days at stake (h′ < 0).
                crowding = stake[fleet, area, kind] * stock[area, kind, 1]
                implied[fleet, area] -= catchability * (worth * stock[area, kind, 0] + crowding)
                implied[fleet, areas + kind] -= catchability * effort[fleet, area] * stock[area, kind, 0]


@compiled_step
def _set_scales(period: Period, point: _Point) -> None:
    """From a point with no effort. A fleet stays out of an area where even its first day would not pay."""
    (fleets, areas), species = period.cost.shape, len(period.price)
    for fleet in range(fleets):
        for area in range(areas):
            if point.implied[fleet, area] < -1e-9 * period.cost[fleet, area]:  # any less is rounding
                # A large effort: the effort limit, an F of 1, or the days that fill a catch limit, whichever is least.
                days = period.limits[fleet, species]
                for kind in range(species):
                    catchability = period.catchability[fleet, kind]
                    rate = catchability * point.stock[area, kind, 0]
                    if rate > 0:
                        days = min(days, min(1 / catchability, period.limits[fleet, kind] / rate))
                revenue = days * (period.cost[fleet, area] - point.implied[fleet, area])
                if min(days, revenue) > 1e-100:  # any less would underflow
                    point.scale[fleet, area], point.money[fleet] = days, max(point.money[fleet], revenue)
        for kind in range(species + 1):
            if point.money[fleet] > 0 and period.limits[fleet, kind] < np.inf:
                point.scale[fleet, areas + kind] = period.limits[fleet, kind]


@compiled_step
def _errors(point: _Point, areas: int) -> tuple[float, float]:
    """The largest relative breach of 3.9, 3.11 and 3.14–3.19; and of the equality of iterates with implied values."""
    residual, mismatch = 0.0, 0.0
    for fleet, pair in np.ndindex(point.scale.shape):
        if point.scale[fleet, pair] > 0:
            amount, shadow, implied = point.amount[fleet, pair], point.shadow[fleet, pair], point.implied[fleet, pair]
            scale = max(point.scale[fleet, pair], amount)
            per_money = scale / point.money[fleet]
            if pair < areas:  # either no effort here, or no gain from one more day
                breach = min(amount / scale, implied * per_money)
                apart = (implied - shadow) * per_money
            else:  # either the limit is used up, or it has no price
                breach = min(implied / scale, shadow * per_money)
                apart = (implied - amount) / scale
            if not np.isfinite(breach + apart):
                return np.inf, np.inf
            residual, mismatch = max(residual, abs(breach)), max(mismatch, abs(apart))
    return residual, mismatch


@compiled_step
def _write_area(period: Period, joint: bool, point: _Point, rows: np.ndarray, area: int, matrix: np.ndarray) -> None:
    """One area's derivatives. The matrix's rows and columns are the fleets' efforts there, then the limits."""
    (fleets, areas), species = period.cost.shape, len(period.price)
    catchability, stock = period.catchability, point.stock
    for fleet in range(fleets):
        # How each fleet's effort here changes this fleet's loss on one more day.
        for other in range(fleets):
            matrix[fleet, other] = 0.0
            for kind in range(species):
                worth = period.price[kind] - point.shadow[fleet, areas + kind]
                if joint or other == fleet:
                    worth += period.price[kind] - point.shadow[other, areas + kind]
                curve = worth * stock[area, kind, 1] + point.stake[fleet, area, kind] * stock[area, kind, 2]
                matrix[fleet, other] -= catchability[fleet, kind] * catchability[other, kind] * curve
        # How this fleet's effort uses up each limit. A rival's catch falls too, but only an owner prices that in.
        for row in range(len(rows)):
            holder, kind = rows[row, 0], rows[row, 1] - areas
            slope = 1.0 if holder == fleet else 0.0
            if kind < species:
                crowding = catchability[holder, kind] * point.amount[holder, area] * stock[area, kind, 1]
                slope = catchability[fleet, kind] * (slope * stock[area, kind, 0] + crowding)
            matrix[fleets + row, fleet] = slope
            matrix[fleet, fleets + row] = slope if joint or holder == fleet else 0.0


@compiled_step
def _eliminate(matrix: np.ndarray, first: int, last: int) -> int:
    """Gaussian elimination on these pivots. Returns how many are not positive."""
    negative = 0
    for pivot in range(first, last):
        if not matrix[pivot, pivot] > 0:
            negative += 1
        for row in range(pivot + 1, len(matrix)):
            if matrix[row, pivot] != 0:
                factor = matrix[row, pivot] / matrix[pivot, pivot]
                for column in range(pivot + 1, matrix.shape[1]):
                    matrix[row, column] -= factor * matrix[pivot, column]
    return negative


@compiled_step
def _substitute(matrix: np.ndarray, first: int, last: int, unknowns: np.ndarray) -> None:
    """Back substitution. The right-hand side is the last column."""
    for row in range(last - 1, first - 1, -1):
        value = matrix[row, -1]
        for column in range(row + 1, len(unknowns)):
            value -= matrix[row, column] * unknowns[column]
        unknowns[row] = value / matrix[row, row]


@compiled
def _newton_step(
    period: Period, joint: bool, point: _Point, rows: np.ndarray, barrier: float, damping: float, step: np.ndarray
) -> bool:
    """Writes the change in each effort and in each limit's shadow price. False if it heads for a saddle point."""
    (fleets, areas), size = period.cost.shape, len(period.cost) + len(rows)
    matrix = np.zeros((size, size + 1))  # its last column is the right-hand side
    eliminated, unknowns = np.zeros((areas, fleets, size + 1)), np.zeros(size)
    amount, shadow, implied, scale, money, _, _ = point
    for row in range(fleets, size):
        fleet, pair = rows[row - fleets, 0], rows[row - fleets, 1]
        matrix[row, row] = -amount[fleet, pair] / shadow[fleet, pair]
        matrix[row, size] = implied[fleet, pair] - barrier * money[fleet] / shadow[fleet, pair]
    # Each area in turn borrows the matrix's first rows, and leaves its effect on the limits' rows behind.
    negative = 0
    for area in range(areas):
        _write_area(period, joint, point, rows, area, matrix)
        for fleet in range(fleets):
            if scale[fleet, area] > 0:
                days = max(scale[fleet, area], amount[fleet, area])
                matrix[fleet, fleet] += shadow[fleet, area] / amount[fleet, area] + damping * money[fleet] / days / days
                matrix[fleet, size] = barrier * money[fleet] / amount[fleet, area] - implied[fleet, area]
            else:  # a fleet that stays out gets a step of zero
                for column in range(size + 1):
                    matrix[fleet, column] = 1.0 if column == fleet else 0.0
        negative += _eliminate(matrix, 0, fleets)
        for fleet, column in np.ndindex((fleets, size + 1)):
            eliminated[area, fleet, column] = matrix[fleet, column]
    # Solve for the limits' shadow prices, and then for each area's efforts given those.
    negative += _eliminate(matrix, fleets, size)
    _substitute(matrix, fleets, size, unknowns)
    for row in range(len(rows)):
        step[rows[row, 0], rows[row, 1]] = unknowns[fleets + row]
    for area in range(areas):
        _substitute(eliminated[area], 0, fleets, unknowns)
        for fleet in range(fleets):
            step[fleet, area] = unknowns[fleet]
    return negative == len(rows)  # a maximum has one negative pivot for each limit


@compiled
def _advance(point: _Point, areas: int, barrier: float, step: np.ndarray) -> float:
    """Takes as much of the step as keeps every pair positive, and returns that share.

    The shadow price of an area's zero bound is just clipped, so that many areas do not hold back the step.
    """
    of_amount, of_shadow, share = np.zeros(step.shape), np.zeros(step.shape), 1.0  # relative changes
    for fleet, pair in np.ndindex(step.shape):
        if point.scale[fleet, pair] > 0:
            amount, shadow = point.amount[fleet, pair], point.shadow[fleet, pair]
            # The step gives one of the pair. The other follows from amount × shadow = barrier × money, linearised.
            both = barrier * point.money[fleet] / (amount * shadow) - 1
            if pair < areas:
                of_amount[fleet, pair] = step[fleet, pair] / amount
                of_shadow[fleet, pair] = both - of_amount[fleet, pair]
                fall = -of_amount[fleet, pair]
            else:
                of_shadow[fleet, pair] = step[fleet, pair] / shadow
                of_amount[fleet, pair] = both - of_shadow[fleet, pair]
                fall = -min(of_shadow[fleet, pair], of_amount[fleet, pair])
            share = min(share, 0.995 / max(0.995, float(fall)))
    for fleet, pair in np.ndindex(step.shape):
        point.amount[fleet, pair] *= 1 + share * of_amount[fleet, pair]
        point.shadow[fleet, pair] *= max(0.005, 1 + share * of_shadow[fleet, pair])
    return share


@compiled
def _start(period: Period, joint: bool, start: np.ndarray, barrier: float) -> tuple[_Point, np.ndarray]:
    """A point inside the bounds, and the fleet and column of each limit that plays a part."""
    (fleets, areas), species = period.cost.shape, len(period.price)
    shape = (fleets, areas + species + 1)
    stock, stake = np.zeros((areas, species, 3)), np.zeros((fleets, areas, species))
    point = _Point(np.zeros(shape), np.zeros(shape), np.zeros(shape), np.zeros(shape), np.zeros(fleets), stock, stake)
    _evaluate(period, joint, point)
    _set_scales(period, point)
    for fleet, area in np.ndindex((fleets, areas)):
        if point.scale[fleet, area] > 0:
            point.amount[fleet, area] = max(start[fleet, area], barrier * point.scale[fleet, area] / (2 * areas))
    _evaluate(period, joint, point)
    rows, count = np.zeros((fleets * (species + 1), 2), np.intp), 0
    for fleet, pair in np.ndindex(shape):
        if point.scale[fleet, pair] > 0:
            if pair >= areas:
                point.amount[fleet, pair] = max(point.implied[fleet, pair], barrier * point.scale[fleet, pair] / 2)
                rows[count, 0], rows[count, 1] = fleet, pair
                count += 1
            point.shadow[fleet, pair] = barrier / areas * point.money[fleet] / point.amount[fleet, pair]
    return point, rows[:count]


@compiled
def solve_conditions(
    period: Period, joint: bool, start: np.ndarray, barrier: float, shun_saddles: bool
) -> tuple[np.ndarray, np.ndarray, float]:
    """Effort, shadow prices and residual. The smaller `barrier` is, from 1 down, the nearer it stays to `start`.

    To shun saddles is to damp each step until it heads for a maximum.
    """
    areas = period.cost.shape[1]
    point, rows = _start(period, joint, start, barrier)
    least_damping = _LEAST_DAMPING if shun_saddles else 0.0
    step, share, damping = np.zeros(point.amount.shape), 0.0, least_damping
    barrier /= areas
    for _ in range(_MOST_STEPS):
        _evaluate(period, joint, point)
        residual, mismatch = _errors(point, areas)
        if not _TARGET < residual < np.inf:
            break
        # Tighten the barrier only once a nearly full step has caught up with it.
        if share > 0.9 and mismatch < max(100 * barrier, _TARGET):
            barrier = max(barrier * 0.1, _TARGET**2 / 100)
        damping = max(damping / 10, least_damping)
        while not _newton_step(period, joint, point, rows, barrier, damping, step) and shun_saddles and damping < 1e8:
            damping *= 4
        share = _advance(point, areas, barrier, step)
    return _finish(period, joint, point)


@compiled
def _finish(period: Period, joint: bool, point: _Point) -> tuple[np.ndarray, np.ndarray, float]:
    """Makes exact zeros of the efforts and shadow prices that were heading there, and measures what results."""
    fleets, areas = period.cost.shape
    effort, shadow_prices = np.zeros((fleets, areas)), np.zeros(period.limits.shape)
    for fleet, pair in np.ndindex(point.scale.shape):
        scale = point.scale[fleet, pair]
        if pair < areas:
            if point.amount[fleet, pair] <= _TARGET * scale:
                point.amount[fleet, pair] = 0.0
            effort[fleet, pair] = point.amount[fleet, pair]
        else:
            if point.shadow[fleet, pair] * scale <= _TARGET * point.money[fleet]:
                point.shadow[fleet, pair] = 0.0
            shadow_prices[fleet, pair - areas] = point.shadow[fleet, pair]
    _evaluate(period, joint, point)
    return effort, shadow_prices, _errors(point, areas)[0]
