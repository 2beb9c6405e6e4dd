"""`fishsim.run` and `fishsim.load`."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

from fishsim.runner.backends.choice import Backend
from fishsim.runner.configs.layers import ConfigSource
from fishsim.runner.configs.request import by_dotted_key
from fishsim.runner.plan.study import prepare
from fishsim.runner.store.folder import RunFolder
from fishsim.runner.store.results import Results
from fishsim.workflow import raise_if_unsound, run_study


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
    import_module("scipy.linalg")  # SciPy has a BLAS of its own, whose threads can be limited only once it is loaded
    chosen = Backend(backend, jobs, scheduler)
    changes = dict(by_dotted_key("overrides", overrides))
    if seed is not None:
        changes["seed"] = seed
    folder = run_study(prepare(config, changes, vary), out, chosen, force=force, report=report, reuse=reuse)
    raise_if_unsound(folder, strict)
    return Results(folder)


def load(folder: str | Path) -> Results:
    """The results of an earlier run, made by this release or any earlier one.

    Args:
        folder: The run folder.
    """
    return Results(RunFolder.existing(folder))
