"""IPOPT over a model's parameters and states, with exact derivatives and in silence."""

from collections.abc import Sequence
from dataclasses import dataclass

import casadi
import numpy as np
from casadi import SX

from fishsim.experiments.robust_msy.interruption import stop_if_interrupted
from fishsim.experiments.robust_msy.model import Model
from fishsim.plugin import RunError

_OPTIONS = {
    "print_time": False,
    "show_eval_warnings": False,
    "calc_lam_p": False,
    "ipopt": {
        "print_level": 0,
        "sb": "yes",
        "option_file_name": "",  # or a stray ipopt.opt in the working folder would change the run
        "tol": 1e-9,
        "acceptable_tol": 1e-7,
        "acceptable_constr_viol_tol": 1e-8,
        "max_iter": 200,
        "mu_init": 1e-6,
        "bound_push": 1e-6,
        "bound_frac": 1e-6,
        "bound_relax_factor": 0,
    },
}

Range = tuple[float, float]
FREE: Range = (-np.inf, np.inf)


@dataclass(frozen=True)
class Solution:
    variables: np.ndarray
    failure: str
    """Why the solver stopped short. Empty if it converged."""
    constraints: np.ndarray
    multipliers: np.ndarray


class Solver:
    """Minimises an objective of the model's parameters and of any `more` variables, which come after them."""

    def __init__(
        self,
        model: Model,
        objective: SX,
        constraints: Sequence[SX] = (),
        more: Sequence[SX] = (),
        settings: Sequence[SX] = (),
    ) -> None:
        """`settings` are constants, beyond the model's weights, that change from one solve to the next."""
        variables, states = casadi.vertcat(model.parameters, *more), casadi.vertcat(*model.states.symbols)
        problem = {
            "x": casadi.vertcat(variables, states),
            "p": casadi.vertcat(model.weights, *settings),
            "f": objective,
            "g": casadi.vertcat(*constraints, states - casadi.vertcat(*model.states.equations)),
        }
        self._ipopt = casadi.nlpsol("solver", "ipopt", problem, _OPTIONS)
        self._states = casadi.Function("states", [variables], [model.states.solved])

    def solve(
        self, start: np.ndarray, bounds: np.ndarray, constants: np.ndarray, ranges: Sequence[Range] = ()
    ) -> Solution:
        """`bounds` has a row of lower and a row of upper bounds. `ranges` has one range for each constraint."""
        stop_if_interrupted()
        start = start.clip(*bounds)
        states = self._states(start).full().ravel()
        # A state has no bounds, and its equation must hold exactly.
        state_bounds, equations = [FREE] * len(states), [(0, 0)] * len(states)
        lowest, highest = np.vstack([bounds.T, state_bounds]).T
        least, most = np.transpose([*ranges, *equations])
        found = self._ipopt(x0=np.append(start, states), p=constants, lbx=lowest, ubx=highest, lbg=least, ubg=most)
        report = self._ipopt.stats()
        if report["return_status"] == "NonIpopt_Exception_Thrown":  # says nothing of the data, so it is no result
            raise RunError("IPOPT was stopped from outside, by a signal or for want of memory")
        reason = report["return_status"].replace("_", " ").lower()
        return Solution(
            variables=found["x"].full().ravel()[: len(start)],
            failure="" if report["success"] else f"the solver did not converge ({reason})",
            constraints=found["g"].full().ravel()[: len(ranges)],
            multipliers=found["lam_g"].full().ravel()[: len(ranges)],
        )
