"""Runs the real experiments, and sets their results beside the papers' values."""

import math
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from fishsim.api import run
from fishsim.core.claims import Claim, Evidence, Run, Status, Value
from fishsim.core.errors import FishsimError
from fishsim.runner import registry
from fishsim.runner.configs.tree import plain
from fishsim.runner.plan.study import prepare
from fishsim.runner.store.results import Results

Keys = Mapping[str, Any]


@dataclass(frozen=True)
class Verdict:
    experiment: str
    claim: str
    source: str
    published: Value
    computed: Value | None
    tolerance: str
    status: Status
    reason: str
    evidence: Evidence = "assumed_inputs"
    finding: str = ""

    @property
    def refuted(self) -> bool:
        """It failed by its value. A claim that could not be computed shows nothing."""
        return self.status == "failed" and self.computed is not None


def verify(name: str, overrides: Keys | None = None, *, jobs: int | None = None) -> Iterator[Verdict]:
    """Judges each claim of an experiment. `overrides` change the defaults, to see which claims depend on them."""
    prepare({"experiment": name}, overrides)  # a bad override is bad input, not a failed claim
    with tempfile.TemporaryDirectory(prefix="fishsim-verify-") as scratch:
        runs = _Runs(name, Path(scratch), jobs, overrides or {})
        for claim in registry.load(name).claims:
            yield _verdict(name, claim, runs.get)


def refute(name: str, *, jobs: int | None = None) -> Iterator[Verdict]:
    """Judges each claim under its own `refuted_by`, so that each should come out `refuted`."""
    with tempfile.TemporaryDirectory(prefix="fishsim-refute-") as scratch:
        runs = _Runs(name, Path(scratch), jobs, {})
        for claim in registry.load(name).claims:
            if callable(claim.refuted_by):
                yield _verdict(name, replace(claim, compute=claim.refuted_by), runs.get)
            else:
                yield _verdict(name, claim, partial(runs.get, forced=claim.refuted_by))


class _Runs:
    """The runs of one experiment. Each is made once, however many claims ask for it, even if it fails."""

    def __init__(self, name: str, scratch: Path, jobs: int | None, defaults: Keys) -> None:
        self._run = partial(run, {"experiment": name}, jobs=jobs, report=False)
        self._scratch = scratch
        self._defaults = defaults
        self._outcomes: dict[str, Results | FishsimError] = {}

    def get(
        self, changes: Keys | None = None, sweep: Mapping[str, Sequence[Any]] | None = None, forced: Keys | None = None
    ) -> Results:
        keys = {**self._defaults, **(changes or {}), **(forced or {})}
        request = repr((sorted(keys.items()), sweep or {}))
        if request not in self._outcomes:
            try:
                self._outcomes[request] = self._run(keys, vary=sweep, out=self._scratch / str(len(self._outcomes)))
            except FishsimError as error:
                self._outcomes[request] = error
        outcome = self._outcomes[request]
        if isinstance(outcome, FishsimError):
            raise outcome
        return outcome


def _verdict(name: str, claim: Claim, run_once: Run) -> Verdict:
    computed, status, reason = _judge(claim, run_once)
    return Verdict(
        experiment=name,
        claim=claim.claim,
        source=claim.source,
        published=claim.published.value,
        computed=computed,
        tolerance=claim.published.tolerance,
        status=status,
        reason=reason,
        evidence=claim.evidence,
        finding=claim.finding or claim.claim,
    )


def _judge(claim: Claim, run_once: Run) -> tuple[Value | None, Status, str]:
    try:
        computed = plain(claim.compute(run_once))
        if isinstance(computed, float) and not math.isfinite(computed):
            return None, "failed", f"Ours is {computed}."
        return computed, *claim.judge(computed)
    except Exception as error:  # one claim that cannot be computed must not hide the others
        return None, "failed", f"Could not be computed: {type(error).__name__}: {error}"
