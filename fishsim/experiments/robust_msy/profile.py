"""The lowest MSY that the data cannot reject: by constrained likelihood, and along the paper's path over ω.

F_MSY is one more variable, held where the yield curve is flat, so the inner maximum of equation 2 needs no search.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import casadi
import numpy as np
from casadi import SX

from fishsim.experiments.robust_msy.fit import Fit
from fishsim.experiments.robust_msy.solver import FREE, Range, Solution, Solver
from fishsim.experiments.robust_msy.yields import HIGHEST_F, NO_YIELD

_STRIDE = 0.25
"""The longest step along the curve, in standard errors, so that a few levels follow the same branch as many."""
_SHORTEST_STRIDE = 0.01
_ON_BOUND = "σ_R has fallen to its lower bound; hold it with recruitment_sd.fixed"


@dataclass(frozen=True)
class Point:
    """A pessimistic set of parameters. Its numbers are NaN if it could not be found, and then the note says why."""

    distance: float = np.nan
    """√(2·(NLL − NLL*)), which is z."""
    msy: float = np.nan
    omega: float = np.nan
    """The ω of equation 7 that leads here: the log-likelihood given up for one million crabs less."""
    variables: np.ndarray = field(default_factory=lambda: np.empty(0))
    """The parameters, then the log of F_MSY."""
    note: str = ""

    @property
    def solved(self) -> bool:
        return bool(self.variables.size)


class Profile:
    """Around a fit that has an MSY."""

    def __init__(self, fit: Fit) -> None:
        self.fit, self.assessment = fit, fit.assessment
        curve = fit.assessment.model.curve
        self.log_f = SX.sym("log_f")
        replacement = curve.replacement(casadi.exp(self.log_f), casadi)
        per_spawner = curve.catch_per_spawner(casadi.exp(self.log_f), casadi)
        # Not cut off at zero, and divided by what vanishes with F, so that a dead or unfished stock is not flat.
        self.msy = replacement * per_spawner / curve.stock.beta
        self.slope = casadi.gradient(replacement * per_spawner, self.log_f) / per_spawner

        self.bounds = np.column_stack([self.assessment.bounds, np.log([1e-8, HIGHEST_F])])
        self.best = np.append(fit.parameters, np.log(fit.curve.f_msy))
        self.points = [Point(0.0, fit.curve.msy, 0.0, self.best)]

    @cached_property
    def solver(self) -> Solver:
        """One problem serves every search: its aims weigh the loss of log-likelihood and MSY's share of the best."""
        model = self.assessment.model
        loss, share, aims = model.misfit - self.fit.misfit, self.msy / self.fit.curve.msy, SX.sym("aims", 2)
        return Solver(model, aims[0] * loss + aims[1] * share, [self.slope, loss, share], [self.log_f], [aims])

    def slopes(self, expression: SX) -> np.ndarray:
        """The Jacobian of an expression in the parameters and log_f, where log_f moves so as to stay at F_MSY."""
        variables = casadi.vertcat(self.assessment.model.parameters, self.log_f)
        jacobian = casadi.jacobian(casadi.vertcat(expression, self.slope), variables)
        *rows, flat = casadi.Function("slopes", [variables], [jacobian])(self.best).full()
        of_log_f = -flat[:-1] / flat[-1]  # the implicit function theorem, on a slope that stays zero
        return np.array([row[:-1] + row[-1] * of_log_f for row in rows])

    @cached_property
    def cv(self) -> float:
        """Of MSY, by the delta method."""
        return float(self.fit.standard_errors(self.slopes(self.msy))[0]) / self.fit.curve.msy

    @cached_property
    def f_msy_cv(self) -> float:
        """Of F_MSY, by the delta method."""
        return float(self.fit.standard_errors(self.slopes(self.log_f))[0])

    @cached_property
    def collapse(self) -> float:
        """The distance to the likeliest stock that cannot replace itself. From there on, the lowest MSY is zero.

        Infinite if none is found: a level that far out then fails by itself, and is marked.
        """
        model = self.assessment.model
        solver = Solver(model, model.misfit, [model.curve.replacement(0.0, casadi)])
        start = self.fit.parameters.copy()
        model.unpack(start).log_alpha[:] -= self.fit.curve.replacement(0.0)
        solution = solver.solve(start, self.assessment.bounds, self.fit.weights, [(0, 0)])
        distance = self._distance(solution.variables)  # zero if the solver left for the false optimum of σ_R
        return distance if distance and not solution.failure else np.inf

    def at(self, distance: float) -> Point:
        """Minimises MSY subject to 2·(NLL − NLL*) ≤ distance², from the nearest point below that is known."""
        if distance == 0:
            return self.points[0]
        if distance >= self.collapse:
            return Point(distance, 0.0, note=NO_YIELD)
        known = max((point for point in self.points if point.distance < distance), key=lambda point: point.distance)
        stride = _STRIDE
        while known.distance < distance - 1e-7:
            within_reach = distance - known.distance < 1.2 * stride
            step = distance if within_reach else known.distance + stride
            point = self._step(known, step)
            if point.solved:
                self.points.append(point)
                known = point
                continue
            stride = (step - known.distance) / 2
            if stride < _SHORTEST_STRIDE:
                return point
        return known

    def distance_to(self, msy: float) -> Point:
        """The likeliest parameters whose MSY is this one, which lies below the best fit's."""
        if msy <= 0 and np.isinf(self.collapse):
            return Point(note="the solver did not converge")
        if msy <= 0:
            return Point(self.collapse, 0.0)
        point = min((point for point in self.points if point.msy >= msy), key=lambda point: point.msy)
        steps = int(np.ceil(np.log(point.msy / msy) / (_STRIDE * max(self.cv, 0.2))))
        for share in np.geomspace(point.msy, msy, steps + 1)[1:] / self.fit.curve.msy:
            point = self._point(self._solve(point.variables, (1, 0), share=(share, share)))
            if not point.solved:
                break
        return Point(self.collapse, msy) if point.distance > self.collapse else point

    def omega_path(self, omegas: Sequence[float]) -> Iterator[Point]:
        """Equation 7: maximises the log-likelihood less ω·MSY, each ω from the last that converged."""
        start = self.best
        for omega in omegas:
            point = self._point(self._solve(start, (1, omega * self.fit.curve.msy)))
            if point.solved:
                start = point.variables
            yield point

    def _step(self, known: Point, distance: float) -> Point:
        """The bound on the likelihood is always reached, so it is an equality whose multiplier must be positive."""
        start = self.best + self._heading(known) * distance
        loss = distance**2 / 2
        solution = self._solve(start, (0, self.fit.curve.msy / known.msy), loss=(loss, loss))
        point = self._point(solution)
        if not point.solved:
            return point
        _, multiplier, _ = solution.multipliers
        if not (0 < point.msy < known.msy and multiplier > 0):
            return Point(note="the solver stopped at a point that is not the lowest")
        return replace(point, distance=distance, omega=1 / (multiplier * known.msy))

    def _heading(self, known: Point) -> np.ndarray:
        """The change in the variables for each unit of distance: so far, or at first by the normal approximation."""
        if known.distance:
            return np.asarray(known.variables - self.best) / known.distance
        of_msy, of_log_f = self.slopes(casadi.vertcat(self.msy, self.log_f))
        heading = -(of_msy @ self.fit.covariance) / (self.cv * self.fit.curve.msy)
        return np.append(heading, of_log_f @ heading)

    def _solve(self, start: np.ndarray, aims: tuple[float, float], loss: Range = FREE, share: Range = FREE) -> Solution:
        return self.solver.solve(start, self.bounds, np.append(self.fit.weights, aims), [(0, 0), loss, share])

    def _point(self, solution: Solution) -> Point:
        """Takes a solution only if a search of its own yield curve finds the same MSY."""
        if solution.failure:
            return Point(note=solution.failure)
        parameters = solution.variables[:-1]
        _, loss, share = solution.constraints
        msy = self.assessment.curve_at(parameters).msy
        if not np.isclose(msy / self.fit.curve.msy, share, rtol=1e-5, atol=1e-9):
            return Point(note="the solver stopped at a lesser peak of the yield curve")
        if loss < -1e-6:
            return Point(note="the solver left for another optimum; hold σ_R with recruitment_sd.fixed")
        note = _ON_BOUND if self.assessment.sd_on_bound(parameters) and not self.fit.sd_on_bound else ""
        return Point(self._distance(parameters), msy, variables=solution.variables, note=note)

    def _distance(self, parameters: np.ndarray) -> float:
        loss = float(self.assessment.misfit(parameters, self.fit.weights)[0]) - self.fit.misfit
        return float(np.sqrt(2 * max(loss, 0)))
