"""The extended Kalman filter's loop, compiled. `kalman.run_filter` lays out its arguments, and `model` has the symbols.

Every innermost loop runs over draws, the last axis, so that the processor works on several at once.
"""

import math

import numpy as np

from fishsim.fisheries.compiled import compiled
from fishsim.fisheries.production.model import LEAST_SURVIVAL


@compiled
def filter_block(
    catch: np.ndarray,
    reserve: np.ndarray,
    starts: np.ndarray,
    series: np.ndarray,
    log_index: np.ndarray,
    known_variance: np.ndarray,
    design: np.ndarray,
    tilted: np.ndarray,
    parameters: np.ndarray,
    variances: np.ndarray,
    mean: np.ndarray,
    covariance: np.ndarray,
    deviance: np.ndarray,
    tangents: np.ndarray,
) -> None:
    """Carries the state from the first period to after the last, changing the last four arguments in place.

    Args:
        catch: By period.
        reserve: By period, 1 or 0.
        starts: By period, its first observation; then their number.
        series: By observation, its row of `variances`.
        log_index: By observation.
        known_variance: By observation.
        design: What each state adds to the log index. Axes: observation, state.
        tilted: By observation, the state whose q gets its uniform prior there, or 0.
        parameters: Rows of r, r γ₁, m and ln K.
        variances: A row for each series' own error, and last the process error's.
        mean: Axes: state, draw. State 0 is log depletion.
        covariance: Axes: state, state, draw.
        deviance: -2 log likelihood, by draw. It becomes infinite if the stock cannot yield a catch.
        tangents: Filled in if it has any rows. Axes: period, intercept or slope, draw.
    """
    states, draws = mean.shape
    shared, work = np.empty((states, draws)), np.empty((5, draws))
    surprise, precision, slope, inverse_capacity, product = work[0], work[1], work[2], work[3], work[4]
    for draw in range(draws):
        inverse_capacity[draw], product[draw] = math.exp(-parameters[3, draw]), 1.0

    for period in range(len(catch)):
        for at in range(starts[period], starts[period + 1]):
            # Predict this index. `shared` is each state's covariance with the prediction.
            for draw in range(draws):
                surprise[draw], precision[draw] = log_index[at], variances[series[at], draw] + known_variance[at]
            for row in range(states):
                for draw in range(draws):
                    shared[row, draw] = covariance[0, row, draw]
                for column in range(1, states):
                    weight = design[at, column]
                    if weight:
                        for draw in range(draws):
                            shared[row, draw] += weight * covariance[column, row, draw]
                weight = design[at, row]
                for draw in range(draws):
                    surprise[draw] -= weight * mean[row, draw]
                    precision[draw] += weight * shared[row, draw]  # still a variance
            # Score it. The variances are multiplied up, since a log of each would cost more than all the rest.
            for draw in range(draws):
                product[draw] *= precision[draw]
                precision[draw] = 1 / precision[draw]
                deviance[draw] += surprise[draw] * surprise[draw] * precision[draw]
            if at % 16 == 15 or at == len(log_index) - 1:
                for draw in range(draws):
                    deviance[draw] += math.log(product[draw])
                    product[draw] = 1.0
            # Learn from it.
            for row in range(states):
                for draw in range(draws):
                    mean[row, draw] += shared[row, draw] * precision[draw] * surprise[draw]
                for column in range(states):
                    for draw in range(draws):
                        covariance[row, column, draw] -= shared[row, draw] * shared[column, draw] * precision[draw]
            # A uniform q has the density q in its log. That factor shifts a normal, and keeps its shape.
            level = tilted[at]
            if level:
                for draw in range(draws):
                    deviance[draw] -= 2 * (mean[level, draw] - parameters[3, draw]) + covariance[level, level, draw]
                    for row in range(states):
                        mean[row, draw] += covariance[level, row, draw]

        # Grow and fish the stock, and find the slope of the next log depletion on this one.
        for draw in range(draws):
            r, bend, now = parameters[1 if reserve[period] else 0, draw], parameters[2, draw] - 1, mean[0, draw]
            depletion = math.exp(now)
            crowding = depletion if abs(bend - 1) < 1e-12 else math.exp(bend * now)  # (B/K)^(m−1)
            harvest_rate = catch[period] * inverse_capacity[draw] / depletion
            survival = 1 + r * (1 - crowding) / bend - harvest_rate
            if not survival > LEAST_SURVIVAL:
                deviance[draw], survival = math.inf, 1.0
            slope[draw] = 1 + (harvest_rate - r * crowding) / survival
            mean[0, draw] = now + math.log(survival)
            if len(tangents):
                tangents[period, 0, draw], tangents[period, 1, draw] = mean[0, draw] - slope[draw] * now, slope[draw]
        # Doubt about depletion follows that slope. The effects stay as they are.
        for row in range(states):
            for draw in range(draws):
                covariance[0, row, draw] *= slope[draw]
                covariance[row, 0, draw] *= slope[draw]
        for draw in range(draws):
            covariance[0, 0, draw] += variances[len(variances) - 1, draw]
