"""What import-linter cannot check: that models do no input or output, and that the public names are documented."""

import ast
import inspect
import re

import pytest

import fishsim
from fishsim import plugin
from tests.support import ROOT

SOURCES = sorted(path for path in (ROOT / "fishsim").rglob("*.py") if path != ROOT / "fishsim" / "__init__.py")
MODELS = [path for path in SOURCES if {"experiments", "fisheries"} & set(path.relative_to(ROOT).parts)]


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_models_touch_no_files_processes_or_terminal():
    for path in MODELS:
        assert not {parts[0] for parts in imports_of(path)} & {"os", "sys", "pathlib", "subprocess", "joblib", "rich"}
        assert not re.search(r"(?<![\w.])(print|open)\(|\.(read|to)_(csv|parquet)\(", path.read_text(encoding="utf-8"))


def test_experiments_have_one_shape():
    parts = {"experiment", "config", "outputs", "simulate", "summary", "figures"}
    for package in (ROOT / "fishsim" / "experiments").glob("[a-z]*/"):
        assert parts <= {path.stem for path in package.glob("*.py")}, package


@pytest.mark.parametrize("module", [fishsim, plugin])
def test_public_names_exist_and_are_named_in_the_docs(module):
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    for name in module.__all__:
        assert getattr(module, name)
        assert f"`{name}`" in page


def public_functions():
    """Those that `fishsim` and `plugin` export, and every one of fisheries/ whose name has no leading underscore."""
    exported = [getattr(module, name) for module in (fishsim, plugin) for name in module.__all__]
    for function in filter(inspect.isfunction, exported):
        yield function.__module__, ast.parse(inspect.getsource(function)).body[0]
    for path in (ROOT / "fishsim" / "fisheries").rglob("[a-z]*.py"):
        for node in ast.parse(path.read_bytes()).body:
            if isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
                yield path.stem, node


def test_public_functions_document_their_arguments():
    silent = []
    for module, function in public_functions():
        text = ast.get_docstring(function) or ""
        names = [argument.arg for argument in [*function.args.args, *function.args.kwonlyargs]]
        if missing := [name for name in names if not re.search(rf"\b{name}\b", text)]:
            silent.append(f"{module}.{function.name}: {', '.join(missing)}")
    assert not silent, "\n".join(silent)
