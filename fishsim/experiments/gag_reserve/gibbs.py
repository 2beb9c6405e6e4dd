"""The paper's sampler (Appendix A): Gibbs steps for r, q, k and σ, and a random walk for each of α, γ₁ and γ₂."""

import math
from collections.abc import Iterator

import numpy as np

from fishsim.experiments.gag_reserve.model import NO_LIKELIHOOD, PARAMETERS, Posterior
from fishsim.fisheries.compiled import compiled
from fishsim.plugin import InputError

BLOCK = 2500
"""Iterations between returns to Python, where Ctrl-C is heard."""
TUNING_BLOCK = 50
BEST_ACCEPTANCE = 0.44
"""For a random walk in one dimension (Gelman, Roberts and Gilks 1996)."""
ALPHA, GAMMA1, GAMMA2, SIGMA = range(3, 7)
ERROR = 3


def blocks(posterior: Posterior, burn_in: int, generator: np.random.Generator) -> Iterator[np.ndarray]:
    """One endless chain after its burn-in, in the posterior's scaled units. Axes of a block: draw, parameter."""
    state, widths = start(posterior, generator), (posterior.high - posterior.low)[3:] / 10
    units = posterior.harvest_unit, posterior.effort_unit
    fixed = tuple(posterior.steps), posterior.low, posterior.high, units, posterior.sigma is None
    for done in range(0, burn_in, TUNING_BLOCK):
        discarded = np.empty((min(TUNING_BLOCK, burn_in - done), len(PARAMETERS)))
        acceptance = _iterate(discarded, state, widths, *fixed, generator)
        widths *= np.exp(3 * (acceptance - BEST_ACCEPTANCE) / math.sqrt(1 + done / TUNING_BLOCK))
    while True:
        block = np.empty((BLOCK, len(PARAMETERS)))
        _iterate(block, state, widths, *fixed, generator)
        if not (np.isfinite(block) & (block > 0)).all():
            raise InputError(NO_LIKELIHOOD)
        yield block


def start(posterior: Posterior, generator: np.random.Generator) -> np.ndarray:
    """α and the γs from their priors, and r, q and k by least squares, moved inside their bounds."""
    low, high, steps = posterior.low, posterior.high, posterior.steps
    nonlinear = np.ones(3)
    nonlinear[: len(low) - 3] = generator.uniform(low[3:], high[3:])
    carried, *regressors = steps.terms(*nonlinear)
    estimate = np.linalg.lstsq(np.transpose(regressors), steps.next_harvest - carried)[0]
    scale = posterior.linear_scale(nonlinear[0])
    linear = np.clip(estimate, low[:3] * scale, high[:3] * scale)
    return np.array([*linear, *nonlinear, posterior.sigma or steps.next_harvest.std()])


@compiled
def _iterate(
    chain: np.ndarray,
    state: np.ndarray,
    widths: np.ndarray,
    steps: tuple[np.ndarray, ...],
    low: np.ndarray,
    high: np.ndarray,
    units: tuple[float, float],
    estimate_sigma: bool,
    generator: np.random.Generator,
) -> np.ndarray:
    """Fills the chain, moving the state as it goes. Returns each random walk's rate of acceptance."""
    _, _, used, effort, _ = steps
    size, log_effort, accepted = used.sum(), np.log(effort), np.zeros(len(widths))
    powers = np.exp(state[ALPHA] * log_effort)
    columns, tried_columns = np.empty((4, len(used))), np.empty((4, len(used)))
    _fill_columns(columns, steps, powers, state)
    for draw in range(len(chain)):
        # Appendix A, step 2.1.
        for which in range(3):
            if low[which] < high[which]:
                _draw_linear(which, columns, state, low, high, units, generator)
        squares = columns[ERROR] @ columns[ERROR]
        if estimate_sigma:
            state[SIGMA] = math.sqrt(squares / (2 * generator.standard_gamma(size / 2)))  # equation 16
        # Appendix A, step 2.2. The columns of a step that is tried are kept apart, and swapped in if it is accepted.
        for which in range(ALPHA, len(low)):
            before = state[which]
            state[which] += widths[which - ALPHA] * generator.standard_normal()
            if _within_priors(state, low, high, units):
                tried_powers = np.exp(state[ALPHA] * log_effort) if which == ALPHA else powers
                _fill_columns(tried_columns, steps, tried_powers, state)
                tried_squares = tried_columns[ERROR] @ tried_columns[ERROR]
                if (tried_squares - squares) / (2 * state[SIGMA] ** 2) < generator.standard_exponential():
                    columns, tried_columns, powers, squares = tried_columns, columns, tried_powers, tried_squares
                    accepted[which - ALPHA] += 1 / len(chain)
                    continue
            state[which] = before
        for which in range(len(state)):
            chain[draw, which] = state[which]
    return accepted


