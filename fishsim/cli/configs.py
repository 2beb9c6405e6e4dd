"""Commands about experiments and their configs, which compute nothing."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fishsim.cli.options import ConfigFile, ExperimentName, ReuseFrom, Seed, Set, Vary, prepare_study, print_warnings
from fishsim.core.paths import local_path


def list_experiments() -> None:
    """List the experiments, one line each."""
    from fishsim.runner import registry

    width = max(map(len, registry.names()), default=0)
    for name in registry.names():
        print(f"{name:<{width}}  {registry.describe(name)}")


def init(
    experiment: ExperimentName,
    folder: Annotated[Path, Argument(metavar="[DIR]", help="Where to write.")] = Path(),
    scenarios: Annotated[bool, Option("--scenarios", help="Write the experiment's shipped scenarios too.")] = False,
) -> None:
    """Write EXPERIMENT.yaml and its input tables, ready to edit."""
    from fishsim.runner.configs.template import write_starter

    for path in write_starter(experiment, local_path(folder), scenarios):
        print(path)


def validate(
    config: ConfigFile,
    changes: Set = None,
    vary: Vary = None,
    seed: Seed = None,
    reuse: ReuseFrom = None,
    show: Annotated[bool, Option("--show", help="Print what was read of each table.")] = False,
) -> None:
    """Check a config and its tables, and show the plan."""
    from fishsim.report.readings import print_readings
    from fishsim.report.terminal import print_plan
    from fishsim.runner.backends.machine import check_fits
    from fishsim.runner.plan.frozen import Frozen
    from fishsim.runner.store.opening import input_warnings
    from fishsim.runner.store.reuse import Reuse

    study = prepare_study(config, changes, vary, seed)
    check_fits(study.largest)
    print_warnings(input_warnings(study))
    frozen = Frozen(study)
    print_plan(study, frozen.fingerprint, str(Reuse(frozen, reuse)) if reuse else "")
    if show:
        print_readings(study.tables)


def schema(experiment: ExperimentName) -> None:
    """Print the JSON Schema of a config, for editors."""
    from fishsim.runner.configs.template import json_schema

    print(json.dumps(json_schema(experiment), indent=2))
