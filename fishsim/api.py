"""`fishsim.run`, `fishsim.sensitivity`, `fishsim.solve` and `fishsim.load`."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

from fishsim.runner.backends.choice import Backend
from fishsim.runner.configs.layers import ConfigSource
from fishsim.runner.configs.request import Request, by_dotted_key, gather
from fishsim.runner.plan.study import Study
from fishsim.runner.store.folder import RunFolder
from fishsim.runner.store.results import Results
from fishsim.workflow import raise_if_unsound, run_search, run_study


def run(
    config: ConfigSource,
    overrides: Mapping[str, Any] | None = None,
    *,
    vary: Mapping[str, Any] | None = None,
    seed: int | None = None,
    out: str | Path | None = None,
    jobs: int | None = None,
    report: bool = True,
    force: bool = False,
    backend: str = "local",
    scheduler: str | None = None,
    reuse: str | Path | None = None,
    strict: bool = False,
) -> Results:
    """Runs a config, or resumes it, and returns its results.

    Args:
        config: The path of a YAML file, a mapping with the same content, or the name of an experiment.
        overrides: Values by dotted key, as with `--set`. A key that takes a table also takes a DataFrame.
        vary: A list of values by dotted key, as with `--vary`.
        seed: The seed of the random streams, in place of the config's.
        out: The run folder. By default `outputs/<config name>-<fingerprint>`.
        jobs: Worker processes. By default every core granted, once they pay.
        report: Whether to write the figures and `report.html`.
        force: Whether to replace a different run in the folder.
        backend: "local" or "dask".
        scheduler: The address of an existing Dask scheduler. By default a local one is started.
        reuse: An earlier run folder, from which every cell with the same config, inputs and code is taken.
        strict: Whether a fit or a solver that did not converge is an error.

    Raises:
        InputError: The config or a table is unusable. It lists every fault.
        RunError: A task failed, the run could not be saved, or, if `strict`, a cell did not converge.
    """
    chosen = Backend(backend, jobs, scheduler)
    study = Study(_request(config, overrides, seed, vary))
    folder = run_study(study, out, chosen, force=force, report=report, reuse=reuse)
    raise_if_unsound(folder, strict)
    return Results(folder)


def sensitivity(
    config: ConfigSource,
    overrides: Mapping[str, Any] | None = None,
    *,
    draws: int | None = None,
    method: str = "regression",
    seed: int | None = None,
    out: str | Path | None = None,
    jobs: int | None = None,
    report: bool = True,
    force: bool = False,
    backend: str = "local",
    scheduler: str | None = None,
    reuse: str | Path | None = None,
    strict: bool = False,
) -> Results:
    """Draws a config's uncertain inputs, and says how sure the answer is and what would overturn it.

    Args:
        config: As for `run`. Its `uncertain` block adds to the default ranges.
        overrides: Values by dotted key. A range is given as `{"uncertain.KEY": {"low": 0.1, "high": 0.3}}`.
        draws: How many cells to draw, or the base size with "sobol". By default the experiment's own number.
        method: "regression", or "sobol" for Saltelli's design, which adds total indices.
        seed: Replaces the config's seed. It also scrambles the draws.
        out: As for `run`, like `jobs`, `report`, `force`, `backend`, `scheduler` and `reuse`.
        strict: Whether a draw that failed or did not converge is an error. Otherwise it is counted in the finding.

    Raises:
        InputError: The config, a table or a range is unusable.
        RunError: Too few draws gave a value, or the run could not be saved.
    """
    from fishsim.analysis.sensitivity import sensitivity_study

    chosen = Backend(backend, jobs, scheduler)
    study = sensitivity_study(_request(config, overrides, seed), draws, method)
    folder = run_study(study, out, chosen, force=force, report=report, reuse=reuse)
    raise_if_unsound(folder, strict)
    return Results(folder)


def solve(
    config: ConfigSource,
    overrides: Mapping[str, Any] | None = None,
    *,
    for_: str | Mapping[str, tuple[float, float]],
    until: str | None = None,
    maximize: str | None = None,
    minimize: str | None = None,
    seed: int | None = None,
    out: str | Path | None = None,
    jobs: int | None = None,
    report: bool = True,
    force: bool = False,
    backend: str = "local",
    scheduler: str | None = None,
    strict: bool = False,
) -> Results:
    """Searches one key for a break-even, a target or a maximum. The summary `solution` holds the answer.

    Args:
        config: As for `run`, like `overrides`, `seed`, `out`, `jobs`, `report`, `force`, `backend`, `scheduler`
            and `strict`.
        for_: The key and its range: `{"harvest_rate": (0, 1)}`, or "harvest_rate=0:1".
        until: "OUTCOME=TARGET". An outcome is a headline column, or `table.column[column=value, ...]`.
        maximize: The outcome to make greatest, in place of `until`.
        minimize: The outcome to make least.

    Raises:
        InputError: The config, the key, its range or the outcome is unusable.
        RunError: The range holds no solution, or a try failed. With no solution, `load` still opens the tries.
    """
    from fishsim.analysis.solve import goal_of

    chosen, request = Backend(backend, jobs, scheduler), _request(config, overrides, seed)
    goal = goal_of(request, for_, until, maximize, minimize)
    folder = run_search(request, goal, out, chosen, force=force, report=report)
    raise_if_unsound(folder, strict)
    return Results(folder)


def _request(
    config: ConfigSource, overrides: Mapping[str, Any] | None, seed: int | None, vary: Mapping[str, Any] | None = None
) -> Request:
    import_module("scipy.linalg")  # SciPy has a BLAS of its own, whose threads can be limited only once it is loaded
    changes = dict(by_dotted_key("overrides", overrides))
    if seed is not None:
        changes["seed"] = seed
    return gather(config, changes, vary)


def load(folder: str | Path) -> Results:
    """The results of an earlier run, made by this release or any earlier one.

    Args:
        folder: The run folder.
    """
    return Results(RunFolder.existing(folder))
