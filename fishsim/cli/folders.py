"""Commands that take a run folder."""

from typing import TYPE_CHECKING

from fishsim.cli.options import FigureFormats, Folder, NoReport, Strict, parse_formats, print_warnings

if TYPE_CHECKING:
    from fishsim.runner.store.folder import RunFolder


def print_run(folder: "RunFolder", strict: bool = False) -> None:
    """Warnings come first, so that they stand above the numbers that they qualify."""
    from fishsim.report.caveats import warnings_of
    from fishsim.report.terminal import print_summary
    from fishsim.workflow import raise_if_unsound

    print_warnings(warnings_of(folder))
    if folder.manifest.summary_files or not folder.manifest.failures:
        print_summary(folder)
    raise_if_unsound(folder, strict)


def merge(folder: Folder, no_report: NoReport = False, strict: Strict = False) -> None:
    """Check that every shard is in, then summarize and report."""
    from fishsim import workflow

    print_run(workflow.merge(folder, report=not no_report), strict)


def show(folder: Folder, strict: Strict = False) -> None:
    """Print a run's summary again."""
    from fishsim.runner.store.folder import RunFolder
    from fishsim.runner.store.results import check_has_summary

    run = RunFolder.existing(folder)
    check_has_summary(run)
    print_run(run, strict)


def report(folder: Folder, figures: FigureFormats = None) -> None:
    """Write a run's figures and report.html again."""
    from fishsim.workflow import rebuild_report

    print(rebuild_report(folder, parse_formats(figures)).path / "report.html")
