"""Finds experiments by entry point, and loads one only when it is used."""

from __future__ import annotations

import ast
import hashlib
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fishsim.core.errors import InputError, RunError, suggestion

if TYPE_CHECKING:
    from fishsim.core.experiment import Experiment

_PACKAGE = Path(__file__).resolve().parent.parent
_NOT_COMPUTING = {"figures.py", "claims.py", "plots.py"}


@cache
def _entry_points() -> dict[str, EntryPoint]:
    return {point.name: point for point in entry_points(group="fishsim.experiments")}


def names() -> list[str]:
    return sorted(_entry_points())


def _source_file(name: str) -> Path:
    module = _entry_points()[name].module
    spec = find_spec(module)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named '{module}'")
    return Path(spec.origin)


def describe(name: str) -> str:
    """The first line of the docstring of the experiment's module, read without running it."""
    try:
        return (ast.get_docstring(ast.parse(_source_file(name).read_bytes())) or "").partition("\n")[0]
    except Exception as error:  # one broken plug-in must not hide the other experiments
        return f"(cannot be loaded: {error})"


@cache
def load(name: str) -> Experiment[Any]:
    from fishsim.runner.contract import faults_of  # late, so that `fishsim list` does not wait for pandas

    if name not in _entry_points():
        raise InputError(f"no experiment is called '{name}'; {suggestion(name, names())}")
    try:
        experiment = _entry_points()[name].load()
    except Exception as error:
        raise RunError(f"The experiment '{name}' is installed but cannot be loaded: {error!r}") from error
    if faults := list(faults_of(experiment)):
        raise RunError(f"The experiment '{name}' breaks the contract: {'; '.join(faults)}.")
    return experiment


def modules_of(name: str) -> tuple[str, ...]:
    """The top-level modules that it takes to run an experiment."""
    return tuple(dict.fromkeys(["fishsim", _entry_points()[name].module.partition(".")[0]]))


@cache
def code_hash(name: str) -> str:
    """A hash of the code that computes: the experiment's package (or lone module), core, tables and fisheries."""
    source = _source_file(name)
    folders = [_PACKAGE / "core", _PACKAGE / "tables", _PACKAGE / "fisheries"]
    if (source.parent / "__init__.py").exists():
        folders.insert(0, source.parent)
    files = [source]
    for folder in folders:
        files += [file for file in sorted(folder.rglob("*.py"), key=Path.as_posix) if file.name not in _NOT_COMPUTING]
    return hashlib.sha256(b"\0".join(file.read_bytes().replace(b"\r\n", b"\n") for file in files)).hexdigest()
