"""The best fit: starting values, tuned weights, and the checks that say whether to trust it."""

from dataclasses import dataclass, replace
from functools import cached_property

import casadi
import numpy as np
import pandas as pd
from casadi import SX

from fishsim.experiments.robust_msy.config import RobustMsyConfig
from fishsim.experiments.robust_msy.model import Model, Parameters
from fishsim.experiments.robust_msy.solver import Solver
from fishsim.experiments.robust_msy.yields import YieldCurve
from fishsim.plugin import Streams, listing, number

LARGEST_GRADIENT = 1e-4
LEAST_F, MOST_F = 1e-4, 10.0
LEAST_TUNED_SD = 0.05
_JITTER = 0.3
_FIRST_RECRUITMENT_SD = 0.5
_TUNING_ROUNDS = 100


class Assessment:
    """A model of one table, ready to fit."""

    def __init__(self, config: RobustMsyConfig, frame: pd.DataFrame) -> None:
        self.config = config
        self.model = model = Model(config, frame)
        self.solver = Solver(model, model.misfit)
        misfit = model.states.eliminate(model.misfit)
        self.gradient = casadi.gradient(misfit, model.parameters)
        self.misfit = model.function(misfit, self.gradient)
        self.errors = model.function(*(series.errors() for series in model.series), model.f_ratios)
        survey_sds = [series.spread.typical for series in model.series[: len(config.surveys)]]
        self.weights = np.array([config.f_ratio.mean, config.f_ratio.sd, *survey_sds])
        self.bounds = self._bounds()

    def _bounds(self) -> np.ndarray:
        """A row of lower and a row of upper bounds. Only those on σ_R, F and a β of zero are ever meant to bind."""
        sd, log_catch = self.config.recruitment_sd, np.log(self.model.typical_catch)
        ranges = Parameters(
            log_alpha=(-10, 20),
            crowding=(1e-6, 1e3),
            log_recruitment_sd=np.log([sd.fixed or sd.minimum, sd.fixed or 3]),
            log_first_adults=(log_catch - 20, log_catch + 20),
            log_recruits=(log_catch - 20, log_catch + 20),
            log_f_female=np.log([LEAST_F, MOST_F]),
            log_f_male=np.log([LEAST_F, MOST_F]),
        )
        return np.repeat(ranges, self.model.sizes, axis=0).T

    def first_guess(self) -> np.ndarray:
        """A steady stock that gives the typical catch at an F of about 0.7."""
        adults, recruits = np.log(self.model.typical_catch * np.array([1, 2.5]))
        return self.model.pack(Parameters(3, 1, np.log(_FIRST_RECRUITMENT_SD), adults, recruits, -0.35, -0.35))

    def best_fit(self, streams: Streams) -> "Fit":
        """The best of all starts. One with σ_R on its bound may be the false optimum, so any other comes first."""
        guess = self.first_guess()
        starts = [guess]
        for start in range(1, self.config.starts):
            starts.append(guess + streams.generator("jitter", start).normal(0, _JITTER, len(guess)))
        fits = [self.fit_from(start) for start in starts]
        best = min(fits, key=lambda fit: (fit.stopped_short, fit.sd_on_bound, round(fit.misfit, 5)))
        agreeing = sum(not fit.stopped_short and abs(fit.misfit - best.misfit) < 1e-4 for fit in fits)
        return replace(self._tuned(best), agreeing_starts=agreeing)

    def fit_from(self, start: np.ndarray) -> "Fit":
        """σ_R is held at first: while recruits are still smooth, it would fall to its false optimum."""
        held = self.bounds.copy()
        position = Parameters._fields.index("log_recruitment_sd")  # the parameters before it are single numbers
        lowest, highest = self.bounds[:, position]
        held[:, position] = np.clip(np.log(_FIRST_RECRUITMENT_SD), lowest, highest)
        rough = self.solver.solve(start, held, self.weights)
        return self._solve(rough.variables, self.weights)

    def _solve(self, start: np.ndarray, weights: np.ndarray) -> "Fit":
        solution = self.solver.solve(start, self.bounds, weights)
        return Fit(self, solution.variables, weights, solution.failure)

    def _tuned(self, fit: "Fit") -> "Fit":
        """Fits again until the weights are those that the fit itself implies."""
        for _ in range(_TUNING_ROUNDS):
            if fit.solver_failure:
                return fit
            weights = self._implied_weights(fit)
            if np.allclose(weights, fit.weights, rtol=1e-4):
                return fit
            fit = self._solve(fit.parameters, weights)
        return replace(fit, solver_failure=f"the tuned SDs had not settled after {_TUNING_ROUNDS} rounds")

    def _implied_weights(self, fit: "Fit") -> np.ndarray:
        *errors, f_ratios = (values.full().ravel() for values in self.errors(fit.parameters, fit.weights))
        weights = fit.weights.copy()
        if span := self.config.f_ratio.years:
            years = self.model.by_sex
            ratios = f_ratios[self.model.positions(years[(years >= span[0]) & (years <= span[1])])]
            weights[:2] = ratios.mean(), max(ratios.std(ddof=1), LEAST_TUNED_SD)
        for index, survey in enumerate(self.config.surveys.values()):
            if self.config.reweight and survey.error == "lognormal":
                weights[2 + index] = max(np.sqrt(np.mean(errors[index] ** 2)), LEAST_TUNED_SD)
        return weights

    def curve_at(self, parameters: np.ndarray) -> YieldCurve:
        named = self.model.unpack(parameters)
        alpha, sd = np.exp([named.log_alpha[0], named.log_recruitment_sd[0]])
        f_ratio = self.model.msy_ratio(np.exp(named.log_f_male - named.log_f_female))
        return YieldCurve.of(self.config, alpha, named.crowding[0] / self.model.typical_catch, sd, f_ratio)

    def sd_on_bound(self, parameters: np.ndarray) -> bool:
        above = self.model.unpack(parameters - self.bounds[0]).log_recruitment_sd[0]
        return not self.config.recruitment_sd.fixed and bool(above < 1e-4)


