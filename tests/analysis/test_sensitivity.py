"""`fishsim sensitivity`, from the config to the report."""

import json
import os
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import fishsim
from tests.support import assert_same_tables, invoke

NORMAL = {"mean": 0, "sd": 1}
TABLE = {"terms": "standard_errors", "terms.weight": {"factor": {"low": 1, "high": 3}}}
STUDY = "experiment: formulas\nuncertain:\n  terms: standard_errors\n  trouble: {values: [none, other]}\n"


def rows_of(results, table, outcome, index):
    frame = results.summary[table]
    return frame[frame["outcome"] == outcome].set_index(index)


@pytest.mark.slow
def test_indices_intervals_and_tables_have_their_closed_forms(sensitivity):
    results = sensitivity(TABLE, draws=256)
    ishigami = rows_of(results, "sensitivity", "ishigami", "input")
    assert ishigami.loc[["x", "y", "z", "terms"], "first_order"].tolist() == pytest.approx(
        [0.314, 0.442, 0, 0], abs=0.05
    )
    assert ishigami["total"].isna().all()
    assert rows_of(results, "sensitivity", "terms_total", "input").loc["terms", "first_order"] == pytest.approx(1)
    intervals = results.summary["uncertainty"].set_index("outcome")[["mean", "q05", "median", "q95"]]
    assert intervals.loc["terms_total"].tolist() == pytest.approx([6, 6 - 1.645 * 0.5, 6, 6 + 1.645 * 0.5], abs=0.05)
    assert intervals.loc["weights"].tolist() == pytest.approx([18, 9.9, 18, 26.1], abs=0.1)
    assert results.summary["input_ranges"]["origin"].tolist() == [*["published"] * 3, "assumed", "user", "user"]
    assert results.manifest["tasks"] == 256
    assert "each ran with replicates=1" in results.manifest["options"]
    assert "independent" in results.finding


@pytest.mark.slow
def test_choices_and_information_have_their_closed_forms(sensitivity):
    results = sensitivity({"x": NORMAL, "y": NORMAL}, {"z": 1}, draws=256)
    worth = results.summary["information"].set_index("input")["value"]
    assert worth.to_dict() == pytest.approx({"all": 0.892, "x": 0.399, "y": 0.798, "fleets.north.cost": 0}, abs=0.02)
    choices = results.summary["choices"]
    assert choices["probability_best"].tolist() == pytest.approx([0.5, 0.5], abs=0.03)
    assert choices["regret"].tolist() == pytest.approx([0.892, 0.892], abs=0.02)
    flips = results.summary["choice_flips"]
    assert flips["input"].tolist() == ["y", "x"]
    assert flips["low"].fillna(flips["high"]).tolist() == pytest.approx([0, 0], abs=0.02)
    assert "comes mostly from y (80%) and x (20%)" in results.finding
    assert "because you set them or removed their ranges: z." in results.finding


@pytest.mark.slow
def test_saltellis_design_gives_salibs_indices_on_the_same_cells(sensitivity):
    from SALib.analyze import sobol

    results = sensitivity({"fleets": None}, draws=32, method="sobol")
    problem = {"num_vars": 3, "names": ["x", "y", "z"], "bounds": [[0, 1]] * 3}
    outcome = results.summary["cells"]["ishigami"].to_numpy()
    theirs = sobol.analyze(problem, outcome, calc_second_order=False, num_resamples=2, seed=1)
    ours = rows_of(results, "sensitivity", "ishigami", "input").loc[problem["names"]]
    assert ours["first_order"].tolist() == pytest.approx(theirs["S1"].ravel().tolist())
    assert ours["total"].tolist() == pytest.approx(theirs["ST"].ravel().tolist())
    assert results.summary["uncertainty"]["draws"].eq(64).all()


@pytest.mark.parametrize(("trouble", "column"), [("fails", "failed"), ("unconverged", "failed"), ("empty", "no_value")])
def test_draws_that_fail_are_counted_and_shown_by_input(sensitivity, trouble, column):
    results = sensitivity({"x": {"low": -4, "high": 4}}, {"trouble": trouble}, draws=16)
    by_input = results.summary["failed_draws"].groupby("input")[column]
    assert by_input.sum().eq(4).all()
    assert by_input.get_group("x").tolist() == [0, 0, 4]
    assert results.warnings[0].startswith("4 of 16 draws")
    assert "most often with x from" in results.warnings[0]
    assert ("4 of 16 draws failed" in results.finding) == (column == "failed")
    assert rows_of(results, "uncertainty", "ishigami", "unit")["draws"].item() == 12


