"""The command line: each command parses, calls and prints. Heavy modules are imported inside the commands."""

import atexit
import gc
import os
import signal
import sys
from typing import Any

import typer

from fishsim.cli import analysis, configs, folders, running, verify
from fishsim.core.errors import FishsimError, InputError

app = typer.Typer(
    help="Run fisheries bioeconomic experiments from YAML files. Add --debug to any command for tracebacks.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command("list")(configs.list_experiments)
app.command()(configs.init)
app.command()(configs.validate)
app.command()(running.run)
app.command("sweep", help="Run every cell of a grid, from a sweep: block or --vary.")(running.run)
app.command()(analysis.sensitivity)
app.command()(analysis.solve)
app.command()(running.slurm)
app.command()(folders.merge)
app.command()(folders.show)
app.command()(folders.report)
app.command()(verify.verify)
app.command()(configs.schema)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"fishsim {version('fishsim')}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(False, "--version", help="Print the version.", callback=_print_version, is_eager=True),
) -> None:
    pass


class _Stopped(BaseException):
    """Ctrl-C or SIGTERM. Not a KeyboardInterrupt, which typer would turn into its own exit."""


def _stop(number: int, frame: Any) -> None:
    raise _Stopped(number)


def main() -> None:
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[variable] = "1"  # cores go to workers, and this must be set before NumPy loads
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # Arrow's own allocator keeps what it has freed
    # The collector would walk the libraries' objects again and again as they load, and once more on the way out.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    signal.signal(signal.SIGINT, _stop)
    signal.signal(signal.SIGTERM, _stop)
    dispatch(sys.argv[1:])


def dispatch(arguments: list[str]) -> None:
    """Runs one command, and exits with its status."""
    debug = "--debug" in arguments
    try:
        app([argument for argument in arguments if argument != "--debug"], prog_name="fishsim")
    except _Stopped as stopped:
        print("Stopped. Finished work is saved: the same command goes on from there.", file=sys.stderr)
        sys.exit(128 + stopped.args[0])
    except Exception as error:
        if debug:
            import traceback

            traceback.print_exc()
        _print_error(error)
        sys.exit(2 if isinstance(error, InputError) else 1)


def _print_error(error: Exception) -> None:
    from fishsim.core.wording import visible

    if isinstance(error, InputError):
        messages = [str(problem) for problem in error.problems]
    elif isinstance(error, FishsimError | OSError):
        messages = [str(error)]
    else:
        messages = [f"{type(error).__name__}: {error}. Add --debug to see where it happened."]
    for message in messages:
        print(f"Error: {visible(message)}", file=sys.stderr)