@dataclass(frozen=True)
class Fit:
    assessment: Assessment
    parameters: np.ndarray
    weights: np.ndarray
    solver_failure: str
    agreeing_starts: int = 1

    @cached_property
    def misfit(self) -> float:
        """The negative log-likelihood."""
        return float(self.assessment.misfit(self.parameters, self.weights)[0])

    @cached_property
    def on_bounds(self) -> np.ndarray:
        """Which parameters are on their lower bound (the first row), and which on their upper."""
        return np.abs(self.parameters - self.assessment.bounds) < 1e-4

    @property
    def free(self) -> np.ndarray:
        return ~(self.on_bounds[0] | self.on_bounds[1])

    @property
    def sd_on_bound(self) -> bool:
        return self.assessment.sd_on_bound(self.parameters)

    @cached_property
    def largest_gradient(self) -> float:
        gradient = self.assessment.misfit(self.parameters, self.weights)[1].full().ravel()
        return float(np.abs(gradient[self.free]).max(initial=0))

    @property
    def stopped_short(self) -> bool:
        return bool(self.solver_failure) or not self.largest_gradient < LARGEST_GRADIENT

    @cached_property
    def covariance(self) -> np.ndarray | None:
        """The inverse Hessian, zero for a parameter on a bound. None unless the Hessian is positive definite."""
        model, size = self.assessment.model, len(self.parameters)
        # One Hessian-vector product, evaluated for every column, is far quicker to build than the dense Hessian.
        direction = SX.sym("direction", size)
        product = casadi.jtimes(self.assessment.gradient, model.parameters, direction)
        column = casadi.Function("column", [model.parameters, model.weights, direction], [product])
        free = np.ix_(self.free, self.free)
        hessian = column(self.parameters, self.weights, np.eye(size)).full()[free]
        if not np.isfinite(hessian).all() or np.linalg.eigvalsh(hessian).min(initial=1) < 1e-8:
            return None
        covariance = np.zeros((size, size))
        covariance[free] = np.linalg.inv(hessian)
        return covariance

    @cached_property
    def curve(self) -> YieldCurve:
        return self.assessment.curve_at(self.parameters)

    def years_with_f_on(self, bound: np.ndarray) -> pd.Index:
        """The years in which either sex's F is on a bound, given as a row of `on_bounds`."""
        model = self.assessment.model
        named = model.unpack(bound)
        return model.fished_years[named.log_f_female | named.log_f_male]

    @cached_property
    def failure(self) -> str:
        """Why the estimates cannot be used. Empty if they can."""
        at_least, at_most = (self.years_with_f_on(bound) for bound in self.on_bounds)
        relative = not self.assessment.config.has_absolute_survey
        if relative and (len(at_least) or len(at_most) or self.stopped_short or self.covariance is None):
            return (
                "relative indices and the catch do not fix the scale of this stock; give one survey a known "
                "catchability, and sweep it"
            )
        if len(at_most):
            return (
                f"F is at its limit of {MOST_F:g} in {listing(at_most, 4)}, so the surveys show too few crabs for the "
                "catch; check their units and catchability, and partial_recruitment"
            )
        if self.stopped_short:
            return self.solver_failure or f"the largest gradient is still {number(self.largest_gradient, 2)}"
        if self.covariance is None:
            return "the Hessian is not positive definite, so the data do not determine every parameter"
        return ""

    @property
    def msy_failure(self) -> str:
        """Why there is no MSY to profile. Empty if there is one."""
        if self.failure:
            return f"the fit failed: {self.failure}"
        on_lower_bound = self.assessment.model.unpack(self.on_bounds[0])
        if on_lower_bound.crowding[0] and self.curve.msy > 0:
            return "the data show no density dependence (β is zero), so they set no limit to the yield"
        return self.curve.failure

    def values(self, expression: SX) -> np.ndarray:
        return np.ravel(self.assessment.model.function(expression)(self.parameters, self.weights).full())

    def slopes(self, expression: SX) -> np.ndarray:
        """The Jacobian with respect to the parameters."""
        model = self.assessment.model
        jacobian = casadi.jacobian(model.states.eliminate(expression), model.parameters)
        return np.asarray(casadi.Function("slopes", [model.parameters], [jacobian])(self.parameters).full())

    def standard_errors(self, slopes: np.ndarray) -> np.ndarray:
        """By the delta method, one for each row. NaN if the fit failed."""
        if self.failure:
            return np.full(len(slopes), np.nan)
        return np.sqrt(((slopes @ self.covariance) * slopes).sum(axis=1))
