"""From points that meet the first-order conditions to plans that cannot be bettered.

While no catch's shadow price is above the species' price, a fleet's Lagrangian is concave, and the conditions prove
its best response. Above it (a choke species), and for a sole owner whose fleets have binding catch limits, there can be
several local maxima, and the best is searched for from many starts.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from fishsim.fisheries.allocation._newton import solve_conditions
from fishsim.fisheries.allocation._period import Period, Solution
from fishsim.fisheries.baranov import scale_to_catch_limits, share_dying_per_rate

TOLERANCE = 1e-8
"""The largest residual of a converged solution."""
_NEAR = 1e-3
"""A barrier low enough to keep the solver near its start."""
_MOST_ROUNDS = 20
_STARTS = 8
"""Of each kind."""


def nash(period: Period) -> Solution:
    """Newton's method on all fleets at once. Where that fails, they take turns to reply (section 3.2.1).

    With a choke species there may be no equilibrium, and the replies then go round in a circle. The answer is the
    plan, of all those tried, that leaves a fleet least to gain, and its residual is that gain.
    """
    solution = _stationary(period, _no_effort(period), 1.0)
    if _is_equilibrium(period, solution):
        return solution
    effort = solution.effort if solution.residual <= TOLERANCE else _no_effort(period)
    tried = [solution]

    def is_new_equilibrium(solution: Solution) -> bool:
        """A plan that met the conditions and was turned down is not searched again."""
        turned_down = [one for one in tried if one.residual <= TOLERANCE]
        tried.append(solution)
        return not _among(solution.effort, turned_down) and _is_equilibrium(period, solution)

    rounds: list[Solution] = []
    for _ in range(_MOST_ROUNDS):
        replies = _take_turns(period, effort)
        if replies.residual <= TOLERANCE:
            return replies
        effort = replies.effort
        solution = _stationary(period, effort, _NEAR**2)
        if is_new_equilibrium(solution):
            return solution
        if replies.residual > 0.01 and _among(effort, rounds):  # back where they were, and still moving: a circle
            break
        rounds.append(replies)
    for start in _scattered(period):  # an equilibrium may lie where the replies never go
        solution = _stationary(period, _within_limits(period, start), _NEAR)
        if is_new_equilibrium(solution):
            return solution
    return _nearest_to_equilibrium(period, tried + rounds[-2:])


def sole_owner(period: Period) -> Solution:
    """Equation 3.30. An owner could copy the Nash plan, so a search starts there too."""
    solution = _maximum(period, _no_effort(period), 1.0)
    if len(period.cost) == 1:
        solution = _best_reply(period, solution)
    elif solution.residual > TOLERANCE or solution.shadow_prices[:, :-1].any():
        solution = _best(period, solution, [nash(period).effort, *_scattered(period)])
    if solution.residual > TOLERANCE:
        return solution._replace(effort=_within_limits(period, solution.effort))
    return solution._replace(effort=_split_evenly(period, solution))


def _no_effort(period: Period) -> np.ndarray:
    return np.zeros(period.cost.shape)


def _maximum(period: Period, start: np.ndarray, barrier: float) -> Solution:
    """A local maximum of the fleets' total net revenue."""
    return Solution(*solve_conditions(period, joint=True, start=start, barrier=barrier, shun_saddles=True))


def _stationary(period: Period, start: np.ndarray, barrier: float) -> Solution:
    """A plan that meets every fleet's own conditions.

    Damping steers each fleet towards a maximum. But a game has no one objective, and its equilibrium can look like a
    saddle of the whole system, where damped steps only creep. Undamped ones finish the way.
    """
    damped = Solution(*solve_conditions(period, joint=False, start=start, barrier=barrier, shun_saddles=True))
    if damped.residual <= TOLERANCE or np.isinf(damped.residual):
        return damped
    undamped = Solution(
        *solve_conditions(period, joint=False, start=damped.effort, barrier=_NEAR**2, shun_saddles=False)
    )
    return undamped if undamped.residual < damped.residual else damped


