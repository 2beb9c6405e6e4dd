"""The commands, configs and Python shown in the README and docs work as shown."""

import json
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import duckdb
import pytest

from fishsim.runner import registry
from fishsim.runner.plan.study import prepare
from tests.support import ROOT, blocks_of, invoke

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLE = ROOT / "examples" / "fishsim_logistic"


def scaled_down(words):
    """A shown command, with the quick settings of its experiment for the keys that it does not itself set or vary."""
    if words[0] not in ("run", "sweep", "sensitivity", "solve"):
        return words
    study = prepare(words[1])
    shown = {word.partition("=")[0] for word in words} | {axis.key for axis in study.grid.swept}
    small = import_module(f"tests.{study.request.experiment}").SMALL
    quick = [f"--set={key}={json.dumps(value)}" for key, value in small.items() if key not in shown]
    return [*words, *quick, *(["--draws=4"] if words[0] == "sensitivity" else []), "--no-report"]


def try_command(line):
    program, *words = shlex.split(line, comments=True) if line.startswith(("make ", "fishsim ")) else [""]
    if program == "make":  # targets are run for real by CI, the Slurm test and the install tests
        makefile = (ROOT / "Makefile").read_text(encoding="utf-8")
        for word in words:
            name, equals, _ = word.partition("=")
            assert re.search(rf"(?m)^{name}( \?=)" if equals else rf"(?m)^{name}:", makefile), line
    elif program == "fishsim" and words[0] != "verify":  # which CI runs whole
        words, target = (words[:-2], words[-1]) if ">" in words else (words, None)
        done = invoke(*scaled_down(words))
        assert done.returncode == 0, f"{line}\n{done.stderr}"
        if target:
            Path(target).write_text(done.stdout, encoding="utf-8")
    elif program == "fishsim":
        assert {word for word in words[1:] if word.isidentifier()} <= set(registry.names())


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_examples_run_in_order(page, tmp_path, monkeypatch):
    for folder in ("configs", "scenarios"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, text in blocks_of(page):
        if language == "yaml" and (named := re.match(r"# (\S+\.yaml)", text)):
            Path(named[1]).write_text(text, encoding="utf-8")
            prepare(named[1])
        elif language == "csv" and page.stem == "tutorial":
            Path("landings.csv").write_text(text, encoding="utf-8")
        elif language in ("sh", "") and page.stem != "writing-an-experiment":  # which the install tests run
            for line in text.replace("\\\n", "").splitlines():
                try_command(line)
        elif language == "python":
            exec(text, names)
        elif language == "sql":
            assert duckdb.sql(text).fetchall()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


def test_readme_shows_the_real_output(tmp_path):
    (shown,) = [text for language, text in blocks_of(ROOT / "README.md") if language == "text"]
    real = invoke("run", ROOT / "configs" / "dungeness_closure.yaml", "--no-report", "--out", tmp_path).stdout
    assert {line.strip() for line in shown.splitlines()} - {"..."} <= {line.strip() for line in real.splitlines()}


def test_worked_example_is_the_installed_one_and_is_under_60_lines():
    files = [(EXAMPLE / name).read_text(encoding="utf-8") for name in ("pyproject.toml", "fishsim_logistic.py")]
    assert set(files) <= {text for _, text in blocks_of(ROOT / "docs" / "writing-an-experiment.md")}
    assert "".join(files).count("\n") < 60
