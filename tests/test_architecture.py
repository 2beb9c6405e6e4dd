"""Imports run down the layers only, and the public names stay."""

import ast
import re

import pytest

import fishsim
from fishsim import plugin
from tests.support import ROOT

LAYERS = [
    *("__main__", "cli", "verification", "api", "workflow", "report", "runner"),
    *("experiments", "fisheries", "plugin", "tables", "core"),
]
SOURCES = sorted(path for path in (ROOT / "fishsim").rglob("*.py") if path != ROOT / "fishsim" / "__init__.py")
MODELS = [path for path in SOURCES if {"experiments", "fisheries"} & set(path.relative_to(ROOT).parts)]


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_imports_run_down_the_layers():
    for path in SOURCES:
        layer, *inner = path.relative_to(ROOT / "fishsim").with_suffix("").parts
        for _, target, *rest in (parts for parts in imports_of(path) if parts[0] == "fishsim"):
            where = f"{path} imports {target}.{'.'.join(rest)}"
            assert LAYERS.index(target) >= LAYERS.index(layer), where
            if target in ("experiments", "fisheries"):
                assert layer in ("experiments", "fisheries"), f"{where}, but the runner knows nothing about fish"
            if target == "experiments":
                assert rest[0] == inner[0], f"{where}, which is another experiment"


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