def _choked(period: Period, solution: Solution) -> list[int]:
    """The fleets whose Lagrangian may not be concave."""
    above_price = solution.shadow_prices[:, :-1] > period.price * (1 + TOLERANCE)
    return np.flatnonzero(above_price.any(axis=1)).tolist()


def _is_equilibrium(period: Period, solution: Solution) -> bool:
    """The conditions hold, and no choked fleet has a better plan than its part of the solution."""
    if solution.residual > TOLERANCE:
        return False
    for fleet in _choked(period, solution):
        own = Solution(solution.effort[[fleet]], solution.shadow_prices[[fleet]], solution.residual)
        if _best_reply(period.facing(fleet, solution.effort), own) is not own:
            return False
    return True


def _among(effort: np.ndarray, solutions: list[Solution]) -> bool:
    """Whether one of them has the same plan, to within a small share of each fleet's effort."""
    margin = 1e-4 * effort.sum(axis=1)
    return any((np.abs(effort - one.effort).sum(axis=1) <= margin).all() for one in solutions)


def _nearest_to_equilibrium(period: Period, tried: list[Solution]) -> Solution:
    """Each plan is scaled back to the limits, and judged once, however often the circle came round to it."""
    judged: list[Solution] = []
    for solution in sorted(tried, key=lambda one: one.residual):
        if not np.isfinite(solution.effort).all():
            continue
        effort = _within_limits(period, solution.effort)
        if not _among(effort, judged):
            gain = max(_gain(period, effort, fleet) for fleet in range(len(effort)))
            judged.append(Solution(effort, solution.shadow_prices, max(gain, 2 * TOLERANCE)))  # never as if converged
    return min(judged, key=lambda one: one.residual)


def _gain(period: Period, effort: np.ndarray, fleet: int) -> float:
    """What a fleet forgoes by keeping to this plan, as a share of the net revenue of its best reply."""
    alone, own = period.facing(fleet, effort), effort[[fleet]]
    reply = _best_reply(alone, _maximum(alone, own, _NEAR**2))
    best, now = alone.total_net_revenue(reply.effort), alone.total_net_revenue(own)
    return (best - now) / (max(abs(best), abs(now)) or 1)


def _take_turns(period: Period, effort: np.ndarray) -> Solution:
    """Each fleet's best reply in turn. The residual includes the largest share of its effort that a fleet moves."""
    effort, shadow_prices, residual = effort.copy(), np.zeros(period.limits.shape), 0.0
    for fleet in range(len(effort)):
        alone, before = period.facing(fleet, effort), effort[[fleet]]
        reply = _best_reply(alone, _maximum(alone, before, _NEAR**2))
        moved = np.abs(reply.effort - before).sum() / ((reply.effort + before).sum() or 1)
        effort[fleet], shadow_prices[fleet] = reply.effort[0], reply.shadow_prices[0]
        residual = max(residual, reply.residual, moved)
    return Solution(effort, shadow_prices, residual)


def _best_reply(alone: Period, solution: Solution) -> Solution:
    """The best plan of a single fleet: this one, unless a better is found."""
    if solution.residual > TOLERANCE:
        solution = _best(alone, solution, [_no_effort(alone), *_scattered(alone)])
    while solution.residual <= TOLERANCE and _choked(alone, solution):
        jumps = list(_jumps(alone, solution))
        if not jumps:
            break
        better = _best(alone, solution, [*jumps, *_scattered(alone)])
        if better is solution:
            break
        solution = better
    return solution


def _best(period: Period, best: Solution, starts: list[np.ndarray]) -> Solution:
    """The most profitable of a solution and those from these starts. A converged one beats any other."""
    profit = period.total_net_revenue(best.effort) if best.residual <= TOLERANCE else -np.inf
    for start in starts:
        found = _maximum(period, _within_limits(period, start), _NEAR)
        if found.residual > TOLERANCE:
            continue
        earned = period.total_net_revenue(found.effort)
        if earned > profit * (1 + TOLERANCE):
            best, profit = found, earned
    return best


def _most_effort(period: Period) -> np.ndarray:
    """A bound on the effort that could be worth making in each area. Axes: fleet, area."""
    value = (period.catchability > 0) @ (period.biomass * period.price).T
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.nan_to_num(np.minimum(value / period.cost, period.limits[:, -1:]), posinf=0)


