"""Reads a file or a DataFrame against declared columns. If it cannot, it works out the options that would do."""

import hashlib
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import pandas as pd

from fishsim.core.errors import InputError, Problem
from fishsim.core.input_table import Table
from fishsim.tables.advice import Advice, lines_to_paste
from fishsim.tables.assembly import assemble
from fishsim.tables.formats import read_grid
from fishsim.tables.formats.frame import from_frame
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.limits import check_bytes

_MOST_STEPS = 12


def read_file(wanted: Wanted) -> Table:
    source = wanted.source
    name = source.name or source.path
    try:
        raw = _contents(Path(source.path))
        file_hash = hashlib.sha256(raw).hexdigest()
        if source.sha256 is not None and source.sha256.lower() != file_hash:
            raise InputError(
                "the file has changed: its hash is no longer the one under sha256; restore the file, or remove sha256"
            )
    except InputError as error:
        raise _placed_in(name, error.problems) from error.__cause__

    try:
        table, doubts = assemble(read_grid(raw, wanted), wanted)
    except InputError as error:
        problems, cause = error.problems, error.__cause__
    else:
        notes = [one.as_note(source) if isinstance(one, Advice) else f"{one.message}." for one in doubts]
        return replace(table, source=source, file_hash=file_hash, notes=(*notes, *table.notes))
    # Out here the first reading has been let go, so that trying the advice takes no more memory than it did.
    raise _placed_in(name, _with_advice_tried(problems, raw, wanted)) from cause


def read_frame(frame: pd.DataFrame, wanted: Wanted) -> Table:
    try:
        table, doubts = assemble(from_frame(frame, wanted), wanted)
    except InputError as error:
        problems = [_for_a_frame(problem) for problem in error.problems]
        raise _placed_in("DataFrame", problems) from error.__cause__
    return replace(table, notes=(*(f"{_for_a_frame(doubt).message}." for doubt in doubts), *table.notes))


def _for_a_frame(problem: Problem) -> Problem:
    if not isinstance(problem, Advice):
        return problem
    remedy = f"mend the DataFrame, or give a file, which takes the option `{problem.option}`"
    return replace(problem, message=f"{problem.message}; {remedy}")


def _with_advice_tried(problems: list[Problem], raw: bytes, wanted: Wanted) -> list[Problem]:
    """Follows each piece of advice and reads again, so that the user gets every line at once, and lines that work.

    Returns what led to each line, then whatever no option mends, then the lines.
    """
    followed: list[Advice] = []
    is_refused = True
    while len(followed) < _MOST_STEPS:
        advice = next((one for one in problems if isinstance(one, Advice)), None)
        if advice is None or advice.followed(wanted.source) == wanted.source:
            break
        followed.append(advice)
        wanted = replace(wanted, source=advice.followed(wanted.source))
        try:
            problems, is_refused = assemble(read_grid(raw, wanted), wanted)[1], False
        except InputError as error:
            problems, is_refused = error.problems, True
    if not followed:
        return problems
    return [*followed, *(problems if is_refused else []), lines_to_paste(wanted.source, followed)]


def _placed_in(name: str, problems: Iterable[Problem]) -> InputError:
    """Puts the table's name before the row and column of each problem."""
    return InputError(
        *(Problem(one.message, one.key, f"{name}, {one.place}" if one.place else name) for one in problems)
    )


def _contents(path: Path) -> bytes:
    try:
        check_bytes(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the file ({error.strerror or error}); close any program that has it") from error
