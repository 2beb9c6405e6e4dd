"""Writes functions out as a program that stands alone, with the helpers, constants and imports that they use."""

import ast
import dis
import inspect
import marshal
import math
import sys
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from fishsim.core.errors import InputError

_REMEDY = "put the function in a file of its own, and give that file"


@cache
def is_library(module: str) -> bool:
    """Whether a module is Python's, fishsim's or an installed package's, and so not code that the user is editing."""
    package = module.partition(".")[0]
    if package in sys.stdlib_module_names or package == "fishsim":
        return True
    found = find_spec(package) if package not in ("", "__main__") else None
    return bool(found and found.origin and {"site-packages", "dist-packages"} & set(Path(found.origin).parts))


def program_of(functions: Mapping[str, Callable[..., Any]]) -> str:
    """A program that defines each function under the name given for it."""
    bare = (function.func if isinstance(function, partial) else function for function in functions.values())
    program = _Program({str(getattr(function, "__module__", "")).partition(".")[0] for function in bare})
    for name, function in functions.items():
        if not name.isidentifier():
            raise InputError(f"'{name}' cannot name a function; use letters, digits and underscores")
        program.define(name, function)
    return "\n".join(program.statements)


class _Program:
    def __init__(self, own_packages: set[str]) -> None:
        self.own_packages = own_packages
        """The functions' own. Their code is copied even if it is installed, as a plug-in's is."""
        self.statements: list[str] = []
        self.defined: dict[str, Any] = {}

    def define(self, name: str, value: Any) -> None:
        if name in self.defined:
            if self.defined[name] is not value:
                raise InputError(f"the functions and their helpers use the name '{name}' for two things; rename one")
            return
        self.defined[name] = value
        if isinstance(value, ModuleType) and self._is_imported(value.__name__):
            self.statements.append(f"import {value.__name__} as {name}")
        elif isinstance(value, partial):
            self.define("partial", partial)
            self.define(f"_{name}", value.func)
            given = f"*{self._literal(name, value.args)}, **{self._literal(name, value.keywords)}"
            self.statements.append(f"{name} = partial(_{name}, {given})")
        elif callable(value) and (module := self._library_of(value)):
            self.statements.append(f"from {module} import {value.__name__} as {name}")
        elif isinstance(value, FunctionType):
            self._define_function(name, value)
        else:
            self.statements.append(f"{name} = {self._literal(name, value)}")

    def _is_imported(self, module: str) -> bool:
        return is_library(module) and module.partition(".")[0] not in self.own_packages

    def _library_of(self, value: Any) -> str:
        """The module from which a function or class can be imported by its own name, if there is one."""
        module = getattr(value, "__module__", None) or "numpy"  # NumPy's older ufuncs name no module
        is_there = getattr(sys.modules.get(module), getattr(value, "__name__", ""), None) is value
        return module if is_there and self._is_imported(module) else ""

    def _define_function(self, name: str, function: FunctionType) -> None:
        code = function.__code__
        used = {key: function.__globals__[key] for key in _global_names(code) if key in function.__globals__}
        cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
        for key, value in (used | {key: cell.cell_contents for key, cell in cells}).items():
            self.define(key, value)

        node = _syntax_of(code)
        if node is None:
            self.statements.append(self._from_bytecode(name, function))
        else:
            self.statements.append(self._from_syntax(name, function, node))

    def _from_syntax(self, name: str, function: FunctionType, node: ast.FunctionDef | ast.Lambda) -> str:
        # Defaults are written as the values that they had, and annotations, which may name anything, are dropped.
        arguments, by_keyword = node.args, function.__kwdefaults__ or {}
        arguments.defaults = [self._expression(name, value) for value in function.__defaults__ or ()]
        arguments.kw_defaults = [
            self._expression(name, by_keyword[one.arg]) if one.arg in by_keyword else None
            for one in arguments.kwonlyargs
        ]
        for argument in ast.walk(arguments):
            if isinstance(argument, ast.arg):
                argument.annotation = None
        if isinstance(node, ast.Lambda):
            return f"{name} = {ast.unparse(node)}"
        # A decorator has done its work already: what it returned is the function that was given.
        node.name, node.returns, node.decorator_list = name, None, []
        return ast.unparse(node)

    def _from_bytecode(self, name: str, function: FunctionType) -> str:
        """For a function typed at Python's prompt, whose source is gone. Bytecode suits one version of Python only."""
        code, version = function.__code__, sys.implementation.cache_tag
        cells = "".join(f"types.CellType({key}), " for key in code.co_freevars)
        # Marshal's format 2 has no shared references, which would make its bytes differ from one process to the next.
        parts = f"marshal.loads(bytes.fromhex('{marshal.dumps(code, 2).hex()}')), globals(), '{name}'"
        return (
            "import marshal, sys, types\n"
            f"if sys.implementation.cache_tag != '{version}':\n"
            f"    raise RuntimeError('{name} was kept with no source, and runs only on {version}')\n"
            f"{name} = types.FunctionType({parts}, {self._literal(name, function.__defaults__)}, ({cells}))\n"
            f"{name}.__kwdefaults__ = {self._literal(name, function.__kwdefaults__)}"
        )

    def _expression(self, name: str, value: Any) -> ast.expr:
        return ast.parse(self._literal(name, value), mode="eval").body

    def _literal(self, name: str, value: Any) -> str:
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, float) and not math.isfinite(value):
            return f"float('{value}')"
        if value is None or type(value) in (bool, int, float, str, range):
            return repr(value)
        if type(value) is np.ndarray:
            self.define("numpy", np)
            return f"numpy.array({self._literal(name, value.tolist())})"
        if type(value) in (list, tuple):
            items = "".join(f"{self._literal(name, item)}, " for item in value)
            return f"[{items}]" if isinstance(value, list) else f"({items})"
        if type(value) is dict:
            pairs = (f"{self._literal(name, key)}: {self._literal(name, item)}" for key, item in value.items())
            return "{" + ", ".join(pairs) + "}"
        kept = "functions, libraries, numbers, text, arrays, and lists and dicts of those"
        raise InputError(
            f"the function uses '{name}', a {type(value).__name__}, but a run can keep only {kept}; {_REMEDY}"
        )


def _global_names(code: CodeType) -> Iterator[str]:
    loaded = (step.argval for step in dis.get_instructions(code) if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
    # Other names are not in the source: a tool such as pytest put them into the compiled code.
    yield from filter(str.isidentifier, loaded)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _global_names(constant)


def _syntax_of(code: CodeType) -> ast.FunctionDef | ast.Lambda | None:
    """None if Python has not kept the source, or if it cannot be told from another function's on its line."""
    try:
        tree = ast.parse("".join(inspect.findsource(code)[0]))
    except (OSError, SyntaxError):
        return None
    found = [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef | ast.Lambda)
        and getattr(node, "name", "<lambda>") == code.co_name
        and min(part.lineno for part in [node, *getattr(node, "decorator_list", [])]) == code.co_firstlineno
    ]
    return found[0] if len(found) == 1 else None
