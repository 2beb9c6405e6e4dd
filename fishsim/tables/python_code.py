"""A user's own functions, kept as the lines of a program in an input table.

A table is fingerprinted, frozen and sent to workers. So an edit starts a new run, and a run folder still runs
when the original is gone. Checking a config parses the code, and does not run it.
"""

import ast
from collections.abc import Callable, Iterator, Mapping
from importlib import import_module
from typing import Any

import pandas as pd

from fishsim.core.columns import Column
from fishsim.core.errors import InputError
from fishsim.core.input_table import Table
from fishsim.tables.function_source import is_library, program_of
from fishsim.tables.parsed import ParsedFile


def _lines(content: bytes) -> pd.DataFrame:
    try:
        tree = ast.parse(content)
    except (SyntaxError, ValueError) as error:
        raise InputError(f"this is not Python: {error}") from error
    for module in _imports(tree):
        if not is_library(module):
            why = "which is not an installed library, so a change to it would go unseen"
            raise InputError(f"the code imports '{module}', {why}; copy what it needs in beside the function")
    # Written anew from its syntax tree, so that a change to a comment or a line's end does not start a new run. The
    # bars keep each line's indent, and keep a blank line from being taken for an empty cell.
    lines = [f"|{line}|" for line in ast.unparse(tree).split("\n")]
    return pd.DataFrame({"line": range(1, len(lines) + 1), "code": lines})


def _imports(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield "." * node.level + (node.module or "")


class PythonCode(ParsedFile):
    """Declares a key that takes a user's functions: `own_rules: Annotated[Table, PythonCode()]`."""

    def __init__(self) -> None:
        super().__init__(
            Column("line", "Number of the line, with comments left out", kind="integer"),
            Column("code", "The line, between bars", kind="text"),
            key=("line",),
            parse=_lines,
            most_bytes=1_000_000,
        )

    def read(self, given: Any, earlier: Mapping[str, Any] | None = None) -> Table:
        """Beside a file, it takes a function, a list of functions or of 'module:name', or functions by name."""
        if callable(given):
            given = [given]
        if isinstance(given, list):
            given = dict(map(_named, given))
        if not (isinstance(given, dict) and given and all(map(callable, given.values()))):
            return super().read(given, earlier)
        return super().read(_lines(program_of(given).encode()))

    @staticmethod
    def names(table: Table) -> list[str]:
        """What the code in `table` defines at its top level, found without running it."""
        statements = ast.parse(_code(table)).body
        defined = [node.name for node in statements if isinstance(node, ast.FunctionDef)]
        for assignment in (node for node in statements if isinstance(node, ast.Assign)):
            defined += [target.id for target in assignment.targets if isinstance(target, ast.Name)]
        return defined

    @staticmethod
    def load(table: Table, name: str) -> Callable[..., Any]:
        """Runs the code in `table`, and returns its function of this `name`."""
        defined: dict[str, Any] = {"__name__": __name__}
        exec(compile(_code(table), f"<{table.name}>", "exec"), defined)
        return defined[name]


def _code(table: Table) -> str:
    return "\n".join(line[1:-1] for line in table.contents["code"])


def _named(item: Any) -> tuple[str, Callable[..., Any]]:
    if isinstance(item, str):
        module, _, name = item.rpartition(":")
        try:
            return name, getattr(import_module(module), name)
        except Exception as error:  # a user's module may raise anything
            remedy = "list a function of an installed package as package.module:name, or give one file, not in a list"
            raise InputError(f"{item} cannot be imported: {error}; {remedy}") from error
    if not (callable(item) and getattr(item, "__name__", "").isidentifier()):
        raise InputError("a list takes functions that have names; give any other as {'name': function}")
    return item.__name__, item
