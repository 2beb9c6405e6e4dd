"""Has a back end compute the parts that a folder lacks, and saves each as it arrives."""

import warnings
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import replace

from fishsim.runner import registry
from fishsim.runner.backends.choice import Backend
from fishsim.runner.backends.work import Failure, Outcome, Workload, package_versions
from fishsim.runner.plan.jobs import job_for
from fishsim.runner.plan.study import Study
from fishsim.runner.store.folder import RunFolder
from fishsim.runner.store.reuse import Reuse
from fishsim.runner.store.schema import stack, stored_form, sweep_columns

_FAILURES_TOLD = 5


class Progress:
    """Hears how a run goes. This one keeps it to itself."""

    def advance(self, done: int, total: int, failed: int) -> None:
        """Counts of tasks: once at the start, and after each part."""

    def tell(self, message: str) -> None:
        """Something that the user should see now."""


def execute(
    study: Study,
    folder: RunFolder,
    parts: Sequence[int],
    to_do: list[int],
    backend: Backend,
    progress: Progress,
    reuse: Reuse | None = None,
) -> list[Failure]:
    """Computes the parts `to_do`, which are among `parts`, and returns the tasks that failed."""
    total = sum(len(study.tasks_of(part)) for part in parts)
    done = total - sum(len(study.tasks_of(part)) for part in to_do)
    progress.advance(done, total, 0)
    failures: list[Failure] = []
    with warnings.catch_warnings(), closing(_outcomes(study, to_do, backend, progress, reuse)) as outcomes:
        warnings.filterwarnings("ignore", module="joblib")  # on stopping early, it advises asking for less work
        for outcome in outcomes:
            if reuse:
                outcome.tables |= reuse.tables_for(outcome.part)
            outcome.failures = [replace(failure, values=study.describe(failure.cell)) for failure in outcome.failures]
            _save(study, folder, outcome)
            done += len(study.tasks_of(outcome.part))
            for failure in outcome.failures:
                failures.append(failure)
                # The end of the run lists them anyway, and gives a lone run's bad input as a plain error.
                is_news = done < total and (study.is_sweep or not failure.bad_input)
                if is_news and len(failures) <= _FAILURES_TOLD:
                    progress.tell(f"Failed, while the rest goes on: {failure}")
            progress.advance(done, total, len(failures))
    return sorted(failures, key=lambda failure: (failure.cell, failure.task))


def _outcomes(
    study: Study, parts: list[int], backend: Backend, progress: Progress, reuse: Reuse | None
) -> Generator[Outcome, None, None]:
    reused = reuse.first_tasks if reuse else {}
    to_compute = []
    for part in parts:
        if all(cell in reused for cell, _ in study.cells_of(part)):
            yield Outcome(part, versions=package_versions())
        else:
            to_compute.append(part)
    if to_compute:
        workload = Workload(
            parts=to_compute,
            job_for=lambda part: job_for(study, part, reused),
            seconds_per_part=study.seconds / study.parts,
            largest_task=study.largest,
            modules=registry.modules_of(study.request.experiment),
            tell=progress.tell,
        )
        yield from backend.compute(workload)


def _save(study: Study, folder: RunFolder, outcome: Outcome) -> None:
    tasks = [(cell, number) for cell, numbers in study.cells_of(outcome.part) for number in numbers]
    tables, rows = {}, {}
    for name, output in study.experiment.results.items():
        pieces = [outcome.tables.get(task, {}).get(name) for task in tasks]
        rows[name] = [0 if piece is None else len(piece) for piece in pieces]
        sweep = sweep_columns(study, [cell for cell, _ in tasks], rows[name])
        tables[name] = stored_form(output, stack(output, [piece for piece in pieces if piece]), sweep=sweep)
    folder.save_part(outcome.part, tables, outcome.failures, rows, outcome.versions)
