"""The summary tables that sensitivity and solve add to those of their cells."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fishsim.core.columns import Column, Output
from fishsim.core.errors import RunError
from fishsim.core.experiment import Experiment
from fishsim.core.wording import listing

_INPUT = Column("input", "Dotted key of the input", kind="text")
_OUTCOME = Column("outcome", "A headline column, or the value of an option", kind="text")
_CELL = Column("tried_cell", "Number of the cell, from 0", kind="integer", heading="Cell")


def _share(name: str, description: str, heading: str = "") -> Column:
    return Column(name, description, missing=True, decimals=2, heading=heading)


def _number(name: str, description: str, heading: str = "", unit: str = "") -> Column:
    return Column(name, description, unit, missing=True, heading=heading)


def decision_columns(experiment: Experiment[Any]) -> tuple[Column, Column]:
    """How the experiment declares its options, and their value."""
    if (decision := experiment.decision) is None:
        return Column("option", "", kind="text"), Column("value", "")
    declared = {column.name: column for column in experiment.summaries[decision.table].columns}
    return declared[decision.option], declared[decision.value]


def sensitivity_outputs(experiment: Experiment[Any]) -> dict[str, Output]:
    named, value = decision_columns(experiment)
    option = Column("option", "Option of the decision", named.unit, named.kind, missing=True, heading=named.title)
    outputs = {
        "uncertainty": Output(
            "How far each outcome could range",
            _OUTCOME,
            option,
            _number("mean", "Mean over the draws"),
            _number("q05", "One draw in twenty lies below this", "Low (5%)"),
            _number("median", "Half of the draws lie below this"),
            _number("q95", "One draw in twenty lies above this", "High (95%)"),
            _number("sd", "Standard deviation over the draws", "Standard deviation"),
            Column("meaning", "The outcome in words", kind="text", heading="What"),
            Column("unit", "Unit of the outcome", kind="text"),
            Column("draws", "Draws that gave the outcome a value", kind="integer"),
        ),
        "sensitivity": Output(
            "What causes each outcome's spread",
            _OUTCOME,
            option,
            _INPUT,
            _share("first_order", "Share of the variance that the input causes alone", "Share alone"),
            _share("first_order_se", "Its standard error, from the number of draws"),
            _share(
                "total", "Share that it causes alone and with others; only with --method sobol", "Share with others"
            ),
            _share("total_se", "Its standard error"),
            _number("outcome_low", "Mean outcome when this input alone is known: its 5% point", "Moves the mean from"),
            _number("outcome_high", "Its 95% point", "To"),
            Column("direction", "Whether more of the input raises or lowers the outcome", kind="text", missing=True),
        ),
        "choices": Output(
            "The chance that each option is best",
            option,
            _share("probability_best", "Share of the draws in which it is best; ties share", "Chance of being best"),
            _number("expected_value", "Mean over the draws", f"{value.title}, on average", value.unit),
            _number("regret", "Mean shortfall from each draw's best option", "Expected regret", value.unit),
            _share("probability_allowed", "Share of the draws in which it meets the constraint", "Chance allowed"),
        ),
        "information": Output(
            "What it is worth to learn an input before choosing",
            replace(_INPUT, description="Dotted key of the input; `all` is perfect information"),
            _number("value", "Expected gain in the value of the chosen option", "Worth of knowing it", value.unit),
        ),
        "choice_flips": Output(
            "Where one input changes the best option, on average over the others",
            _INPUT,
            Column("where", "The input's values at which another option is best", kind="text"),
            _number("low", "Start of that stretch; empty at the bottom of the range", "From"),
            _number("high", "Its end; empty at the top of the range", "To"),
            option,
            _share("share", "Share of the draws that lie there", "Chance"),
        ),
        "input_ranges": Output(
            "The ranges that were drawn",
            _INPUT,
            Column("range", "How it was drawn", kind="text"),
            Column("unit", "Unit of the draws", kind="text"),
            Column("origin", "published, derived, assumed, or user for the config's own", kind="text"),
            Column("source", "Where the range comes from", kind="text"),
        ),
        "failed_draws": Output(
            "Draws that failed or gave no value, by input",
            _INPUT,
            Column("where", "A third of the input's draws, or one of its values", kind="text"),
            Column("draws", "Draws there", kind="integer"),
            Column("failed", "Those that failed or did not converge", kind="integer"),
            Column("no_value", "Other draws that left an outcome with no value", kind="integer"),
        ),
        "leading_inputs": Output(
            "The main outcome against the inputs that matter most",
            _OUTCOME,
            option,
            _INPUT,
            Column("draw", "Number of the cell, from 0", kind="integer"),
            Column("position", "The input's draw; for a table, its effect in standard deviations"),
            Column("name", "The input's draw, if it is one of several values", kind="text", missing=True),
            Column("value", "The main outcome in that draw"),
            Column("expected", "Its mean over the other inputs"),
            Column("meaning", "What the outcome is, with its unit", kind="text"),
            Column("unit", "Unit of the input", kind="text"),
        ),
    }
    return _unless_taken(outputs, experiment)


def solve_outputs(experiment: Experiment[Any], key_unit: str, outcome: Column) -> dict[str, Output]:
    value = Column("value", "Value of the key", key_unit)
    reached = Column("outcome", "The outcome at that value", outcome.unit, heading=outcome.title)
    error = _number("outcome_se", "Monte Carlo standard error of the outcome", unit=outcome.unit)
    outputs = {
        "solution": Output(
            "The solution; for a stepped outcome, the values either side of it",
            Column("key", "The dotted key that was searched", kind="text"),
            value,
            _number("value_se", "Monte Carlo standard error of the value, from the outcome's", unit=key_unit),
            reached,
            error,
        ),
        "solution_tries": Output("Every value that was tried", _CELL, value, reached, error),
    }
    return _unless_taken(outputs, experiment)


def _unless_taken(outputs: dict[str, Output], experiment: Experiment[Any]) -> dict[str, Output]:
    own: Mapping[str, Output] = experiment.summaries
    if taken := [name for name in outputs if name in own]:
        raise RunError(f"The experiment has a summary called {listing(taken)}, as this command does. Rename that.")
    return outputs
