"""Reads the outcomes of every draw from the summaries of the cells."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from fishsim.analysis.outputs import decision_columns
from fishsim.core.columns import Column
from fishsim.core.errors import RunError
from fishsim.core.experiment import Decision, Experiment, Frames


@dataclass(frozen=True)
class Outcome:
    column: Column
    option: Any
    """None for a headline column."""
    values: np.ndarray
    """One for each cell: NaN where it failed or gave none."""
    errors: np.ndarray
    """Their Monte Carlo errors, or NaN."""
    allowed: np.ndarray | None = None

    @property
    def names(self) -> dict[str, Any]:
        return {"outcome": self.column.name, "option": self.option}

    def less(self, other: "Outcome") -> "Outcome":
        """The difference between two options. Their errors are shared in part, so it has none of its own."""
        column = replace(self.column, name=f"{self.column.name}_difference", heading=self.column.title)
        return Outcome(column, self.option, self.values - other.values, np.full(len(self.values), np.nan))


def numeric_headline(experiment: Experiment[Any]) -> list[Column]:
    errors = {f"{column.name}_se" for column in experiment.headline}
    return [one for one in experiment.headline if one.kind in ("number", "integer") and one.name not in errors]


def failed_cells(cells: pd.DataFrame) -> np.ndarray:
    """A fit that did not converge has numbers, but they cannot be trusted."""
    return np.asarray((cells["status"] != "complete") | cells["converged"].isin([False]))


def headline_outcomes(experiment: Experiment[Any], cells: pd.DataFrame) -> list[Outcome]:
    failed = failed_cells(cells)

    def read(name: str) -> np.ndarray:
        return np.where(failed, np.nan, cells[name].to_numpy(float, na_value=np.nan) if name in cells else np.nan)

    return [Outcome(one, None, read(one.name), read(f"{one.name}_se")) for one in numeric_headline(experiment)]


def option_outcomes(experiment: Experiment[Any], summaries: Frames) -> list[Outcome]:
    """The value of each option, in the order in which the experiment lists them."""
    decision = experiment.decision
    if decision is None or decision.table not in summaries:
        return []
    failed = failed_cells(summaries["cells"])
    rows = _rows_of(decision, summaries[decision.table])
    outcomes = []
    for option, own in rows[~failed[rows["cell"]]].groupby(decision.option, sort=False):
        own = own.set_index("cell").reindex(range(len(failed)))
        values, errors = (
            own[name].to_numpy(float, na_value=np.nan) if name in own else np.full(len(own), np.nan)
            for name in (decision.value, f"{decision.value}_se")
        )
        allowed = own[decision.allowed].isin([True]).to_numpy() if decision.allowed else None
        outcomes.append(Outcome(decision_columns(experiment)[1], option, values, errors, allowed))
    return outcomes


def _rows_of(decision: Decision, table: pd.DataFrame) -> pd.DataFrame:
    for name, wanted in decision.where.items():
        table = table[table[name].isin(wanted if isinstance(wanted, list | tuple | set) else [wanted])]
    if table.duplicated(["cell", decision.option]).any():
        raise RunError(
            f"The draws are saved, but the table '{decision.table}' has several rows for one {decision.option}, so "
            "its options cannot be ranked. The experiment's Decision needs a `where`."
        )
    return table
