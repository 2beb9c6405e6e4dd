"""What a sensitivity analysis found, in sentences."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fishsim.analysis.conclusion import LEAST_USABLE, Conclusion, Row
from fishsim.analysis.methods.indices import varies
from fishsim.analysis.outcomes import Outcome
from fishsim.analysis.outputs import decision_columns, sensitivity_outputs
from fishsim.analysis.ranges import Ranges
from fishsim.core.experiment import Summary, View
from fishsim.core.wording import compact, count, dollars, listing
from fishsim.runner.configs.yaml_text import dump_inline

_MATTERS = 0.05
_GOOD_ERROR = 0.1
_ROWS_SHOWN = 8


def amount(value: float, unit: str, digits: int = 3) -> str:
    if unit.startswith("$"):
        return dollars(value, digits) + unit[1:]
    return f"{compact(value, digits)} {unit}".strip().replace(" %", "%")


def percent(share: float) -> str:
    """Never 0% or 100% for a share that is neither."""
    return "under 1%" if 0 < share < 0.005 else "over 99%" if 0.995 <= share < 1 else f"{share:.0%}"


def in_sentence(title: str) -> str:
    """A heading loses its capital, unless it starts with a symbol or an abbreviation."""
    word = title.partition(" ")[0]
    return title[0].lower() + title[1:] if len(word) > 2 and word[1:].islower() else title


def summary_of(conclusion: Conclusion, ranges: Ranges) -> Summary:
    teller = _Teller(conclusion, ranges)
    if conclusion.main is None:
        cause = conclusion.cells["finding"][conclusion.failed].head(1).tolist()
        finding = f"INCOMPLETE: fewer than {LEAST_USABLE} of {count(len(conclusion.cells), 'draw')} gave a value."
        return Summary(" ".join([finding, *cause]), teller.tables(["input_ranges", "failed_draws"]))
    return Summary(
        " ".join([*teller.choice(), teller.interval(conclusion.main), teller.causes(conclusion.main)]),
        teller.tables(list(sensitivity_outputs(conclusion.experiment))),
        list(teller.views(conclusion.main)),
        warnings=[*teller.failures(), *teller.doubts(conclusion.main)],
        options=teller.options(),
        certainty=" ".join([*teller.flips(), *teller.left_out(conclusion.main)]),
        limit=" ".join(teller.limits()),
    )


@dataclass
class _Teller:
    found: Conclusion
    ranges: Ranges

    def rows(self, table: str, outcome: Outcome) -> list[Row]:
        return [row for row in self.found.tables[table] if outcome.names.items() <= row.items()]

    def tables(self, names: list[str]) -> dict[str, pd.DataFrame]:
        found, outputs = self.found, sensitivity_outputs(self.found.experiment)
        rows = dict(found.tables, input_ranges=list(self.input_ranges()))
        if found.main:
            meaning = self.with_unit(found.main)
            rows["leading_inputs"] = [row | {"meaning": meaning} for row in rows["leading_inputs"]]
        columns = {name: [column.name for column in outputs[name].columns] for name in names if rows.get(name)}
        return {name: pd.DataFrame(rows[name], columns=own) for name, own in columns.items()}

    def input_ranges(self) -> Iterator[Row]:
        for one in self.found.inputs:
            is_users = one.key in self.ranges.given and one.spread.origin == "assumed"
            row = {"input": one.key, "range": str(one.spread), "unit": one.unit, "source": one.spread.source}
            yield row | {"origin": "user" if is_users else one.spread.origin}

    def name(self, option: Any) -> str:
        """'closure week 29', or the option's own name."""
        if isinstance(option, str):
            return self.found.experiment.labels.get(option, option)
        return f"{in_sentence(decision_columns(self.found.experiment)[0].title)} {option:g}"

    @property
    def best(self) -> str:
        assert self.found.choice
        return self.name(self.found.options[self.found.choice.best].option)

    def meaning(self, outcome: Outcome) -> str:
        if outcome.option is None:
            return outcome.column.title
        against = f", against {self.best}" if self.found.choice else ""
        return f"{outcome.column.title} for {self.name(outcome.option)}{against}"

    def with_unit(self, outcome: Outcome) -> str:
        return self.meaning(outcome) + (f" ({outcome.column.unit})" if outcome.column.unit else "")

    def options(self) -> str:
        found, settings = self.found, self.ranges.settings
        what = "cells of Saltelli's design over" if found.sobol else "draws of"
        text = f"{len(found.cells):,} {what} {count(len(found.inputs), 'uncertain input')}."
        cheaper = listing(f"{key}={dump_inline(value)}" for key, value in settings.items())
        return f"{text} To save time, each ran with {cheaper}." if settings else text

    def choice(self) -> Iterator[str]:
        if not (choice := self.found.choice):
            return
        stands, allowed = choice.on_top[:, choice.best].mean(), choice.allowed[:, choice.best].mean()
        tied = stands - choice.probability_best[choice.best] > 0.005
        text = f"The best choice on average is {self.best}, and it is best{' or tied' if tied else ''}"
        text += f" in {'every draw' if stands == 1 else f'{percent(stands)} of the draws'}"
        if not choice.allowed.any():
            yield "No option meets the constraint in any draw."
        else:
            yield f"{text}; it breaks the constraint in {percent(1 - allowed)}." if allowed < 1 else f"{text}."

    def interval(self, outcome: Outcome) -> str:
        row, unit = self.rows("uncertainty", outcome)[0], outcome.column.unit
        subject = self.meaning(outcome) + ("," if outcome.option is not None and self.found.choice else "")
        if not varies(outcome.values[self.found.usable(outcome)]):
            return f"{subject} is {amount(row['mean'], unit)} in every draw."
        # Two digits of the spread, which is all that a few hundred draws support.
        step = 10.0 ** np.floor(np.log10((row["q95"] - row["q05"] or row["sd"]) / 20))
        mean, low, high = (amount(round(row[name] / step) * step, unit, 8) for name in ("mean", "q05", "q95"))
        return f"{subject} averages {mean}, and lies between {low} and {high} in 9 draws of 10."

    def causes(self, outcome: Outcome) -> str:
        rows = [row for row in self.rows("sensitivity", outcome) if row.get("first_order", np.nan) >= 0]
        if not rows:
            return "" if self.found.sobol else "No input moves it."
        clear = [row for row in rows if row["first_order"] >= max(_MATTERS, 2 * row["first_order_se"])]
        if not clear:
            return "These draws single out no input as the cause of that spread."
        shares = listing(f"{row['input']} ({min(row['first_order'], 1):.0%})" for row in clear[:3])
        is_most = sum(row["first_order"] for row in clear[:3]) > 0.5
        return f"That spread comes {'mostly' if is_most else 'partly'} from {shares}."

    def flips(self) -> Iterator[str]:
        found = self.found
        if not found.choice or not found.choice.perfect_information:
            return
        inputs = {one.key: one for one in found.inputs}
        told = []
        for row in found.tables["choice_flips"][:3]:
            unit = inputs[row["input"]].unit if "low" in row else ""
            where = re.sub(r"^at (?!least |most )", "", f"{row['where']} {unit}".strip())
            told.append(
                f"to {self.name(row['option'])} if {row['input']} is {where} ({percent(row['share'])} of draws)"
            )
        yield (
            f"Averaging over the other inputs, the choice flips {'; '.join(told)}."
            if told
            else "No one key flips the choice within its range."
        )
        unit = decision_columns(found.experiment)[1].unit
        everything, first = found.tables["information"][:2]
        whole = amount(everything["value"], unit, 2)
        if first["value"] > 0.01 * everything["value"]:
            worth = amount(first["value"], unit, 2)
            yield f"The input most worth learning is {first['input']}: {worth}, of {whole} for knowing them all."
        else:
            yield f"Knowing every input is worth {whole}, but no one input is worth learning alone."

    def left_out(self, outcome: Outcome) -> Iterator[str]:
        found = self.found
        missing = found.failed | np.isnan(outcome.values)
        if found.choice:
            missing = missing | np.isnan([one.values for one in found.options]).any(axis=0)
        if missing.any():
            yield (
                f"{missing.sum():,} of {count(len(missing), 'draw')} failed or gave no value, so these figures hold "
                "only where the model gave one."
            )

    def limits(self) -> Iterator[str]:
        origins = Counter(row["origin"] for row in self.input_ranges())
        assumed = f", {origins['assumed']} of {origins.total()} of which are assumed," if origins["assumed"] else ""
        assumed = ", which are assumed," if origins["assumed"] == origins.total() else assumed
        yield f"This covers only the ranges drawn{assumed} and not the form of the model."
        if sum(one.width for one in self.found.inputs) > 1:
            yield "Draws are independent, since the ranges come with no covariances."
        if self.ranges.held:
            yield f"Held fixed, because you set them or removed their ranges: {listing(self.ranges.held, 30)}."

    def failures(self) -> Iterator[str]:
        found, cells = self.found, count(len(self.found.cells), "draw")
        if found.failed.any():
            first = found.cells[found.failed].iloc[0]
            cause = first["finding"] if first["status"] == "failed" else "it did not converge."
            yield f"{found.failed.sum():,} of {cells} failed{self.commonest('failed')}. Cell {first['cell']}: {cause}"
        if found.no_value.any():
            gaps = [one for one in found.outcomes if np.isnan(one.values[found.no_value]).any()]
            names = listing(dict.fromkeys(one.column.name for one in gaps if found.usable(one).any()), 4)
            yield f"{found.no_value.sum():,} of {cells} gave no value for {names}{self.commonest('no_value')}."
        if unranked := [
            one for one in found.outcomes if one.option is not None and found.usable(one).sum() < LEAST_USABLE
        ]:
            yield f"Left out of the choice for want of values: {listing(self.name(one.option) for one in unranked)}."

    def commonest(self, column: str) -> str:
        rows = self.found.tables["failed_draws"]
        row = max(rows, key=lambda row: row[column] / row["draws"], default=None)
        if row is None or row["draws"] == len(self.found.cells) or all(one[column] == one["draws"] for one in rows):
            return ""
        return f", most often with {row['input']} {row['where']} ({row[column]:,} of {row['draws']:,})"

    def doubts(self, outcome: Outcome) -> Iterator[str]:
        found, usable = self.found, self.found.usable(outcome)
        rows = self.rows("sensitivity", outcome)
        error = max((row["first_order_se"] for row in rows if row.get("first_order_se", np.nan) >= 0), default=0)
        if error > _GOOD_ERROR:
            yield f"The inputs' shares are rough, with errors of up to {min(error, 1):.2f}: ask for more --draws."
        elif not found.sobol and 0 < (alone := sum(row["first_order"] for row in rows)) < 0.7:
            yield f"Inputs acting alone cause only {alone:.0%} of the spread. --method sobol shows which act together."
        errors, spread = outcome.errors[usable], outcome.values[usable].std()
        if not np.isnan(errors).all() and (typical := float(np.nanmedian(errors))) > spread / 3 > 0:
            yield (
                f"Each draw has a Monte Carlo error of about {amount(typical, outcome.column.unit, 2)}. Draws share "
                "their random numbers, so it may shift the whole interval: simulate more in each."
            )

    def views(self, outcome: Outcome) -> Iterator[View]:
        found = self.found
        if found.choice:
            ranked = sorted(found.tables["choices"], key=lambda row: (-row["probability_best"], row["regret"]))
            shown = {row["option"] for row in ranked[:_ROWS_SHOWN]} | {found.options[found.choice.best].option}
            columns = ["option", "probability_best", "expected_value", "regret"]
            columns += ["probability_allowed"] if "probability_allowed" in ranked[0] else []
            title = "The options" if len(shown) == len(ranked) else "The options that are most often best"
            yield View(title, "choices", columns, {"option": sorted(shown)})
        where = {name: value for name, value in outcome.names.items() if value is not None}
        columns = ["input", "first_order", *(["total"] if found.sobol else []), "outcome_low", "outcome_high"]
        where["input"] = [row["input"] for row in self.rows("sensitivity", outcome)[:_ROWS_SHOWN]]
        yield View(f"Inputs that matter most to {in_sentence(self.with_unit(outcome))}", "sensitivity", columns, where)
        if headline := [one.column.name for one in found.outcomes if one.option is None and found.usable(one).any()]:
            # The options' value may share its name with a headline column, and then their rows show too.
            with_options = any(one.column.name in headline for one in found.options)
            columns = ["meaning", *(["option"] if with_options else []), "unit", "mean", "q05", "q95"]
            yield View("How far the outcomes could range", "uncertainty", columns, {"outcome": headline})
        if found.failed.any():
            yield View("Draws that failed, by input", "failed_draws", ["input", "where", "draws", "failed", "no_value"])
