"""`fishsim solve`: tries one value of a key after another, each as a run, and gathers them in one folder."""

import math
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from fishsim.analysis.goal import Goal, Selector, Span, finite_number
from fishsim.analysis.methods.search import Search, Solution
from fishsim.analysis.outputs import solve_outputs
from fishsim.analysis.ranges import path_of
from fishsim.analysis.sensitivity import one_cell_needed
from fishsim.analysis.solve_finding import summary_of
from fishsim.core.columns import Output
from fishsim.core.errors import InputError, Problem, RunError, refuse
from fishsim.core.experiment import Frames, Summary
from fishsim.core.wording import number
from fishsim.runner.configs.request import Request
from fishsim.runner.configs.tree import Change, overlap
from fishsim.runner.configs.yaml_text import KeyPath
from fishsim.runner.plan.design import CellLabel, Design
from fishsim.runner.plan.frozen import Frozen
from fishsim.runner.plan.study import Study
from fishsim.runner.store.folder import RunFolder
from fishsim.runner.store.manifest import read_manifest
from fishsim.runner.store.opening import folder_for
from fishsim.runner.store.results import Results

RunStudy = Callable[[Study, Path, list[Path]], RunFolder]
"""Runs a study in a folder, with the cells that these other folders can supply."""


def goal_of(request: Request, span: Any, until: str | None, maximize: str | None, minimize: str | None) -> Goal:
    """Raises InputError with all that is wrong, before any computing."""
    base, problems = Study(request), []
    asked = {"--until": until, "--maximize": maximize, "--minimize": minimize}
    asked = {flag: text for flag, text in asked.items() if text is not None}
    if len(asked) != 1:
        raise InputError("give one of --until OUTCOME=TARGET, --maximize OUTCOME and --minimize OUTCOME")
    ((flag, text),) = asked.items()

    @contextmanager
    def checking(place: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            problems.append(Problem(str(error), place=place))

    with checking("--for"):
        searched = Span(span, base.config(0))
        if any(overlap(searched.path, path) for path in base.grid.varied_paths()):
            raise InputError(f"{searched.key} is swept too; a key is searched or swept, so remove it from the sweep")
        if any(overlap(searched.path, path_of(key)) for key in base.unused_keys):
            raise InputError(f"this config does not use {searched.key}, so no value of it can change the outcome")
    if base.is_sweep and not problems:
        problems.append(one_cell_needed(base, "solve"))
    with checking(flag):
        text, target = str(text), None
        if flag == "--until":
            text, equals, wanted = text.rpartition("=")
            if not equals or "]" in wanted:
                raise InputError("it takes OUTCOME=TARGET, such as 'closures.profit_change[closure_week=29]=0'")
            target = finite_number(wanted)
        outcome = Selector.parse(text, base.experiment)
    refuse(problems)
    return Goal(searched, outcome, target, -1 if minimize else 1)


@dataclass
class Tries(Design):
    """Values of the searched key. With a solution, these are all that were tried."""

    goal: Goal
    base: Study
    values: Sequence[float]
    search: Search | None = None
    solution: Solution | None = None
    start: str = ""
    """The fingerprint of the two ends, by which the same search knows its folder."""

    def __post_init__(self) -> None:
        self.size = len(self.values)
        self.values = [int(value) if self.goal.span.whole else float(value) for value in self.values]

    @property
    def labels(self) -> Sequence[CellLabel]:
        return [CellLabel(self.goal.span.key, pa.array(self.values))]

    def changes(self, cell: int) -> Sequence[Change]:
        return [Change(self.goal.span.path, self.values[cell], "--for")]

    def varied_paths(self) -> set[KeyPath]:
        return {self.goal.span.path}

    def record(self) -> dict[str, Any]:
        solved = bool(self.solution and self.solution.values)
        return self.goal.record() | {"tried": self.values, "start": self.start, "solved": solved}

    def outputs(self) -> Mapping[str, Output]:
        return solve_outputs(self.base.experiment, self.goal.span.unit, self.goal.outcome.column)

    def conclude(self, summaries: Frames) -> Summary:
        if not (self.search and self.solution):
            return Summary("One try of a search.")
        return summary_of(self.goal, self.search, self.solution, summaries["cells"])


class Solver:
    """Each try is saved as it ends, in a folder of its own, so that a stopped search goes on from there."""

    def __init__(self, request: Request, goal: Goal, out: str | Path | None, force: bool) -> None:
        self.request, self.goal, self.base = request, goal, Study(request)
        ends = Frozen(self.study([goal.span.low, goal.span.high]))
        self.start, self.path = ends.fingerprint, folder_for(ends, out)
        self.scratch = self.path / f".tries-{self.start}"
        self.folders: list[Path] = []
        earlier = read_manifest(self.path)
        self.is_repeat = bool(earlier and earlier.design.get("start") == self.start)
        if earlier and not (self.is_repeat or force):
            raise InputError(f"{self.path} holds another run. Choose another --out, or replace that run with --force")

    def study(self, values: Sequence[float], *ending: Any) -> Study:
        return Study(self.request, Tries(self.goal, self.base, values, *ending))

    def search(self, run: RunStudy, tell: Callable[[str], None]) -> Study:
        """The study of every cell that was tried. `folders` then holds them all."""
        goal, span = self.goal, self.goal.span

        def outcome_at(value: float) -> tuple[float, float]:
            path = self.scratch / str(len(self.folders))
            folder = run(self.study([value]), path, [self.path] if self.is_repeat else [])
            self.folders.append(path)
            outcome, error = self._read(folder, f"{span.key}={value:.10g}")
            tell(f"Try {len(self.folders)}: {span.key}={number(value, 6)} gives {number(outcome, 6)}")
            return outcome, error

        search = Search(outcome_at, span.low, span.high, span.whole)
        try:
            solution = search.greatest(goal.sign) if goal.target is None else search.until(goal.target)
        except InputError:
            self.clear()
            raise
        return self.study(list(search.tried), search, solution, self.start)

    def _read(self, folder: RunFolder, setting: str) -> tuple[float, float]:
        if failures := folder.manifest.failures:
            raise RunError(f"The search stopped, because {setting} failed: {failures[0].cause}\nNarrow the range.")
        outcome, error = self.goal.outcome.read(Results(folder).summary, 0)
        if math.isnan(outcome):
            text = self.goal.outcome.text
            raise RunError(f"The search stopped, because {text} has no value at {setting}. Narrow the range.")
        return outcome, error

    def clear(self) -> None:
        """Removes the tries' own folders, and the run folder if it held nothing else."""
        shutil.rmtree(self.scratch, ignore_errors=True)
        with suppress(OSError):
            self.path.rmdir()
