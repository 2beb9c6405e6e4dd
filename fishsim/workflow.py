"""The steps of a run, in order, for the command line and for Python alike."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from fishsim.analysis.goal import Goal
from fishsim.core.errors import InputError, RunError
from fishsim.core.wording import count, listing
from fishsim.runner import contract
from fishsim.runner.backends import slurm
from fishsim.runner.backends.choice import Backend
from fishsim.runner.backends.shards import Shard
from fishsim.runner.backends.work import Failure
from fishsim.runner.configs.request import Request, gather
from fishsim.runner.execute import Progress, execute
from fishsim.runner.plan.frozen import Frozen
from fishsim.runner.plan.study import Study
from fishsim.runner.store.folder import RunFolder
from fishsim.runner.store.opening import folder_for, open_existing, open_folder
from fishsim.runner.store.results import check_has_summary
from fishsim.runner.store.reuse import Reuse, ReuseMany
from fishsim.runner.store.shard_records import check_all_in, record_shard
from fishsim.runner.summaries.sweep_finding import describe_unconverged
from fishsim.runner.summaries.whole_run import summarize

_FAILURES_LISTED = 10
_SILENT = Progress()

FolderName = str | Path | None


@contextmanager
def _saving() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        where = f" ({error.filename})" if error.filename else ""
        raise RunError(
            f"Cannot save the run: {error.strerror or error}{where}. Finished work is kept: mend that, and run the "
            "same command again."
        ) from error


def _plan(study: Study, out: FolderName, reuse: FolderName | list[Path]) -> tuple[Frozen, Path, Reuse | None]:
    if study.is_sweep and (faults := list(contract.sweep_faults(study.experiment))):
        raise RunError(f"The experiment '{study.request.experiment}' cannot be swept: {listing(faults)}. Rename that.")
    frozen = Frozen(study)
    path = folder_for(frozen, out)
    if isinstance(reuse, list):
        return frozen, path, ReuseMany(frozen, reuse) if reuse else None
    return frozen, path, None if reuse is None else Reuse(frozen, reuse, path)


def run_study(
    study: Study,
    out: FolderName,
    backend: Backend,
    *,
    force: bool = False,
    report: bool = True,
    reuse: FolderName | list[Path] = None,
    progress: Progress = _SILENT,
) -> RunFolder:
    """Computes what is missing, summarizes and reports. Failed tasks are recorded: see `raise_if_unsound`."""
    backend.check_fits(study.largest)
    frozen, path, earlier = _plan(study, out, reuse)
    with _saving(), open_folder(frozen, path, force) as folder:
        parts = range(study.parts)
        to_do = folder.unfinished(parts)
        if to_do or not folder.is_summarized():
            folder.update(status="running", summary_files={})
            folder.remove_summary()
            if earlier:
                progress.tell(str(earlier))
                folder.update(reused_cells=len(earlier.first_tasks))
            try:
                start = time.perf_counter()
                execute(study, folder, parts, to_do, backend, progress, earlier)
                summarize(study, folder, {"compute_seconds": round(time.perf_counter() - start, 3)}, backend.jobs)
            except BaseException:
                with suppress(OSError):
                    folder.update(status="interrupted")
                raise
        else:
            progress.advance(study.tasks, study.tasks, 0)
        if report:
            _report_if_absent(folder)
    return folder


def run_search(
    request: Request,
    goal: Goal,
    out: FolderName,
    backend: Backend,
    *,
    force: bool = False,
    report: bool = True,
    progress: Progress = _SILENT,
) -> RunFolder:
    """Tries values until the goal is met, and then gathers every try in one run folder."""
    from fishsim.analysis.solve import Solver

    def run_try(study: Study, path: Path, earlier: list[Path]) -> RunFolder:
        return run_study(study, path, backend, report=False, reuse=earlier)

    solver = Solver(request, goal, out, force)
    study = solver.search(run_try, progress.tell)
    folder = run_study(study, solver.path, backend, force=force, report=report, reuse=solver.folders)
    solver.clear()
    return folder


def run_shard(
    study: Study,
    out: FolderName,
    backend: Backend,
    shard: Shard,
    *,
    force: bool,
    reuse: FolderName = None,
    progress: Progress = _SILENT,
) -> RunFolder:
    backend.check_fits(study.largest)
    frozen, path, earlier = _plan(study, out, reuse)
    with _saving(), open_folder(frozen, path, force, shard.name) as folder:
        record_shard(folder, shard)
        if earlier:
            progress.tell(str(earlier))
        parts = shard.parts(study.parts)
        failures = execute(study, folder, parts, folder.unfinished(parts), backend, progress, earlier)
    _raise_failures(failures)
    return folder


def submit_to_slurm(
    study: Study,
    out: FolderName,
    shards: int,
    resources: slurm.Resources,
    *,
    force: bool,
    report: bool,
    reuse: FolderName = None,
    strict: bool = False,
    command: Sequence[str] = ("run",),
) -> str:
    """Returns what to tell the user. The jobs read the frozen config, so the original may be edited meanwhile.

    `command` is what each shard runs, without its config, --out and --shard.
    """
    slurm.check_usable(shards)
    frozen, path, earlier = _plan(study, out, reuse)
    # Held like a shard, so that the first jobs can start before this returns.
    with _saving(), open_folder(frozen, path, force, "slurm") as folder:
        submitter = slurm.Submitter(path.absolute(), frozen.fingerprint, resources)
        if waiting := submitter.queued_jobs():
            return f"Jobs {', '.join(waiting)} for {path} are still in the queue. Nothing was submitted."
        to_do = set(folder.unfinished(range(study.parts)))
        if not to_do and folder.is_summarized() and (folder.has_report() or not report):
            return f"The run in {path} is complete. Nothing was submitted."
        missing = []
        for shard in (Shard(index, shards) for index in range(shards)):
            if to_do.isdisjoint(shard.parts(study.parts)):
                record_shard(folder, shard)  # nothing is left for it to do, so it needs no job
            else:
                missing.append(shard.index)
        submitted, array = [], None
        if missing:
            arguments = [*command, "config.yaml", "--out", str(submitter.folder)]
            arguments += ["--reuse", str(earlier.folder.path.absolute())] if earlier else []
            array = submitter.submit_shards(arguments, missing, shards)
            submitted.append(f"job {array} for {count(len(missing), 'shard')} of {shards}")
    arguments = ["merge", str(submitter.folder)]
    arguments += [] if report else ["--no-report"]
    arguments += ["--strict"] if strict else []
    purpose = "to write the report" if not to_do and folder.is_summarized() else "to merge"
    submitted.append(f"job {submitter.submit_merge(arguments, array)} {purpose}")
    plan = f"{earlier}\n" if earlier else ""
    return f"{plan}Submitted {', and '.join(submitted)}.\nResults: {path}"


def merge(path: str | Path, report: bool = True) -> RunFolder:
    with _saving(), open_existing(path) as folder:
        check_all_in(folder)
        if not folder.is_summarized():
            study = _study_of(folder)
            if Frozen(study).fingerprint != folder.manifest.fingerprint:
                raise InputError(
                    f"the config, tables or code no longer match the fingerprint of {path}; merge with the fishsim "
                    f"that ran its shards (version {folder.manifest.versions['fishsim']})"
                )
            summarize(study, folder, {})
        if report:
            _report_if_absent(folder)
    return folder


def _study_of(folder: RunFolder) -> Study:
    request, design = gather(folder.path / "config.yaml"), folder.manifest.design
    if design.get("command") == "solve":
        raise InputError(f"{folder.path} holds a search, which has no shards; run `fishsim solve` again to finish it")
    if design:
        from fishsim.analysis.sensitivity import sensitivity_study

        return sensitivity_study(request, design["draws"], design["method"])
    return Study(request)


def rebuild_report(path: str | Path, formats: Sequence[str] = ()) -> RunFolder:
    from fishsim.report.page import write_report

    with _saving(), open_existing(path) as folder:
        check_has_summary(folder)
        write_report(folder, formats)
    return folder


def _report_if_absent(folder: RunFolder) -> None:
    if folder.manifest.summary_files and not folder.has_report():
        from fishsim.report.page import write_report

        write_report(folder)


def raise_if_unsound(folder: RunFolder, strict: bool = False) -> None:
    """Raises for failed tasks and, if `strict`, for cells that did not converge."""
    manifest = folder.manifest
    command = manifest.design.get("command")
    # A sensitivity analysis counts its failed draws in its finding, and stands as long as some gave a value.
    is_analysed = command == "sensitivity" and "summary/uncertainty.parquet" in manifest.summary_files
    if strict or not is_analysed:
        _raise_failures(manifest.failures, f"All are in {folder.path / 'manifest.json'}. ")
    if command and not (is_analysed or manifest.design.get("solved")):
        raise RunError(f"{manifest.answer} The cells are in {folder.path}.")
    if strict and manifest.unconverged_cells:
        doubts = describe_unconverged(manifest.unconverged_cells, manifest.cells)
        what = doubts if manifest.is_sweep else "This run failed to fit or did not converge."
        raise RunError(f"{what} The results are saved; their warnings say what to change.")


def _raise_failures(failures: list[Failure], where: str = "") -> None:
    """A lone run whose input proved unusable is bad input. Anything else is a failed run."""
    if not failures:
        return
    if all(failure.bad_input and not failure.values for failure in failures):
        causes = list(dict.fromkeys(failure.cause for failure in failures))
        raise InputError(*causes[:_FAILURES_LISTED])
    lines = [
        f"{count(len(failures), 'task')} failed:",
        *(f"  {failure}" for failure in failures[:_FAILURES_LISTED]),
        f"{where}The same command tries them again.",
    ]
    error = RunError("\n".join(lines))
    error.add_note(failures[0].traceback)  # shown by --debug
    raise error
