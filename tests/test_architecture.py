"""What import-linter cannot check: that models do no input or output, and that the public names are documented."""

import ast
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
