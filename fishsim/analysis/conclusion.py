"""Turns the draws and their outcomes into the tables of `fishsim sensitivity`."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import spearmanr

from fishsim.analysis.inputs import Input, Values
from fishsim.analysis.methods import indices
from fishsim.analysis.methods.decisions import Choice, flips
from fishsim.analysis.methods.effects import Regression
from fishsim.analysis.outcomes import Outcome, failed_cells, headline_outcomes, option_outcomes
from fishsim.core.experiment import Experiment, Frames
from fishsim.core.wording import compact, number

Row = dict[str, Any]

LEAST_USABLE = 4
_LEADING = 4
_ONE_DIRECTION = 0.8
_ALL_BUT_FIXED = 0.05


class Conclusion:
    """Each table is a list of rows. An outcome's rows rest on the draws that gave it a value."""

    def __init__(self, experiment: Experiment[Any], inputs: Sequence[Input], summaries: Frames, sobol: bool) -> None:
        self.experiment, self.inputs, self.sobol = experiment, inputs, sobol
        self.cells = summaries["cells"]
        self.failed = failed_cells(self.cells)
        # In Saltelli's design, only the first and last cell of each base point are independent draws.
        places = np.arange(len(self.cells)) % (len(inputs) + 2)
        self.independent = np.isin(places, (0, len(inputs) + 1)) if sobol else np.ones(len(places), bool)

        options = option_outcomes(experiment, summaries)
        self.outcomes = [*headline_outcomes(experiment, self.cells), *options]
        self.options = [one for one in options if self.usable(one).sum() >= LEAST_USABLE]
        self.no_value = np.zeros(len(self.cells), bool)
        for outcome in self.outcomes:
            if self.usable(outcome).any():  # an outcome that this config never has is no fault of a draw
                self.no_value |= np.isnan(outcome.values) & ~self.failed

        self.tables: dict[str, list[Row]] = defaultdict(list)
        self.choice: Choice | None = None
        self.main = self._choose() or self._first_that_varies()
        """The outcome that the finding and the figures are about."""
        self.tables["uncertainty"] = [self._interval(outcome) for outcome in self.outcomes]
        self._apportion()
        if self.failed.any() or self.no_value.any():
            self.tables["failed_draws"] = [row for one in inputs for row in self._failures_by(one)]

    def usable(self, outcome: Outcome) -> np.ndarray:
        return self.independent & ~np.isnan(outcome.values)

    def _first_that_varies(self) -> Outcome | None:
        """An amount says more than a count or a week, and one that is often missing says least."""
        known = [one for one in self.outcomes if self.usable(one).sum() >= LEAST_USABLE]

        def faults(one: Outcome) -> tuple[bool, ...]:
            values = one.values[self.usable(one)]
            return not indices.varies(values), len(values) < self.independent.sum() / 2, one.column.kind != "number"

        return min(known, key=faults, default=None)

    def _interval(self, outcome: Outcome) -> Row:
        values = outcome.values[self.usable(outcome)]
        row = outcome.names | {"meaning": outcome.column.title, "unit": outcome.column.unit, "draws": len(values)}
        if len(values) > 1:
            row |= dict(zip(("q05", "median", "q95"), np.quantile(values, [0.05, 0.5, 0.95]), strict=True))
            row |= {"mean": values.mean(), "sd": values.std(ddof=1)}
        return row

    def _choose(self) -> Outcome | None:
        """Ranks the options, and returns the one that most threatens the best, as a difference from it."""
        decision, options = self.experiment.decision, self.options
        rows = np.all([self.usable(one) for one in options], axis=0)
        if decision is None or len(options) < 2 or rows.sum() < LEAST_USABLE:
            return None
        values = np.column_stack([one.values[rows] for one in options])
        allowed = np.column_stack([one.allowed[rows] for one in options if one.allowed is not None] or [[]])
        self.choice = choice = Choice(-values if decision.less_is_better else values, allowed if allowed.size else None)
        for place, one in enumerate(options):
            row = {"option": one.option, "probability_best": choice.probability_best[place]}
            row |= {"expected_value": values[:, place].mean(), "regret": choice.regret[place]}
            row |= {"probability_allowed": choice.allowed[:, place].mean()} if decision.allowed else {}
            self.tables["choices"].append(row)

        advantages = choice.advantages([one.draws[rows] for one in self.inputs])
        worth = choice.information(advantages)
        self.tables["information"] = [{"input": "all", "value": choice.perfect_information}]
        for place in np.argsort(-worth, kind="stable"):
            one = self.inputs[place]
            self.tables["information"].append({"input": one.key, "value": worth[place]})
            self.tables["choice_flips"] += self._flips(one, one.draws[rows], advantages[place])

        # The rival is the option that gains most over the best in the draws that it wins; or else the closest.
        gains = choice.payoffs - choice.payoffs[:, [choice.best]]
        others = [place for place in range(len(options)) if gains[:, place].any()]
        if not others:
            return None
        best = options[choice.best]
        rival = options[max(others, key=lambda place: (gains[:, place].clip(0).mean(), gains[:, place].mean()))]
        if not np.nan_to_num(best.values).any():  # the values are differences from the best already
            return rival
        difference = rival.less(best)
        low, high = np.quantile(difference.values[rows], [0.05, 0.95])
        if decision.allowed and high - low < _ALL_BUT_FIXED * abs(high):
            return None  # the choice turns on the constraint alone, so a headline says more
        self.outcomes.append(difference)
        return difference

    def _flips(self, one: Input, draws: np.ndarray, advantages: np.ndarray) -> Iterator[Row]:
        if draws.ndim == 1 and not isinstance(one, Values):
            for flip in flips(draws, advantages):
                decimals = 2 - math.floor(math.log10(np.ptp(draws)))  # the fit is no finer than this
                low, high = (end and round(end, decimals) for end in (flip.low, flip.high))
                where = _stretch(low, high, one.whole)
                yield vars(flip) | {"input": one.key, "where": where, "option": self.options[flip.option].option}
        elif isinstance(one, Values):
            for code in np.unique(draws):
                gains = advantages[draws == code].mean(axis=0)
                if gains.max() > 1e-9 * np.abs(gains).max():
                    row = {"input": one.key, "where": f"at {one.names[code]}", "share": np.mean(draws == code)}
                    yield row | {"option": self.options[gains.argmax()].option}

    def _apportion(self) -> None:
        """Outcomes that have values in the same draws share one regression."""
        groups: dict[bytes, list[Outcome]] = defaultdict(list)
        for outcome in self.outcomes:
            if self.usable(outcome).sum() >= LEAST_USABLE:
                groups[np.isnan(outcome.values).tobytes()].append(outcome)
        for group in groups.values():
            rows = self.usable(group[0])
            draws, values = [one.draws[rows] for one in self.inputs], np.column_stack([one.values for one in group])
            shares = self._saltelli(values) if self.sobol else {"first_order": indices.first_order(draws, values[rows])}
            expected = Regression(draws).effects(values[rows]).curves + values[rows].mean(axis=0)
            for column, outcome in enumerate(group):
                found = []
                for place, one in enumerate(self.inputs):
                    row = outcome.names | {"input": one.key} | _swing(draws[place], expected[place, :, column])
                    for name, share in shares.items():
                        row |= {name: share.value[place, column], f"{name}_se": share.error[place, column]}
                    found.append(row)
                order = np.argsort([-np.nan_to_num(row.get("first_order", 0)) for row in found], kind="stable")
                self.tables["sensitivity"] += [found[place] for place in order]
                if outcome is self.main:
                    for place in order[:_LEADING]:
                        self._keep_for_figure(self.inputs[place], outcome, expected[place, :, column])

    def _saltelli(self, values: np.ndarray) -> dict[str, indices.Estimate]:
        """A base point serves only if all its cells have a value."""
        points = values.reshape(-1, len(self.inputs) + 2, values.shape[1])
        points = points[~np.isnan(points).any(axis=(1, 2))]
        if len(points) < LEAST_USABLE:
            return {}
        return dict(zip(("first_order", "total"), indices.saltelli(points), strict=True))

    def _keep_for_figure(self, one: Input, outcome: Outcome, expected: np.ndarray) -> None:
        cells = np.flatnonzero(self.usable(outcome))
        is_table = one.draws.ndim == 2
        positions = (expected - expected.mean()) / (expected.std() or 1) if is_table else one.draws[cells]
        unit = "its effect, in standard deviations" if is_table else one.unit
        for cell, position, mean in zip(cells, positions, expected, strict=True):
            row = outcome.names | {"input": one.key, "draw": cell, "position": position, "value": outcome.values[cell]}
            row |= {"name": str(one.names[position])} if isinstance(one, Values) else {}
            self.tables["leading_inputs"].append(row | {"expected": mean, "unit": unit})

    def _failures_by(self, one: Input) -> Iterator[Row]:
        if one.draws.ndim == 2:
            parts = {"all draws": np.ones(len(one.draws), bool)}
        elif isinstance(one, Values):
            parts = {f"at {one.names[code]}": one.draws == code for code in np.unique(one.draws)}
        else:
            thirds = pd.qcut(one.draws, 3, labels=False, duplicates="drop")
            masks = [thirds == third for third in np.unique(thirds[~np.isnan(thirds)])]
            parts = {_stretch(one.draws[mask].min(), one.draws[mask].max()): mask for mask in masks}
        for where, mask in parts.items():
            counts = {"draws": mask.sum(), "failed": self.failed[mask].sum(), "no_value": self.no_value[mask].sum()}
            yield {"input": one.key, "where": where} | counts


def _swing(draws: np.ndarray, expected: np.ndarray) -> Row:
    low, high = np.quantile(expected, [0.05, 0.95])
    row: Row = {"outcome_low": low, "outcome_high": high}
    if draws.ndim == 1 and draws.dtype.kind == "f" and indices.varies(np.array([low, high])):
        agreement = spearmanr(draws, expected).statistic
        if abs(agreement) > _ONE_DIRECTION:
            row["direction"] = "raises" if agreement > 0 else "lowers"
    return row


def _stretch(low: float | None, high: float | None, whole: bool = False) -> str:
    """In words. One end may be open."""
    if whole:
        low, high = low and math.ceil(low), high and math.floor(high)
    start, end = (number(value or 0, 12) if whole else compact(value or 0) for value in (low, high))
    if high is None:
        return f"at least {start}" if whole else f"above {start}"
    if low is None:
        return f"at most {end}" if whole else f"below {end}"
    return f"at {start}" if low == high else f"from {start} to {end}"
