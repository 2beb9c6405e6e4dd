"""The command that sets our results beside the papers' values."""

import json
import sys
from collections import Counter
from contextlib import redirect_stdout
from dataclasses import asdict
from typing import Annotated

from typer import Argument, Exit, Option

from fishsim.cli import options


def verify(
    experiments: Annotated[list[str] | None, Argument(metavar="[EXPERIMENT]...", help="Default: all.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print a list of objects.")] = False,
    changes: options.Set = None,
    jobs: options.Jobs = None,
) -> None:
    """Set our results beside the papers' values."""
    from fishsim import verification
    from fishsim.report.score import STATUSES
    from fishsim.report.verdicts import print_score, print_verdicts
    from fishsim.runner import registry

    names = list(dict.fromkeys(experiments or registry.names()))
    for name in names:
        registry.load(name)  # a misspelt name is refused before anything runs
    overrides = options.parse_overrides(changes)
    verdicts = []
    for name in names:
        own = [asdict(verdict) for verdict in verification.verify(name, overrides, jobs=jobs)]
        verdicts += own
        if not as_json:
            print_verdicts(name, own)
    if as_json:
        print(json.dumps(verdicts, indent=2))
    tally = Counter(verdict["status"] for verdict in verdicts)
    counts = ", ".join(f"{tally[status]} {status}" for status in STATUSES["claims"])
    with redirect_stdout(sys.stderr if as_json else sys.stdout):
        print_score(verdicts)
        print(f"Claims: {counts}.")
    if tally["failed"]:
        raise Exit(1)
