"""Nonlinear seemingly unrelated regression of equations 4 and 5, iterated to the maximum of the likelihood.

The shares sum to 1, so their errors have a singular covariance and one equation is dropped. The parameters are the
coefficients of the other four, in one vector.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishsim.experiments.crab_demand_fit.market import Market
from fishsim.fisheries.crab_market import CATEGORIES, TERMS, DemandSystem
from fishsim.plugin import RunError, count, number

TOLERANCE = 1e-4
"""The fit has converged when an iteration moves it by less than this many standard errors."""
SAME_MAXIMUM = 1e-3
"""Log-likelihoods that are closer than this belong to one maximum."""

STARTS = np.vstack([np.zeros(len(CATEGORIES)), *(size * (np.eye(len(CATEGORIES)) - 0.2) for size in (0.2, -0.2))])
"""Values of β to start from, since the likelihood can have several maxima: zero, and each category's up and down."""

_EQUATIONS = len(CATEGORIES) - 1
_MOST_STEPS = 20
_STEP = 1e-20
_SINGULAR = 1e-10
_ALIKE = np.eye(_EQUATIONS) - 1 / len(CATEGORIES)
"""The covariance of errors that sum to zero and treat all five equations alike."""
_ROUNDING = 1e-16
"""The least variance of an error, so that an exact fit is not singular."""


def system_of(parameters: np.ndarray, dropped: int) -> DemandSystem:
    return DemandSystem.adding_up(parameters.reshape(_EQUATIONS, len(TERMS)), dropped)


