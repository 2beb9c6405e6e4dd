"""Named cases, and the promise that a label or a --set is what was computed."""

from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import model_validator

import fishsim
from fishsim import plugin
from fishsim.runner.plan.study import prepare
from tests.support import assert_same_tables, invoke, refusal

CASES = {"base": {}, "wide": {"spread": {"high": 4}}, "double": {"scale": 2, "spread.low": 0.5}}


def test_each_case_equals_its_lone_run_and_freezes(run):
    study = run({"experiment": "toy", "cases": CASES, "sweep": {"seed": [1, 2]}}, report=True)
    draws = study.results["draws"]
    assert list(draws)[:3] == ["cell", "case", "seed"]
    assert study.summary["cells"]["case"].tolist() == ["base", "base", "wide", "wide", "double", "double"]
    for name, changes in CASES.items():
        alone = run("toy", changes, seed=2).results["draws"]
        assert draws[(draws["case"] == name) & (draws["seed"] == 2)]["value"].tolist() == alone["value"].tolist()
    again = run(study.folder / "config.yaml")
    assert again.manifest["fingerprint"] == study.manifest["fingerprint"]
    assert_same_tables(again, study)
    assert "spread.high" in study.assumed_inputs  # only one case replaces it


def test_cases_stand_side_by_side_in_the_report(run):
    study = run({"experiment": "toy", "cases": CASES}, {"draws": 1}, report=False)
    assert "(base) to" in study.finding
    study = run({"experiment": "toy", "cases": CASES, "labels": {"wide": "A wide spread"}}, report=True)
    page = (study.folder / "report.html").read_text(encoding="utf-8")
    assert "<th>base</th><th>A wide spread</th><th>double</th>" in page


def test_cases_may_change_tables_and_merge_through_extends(run):
    Path("base").mkdir()
    Path("base/two.csv").write_text("name,value,other\ncod,2,20\n")
    Path("five.csv").write_text("name,value\ncod,5\n")
    Path("base/base.yaml").write_text(
        "experiment: toy\nweights: two.csv\nscale: 0\n"
        "cases:\n  other: {weights: {columns: {value: other}}}\n  gone: {}\n  same: {}\n  none: {weights: null}"
    )
    Path("top.yaml").write_text("extends: base/base.yaml\ncases: {gone: null, five: {weights: five.csv}}")
    study = run("top.yaml")
    cells = study.summary["cells"]
    assert dict(zip(cells["case"], cells["value"], strict=True)) == {"other": 20, "same": 2, "none": 0, "five": 5}
    Path("base/two.csv").unlink()
    again = run(study.folder / "config.yaml")
    assert again.manifest["fingerprint"] == study.manifest["fingerprint"]
    assert_same_tables(again, study)


@pytest.mark.parametrize(
    ("config", "overrides", "words"),
    [
        ({"sweep": {"spread.high": [2, 3], "spread": [{"high": 5}, {"high": 6}]}}, {}, "both set spread.high"),
        ({"sweep": {"names": [["a"], ["b"]], "names.0": ["c"]}}, {}, "both set names.0"),
        ({"sweep": {"spread": [{"high": 5}, {"high": 6}]}}, {"spread.high": 2}, "overlaps the sweep of spread"),
        ({"cases": CASES, "sweep": {"scale": [1, 2]}}, {}, "overlaps a case"),
        ({"cases": CASES}, {"scale": 3}, "--set cases.NAME.scale"),
        ({"cases": {"a": {"scal": 2}}}, {}, "(case a): scal: unknown key; did you mean 'scale'"),
        ({"cases": {"a": 2}}, {}, "a case is a mapping"),
        ({"cases": {"a": None}}, {}, "or {} for none"),
        ({"cases": ["a"]}, {}, "must be a mapping"),
        ({"labels": {"cod": ["a"]}}, {}, "a label is text"),
    ],
)
def test_what_would_make_a_label_false_is_refused(config, overrides, words):
    assert words in refusal({"experiment": "toy"} | config, overrides)


def test_a_set_that_gives_way_says_so():
    done = invoke("validate", "toy", "--set", "scale=3", "--vary", "scale=1,2", "--set", "seed=4", "--seed", 5)
    assert "--set scale gives way to the sweep" in done.stderr
    assert "--set seed=4 gives way" in done.stderr
    study = prepare("toy", {"spread.high": 3, "spread": {"low": 1, "high": 2}})
    assert (study.config(0).spread.high, study.warnings) == (
        3,
        ["Part of --set spread gives way to the narrower --set spread.high."],
    )


NUMBERS = st.lists(st.integers(0, 9), min_size=1, max_size=2, unique=True)
SECTIONS = st.lists(
    st.dictionaries(st.sampled_from(["low", "high"]), st.integers(0, 9), min_size=1), min_size=1, max_size=2
)


@settings(max_examples=40)
@given(
    st.fixed_dictionaries({}, optional={"spread.low": NUMBERS, "spread": SECTIONS, "spread.high": NUMBERS}),
    st.fixed_dictionaries({}, optional={"spread.low": st.integers(0, 9), "spread.high": st.integers(0, 9)}),
)
def test_any_mixture_is_refused_or_computed_as_labelled(vary, overrides):
    try:
        study = prepare("toy", overrides, vary)
    except fishsim.InputError as error:
        assert "overlaps" in str(error)
        return
    for cell in range(study.cells):
        asked = {key: value for key, value in overrides.items() if key not in vary}
        for axis, index in zip(study.grid.swept, study.grid.position(cell), strict=True):
            value = axis.values[index]
            labelled = {f"spread.{key}": value[key] for key in value} if axis.key == "spread" else {axis.key: value}
            assert not asked.keys() & labelled.keys()
            asked |= labelled
        assert all(getattr(study.config(cell).spread, key.partition(".")[2]) == asked[key] for key in asked)


def test_a_value_that_validation_replaces_is_refused(altered):
    class Capped(altered.config):
        @model_validator(mode="before")
        @classmethod
        def cap(cls, data):
            return data | {"scale": min(data["scale"], 2)}

    altered(config=Capped)
    assert "was given as 3, but the experiment would compute with 2.0" in refusal("toy", vary={"scale": [1, 3]})
    assert "--set: scale: was given as 5" in refusal("toy", {"scale": 5})


def test_a_plug_in_keeps_its_own_keys_and_columns(altered, run):
    class Own(altered.config):
        cases: int = plugin.assumed(1, "Boxes of fish")
        labels: list[str] = plugin.assumed([], "Tags")
        uncertain: bool = plugin.assumed(False, "A switch")

    altered(config=Own)
    study = prepare({"experiment": "toy", "cases": 4, "labels": ["a"]}, {"uncertain": True})
    assert (study.cells, study.config(0).cases, study.config(0).labels, study.config(0).uncertain) == (
        1,
        4,
        ["a"],
        True,
    )

    altered(
        simulate=lambda config, task, streams: {"rows": pd.DataFrame({"case": ["own"]})},
        results={"rows": plugin.Output("Rows", plugin.Column("case", "Its own", kind="text"))},
        summarize=lambda config, results: plugin.Summary("Done."),
        headline=(),
    )
    rows = run({"experiment": "toy", "cases": {"a": {}}}).results["rows"]
    assert rows.iloc[0].to_dict() == {"cell": 0, "sweep.case": "a", "case": "own"}