def test_it_is_an_error_if_every_draw_fails_or_if_strict(sensitivity):
    with pytest.raises(fishsim.RunError, match="x is too large"):
        sensitivity({"x": {"low": 3, "high": 4}}, {"trouble": "fails"}, draws=4)
    with pytest.raises(fishsim.RunError, match="fewer than 4 of 4 draws gave a value"):
        sensitivity({"x": {"low": 3, "high": 4}}, {"trouble": "unconverged"}, draws=4)
    with pytest.raises(fishsim.RunError, match="x is too large"):
        sensitivity(None, {"trouble": "fails"}, draws=16, strict=True)


def test_more_draws_extend_a_run(sensitivity):
    short = sensitivity(TABLE, draws=6)
    long = sensitivity(TABLE, draws=12, reuse=short.folder)
    assert long.manifest["reused_cells"] == 6
    pd.testing.assert_frame_equal(long.summary["cells"].head(6), short.summary["cells"])


def figures_of(folder):
    return {path.name: path.read_bytes() for path in Path(folder, "figures").iterdir()}


@pytest.mark.slow
def test_shards_resumed_runs_and_frozen_configs_give_the_same_tables_and_figures():
    Path("study.yaml").write_text(STUDY)
    start = ["sensitivity", "study.yaml", "--draws", 12, "--jobs", 1, "--set", "z=0", "--set", "replicates=2"]
    assert invoke(*start, "--out", "whole").returncode == 0
    whole = fishsim.load("whole")
    assert set(figures_of("whole")) == {"choices.png", "tornado.png", "inputs.png"}

    assert invoke(*start, "--out", "shards", "--shard", "0/2").returncode == 0
    assert invoke("merge", "shards").returncode != 0
    frozen = ["sensitivity", "shards/config.yaml", "--draws", 12, "--jobs", 1]
    assert invoke(*frozen, "--out", "shards", "--shard", "1/2").returncode == 0
    assert invoke("merge", "shards").returncode == 0
    assert figures_of("shards") == figures_of("whole")

    Path("whole/parts/part-00003.json").unlink()
    assert "Resuming" in invoke(*start, "--out", "whole", "--no-report").stderr
    for other in (fishsim.load("shards"), fishsim.load("whole")):
        assert_same_tables(other, fishsim.load("shards"))
        assert (other.finding, other.warnings) == (whole.finding, whole.warnings)


@pytest.mark.skipif(os.name == "nt", reason="needs a shell")
def test_slurm_shards_run_the_same_analysis(monkeypatch):
    scripts = []

    def answer(line, input="", **options):
        scripts.append(input)
        return subprocess.CompletedProcess(line, 0, "7" if line[0] == "sbatch" else "", "")

    monkeypatch.setattr("shutil.which", lambda name: name)
    monkeypatch.setattr("subprocess.run", answer)
    assert invoke("slurm", "formulas", "--sensitivity", "--draws", 8, "--shards", 2, "--out", "queue").returncode == 0
    assert any("sensitivity --draws 8 --method regression config.yaml --out" in script for script in scripts)
    assert json.loads(Path("queue/manifest.json").read_text())["cells"] == 8


def test_a_plugin_of_release_1_needs_only_an_uncertain_block(sensitivity):
    uncertain = {"growth": {"low": 0.3, "high": 0.5}, "noise": {"low": 0, "high": 0.01}}
    results = sensitivity(uncertain, {"replicates": 2}, "logistic", draws=32)
    assert "choices" not in results.summary
    assert rows_of(results, "sensitivity", "catch", "input").loc["growth", "first_order"] > 0.98
    # The equilibrium catch is h (1 - h / r).
    assert results.summary["uncertainty"]["median"].item() == pytest.approx(0.1, abs=0.003)


def test_run_ignores_uncertain(run):
    plain, ranged = run("formulas"), run({"experiment": "formulas", "uncertain": {"rate": {"sd": 0.1}}})
    assert plain.manifest["fingerprint"] == ranged.manifest["fingerprint"]
