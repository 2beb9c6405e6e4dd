"""The cells of `fishsim sensitivity`: draws from the ranges of a config's inputs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import pyarrow as pa

from fishsim.analysis import inputs
from fishsim.analysis.conclusion import Conclusion
from fishsim.analysis.finding import summary_of
from fishsim.analysis.methods.sequence import saltelli_points, sobol_points
from fishsim.analysis.outcomes import numeric_headline
from fishsim.analysis.outputs import decision_columns, sensitivity_outputs
from fishsim.analysis.ranges import Ranges, path_of
from fishsim.core.columns import Output
from fishsim.core.errors import InputError, Problem, refuse
from fishsim.core.experiment import Frames, Summary
from fishsim.core.streams import Streams
from fishsim.core.wording import listing
from fishsim.runner.configs.request import Request
from fishsim.runner.configs.tree import Change, overlap
from fishsim.runner.configs.yaml_text import KeyPath
from fishsim.runner.plan.design import CellLabel, Design
from fishsim.runner.plan.study import Study

METHODS = ("regression", "sobol")
LEAST_DRAWS, MOST_CELLS = 4, 1_000_000


def sensitivity_study(request: Request, draws: int | None = None, method: str = METHODS[0]) -> Study:
    """Checks the ranges and every drawn cell. Raises InputError with all that is wrong."""
    return Study(request, Draws(Study(request), draws, method))


class Draws(Design):
    parts_wanted = 32  # a part of many label columns costs more to save than a cheap draw does to compute

    def __init__(self, base: Study, draws: int | None, method: str) -> None:
        self.experiment, self.method, config = base.experiment, method, base.config(0)
        self.draws = self.experiment.sensitivity_draws if draws is None else draws
        self.ranges = Ranges(base.request, config, dict(self.experiment.sensitivity_settings))
        self.inputs: list[inputs.Input] = []
        problems = [*self._option_problems(), *self._sweep_problems(base), *self.ranges.problems]
        for key, spread in self.ranges.drawn.items():
            try:
                self.inputs.append(inputs.input_for(key, spread, config))
            except InputError as error:
                problems.append(self.ranges.problem(key, str(error)))
        refuse(problems)
        self._check_has_work(base.request)
        self.unused = [
            one.key for one in self.inputs if any(overlap(one.path, path_of(key)) for key in base.unused_keys)
        ]

        self.size = self.draws * (len(self.inputs) + 2 if method == "sobol" else 1)
        if self.size > MOST_CELLS:
            raise InputError(f"these draws make {self.size:,} cells, and the limit is {MOST_CELLS:,}; ask for fewer")
        points = saltelli_points if method == "sobol" else sobol_points
        quantiles = points([one.width for one in self.inputs], self.draws, Streams(config.seed))
        for one, own in zip(self.inputs, quantiles, strict=True):
            one.draw(own)

    def _option_problems(self) -> Iterator[Problem]:
        if self.method not in METHODS:
            yield Problem(f"found '{self.method}', but it must be {' or '.join(METHODS)}", "--method")
        if not isinstance(self.draws, int) or self.draws < LEAST_DRAWS:
            message = f"found {self.draws!r}, but it must be a whole number of at least {LEAST_DRAWS}, such as 256"
            yield Problem(message, "--draws")

    def _sweep_problems(self, base: Study) -> Iterator[Problem]:
        swept = base.grid.varied_paths()
        ranged = [key for key, written in self.ranges.given.items() if written is not None]
        if clashes := [key for key in ranged if any(overlap(path_of(key), path) for path in swept)]:
            for key in clashes:
                yield self.ranges.problem(key, "is swept too; a key has a range or is swept, so remove one")
        elif base.is_sweep:
            yield one_cell_needed(base, "sensitivity", "; or draw it, as in 'uncertain: {KEY: {values: [...]}}'")

    def _check_has_work(self, request: Request) -> None:
        if not self.inputs:
            why = f" ({listing(self.ranges.held)} lost theirs when they were set)" if self.ranges.held else ""
            example = "'uncertain: {KEY: {low: 0.1, high: 0.3}}'"
            raise InputError(Problem(f"no input has a range{why}; add one, as in {example}", place=request.origin))
        if not (numeric_headline(self.experiment) or self.experiment.decision):
            raise InputError(f"{request.experiment} has no numeric headline column and no decision, so no outcome")

    @cached_property
    def labels(self) -> Sequence[CellLabel]:
        return [CellLabel(one.key, pa.array(values)) for one in self.inputs if (values := one.labels())]

    def changes(self, cell: int) -> Sequence[Change]:
        drawn: inputs.Changes = {}
        for one in self.inputs:
            one.apply(cell, drawn)
        settings = [Change(path_of(key), value) for key, value in self.ranges.settings.items()]
        return [*settings, *(Change(path, value, "a draw from the ranges") for path, value in drawn.items())]

    def varied_paths(self) -> set[KeyPath]:
        return {one.path for one in self.inputs}

    def telling_cells(self) -> Iterator[int]:
        yield from super().telling_cells()
        yield from inputs.telling_cells(self.inputs)

    def frozen_keys(self) -> dict[str, Any]:
        return {"uncertain": self.ranges.given} if self.ranges.given else {}

    def record(self) -> dict[str, Any]:
        # The first draws stand for the sequence, so that shards whose SciPy scrambles it differently are never mixed.
        first = [f"{one.draws[:2].sum():.6g}" for one in self.inputs]
        options = {"command": "sensitivity", "draws": self.draws, "method": self.method}
        options["option"] = decision_columns(self.experiment)[0].title
        return options | {"settings": self.ranges.settings, "first_draws": first}

    def outputs(self) -> Mapping[str, Output]:
        return sensitivity_outputs(self.experiment)

    def conclude(self, summaries: Frames) -> Summary:
        conclusion = Conclusion(self.experiment, self.inputs, summaries, self.method == "sobol")
        summary = summary_of(conclusion, self.ranges)
        unused = [f"This config does not use {key}, so its range changes nothing." for key in self.unused]
        return replace(summary, warnings=[*summary.warnings, *unused])


def one_cell_needed(base: Study, command: str, more: str = "") -> Problem:
    keys = [label.key for label in base.grid.labels]
    remedies = ["leave out the cases with --set cases=null"] if base.grid.cases else []
    remedies += (
        [f"give {listing(axis.key for axis in base.grid.swept)} one value with --set"] if base.grid.swept else []
    )
    message = f"{command} starts from one cell, and this config varies {listing(keys)}; {', and '.join(remedies)}{more}"
    return Problem(message, place=base.request.origin)
