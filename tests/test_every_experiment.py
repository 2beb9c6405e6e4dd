"""What every shipped experiment must do. Each has a test package, whose SMALL makes it quick."""

import json
import subprocess
import sys
from importlib import import_module

import pytest

import fishsim
from fishsim.core.config import Section
from fishsim.report.terminal import print_summary
from fishsim.runner import registry
from fishsim.runner.configs.defaults import notes_of
from fishsim.runner.configs.template import json_schema, write_starter
from fishsim.runner.plan.frozen import Frozen
from fishsim.runner.plan.study import prepare
from fishsim.runner.store.folder import RunFolder
from tests.browser import READERS, chromium, faults_in
from tests.support import ROOT, assert_same_tables
from tools.generate import generated, sections_in

SCENARIOS = sorted((ROOT / "scenarios").glob("*.yaml"))


def small(name):
    return import_module(f"tests.{name}").SMALL


@pytest.fixture(scope="module", params=registry.names())
def name(request):
    return request.param


@pytest.fixture(scope="module")
def finished(name, run):
    return run(ROOT / "configs" / f"{name}.yaml", small(name), report=True)


def test_config_and_reference_are_up_to_date(name):
    for path, text in generated(name).items():
        assert path.read_text(encoding="utf-8") == text, f"run `make generate` to rewrite {path}"


def test_name_alone_shipped_config_and_init_are_the_same_run(name, tmp_path):
    write_starter(name, tmp_path)
    configs = {"experiment": name}, ROOT / "configs" / f"{name}.yaml", tmp_path / f"{name}.yaml"
    assert len({Frozen(prepare(config)).fingerprint for config in configs}) == 1


def test_every_default_has_a_description_and_a_provenance(name):
    def check(section):
        for key, field in section.model_fields.items():
            assert field.description, key
            inner = list(sections_in(field.annotation))
            of_its_keys = isinstance(field.default, Section) and not any(
                one.is_required() for one in type(field.default).model_fields.values()
            )
            assert field.is_required() or of_its_keys or "provenance" in notes_of(field), key
            for kind in inner:
                check(kind)

    check(registry.load(name).config)
    assert str(ROOT) not in json.dumps(json_schema(name))


@pytest.mark.slow
def test_frozen_config_gives_the_same_tables_again(finished, run):
    again = run(finished.folder / "config.yaml")
    assert again.manifest["fingerprint"] == finished.manifest["fingerprint"]
    assert again.assumed_inputs == finished.assumed_inputs
    assert_same_tables(again, fishsim.load(finished.folder))


@pytest.mark.slow
def test_report_has_figures_and_summary_fits_80_columns(finished, capsys, monkeypatch):
    assert list((finished.folder / "figures").glob("*.png"))
    monkeypatch.setenv("COLUMNS", "80")
    print_summary(RunFolder.existing(finished.folder))
    lines = [line for line in capsys.readouterr().out.splitlines() if str(finished.folder) not in line]
    assert max(map(len, lines)) <= 80


@pytest.fixture(scope="module")
def page():
    with chromium() as opened:
        yield opened


@pytest.mark.slow
def test_nothing_in_the_report_is_cut_off_on_a_screen_or_on_paper(finished, page):
    assert faults_in(page, finished.folder / "report.html") == {}


def test_the_browser_check_sees_what_is_cut_off(page, tmp_path):
    (tmp_path / "bad.html").write_text("<pre>" + "wide " * 300 + "</pre><details><p>folded</p></details>")
    faults = faults_in(page, tmp_path / "bad.html")
    assert set(faults) == set(READERS)
    assert "hidden P: folded" in faults["paper"]


@pytest.mark.slow
def test_loading_imports_nothing_heavy(name):
    heavy = {"matplotlib", "numba", "statsmodels", "casadi", "arviz_stats", "scipy.stats", "scipy.optimize"}
    script = f"import sys; from fishsim.runner.plan.study import prepare; prepare('{name}'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not heavy & set(loaded)


@pytest.mark.slow
@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda path: path.stem)
def test_scenario_runs(scenario, run):
    study = prepare(scenario)
    swept = {
        axis.key: axis.values[:2] for axis in study.grid.swept if axis.key not in study.experiment.config.table_specs()
    }
    changes = {key: value for key, value in small(study.request.experiment).items() if key not in swept}
    results = run(scenario, changes, vary=swept)
    assert results.status == "complete"
    assert all(len(results.summary[view["table"]]) for view in results.manifest["views"])
