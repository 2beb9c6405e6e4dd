"""What a search found, in sentences and tables."""

import math
from collections.abc import Iterator

import pandas as pd

from fishsim.analysis.finding import amount, in_sentence
from fishsim.analysis.goal import Goal
from fishsim.analysis.methods.search import Search, Solution
from fishsim.analysis.outcomes import failed_cells
from fishsim.core.experiment import Summary, View
from fishsim.core.wording import count, listing, number


def summary_of(goal: Goal, search: Search, solution: Solution, cells: pd.DataFrame) -> Summary:
    span = goal.span
    tries = pd.DataFrame(
        [(cell, value, *outcome) for cell, (value, outcome) in enumerate(search.tried.items())],
        columns=["tried_cell", "value", "outcome", "outcome_se"],
    ).sort_values("value")
    solved = tries[tries["value"].isin(solution.values)].drop(columns="tried_cell")
    tables = {"solution": solved.assign(key=span.key, value_se=solution.error), "solution_tries": tries}
    views = [View("The solution", "solution", ["key", "value", "outcome"])] if solution.values else []
    ends = f"from {number(span.low)} to {number(span.high)}"
    return Summary(
        _answer(goal, search, solution),
        tables,
        [*views, View("Every value tried", "solution_tries", ["value", "outcome"])],
        warnings=list(_warnings(goal, search, solution, cells)),
        options=f"{count(len(tries), 'value')} of {span.key} {ends}, with shared random numbers.",
        certainty=_certainty(solution),
        limit="Every other input is held at its value in the config." if solution.values else "",
    )


def _answer(goal: Goal, search: Search, solution: Solution) -> str:
    span, subject = goal.span, goal.meaning
    # Enough digits to tell the two sides of a step apart, or to show the first two of the error.
    scale = abs(solution.values[-1] - solution.values[0]) if solution.ending == "step" else solution.error / 10
    size = max(map(abs, solution.values), default=0)
    digits = min(10, max(2, math.ceil(math.log10(size / scale)) + 1)) if size and scale > 0 else 4

    def key_at(value: float) -> str:
        return f"{number(value, 15 if span.whole else digits)} {span.unit}".strip()

    def outcome_at(value: float) -> str:
        return amount(search.at(value), goal.outcome.column.unit)

    ends = f"It is {outcome_at(span.low)} at {number(span.low)} and {outcome_at(span.high)} at {number(span.high)}."
    if goal.target is None:
        most = "greatest" if goal.sign > 0 else "least"
        if solution.ending == "flat":
            return f"No solution: {in_sentence(subject)} is {outcome_at(span.low)} at every {span.key} that was tried."
        (value,) = solution.values
        where = ", at the end of the range" if solution.ending == "end" else ""
        return f"{subject} is {most} when {span.key} is {key_at(value)}{where}. It is then {outcome_at(value)}."
    target = amount(goal.target, goal.outcome.column.unit, 8)
    if solution.ending == "no_crossing":
        return f"No solution: {in_sentence(subject)} does not cross {target} in this range of {span.key}. {ends}"
    if solution.ending == "step":
        left, right = solution.values
        return (
            f"{subject} steps past {target} between {span.key} of {key_at(left)} and {key_at(right)}. "
            f"It goes there from {outcome_at(left)} to {outcome_at(right)}."
        )
    return f"{subject} is {target} when {span.key} is {key_at(solution.values[0])}. {ends}"


def _certainty(solution: Solution) -> str:
    if solution.ending == "no_crossing":
        return "A narrow crossing could lie between the values tried."
    if not solution.error > 0:
        return ""
    error = number(solution.error, 2)
    if solution.ending == "peak":
        return f"Within ± {error} of that value, the outcome changes by less than its Monte Carlo error."
    return f"That value has a Monte Carlo error of ± {error}."


def _warnings(goal: Goal, search: Search, solution: Solution, cells: pd.DataFrame) -> Iterator[str]:
    if (doubtful := cells.loc[failed_cells(cells), "cell"]).size:
        yield f"The model did not converge in cell {listing(doubtful)}, so the search may have been misled."
    if solution.ending == "end":
        yield "The best value is an end of the range, so a better one may lie beyond it."
    if goal.target is None or not solution.values:
        return
    hits = [value for value in search.tried if search.at(value) == goal.target]
    others = [pair for pair in search.brackets(goal.target) if abs(pair[1] - solution.values[0]) > search.width / 10]
    others = [pair for pair in others if not pair[0] <= solution.values[0] <= pair[1]]
    if hits[1:]:
        yield f"The outcome meets the target at several values, from {number(min(hits))} to {number(max(hits))}."
    elif others and len(search.brackets(goal.target)) > 1:
        low, high = others[-1]
        yield f"The outcome also crosses the target between {number(low)} and {number(high)}: search there for that."
