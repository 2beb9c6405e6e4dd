"""sensitivity and solve, as whole processes. FISHSIM_PEER_PYTHON names a Python that has EMA Workbench."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import fishsim
from benchmarks.harness import ROOT, Row, best_seconds, peak_megabytes, process_seconds, whole_process

DUNGENESS = ROOT / "configs" / "dungeness_closure.yaml"
BASE_POINTS = 1024

FUNCTION = """
import math

def ishigami(x=0.0, y=0.0, z=0.0):
    return {"value": math.sin(x) * (1 + 0.1 * z**4) + 7 * math.sin(y) ** 2}
"""
OURS = """
from fishsim import plugin

ANGLE = plugin.Range(low=-math.pi, high=math.pi)

class Angles(plugin.Config):
    x: float = plugin.assumed(0.0, "Angle", uncertain=ANGLE)
    y: float = plugin.assumed(0.0, "Angle", uncertain=ANGLE)
    z: float = plugin.assumed(0.0, "Angle", uncertain=ANGLE)

experiment = plugin.Experiment(
    title="Ishigami", citation="Ishigami and Homma 1990.", config=Angles, results={}, summaries={},
    simulate=lambda config, task, streams: {}, cost=lambda config: plugin.Cost(1e-5),
    summarize=lambda config, results: plugin.Summary("", headline=ishigami(config.x, config.y, config.z)),
    headline=[plugin.Column("value", "Ishigami's function")],
)
"""
# The same job: Saltelli's design, every cell saved, and both kinds of index.
THEIRS = f"""
import types
import ema_workbench as ema
from ema_workbench.em_framework.salib_samplers import SobolSampler, get_SALib_problem
from SALib.analyze import sobol

model = ema.Model("ishigami", function=ishigami)
model.uncertainties = [ema.RealParameter(name, -math.pi, math.pi) for name in "xyz"]
model.outcomes = [ema.ScalarOutcome("value")]
sampler = types.SimpleNamespace(value=SobolSampler(second_order=False))  # as a member of ema.Samplers holds it
results = ema.perform_experiments(model, {BASE_POINTS}, uncertainty_sampling=sampler)
ema.save_results(results, "results.tar.gz")
print(sobol.analyze(get_SALib_problem(model.uncertainties), results[1]["value"], calc_second_order=False))
"""


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield from _dungeness(folder)
        yield _beside_ema_workbench(folder)


def _dungeness(folder: Path) -> Iterator[Row]:
    megabytes = peak_megabytes("sensitivity", DUNGENESS)
    seconds = process_seconds("sensitivity", DUNGENESS, "--out", folder / "draws")
    met = seconds < 30 and megabytes < 600
    yield Row("Default sensitivity of dungeness_closure", seconds, "under 30 s, 600 MB", met, megabytes=megabytes)
    summary = fishsim.load(folder / "draws").summary
    shares = summary["sensitivity"]
    error = shares.loc[shares["outcome"] == "profit_change", "first_order_se"].max()
    yield Row("Largest standard error of an index of profit change", error, "0.05", error <= 0.05, unit="of variance")

    goal = ["--for", "handling_mortality.soft_shell=0.05:0.5", "--until", "closures.profit_change[closure_week=29]=0"]
    seconds = process_seconds("solve", DUNGENESS, *goal, "--out", folder / "tries")
    cells = len(fishsim.load(folder / "tries").summary["cells"])
    yield Row(f"Its break-even, in {cells} cells", seconds, "at most 15 cells", cells <= 15)


def _beside_ema_workbench(folder: Path) -> Row:
    (folder / "ishigami.py").write_text(FUNCTION + OURS)
    (registration := folder / "ishigami-1.dist-info").mkdir()
    (registration / "METADATA").write_text("Metadata-Version: 2.1\nName: ishigami\nVersion: 1\n")
    (registration / "entry_points.txt").write_text("[fishsim.experiments]\nishigami = ishigami:experiment\n")
    arguments = ["sensitivity", "ishigami", "--method", "sobol", "--draws", BASE_POINTS, "--no-report"]
    ours, megabytes = whole_process(*arguments, repeats=2, env=os.environ | {"PYTHONPATH": str(folder)})
    what = f"Sobol' indices of Ishigami's function, {5 * BASE_POINTS:,} cells"

    peer = os.environ.get("FISHSIM_PEER_PYTHON", sys.executable)
    if subprocess.run([peer, "-c", "import ema_workbench"], capture_output=True).returncode:
        print(f"Skipped EMA Workbench: {peer} lacks it. Name another with FISHSIM_PEER_PYTHON.", file=sys.stderr)
        return Row(what, ours, megabytes=megabytes)
    line = [peer, "-c", FUNCTION + THEIRS]
    theirs = best_seconds(lambda: subprocess.run(line, cwd=folder, capture_output=True, check=True), 2)
    return Row(what, ours, "5×", theirs / ours >= 5, theirs, "EMA Workbench", megabytes=megabytes)
