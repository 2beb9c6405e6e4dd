"""A user's own rule, kept as source code.

Text in the config is fingerprinted, frozen and sent to workers with the rest of it. So an edited rule starts a new run,
and a run folder still runs when the original is gone. Checking a config parses the code, and does not run it.
"""

import ast
import re
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any

import pandas as pd

from fishsim.experiments.harvest_strategy.function_source import is_library, source_of
from fishsim.plugin import Column, InputError, ParsedFile, Problem, Section, Table, required, suggestion


class OwnFunction(Section):
    name: str = required("Name of the function")
    source: str = required("Python code that defines it; empty if rule_file does")


def _lines(content: bytes) -> pd.DataFrame:
    try:
        # Written anew from its syntax tree, so that a change to a comment or a line's end does not start a new run.
        code = ast.unparse(ast.parse(content))
    except (SyntaxError, ValueError) as error:
        raise InputError(f"this is not Python: {error}") from error
    # The mark keeps each line's indent, and keeps a blank line from being taken for an empty cell.
    lines = [f"|{line}|" for line in code.split("\n")]
    return pd.DataFrame({"line": range(1, len(lines) + 1), "code": lines})


RULE_FILE = ParsedFile(
    Column("line", "Number of the line, with comments left out", kind="integer"),
    Column("code", "The line, between bars", kind="text"),
    key=("line",),
    parse=_lines,
    most_bytes=1_000_000,
)


def own_function(given: Any) -> Any:
    """What a config gives for `function`, as the keys of an OwnFunction."""
    if isinstance(given, str) and ":" not in given:
        return {"name": given, "source": ""}
    if isinstance(given, str):
        given = _imported(given)
    if callable(given):
        name, source = source_of(given)
        return {"name": name, "source": source}
    return given


def _imported(reference: str) -> Any:
    module, _, name = reference.rpartition(":")
    if module.endswith(".py") or not re.fullmatch(r"\w+(\.\w+)*", module):
        raise InputError(f"'{module}' is not a module's name; give a file as rule_file, and only '{name}' here")
    try:
        return getattr(import_module(module), name)
    except Exception as error:  # a user's module may raise anything
        remedy = "install its package, or give its file as rule_file"
        raise InputError(f"{reference} cannot be imported: {error}; {remedy}") from error


def code_of(function: OwnFunction, rule_file: Table | None) -> str:
    if function.source or rule_file is None:
        return function.source
    return "\n".join(line[1:-1] for line in rule_file.contents["code"])


def code_problems(function: OwnFunction, rule_file: Table | None, key: str) -> Iterator[Problem]:
    code = code_of(function, rule_file)
    if not code:
        yield Problem(f"'{function.name}' is defined nowhere; give the Python file that has it as rule_file", key)
        return
    try:
        tree = ast.parse(code)
    except (SyntaxError, ValueError) as error:
        yield Problem(f"its source is not Python: {error}", key)
        return
    defined = [node.name for node in tree.body if isinstance(node, ast.FunctionDef)]
    for assignment in (node for node in tree.body if isinstance(node, ast.Assign)):
        defined += [target.id for target in assignment.targets if isinstance(target, ast.Name)]
    if function.name not in defined:
        yield Problem(f"the code defines no function '{function.name}'; {suggestion(function.name, defined)}", key)
    for module in _imports(tree):
        if not is_library(module):
            why = "which is not an installed library, so a change to it would go unseen"
            yield Problem(f"the code imports '{module}', {why}; copy what it needs in beside the rule", key)


def _imports(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield "." * node.level + (node.module or "")


def load(function: OwnFunction, rule_file: Table | None) -> Callable[[Any], Any]:
    """Runs the user's code, and returns the function that it defines."""
    names: dict[str, Any] = {"__name__": __name__}
    exec(compile(code_of(function, rule_file), f"<rule {function.name}>", "exec"), names)
    return names[function.name]
