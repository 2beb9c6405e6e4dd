"""The arguments that commands share, and how they are parsed."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from fishsim.core.errors import InputError
from fishsim.core.wording import visible

if TYPE_CHECKING:
    from fishsim.runner.configs.request import Request
    from fishsim.runner.plan.study import Study

ConfigFile = Annotated[str, Argument(metavar="CONFIG", help="A YAML config, or an experiment's name for its defaults.")]
ExperimentName = Annotated[str, Argument(metavar="EXPERIMENT", help="A name from `fishsim list`.")]
Folder = Annotated[Path, Argument(metavar="DIR", help="A run folder.")]
Set = Annotated[list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a dotted key. May be repeated.")]
Vary = Annotated[
    list[str] | None,
    Option(metavar="KEY=VALUES", help="Sweep a key over A,B,C or START:STOP:STEP (STOP included). May be repeated."),
]
Seed = Annotated[int | None, Option(metavar="N", help="Seed of the random streams.")]
Out = Annotated[Path | None, Option(metavar="DIR", help="The run folder. Default: outputs/NAME-FINGERPRINT.")]
Jobs = Annotated[int | None, Option(metavar="N", help="Worker processes. Default: the cores granted, if they pay.")]
NoReport = Annotated[bool, Option("--no-report", help="Write no figures and no report.html.")]
Force = Annotated[bool, Option("--force", help="Replace a different run in the folder.")]
Quiet = Annotated[bool, Option("--quiet", help="Show no progress.")]
ReuseFrom = Annotated[
    Path | None, Option("--reuse", metavar="DIR", help="Take the cells that are the same from an earlier run folder.")
]
FigureFormats = Annotated[
    list[str] | None,
    Option("--figures", metavar="svg|pdf", help="Save the figures in this format too. May be repeated."),
]
Strict = Annotated[bool, Option("--strict", help="Exit 1 if a fit or a solver did not converge.")]
BackendName = Annotated[str, Option("--backend", metavar="local|dask", help="Where tasks are computed.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="An existing Dask scheduler. Default: a local one.")]
Draws = Annotated[
    int | None, Option(metavar="N", help="Cells to draw; with sobol, the base size. Default: the experiment's own.")
]
Method = Annotated[str, Option(metavar="regression|sobol", help="sobol adds total indices, and takes many more cells.")]
ShardText = Annotated[
    str | None, Option("--shard", metavar="I/N", help="Compute share I of N (I from 0), for `fishsim merge`.")
]


def _pairs(flag: str, items: Iterable[str] | None) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for item in items or ():
        key, equals, value = (part.strip() for part in item.partition("="))
        if not key or not equals:
            raise InputError(f"{flag} takes KEY=VALUE, such as seed=2, not '{item}'")
        if flag == "--vary" and key in pairs:
            raise InputError(f"--vary {key} is given twice; list its values once, as {key}=A,B,C")
        if key in pairs and pairs[key] != value:
            print_warnings([f"{flag} {key}={pairs[key]} gives way to the later {flag} {key}={value}."])
        pairs[key] = value
    return pairs


def parse_overrides(items: Iterable[str] | None) -> dict[str, Any]:
    from fishsim.runner.configs.yaml_text import parse_yaml

    documents = {key: parse_yaml(text, f"--set {key}") for key, text in _pairs("--set", items).items()}
    if problems := [problem for document in documents.values() for problem in document.problems]:
        raise InputError(*problems)
    return {key: document.value for key, document in documents.items()}


def gather_request(config: str, changes: list[str] | None, vary: list[str] | None, seed: int | None) -> "Request":
    from fishsim.runner.configs.request import gather

    with_seed = [*(changes or ()), *([] if seed is None else [f"seed={seed}"])]
    return gather(config, parse_overrides(with_seed), _pairs("--vary", vary))


def prepare_study(config: str, changes: list[str] | None, vary: list[str] | None, seed: int | None) -> "Study":
    from fishsim.runner.plan.study import Study

    return Study(gather_request(config, changes, vary, seed))


def parse_formats(given: Iterable[str] | None) -> list[str]:
    formats = [word.strip().lower() for item in given or () for word in item.split(",")]
    if unknown := [word for word in formats if word not in ("png", "svg", "pdf")]:
        raise InputError(f"--figures takes svg or pdf, not '{unknown[0]}'; PNG is always written")
    return formats


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"Warning: {visible(warning)}", file=sys.stderr, flush=True)