def _scattered(period: Period) -> Iterator[np.ndarray]:
    """Plans that favour different areas, from a fixed sequence that spreads evenly."""
    steps = np.sqrt(np.arange(period.cost.size) + np.pi).reshape(period.cost.shape)
    for multiple in range(1, 2 * _STARTS + 1):
        spread = multiple * steps % 1  # a Weyl sequence: multiples of irrational numbers
        yield _most_effort(period) * spread**8  # the power leaves most areas almost empty


def _jumps(alone: Period, solution: Solution) -> Iterator[np.ndarray]:
    """Starts that move a single fleet's effort in one area to where its Lagrangian (3.10) is higher.

    A better plan must have a higher Lagrangian in some area, so if there is no such move the plan is the best.
    """
    effort = solution.effort
    *catch_prices, effort_price = solution.shadow_prices[0]
    shares = np.append(0, np.geomspace(1e-5, 1, 80))
    days = np.vstack([effort, shares[:, None] * _most_effort(alone)])  # axes: level (the plan's own first), area
    fishing = days[:, :, None] * alone.catchability[0]
    catch = fishing * alone.biomass * share_dying_per_rate(alone.natural_mortality + fishing)
    lagrangian = catch @ (alone.price - catch_prices) - days * np.where(days > 0, alone.cost + effort_price, 0)
    overshoots = np.roll((catch > alone.limits[0, :-1]).any(axis=2), 1, axis=0)  # the first level beyond a limit stays
    overshoots[:2] = False
    gain = np.where(overshoots, 0, lagrangian - lagrangian[0])
    for area in np.argsort(-gain.max(axis=0), kind="stable")[:_STARTS]:
        if gain[:, area].max() > TOLERANCE * alone.total_net_revenue(effort):
            here = np.arange(effort.size) == area
            level = days[gain[:, area].argmax(), area]
            yield np.where(here, level, effort)
            yield np.where(here, level, 0 * effort)


def _within_limits(period: Period, effort: np.ndarray) -> np.ndarray:
    total, limit = effort.sum(axis=1, keepdims=True), period.limits[:, -1:]
    effort = effort * np.divide(limit, total, out=np.ones_like(total), where=total > limit)
    return scale_to_catch_limits(
        effort, period.catchability, period.biomass, period.natural_mortality, period.limits[:, :-1]
    )


def _split_evenly(period: Period, solution: Solution) -> np.ndarray:
    """An owner is indifferent between fleets of one catchability whose costs differ by the same in every area.

    Such fleets get the same share of their days in each area. If their costs are equal they also get equal days, as
    far as their effort limits allow.
    """
    effort, cheapest = solution.effort.copy(), np.nan_to_num(period.cost.min(axis=1, keepdims=True))
    traits = np.hstack([period.catchability, (period.cost - cheapest).round(9)])
    groups = defaultdict(list)
    held_by_catch = solution.shadow_prices[:, :-1].any(axis=1)
    for fleet in np.flatnonzero(~held_by_catch & period.limits.all(axis=1)):
        groups[traits[fleet].tobytes()].append(fleet)
    for group in map(np.array, groups.values()):
        if len(group) == 1 or not effort[group].any():
            continue
        days = effort[group].sum(axis=1)
        for level in np.unique(cheapest[group]):
            peers = cheapest[group, 0] == level
            days[peers] = _equal_parts(days[peers].sum(), period.limits[group[peers], -1])
        even = effort.copy()
        even[group] = np.outer(days, effort[group].sum(axis=0)) / days.sum()
        if (period.catch(even).sum(axis=1) <= period.limits[:, :-1])[group].all():
            effort = even
    return effort


def _equal_parts(total: float, limits: np.ndarray) -> np.ndarray:
    """The smallest limits are served first, and the others share what they cannot take."""
    parts = np.zeros(len(limits))
    for done, index in enumerate(np.argsort(limits)):
        parts[index] = min(limits[index], (total - parts.sum()) / (len(limits) - done))
    return parts
