"""The Experiment contract: all that the runner knows about a model."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Generic, TypeVar

import pandas as pd

from fishsim.core.claims import Claim
from fishsim.core.columns import Column, Output
from fishsim.core.config import Config
from fishsim.core.plots import Plot
from fishsim.core.streams import Streams

ConfigType = TypeVar("ConfigType", bound=Config)

Frames = Mapping[str, pd.DataFrame]
"""Tables by name. Those that the runner hands over are read from disk only when asked for."""

PARTS = {
    "outputs": ("RESULTS", "SUMMARIES", "HEADLINE", "DECISION", "LABELS"),
    "simulate": ("tasks", "cost", "simulate", "SENSITIVITY_DRAWS", "SENSITIVITY_SETTINGS"),
    "summary": ("summarize", "compare"),
    "figures": ("figures",),
    "claims": ("CLAIMS",),
}
"""Where `Experiment.from_package` looks for each part, by module."""


@dataclass(frozen=True)
class Cost:
    """A rough guess at one task's needs, from the config alone.

    It decides how many tasks are saved together, whether workers are worth starting, and what is too big to try.

    Args:
        seconds: Time on one core.
        bytes: Peak memory.
    """

    seconds: float = 0.01
    bytes: float = 1e6


@dataclass(frozen=True)
class View:
    """The part of a summary table that the terminal shows, in 80 columns. A column brings its `_se` along."""

    title: str
    table: str
    columns: Sequence[str]
    where: Mapping[str, Any] = field(default_factory=dict)
    """Keep the rows with this value, or one of these values, in each named column."""


@dataclass(frozen=True)
class Summary:
    finding: str
    """The answer, in at most three short sentences."""
    tables: Frames = field(default_factory=dict)
    views: Sequence[View] = ()
    headline: Mapping[str, Any] = field(default_factory=dict)
    """A value for each of the experiment's headline columns: what a sweep compares across cells."""
    warnings: Sequence[str] = ()
    label: str = ""
    """A caveat such as "Simulated data", stamped wherever the result shows."""
    options: str = ""
    """What was compared or fitted, in a sentence. The report shows it above the answer."""
    certainty: str = ""
    """How sure the answer is. It follows the answer in the run's finding."""
    limit: str = ""
    """The main limit of the answer: what it rests on, or what would overturn it. It ends the run's finding."""
    converged: bool = True
    """False if a fit or a solver failed, so that the numbers cannot be trusted. A sweep counts such cells."""

    @property
    def whole_finding(self) -> str:
        """The answer, how sure it is, and its main limit."""
        return " ".join(part for part in (self.finding, self.certainty, self.limit) if part)


@dataclass(frozen=True)
class Decision:
    """The choice that an experiment informs, for `fishsim sensitivity`.

    Args:
        table: The summary table that has a row for each option.
        option: Its column that names the option.
        value: Its column that ranks the options.
        where: Keeps the rows with this value, or one of these values, in each named column.
        less_is_better: True if the value is a cost or a risk.
        allowed: A boolean column, false where an option breaks a constraint and so cannot be the best.
    """

    table: str
    option: str
    value: str
    where: Mapping[str, Any] = field(default_factory=dict)
    less_is_better: bool = False
    allowed: str = ""


@dataclass(frozen=True, kw_only=True)
class Experiment(Generic[ConfigType]):
    """A model. Its functions never touch files, processes or the terminal, and import heavy libraries only when called.

    They raise InputError for input that proves unusable, and RunError for a computation that fails.
    """

    title: str
    citation: str
    config: type[ConfigType]

    simulate: Callable[[ConfigType, Any, Streams], Frames]
    """One task's rows of the result tables. It may leave out a table to which it adds nothing."""
    results: Mapping[str, Output]
    tasks: Callable[[ConfigType], Sequence[Any]] = lambda config: (0,)
    """Independent units of work: replicates, chains, blocks of policies. They depend on the config alone."""
    cost: Callable[[ConfigType], Cost] = lambda config: Cost()

    summarize: Callable[[ConfigType, Frames], Summary]
    """Gets every task's rows, in task order. It runs again on every merge, so heavy work belongs in tasks."""
    summaries: Mapping[str, Output]
    headline: Sequence[Column] = ()
    compare: Callable[[Frames, Sequence[str]], Summary | None] = lambda summary, swept_keys: None
    """What a whole sweep shows, from the summaries of all its cells. Declare any table it adds in `summaries`."""

    figures: Callable[[Frames, Frames], Iterable[Plot]] = lambda summary, results: ()
    """Gets the summaries and results, and no config: a report is rebuilt from the run folder alone."""
    claims: Sequence[Claim] = ()
    decision: Decision | None = None
    sensitivity_draws: int = 256
    """How many cells `fishsim sensitivity` draws unless it is told: a power of two."""
    sensitivity_settings: Mapping[str, Any] = field(default_factory=dict)
    """Cheaper settings for each of those cells, by dotted key. They hold unless the user has set the key."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """Plain words for the codes in its tables and for its dotted keys. Reports show them; stored names stay."""

    @classmethod
    def from_package(cls, package: str, **given: Any) -> "Experiment[Any]":
        """An experiment whose parts lie in a package's modules, under the names in `PARTS`.

        Args:
            package: The package's name: `__package__`, in its `experiment.py`.
            given: The title, citation and config, and any part that lies elsewhere.
        """
        found: dict[str, Any] = {}
        for module_name, names in PARTS.items():
            if find_spec(f"{package}.{module_name}") is None:
                continue
            module = import_module(f"{package}.{module_name}")
            found |= {name.lower(): getattr(module, name) for name in names if hasattr(module, name)}
        return cls(**found | given)
