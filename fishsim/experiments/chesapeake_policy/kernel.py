"""The compiled loops of harvest.py. Policies are the last axis, which the processor steps through several at a time."""

import numpy as np

from fishsim.fisheries.compiled import compiled


@compiled
def running_totals(is_open: np.ndarray, daily_catch: np.ndarray, daily_escape: float) -> tuple[np.ndarray, np.ndarray]:
    """For a crab that is always of legal size, at the start of each day: the share that fishing alone has left, and the
    catch still to come. That is summed from the last day back, so that a small late catch keeps its digits.

    daily_catch: an open day's catch from a crab that has met natural mortality alone.
    """
    days = len(daily_catch)
    year, policies = is_open.shape
    escaped, to_come = np.ones((days + 1, policies)), np.zeros((days + 1, policies))
    for day in range(days):
        for policy in range(policies):
            escaped[day + 1, policy] = escaped[day, policy] * (daily_escape if is_open[day % year, policy] else 1.0)
    for day in range(days - 1, -1, -1):
        for policy in range(policies):
            today = is_open[day % year, policy] * daily_catch[day] * escaped[day, policy]
            to_come[day, policy] = to_come[day + 1, policy] + today
    return escaped, to_come


@compiled
def fish_spells(
    bounds: np.ndarray,
    first: np.ndarray,
    end: np.ndarray,
    width: np.ndarray,
    limit: np.ndarray,
    landing: np.ndarray,
    minimum: np.ndarray,
    maximum: np.ndarray,
    escaped: np.ndarray,
    to_come: np.ndarray,
    landings: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Summed over crabs: the catch by landing, and by age the share that fishing alone has left at the end of the year.

    bounds: the first spell of each year of each crab, and then the number of spells.
    """
    policies = escaped.shape[1]
    catch, uncaught, left = np.zeros((landings, policies)), np.zeros((2, policies)), np.ones(policies)
    for crab_year in range(len(bounds) - 1):
        age = crab_year % 2
        if age == 0:
            left[:] = 1.0  # a new crab
        for spell in range(bounds[crab_year], bounds[crab_year + 1]):
            size, landed = width[spell], catch[landing[spell]]
            low, high = minimum[limit[spell]], maximum[limit[spell]]
            escaped_before, escaped_after = escaped[first[spell]], escaped[end[spell]]
            to_come_before, to_come_after = to_come[first[spell]], to_come[end[spell]]
            for policy in range(policies):
                # What a crab that was always legal yields in this spell: nothing if all its days are closed.
                on_offer = to_come_before[policy] - to_come_after[policy]
                fished = (low[policy] < size) & (size < high[policy]) & (on_offer > 0)
                # This crab has been fished less than that one, so more of it is left.
                weight = left[policy] / escaped_before[policy]
                # Both outcomes are worked out before one is chosen, so that the loop has no branch.
                taken, remaining, untouched = weight * on_offer, weight * escaped_after[policy], left[policy]
                landed[policy] += taken if fished else 0.0
                left[policy] = remaining if fished else untouched
        for policy in range(policies):
            uncaught[age, policy] += left[policy]
    return catch, uncaught