@dataclass(frozen=True)
class Fit:
    parameters: np.ndarray
    dropped: int
    root: np.ndarray
    """R, such that (R'R)⁻¹ is the covariance of the parameters. That itself is too near singular to work with."""
    log_likelihood: float
    iterations: int
    last_move: float
    """In standard errors."""

    @property
    def converged(self) -> bool:
        return self.last_move < TOLERANCE

    @property
    def system(self) -> DemandSystem:
        return system_of(self.parameters, self.dropped)

    def with_errors(self, statistic: Callable[[DemandSystem], np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """Any function of the fitted system, and its standard errors by the delta method."""
        value = statistic(self.system)
        # A step along the imaginary axis gives a derivative with no rounding error from subtraction.
        stepped = self.parameters + 1j * _STEP * np.eye(len(self.parameters))
        slopes = [statistic(system_of(one, self.dropped)).imag.ravel() / _STEP for one in stepped]
        spread = np.linalg.solve(self.root.T, slopes)
        return value, np.linalg.norm(spread, axis=0).reshape(value.shape)


@dataclass(frozen=True)
class Equations:
    """The four share equations that are kept."""

    market: Market
    dropped: int

    def residuals(self, parameters: np.ndarray) -> np.ndarray:
        """Axes: period, equation."""
        fitted = system_of(parameters, self.dropped).shares(self.market.log_quantity, self.market.season)
        return np.delete(self.market.shares - fitted, self.dropped, axis=1)

    def covariance(self, parameters: np.ndarray, divisor: int) -> np.ndarray:
        residuals = self.residuals(parameters)
        return residuals.T @ residuals / divisor + _ROUNDING * _ALIKE

    @cached_property
    def index_slopes(self) -> np.ndarray:
        """The derivatives of ln Q, which is linear in the parameters. Axes: period, parameter."""
        log_quantity = self.market.log_quantity
        relative = np.delete(log_quantity - log_quantity[:, [self.dropped]], self.dropped, axis=1)
        terms = self.market.regressors(0) * [0.5 if term.startswith("gamma") else 1 for term in TERMS]
        return (relative[:, :, None] * terms[:, None, :]).reshape(len(relative), -1)

    def jacobian(self, parameters: np.ndarray, whitening: np.ndarray) -> np.ndarray:
        """The derivatives of the whitened, fitted shares. Axes: period and equation, parameter."""
        system = system_of(parameters, self.dropped)
        regressors = self.market.regressors(system.log_index(self.market.log_quantity, self.market.season))
        direct = np.einsum("ie,pt->piet", whitening, regressors).reshape(len(regressors), _EQUATIONS, -1)
        through_index = (whitening @ np.delete(system.beta, self.dropped))[:, None] * self.index_slopes[:, None, :]
        return (direct + through_index).reshape(-1, len(parameters))

    def given(self, beta: np.ndarray) -> np.ndarray:
        """The least-squares parameters with this β, for which the system is linear in the others."""
        free = np.tile(np.array(TERMS) != "beta", _EQUATIONS)
        parameters, whitening = np.zeros(len(free)), _whitening(_ALIKE)
        parameters[~free] = np.delete(beta, self.dropped)
        gap = self.residuals(parameters) @ whitening.T
        parameters[free] = np.linalg.lstsq(self.jacobian(parameters, whitening)[:, free], gap.ravel())[0]
        return parameters

    def generalised_least_squares(self, start: np.ndarray, whitening: np.ndarray) -> tuple[np.ndarray, float]:
        """The better parameters, and how many standard errors they are from `start`."""
        from scipy.optimize import least_squares

        # Steps are measured in standard errors, so that the path, too, is the same whichever equation is dropped.
        _, spreads, directions = np.linalg.svd(self.jacobian(start, whitening), full_matrices=False)
        basis = directions.T / np.maximum(spreads, _SINGULAR * spreads[0])
        step = least_squares(
            lambda step: (self.residuals(start + basis @ step) @ whitening.T).ravel(),
            np.zeros(len(start)),
            lambda step: -self.jacobian(start + basis @ step, whitening) @ basis,
            method="lm",
            x_scale=1.0,
            ftol=1e-14,
            max_nfev=_MOST_STEPS,
        ).x
        return start + basis @ step, float(np.linalg.norm(step))


def _whitening(covariance: np.ndarray) -> np.ndarray:
    return np.linalg.inv(np.linalg.cholesky(covariance))


def iterate(market: Market, beta: np.ndarray, dropped: int, most_iterations: int) -> Fit:
    """Takes turns: the covariance of the errors from the residuals, then generalised least squares with it."""
    equations = Equations(market, dropped)
    parameters, iterations, move = equations.given(beta), 0, np.inf
    while move >= TOLERANCE and iterations < most_iterations:
        whitening = _whitening(equations.covariance(parameters, len(market) - len(TERMS)))
        parameters, move = equations.generalised_least_squares(parameters, whitening)
        iterations += 1
    log_determinant = np.linalg.slogdet(2 * np.pi * np.e * equations.covariance(parameters, len(market)))[1]
    root = np.linalg.qr(equations.jacobian(parameters, whitening), mode="r")
    return Fit(parameters, dropped, np.asarray(root), -len(market) / 2 * log_determinant, iterations, move)


def best_of(fits: list[Fit]) -> Fit:
    """The highest maximum. There is none if a start that has not converged is already higher."""
    highest = max(fits, key=lambda fit: fit.log_likelihood)
    best = next(
        (fit for fit in fits if fit.converged and fit.log_likelihood > highest.log_likelihood - SAME_MAXIMUM), None
    )
    if best is None:
        raise RunError(
            f"The demand fit did not converge in {count(highest.iterations, 'iteration')}: the last moved it by "
            f"{number(highest.last_move, 2)} standard errors. Raise most_iterations, or add periods whose quantities "
            "differ more."
        )
    spreads = np.linalg.svd(best.root, compute_uv=False)
    if spreads[-1] < _SINGULAR * spreads[0]:
        raise RunError(
            "The demand fit did not converge to a single answer: these data cannot tell its coefficients apart. Check "
            "that prices are as recorded, not a formula, or add periods whose quantities differ more."
        )
    return best
