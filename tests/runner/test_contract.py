"""Each slip that a new plug-in's author makes is named on the first run."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fishsim
from fishsim import plugin
from fishsim.core import batches
from fishsim.runner.summaries import each_cell
from tests.support import invoke

VALUE = plugin.Column("value", "A number")
MEANS = pd.DataFrame({"name": ["a"], "value": [1.0], "value_se": [0.1]})
SOUND = plugin.Summary("Fine.", {"means": MEANS}, headline={"value": 1, "value_se": None})
ROW = {"replicate": [0], "name": ["a"], "value": [1.0]}


def summary(**changes):
    return {"summarize": lambda config, results: replace(SOUND, **changes)}


def simulating(result):
    return {"simulate": lambda config, task, streams: result}


def plots(*given):
    return {"figures": lambda summary, results: given}


BLANK = plugin.Plot("blank", "Blank", "Nothing.", lambda figure: None, 0.3)
BREACHES = {
    "misspelt view column": (summary(views=[plugin.View("V", "means", ["valeu"])]), "did you mean 'value'"),
    "misspelt view filter": (summary(views=[plugin.View("V", "means", ["name"], {"nam": 1})]), "column 'nam'"),
    "misspelt view table": (summary(views=[plugin.View("V", "mean", ["name"])]), "did you mean 'means'"),
    "view of nothing": (summary(tables={}, views=[plugin.View("V", "means", ["name"])]), "did not return"),
    "wrong headline key": (summary(headline={"valeu": 1, "value_se": 0}), "has 'valeu', which is not declared"),
    "headline of text": (summary(headline={"value": "high", "value_se": 0}), "declared as number"),
    "one warning": (summary(warnings="Careful."), "a list of texts"),
    "undeclared summary": (summary(tables={"mean": MEANS}), "did you mean 'means'"),
    "no Summary": ({"summarize": lambda config, results: "Fine."}, "must return a plugin.Summary"),
    "misspelt result": ({"summarize": lambda config, results: results["draw"]}, "did you mean 'draws'"),
    "bare frame": (simulating(pd.DataFrame(ROW)), "a dict of DataFrames"),
    "no return": (simulating(None), "`simulate` gave nothing"),
    "missing column": (simulating({"draws": pd.DataFrame(ROW).drop(columns="name")}), "lacks the declared 'name'"),
    "wrong kind": (simulating({"draws": pd.DataFrame(ROW | {"replicate": [0.5]})}), "'replicate' of table 'draws'"),
    "tasks as a count": ({"tasks": lambda config: 5}, "a list or a range"),
    "no tasks": ({"tasks": lambda config: []}, "at least one"),
    "cost as a number": ({"cost": lambda config: 1.0}, "plugin.Cost"),
    "column twice": ({"results": {"draws": plugin.Output("D", VALUE, VALUE)}}, "'value' twice"),
    "no star": ({"summaries": {"means": plugin.Output("M", plugin.with_error(VALUE))}}, "put * before"),
    "unknown kind": ({"headline": [replace(VALUE, kind="float")]}, "the kind 'float'"),
    "misspelt decision": ({"decision": plugin.Decision("means", "name", "profit")}, "column 'profit'"),
    "config of another class": ({"config": dict}, "subclass of plugin.Config"),
    "not a Plot": (plots("a picture"), "plugin.Plot"),
    "two figures of one name": (plots(BLANK, BLANK), "Two figures are called 'blank'"),
    "figure that fails": (plots(replace(BLANK, draw=lambda figure: 1 / 0)), "figure 'blank' could not be drawn"),
}


@pytest.mark.parametrize("breach", BREACHES)
def test_breach_is_named(breach, altered):
    changes, words = BREACHES[breach]
    altered(**changes)
    done = invoke("run", "toy", "--set", "replicates=1")
    assert (done.returncode, words in done.stderr) == (1, True), done.stderr


def test_a_name_that_sweeps_need_is_warned_of_and_then_refused(altered):
    altered(headline=[plugin.Column("status", "Its own")], **summary(headline={"status": 1}))
    assert "cannot be swept: it has a headline column called 'status'" in invoke("run", "toy", "--no-report").stderr
    assert invoke("run", "toy", "--vary", "seed=1,2").returncode == 1


@pytest.mark.parametrize("form", ["text", "Path", "mapping", "shipped", "DataFrame"])
def test_an_assumed_table_is_named_and_copied_however_it_is_declared(form, altered, run, tmp_path):
    path = tmp_path / "own.csv"
    path.write_text("name,value\ncod,2\n")
    default = {
        "text": str(path),
        "Path": path,
        "mapping": {"path": str(path), "decimal": "point"},
        "shipped": plugin.shipped("own.csv", beside=str(tmp_path / "module.py")),
        "DataFrame": pd.read_csv(path),
    }[form]

    class Own(altered.config):
        weights: Annotated[plugin.Table, altered.config.table_specs()["weights"]] = plugin.assumed(default, "Weights")

    altered(config=Own)
    assert "weights" in run("toy").assumed_inputs
    assert invoke("init", "toy", "study").returncode == 0
    assert "weights" in run("study/toy.yaml").assumed_inputs
    (copy,) = Path("study/data").iterdir()
    copy.write_text("name,value\ncod,3\n")
    assert "weights" not in run("study/toy.yaml").assumed_inputs


def test_cells_that_do_not_converge_are_counted_and_fail_a_strict_run(altered):
    def summarize(config, results):
        value = None if config.scale == 3 else 100 * config.scale
        return replace(SOUND, headline={"value": value, "value_se": None}, converged=config.scale != 4)

    altered(summarize=summarize)
    line = ["sweep", "toy", "--vary", "scale=1:4:1", "--set", "replicates=1", "--out", "out", "--no-report"]
    assert [invoke(*line, *strict).returncode for strict in ([], ["--strict"])] == [0, 1]
    assert [invoke(command, "out", "--strict").returncode for command in ("show", "merge")] == [1, 1]
    sweep = fishsim.load("out")
    assert (sweep.converged, sweep.summary["cells"]["converged"].tolist()) == (False, [True, True, True, False])
    assert "1 of 4 cells failed to fit or did not converge (cell 3)" in sweep.finding
    assert "runs from 100 to 200, with no value in 1 cell" in sweep.finding
    with pytest.raises(fishsim.RunError, match="did not converge"):
        fishsim.run("toy", {"scale": 4}, report=False, strict=True)
    assert invoke("run", "toy", "--strict", "--no-report").returncode == 0


def test_batches_do_not_depend_on_the_parts(altered, monkeypatch, run):
    monkeypatch.setattr(batches, "BATCH_ROWS", 7)
    seen = []

    def summarize(config, results):
        pieces = list(plugin.in_batches(results, "draws", ["value", "replicate"], together="replicate"))
        pd.testing.assert_frame_equal(pd.concat(pieces, ignore_index=True), results["draws"][["value", "replicate"]])
        seen.append([len(piece) for piece in pieces])
        return SOUND

    altered(summarize=summarize)
    run("toy", {"replicates": 8})
    run("toy", {"replicates": 8}, vary={"seed": range(17)})
    assert seen == [[9, 9, 6]] * 18


@settings(max_examples=15)
@given(st.integers(0, 2**32), st.lists(st.integers(1, 29), max_size=3, unique=True))
def test_means_over_batches_are_those_of_the_whole(seed, cuts):
    generator = np.random.default_rng(seed)
    rows = pd.DataFrame({"group": generator.choice(list("abcdefghij"), 30), "value": generator.normal(1e6, 1, 30)})
    edges = [0, *sorted(cuts), 30]
    pooled = plugin.mean_with_error((rows[a:b] for a, b in pairwise(edges)), ["group"], ["value"])
    expected = rows.groupby("group", sort=False)["value"].agg(value="mean", value_se="sem").reset_index()
    pd.testing.assert_frame_equal(pooled, expected, rtol=1e-7)


@pytest.mark.slow
def test_summaries_on_workers_are_the_same(monkeypatch, run):
    serial = run("toy", {"replicates": 1}, vary={"seed": range(8)})
    expected = {name: table.copy() for name, table in serial.summary.items()}
    (serial.folder / "summary" / "cells.csv").unlink()
    monkeypatch.setattr(each_cell, "WORTH_WORKERS_SECONDS", 0)
    handed_over = []
    monkeypatch.setattr(each_cell, "_on_workers", spy(each_cell._on_workers, handed_over))
    again = run("toy", {"replicates": 1}, vary={"seed": range(8)}, out=serial.folder, jobs=2)
    assert handed_over
    for name, table in expected.items():
        pd.testing.assert_frame_equal(again.summary[name], table, check_exact=True)


def spy(function, calls):
    return lambda *arguments: calls.append(arguments) or function(*arguments)
