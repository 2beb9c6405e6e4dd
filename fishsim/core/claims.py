"""A paper's values, and how ours are judged against them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, Protocol, get_args

import pandas as pd

from fishsim.core.wording import listing, number

Value = float | int | str | bool
Status = Literal["reproduced", "calibrated", "differs", "failed"]
Evidence = Literal["paper", "real_data", "assumed_inputs", "arithmetic", "simulation"]

DRIFT = 0.02
"""How far, relatively, a known gap may move from its recorded value. Runs are seeded: this is for other platforms."""


class Tables(Protocol):
    @property
    def summary(self) -> Mapping[str, pd.DataFrame]: ...
    @property
    def results(self) -> Mapping[str, pd.DataFrame]: ...


class Run(Protocol):
    """Runs the experiment from its defaults with some dotted keys changed. Equal calls share one run."""

    def __call__(
        self, changes: Mapping[str, Any] | None = None, sweep: Mapping[str, Sequence[Any]] | None = None
    ) -> Tables: ...


@dataclass(frozen=True)
class Target:
    """The paper's value, with a tolerance that follows from how the paper gives it, never from our result."""

    value: Value
    tolerance: str
    accepts: Callable[[Any], bool]


def within(value: float, margin: float) -> Target:
    """For a figure whose error the paper gives or implies.

    Args:
        value: The paper's value.
        margin: How far ours may lie from it, in the same unit.
    """
    return Target(value, f"±{number(margin)}", lambda ours: abs(ours - value) <= margin * (1 + 1e-9))


def printed(text: str) -> Target:
    """To the printed digits: "2.02e-5" allows 2.015e-5 to 2.025e-5.

    Args:
        text: The figure as the paper prints it.
    """
    figure = Decimal(text.replace(",", ""))
    return within(float(figure), 0.5 * 10.0 ** int(figure.as_tuple().exponent))


def about(value: float, share: float = 0.1) -> Target:
    """For a figure given as "about", or one that rests on unpublished inputs.

    Args:
        value: The paper's value.
        share: How far ours may lie from it, as a share of it.
    """
    return Target(value, f"±{share * 100:g}%", lambda ours: abs(ours - value) <= share * abs(value))


def between(low: float, high: float) -> Target:
    """For a range.

    Args:
        low: The least value allowed.
        high: The greatest.
    """
    return Target(f"{number(low)} to {number(high)}", "in range", lambda ours: low <= ours <= high)


def above(bound: float) -> Target:
    """For "more than".

    Args:
        bound: What ours must exceed.
    """
    return Target(f"above {number(bound)}", "exact", lambda ours: ours > bound)


def below(bound: float) -> Target:
    """For "less than".

    Args:
        bound: What ours must stay under.
    """
    return Target(f"below {number(bound)}", "exact", lambda ours: ours < bound)


def exactly(value: Value) -> Target:
    """For a rank, a name or a yes or no.

    Args:
        value: The paper's answer.
    """
    return Target(value, "exact", lambda ours: ours == value)


@dataclass(frozen=True)
class Gap:
    """A known difference from the paper: the value that we get, and why."""

    recorded: Value
    reason: str

    def holds(self, ours: Value) -> bool:
        if isinstance(ours, str | bool) or isinstance(self.recorded, str | bool):
            return ours == self.recorded
        return abs(ours - self.recorded) <= DRIFT * abs(self.recorded)


@dataclass(frozen=True)
class Claim:
    claim: str
    source: str
    """The paper's table or section."""
    published: Target
    compute: Callable[[Run], Any]
    gap: Gap | None = None
    calibrated: str = ""
    """The input that was chosen to get this value, if one was."""
    evidence: Evidence = "assumed_inputs"
    """What a match shows. paper: published inputs give a published output. real_data: it holds on real observations.
    assumed_inputs: it rests on inputs that we chose. arithmetic: printed figures agree with each other.
    simulation: we recover what we simulated."""
    finding: str = ""
    """The paper's finding that this claim supports. The cells of one table share one. By default, the claim itself."""
    refuted_by: Mapping[str, Any] | Callable[[Run], Any] = field(default_factory=dict)
    """The proof that the claim can fail: the dotted keys of a wrong model or input, which override those that `compute`
    sets. Where no key reaches it, `compute` itself with a wrong input."""

    def __post_init__(self) -> None:
        if self.evidence not in get_args(Evidence):
            kinds = listing(get_args(Evidence))
            raise ValueError(f"the claim '{self.claim}' has the evidence '{self.evidence}'; the kinds are {kinds}")

    def judge(self, ours: Value) -> tuple[Status, str]:
        """The status, and the reason for any but a plain match."""
        if self.gap and not self.gap.holds(ours):
            return "failed", f"A known gap has moved from its recorded value, {self.gap.recorded}."
        if self.published.accepts(ours):
            return ("calibrated", self.calibrated) if self.calibrated else ("reproduced", "")
        return ("differs", self.gap.reason) if self.gap else ("failed", "Outside the tolerance.")