@compiled
def _fill_columns(columns: np.ndarray, steps: tuple[np.ndarray, ...], powers: np.ndarray, state: np.ndarray) -> None:
    """B, C and D of equations 7 to 9 and the error of equation 11, given E^α by period. Axes: term, step."""
    harvest, next_harvest, _, _, reserve = steps
    r, q, k, growth_change, power_change = state[0], state[1], state[2], state[GAMMA1] - 1, state[GAMMA2] - 1
    for step in range(len(harvest)):
        index = harvest[step] / (powers[step] * (1 + power_change * reserve[step]))
        next_power = powers[step + 1] * (1 + power_change * reserve[step + 1])
        grown = (1 + growth_change * reserve[step]) * index * next_power
        fished, crowded = -harvest[step] * next_power, -grown * index
        columns[0, step], columns[1, step], columns[2, step] = grown, fished, crowded
        columns[ERROR, step] = next_harvest[step] - (index * next_power + r * grown + q * fished + k * crowded)


@compiled
def _draw_linear(
    which: int,
    columns: np.ndarray,
    state: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    units: tuple[float, float],
    generator: np.random.Generator,
) -> None:
    """Equations 13 to 15: draws r, q or k given the rest, and brings the errors up to date."""
    term, errors = columns[which], columns[ERROR]
    squares, scale = term @ term, _linear_scale(which, state[ALPHA], units)
    mean, spread = state[which] + term @ errors / squares, state[SIGMA] / math.sqrt(squares)
    floor, ceiling = low[which] * scale, high[which] * scale
    drawn = mean + spread * truncated_normal((floor - mean) / spread, (ceiling - mean) / spread, generator)
    change, state[which] = drawn - state[which], drawn
    for step in range(len(errors)):
        errors[step] -= change * term[step]


@compiled
def _linear_scale(which: int, alpha: float, units: tuple[float, float]) -> float:
    """Posterior.linear_scale, for one parameter. It is 1 for all but q and k."""
    harvest_unit, effort_unit = units
    if which == 1:
        return effort_unit**alpha
    return harvest_unit / effort_unit**alpha if which == 2 else 1.0


@compiled
def _within_priors(state: np.ndarray, low: np.ndarray, high: np.ndarray, units: tuple[float, float]) -> bool:
    for which in range(len(low)):
        value = state[which] / _linear_scale(which, state[ALPHA], units)
        if low[which] < high[which] and not low[which] <= value <= high[which]:
            return False
    return True


@compiled
def truncated_normal(low: float, high: float, generator: np.random.Generator) -> float:
    """A standard normal draw within an interval, by rejection from a uniform, normal or exponential (Robert 1995)."""
    side = 1.0
    if low + high < 0:
        low, high, side = -high, -low, -1.0
    if not low < high:  # rounding has closed the interval
        return side * low
    peak = max(low, 0.0)
    rate = (peak + math.hypot(peak, 2.0)) / 2
    while True:
        if (high - low) * rate < 2:
            value = low + (high - low) * generator.random()
            penalty = (value - peak) * (value + peak) / 2
        elif low < 0:
            value, penalty = generator.standard_normal(), 0.0
        else:
            excess = generator.standard_exponential()
            value, penalty = low + excess / rate, ((excess - 1) / rate) ** 2 / 2
        if low <= value <= high and penalty <= generator.standard_exponential():
            return side * value
