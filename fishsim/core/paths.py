"""Paths as people type them."""

import os
from pathlib import Path

from fishsim.core.errors import InputError


def local_path(typed: str | os.PathLike[str]) -> Path:
    """A path on this machine. A leading ~ is the home folder, which a shell leaves alone in `--out=~/run`."""
    if not isinstance(typed, str | os.PathLike) or "\0" in os.fspath(typed):
        raise InputError(f"found {typed!r}, but a path is needed")
    return Path(os.path.expanduser(typed))  # noqa: PTH111 (Path.expanduser raises for a file named ~old.csv)
