"""robust_msy beside SciPy's SLSQP, and beside TMB where R has it. FISHSIM_PEER_RSCRIPT names another Rscript."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np

from benchmarks.harness import Row, best_seconds, default_run
from fishsim.experiments.robust_msy.fit import Assessment, Fit
from fishsim.experiments.robust_msy.observations import CATCHES
from fishsim.experiments.robust_msy.profile import Profile
from fishsim.experiments.robust_msy.yields import distance_of
from fishsim.plugin import Streams
from tests.robust_msy.plain import PlainAssessment
from tests.support import config_of

TIMED_LEVELS = (10, 25, 45)
TMB_FILES = Path(__file__).parent / "tmb"


def rows() -> Iterator[Row]:
    yield _against_slsqp()
    yield from _against_tmb()
    yield default_run("robust_msy")


def _against_slsqp() -> Row:
    config = config_of("robust_msy", {"starts": 1})

    def fit_and_levels() -> tuple:
        fit = Assessment(config, config.data.frame).best_fit(Streams(config.seed))
        profile = Profile(fit)
        return fit, [profile.at(distance_of(level)) for level in config.levels]

    ours = best_seconds(fit_and_levels)
    fit, points = fit_and_levels()
    plain, bounds = PlainAssessment(config), fit.assessment.bounds

    def plain_level(index: int) -> None:
        """From the exact solution of the level before, as a walk along the curve would start."""
        found = plain.robust(config.levels[index], fit.parameters, points[index - 1].variables[:-1], bounds)
        if abs(found / points[index].msy - 1) > 0.001:
            raise ArithmeticError(f"SLSQP gives {found}, and IPOPT {points[index].msy}")

    each = mean(best_seconds(partial(plain_level, index), 1) for index in TIMED_LEVELS)
    baseline = best_seconds(lambda: plain.fit(fit.assessment.first_guess(), bounds), 1) + each * (len(points) - 1)
    met = ours < 10 and baseline / ours >= 20
    return Row("The fit and 50 levels", ours, "under 10 s, 20×", met, baseline, "SLSQP, scaled from 3 levels")


def _against_tmb() -> Iterator[Row]:
    """Each builds its derivatives, fits from the same start and inverts the Hessian. Neither's start-up is timed."""
    rscript = shutil.which(os.environ.get("FISHSIM_PEER_RSCRIPT", "Rscript"))
    if not rscript:
        print("Skipped TMB: there is no Rscript on the path, or at FISHSIM_PEER_RSCRIPT.", file=sys.stderr)
        return
    if subprocess.run([rscript, "-e", "library(TMB)"], capture_output=True).returncode:
        print(f"Skipped TMB: {rscript} lacks the package TMB.", file=sys.stderr)
        return
    config = config_of("robust_msy", {"starts": 1})

    def fit_with_covariance() -> Fit:
        fit = Assessment(config, config.observed).best_fit(Streams(config.seed))
        if fit.failure:  # this inverts the Hessian
            raise ArithmeticError(fit.failure)
        return fit

    fit = fit_with_covariance()
    compiling, fitting, misfit, *parameters = _fit_by_tmb(rscript, fit.assessment)
    apart = np.abs(parameters - fit.parameters).max()
    if abs(misfit - fit.misfit) > 1e-5 or apart > 1e-3:
        raise ArithmeticError(f"TMB reaches {misfit} and IPOPT {fit.misfit}, with parameters up to {apart} apart")
    ours = best_seconds(fit_with_covariance)
    yield Row(f"One fit of {len(parameters)} parameters", ours, baseline=fitting, baseline_name="TMB, once compiled")
    yield Row("The same, the first time", ours, baseline=compiling + fitting, baseline_name="TMB, with compiling")


def _fit_by_tmb(rscript: str, assessment: Assessment) -> np.ndarray:
    start = assessment.model.unpack(assessment.first_guess())._asdict()
    lower, upper = assessment.bounds
    inputs = {"data": _tmb_data(assessment), "parameters": start, "lower": lower, "upper": upper}
    path = os.pathsep.join([str(Path(rscript).parent), os.environ["PATH"]])  # a conda R keeps its compiler there
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(TMB_FILES / "robust_msy.cpp", folder)
        (folder / "inputs.R").write_text("".join(f"{key} <- {_in_r(value)}\n" for key, value in inputs.items()))
        command = [rscript, str(TMB_FILES / "robust_msy.R")]
        done = subprocess.run(command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True)
        if done.returncode:
            raise subprocess.SubprocessError(done.stderr[-3000:])
        return np.loadtxt(folder / "fit.txt")


def _tmb_data(assessment: Assessment) -> dict[str, Any]:
    """The template's series are the three catches, and then the surveys."""
    config, frame = assessment.config, assessment.config.observed
    surveys = config.surveys.values()
    return {
        "observed": frame[[*CATCHES, *config.surveys]].fillna(0).to_numpy(),
        "kind": [0] * 3 + [1 if one.stage == "recruits" else 2 for one in surveys],
        "sex": [2, 0, 1] + [("female", "male", "both").index(one.sex) for one in surveys],
        "lognormal": [True] * 3 + [one.error == "lognormal" for one in surveys],
        "sd": [config.catch_sd] * 3 + [one.sd for one in surveys],
        "catchability": [1 / (1 + config.recreational_share)] * 3 + [one.catchability or 0 for one in surveys],
        "timing": [0] * 3 + [one.timing for one in surveys],
        "penalised": frame["catch_female"].isna(),
        "m": config.natural_mortality,
        "eta": config.partial_recruitment,
        "kappa": config.spawning_time,
        "female_share": config.female_share,
        "ratio_mean": config.f_ratio.mean,
        "ratio_sd": config.f_ratio.sd,
        "typical_catch": assessment.model.typical_catch,
    }


def _in_r(value: Any) -> str:
    """A mapping as a list, and anything else as a flat vector of numbers."""
    if isinstance(value, dict):
        return "list(" + ",\n".join(f"{name} = {_in_r(inner)}" for name, inner in value.items()) + ")"
    return "c(" + ",\n".join(repr(float(number)) for number in np.ravel(value)) + ")"
