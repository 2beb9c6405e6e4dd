import os
from pathlib import Path

import pytest

import fishsim
from fishsim.runner import registry
from tests.support import ROOT


@pytest.fixture(scope="module", autouse=True)
def plugins(tmp_path_factory):
    """Registers the formulas and the example plug-in, here and in child processes, and works in an empty folder."""
    with pytest.MonkeyPatch.context() as patch:
        for folder in (Path(__file__).parent / "registered", ROOT / "examples" / "fishsim_logistic"):
            patch.syspath_prepend(folder)
            patch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
        patch.chdir(tmp_path_factory.mktemp("work"))
        registry._entry_points.cache_clear()
        yield
    registry._entry_points.cache_clear()


@pytest.fixture(scope="session")
def sensitivity(tmp_path_factory):
    """fishsim.sensitivity of the formulas in a new folder, in this process, with no report."""

    def in_new_folder(uncertain=None, overrides=None, experiment="formulas", **options):
        defaults = {"out": tmp_path_factory.mktemp("run"), "jobs": 1, "report": False}
        config = {"experiment": experiment, "uncertain": uncertain or {}}
        return fishsim.sensitivity(config, overrides, **defaults | options)

    return in_new_folder
