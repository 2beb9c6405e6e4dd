"""fishsim as a stranger gets it: in a new environment, outside the checkout, in a folder that cannot be written."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from importlib import import_module

import pytest

from fishsim.runner import registry
from tests.support import ROOT, blocks_of

pytestmark = pytest.mark.install

# Root writes where it likes, unless it gives that right up.
AS_A_USER = ["setpriv", "--inh-caps=-all", "--bounding-set=-all"] if os.name == "posix" and os.geteuid() == 0 else []


IN_TURN = """
import json, sys
from fishsim.cli import dispatch

for command in json.loads(sys.argv[1]):
    try:
        dispatch(command)
    except SystemExit as ended:
        assert not ended.code, command
"""


class Environment:
    def __init__(self, folder):
        self.folder, self.work = folder / "venv", folder / "work"
        self.work.mkdir()
        self.call(sys.executable, "-m", "venv", self.folder)

    def call(self, *line):
        clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        done = subprocess.run(list(map(str, line)), cwd=self.work, env=clean, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done

    def install(self, package):
        self.call(self.folder / "bin" / "pip", "install", "--constraint", ROOT / "constraints.txt", package)

    def fishsim(self, *arguments):
        return self.call(*AS_A_USER, self.folder / "bin" / "fishsim", *arguments)

    def in_one_process(self, *commands):
        """Several commands, which then pay for the imports once. Returns what they printed."""
        return self.call(*AS_A_USER, self.folder / "bin" / "python", "-c", IN_TURN, json.dumps(commands)).stdout


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    environment = Environment(tmp_path_factory.mktemp("wheel"))
    environment.call(sys.executable, "-m", "build", "--outdir", "dist", ROOT)
    environment.install(*(environment.work / "dist").glob("*.whl"))
    environment.install(shutil.copytree(ROOT / "examples" / "fishsim_logistic", environment.work / "example"))
    (package,) = environment.folder.glob("lib/*/site-packages/fishsim")
    environment.call("chmod", "-R", "a-w", package)
    assert subprocess.run([*AS_A_USER, "touch", package / "probe"], capture_output=True).returncode != 0
    yield environment
    environment.call("chmod", "-R", "u+w", package)


def test_a_git_url_installs_the_same_files_as_the_wheel(installed):
    """So all that holds for the wheel holds for it. Commit first: a git URL gives the last commit."""

    def files_in(site):
        package = [path for path in (site / "fishsim").rglob("*") if path.is_file() and "__pycache__" not in path.parts]
        metadata = [next(site.glob("fishsim-*.dist-info")) / name for name in ("METADATA", "entry_points.txt")]
        return {path.relative_to(site): path.read_bytes() for path in [*package, *metadata]}

    target = installed.work / "from_git"
    installed.call(installed.folder / "bin" / "pip", "install", "--no-deps", "--target", target, f"git+{ROOT.as_uri()}")
    assert files_in(target) == files_in(next(installed.folder.glob("lib/*/site-packages")))


@pytest.mark.parametrize("name", registry.names())
def test_init_run_and_sweep(installed, name):
    small = [f"--set={key}={json.dumps(value)}" for key, value in import_module(f"tests.{name}").SMALL.items()]
    installed.fishsim("init", name, name, "--scenarios")
    scenarios = [["validate", str(path)] for path in (installed.work / name).glob("scenarios/*.yaml")]
    config = f"{name}/{name}.yaml"
    shown = installed.in_one_process(
        ["run", config, *small], ["sweep", config, *small, "--vary", "seed=1,2"], *scenarios
    )
    assert shown.count("report.html") == 2
    assert "Cells" in shown
    assert shown.count("The config is valid") == len(scenarios)


def test_tutorial(installed):
    for language, text in blocks_of(ROOT / "docs" / "tutorial.md"):
        if language == "csv":
            (installed.work / "landings.csv").write_text(text, encoding="utf-8")
        elif language == "yaml":
            (installed.work / text.split()[1]).write_text(text, encoding="utf-8")
        elif language == "sh":
            lines = [shlex.split(line)[1:] for line in text.splitlines() if line.startswith("fishsim ")]
            installed.in_one_process(*([*line, "--draws=32"] if line[0] == "sensitivity" else line for line in lines))
    for folder in ("delay", "prices", "sure"):
        assert (installed.work / "outputs" / folder / "report.html").exists()


def test_verify(installed):
    verdicts = json.loads(installed.fishsim("verify", "--json").stdout)
    assert len(verdicts) == sum(len(registry.load(name).claims) for name in registry.names())


def test_example_plug_in_gets_run_sweep_resume_and_report(installed):
    assert "constant harvest rate" in installed.fishsim("list").stdout
    (shown,) = [text for language, text in blocks_of(ROOT / "docs" / "writing-an-experiment.md") if language == "sh"]
    for line in shown.splitlines():
        installed.fishsim(*line.split()[1:])
    # With no noise the stock settles at 1 - h/r, and yields h(1 - h/r).
    assert "yields 0.100 of capacity" in installed.fishsim("run", "logistic", "--set", "noise=0").stdout
    sweep = ["sweep", "logistic", "--vary", "harvest_rate=0.1:0.3:0.1", "--out", "rates"]
    first = installed.fishsim(*sweep)
    (installed.work / "rates" / "results" / "catches" / "part-00007.parquet").unlink()
    again = installed.fishsim(*sweep)
    assert ("Resuming" in again.stderr, again.stdout) == (True, first.stdout)
    assert {path.name for path in (installed.work / "rates" / "figures").iterdir()} == {"catch.png", "sweep_catch.png"}
