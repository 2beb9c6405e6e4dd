"""Commands that compute."""

from typing import Annotated

from typer import Context, Option

from fishsim.cli import options
from fishsim.cli.folders import print_run
from fishsim.core.errors import InputError


def run(
    context: Context,
    config: options.ConfigFile,
    changes: options.Set = None,
    vary: options.Vary = None,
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
    figures: options.FigureFormats = None,
) -> None:
    """Run a config, or go on from where it stopped."""
    from fishsim.report.progress import progress_display
    from fishsim.runner.backends.choice import Backend
    from fishsim.runner.backends.shards import Shard
    from fishsim.workflow import rebuild_report, run_shard, run_study

    chosen = Backend(backend, jobs, scheduler)
    formats = options.parse_formats(figures)
    if formats and (no_report or shard):
        raise InputError("--figures needs the report; afterwards, run: fishsim report DIR --figures svg")
    share = None if shard is None else Shard.parse(shard)
    study = options.prepare_study(config, changes, vary, seed)
    if context.info_name == "sweep" and not study.is_sweep:
        raise InputError(f"{config}: nothing to sweep; add a 'sweep:' or 'cases:' block, or --vary KEY=A,B,C")
    with progress_display(quiet) as progress:
        if share:
            folder = run_shard(study, out, chosen, share, force=force, reuse=reuse, progress=progress)
        else:
            folder = run_study(
                study, out, chosen, force=force, report=not (no_report or formats), reuse=reuse, progress=progress
            )
    if formats and folder.manifest.summary_files:
        folder = rebuild_report(folder.path, formats)
    if share:
        print(f"Shard {share} is done. Once all are in: fishsim merge {folder.path}")
    else:
        print_run(folder, strict)


def slurm(
    config: options.ConfigFile,
    shards: Annotated[int, Option(min=1, metavar="N", help="Jobs in the array.")],
    changes: options.Set = None,
    vary: options.Vary = None,
    seed: options.Seed = None,
    out: options.Out = None,
    no_report: options.NoReport = False,
    force: options.Force = False,
    throttle: Annotated[int, Option(min=1, metavar="N", help="Most jobs running at once.")] = 50,
    cores: Annotated[int, Option(min=1, metavar="N", help="Cores for each job.")] = 1,
    partition: Annotated[str, Option(help="As for sbatch.")] = "",
    account: Annotated[str, Option(help="As for sbatch.")] = "",
    time: Annotated[str, Option(help="Time limit of each job, as for sbatch.")] = "",
    memory: Annotated[str, Option(help="Memory of each job, as for sbatch --mem.")] = "",
    reuse: options.ReuseFrom = None,
    strict: options.Strict = False,
    sensitivity: Annotated[bool, Option("--sensitivity", help="Run `fishsim sensitivity` in place of a run.")] = False,
    draws: options.Draws = None,
    method: options.Method = "regression",
) -> None:
    """Submit the missing shards to Slurm, and a job to merge them."""
    from fishsim.runner.backends.slurm import Resources
    from fishsim.workflow import submit_to_slurm

    if sensitivity:
        from fishsim.analysis.sensitivity import sensitivity_study

        study = sensitivity_study(options.gather_request(config, changes, vary, seed), draws, method)
        command = ["sensitivity", "--draws", str(study.design.record()["draws"]), "--method", method]
    elif draws is not None or method != "regression":
        raise InputError("--draws and --method go with --sensitivity")
    else:
        study, command = options.prepare_study(config, changes, vary, seed), ["run"]
    resources = Resources(throttle, cores, partition, account, time, memory)
    print(
        submit_to_slurm(
            study,
            out,
            shards,
            resources,
            force=force,
            report=not no_report,
            reuse=reuse,
            strict=strict,
            command=command,
        )
    )
