"""Commands that ask what could change an answer."""

from typing import Annotated

from typer import Option

from fishsim.cli import options
from fishsim.cli.folders import print_run


def sensitivity(
    config: options.ConfigFile,
    draws: options.Draws = None,
    method: options.Method = "regression",
    changes: options.Set = None,
    seed: options.Seed = None,
    out: options.Out = None,
    jobs: options.Jobs = None,
    no_report: options.NoReport = False,
    force: options.Force = False,
    quiet: options.Quiet = False,
    backend: options.BackendName = "local",
    scheduler: options.Scheduler = None,
    shard: options.ShardText = None,
    reuse: options.ReuseFrom = None,
    strict: options.Strict = False,
) -> None:
    """Draw the uncertain inputs: how sure is the answer, and why?"""
    from fishsim.analysis.sensitivity import sensitivity_study
    from fishsim.report.progress import progress_display
    from fishsim.runner.backends.choice import Backend
    from fishsim.runner.backends.shards import Shard
    from fishsim.workflow import run_shard, run_study

    chosen = Backend(backend, jobs, scheduler)
    share = None if shard is None else Shard.parse(shard)
    study = sensitivity_study(options.gather_request(config, changes, None, seed), draws, method)
    with progress_display(quiet) as progress:
        if share:
            folder = run_shard(study, out, chosen, share, force=force, reuse=reuse, progress=progress)
        else:
            folder = run_study(study, out, chosen, force=force, report=not no_report, reuse=reuse, progress=progress)
    if share:
        print(f"Shard {share} is done. Once all are in: fishsim merge {folder.path}")
    else:
        print_run(folder, strict)


def solve(
    config: options.ConfigFile,
    span: Annotated[str, Option("--for", metavar="KEY=LOW:HIGH", help="The dotted key to search, and its range.")],
    until: Annotated[
        str | None,
        Option(metavar="OUTCOME=TARGET", help="An outcome is a headline column, or table.column[column=value, ...]."),
    ] = None,
    maximize: Annotated[str | None, Option(metavar="OUTCOME", help="Find where this outcome is greatest.")] = None,
    minimize: Annotated[str | None, Option(metavar="OUTCOME", help="Find where this outcome is least.")] = None,
    changes: options.Set = None,
    seed: options.Seed = None,
    out: options.Out = None,
    jobs: options.Jobs = None,
    no_report: options.NoReport = False,
    force: options.Force = False,
    quiet: options.Quiet = False,
    backend: options.BackendName = "local",
    scheduler: options.Scheduler = None,
    strict: options.Strict = False,
) -> None:
    """Search one key for a break-even, a target or a maximum."""
    from fishsim.analysis.solve import goal_of
    from fishsim.report.progress import progress_display
    from fishsim.runner.backends.choice import Backend
    from fishsim.workflow import run_search

    chosen = Backend(backend, jobs, scheduler)
    request = options.gather_request(config, changes, None, seed)
    goal = goal_of(request, span, until, maximize, minimize)
    with progress_display(quiet) as progress:
        folder = run_search(request, goal, out, chosen, force=force, report=not no_report, progress=progress)
    print_run(folder, strict)
