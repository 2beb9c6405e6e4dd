import os
from pathlib import Path

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ[variable] = "1"  # pytest's own workers already use the cores

import pytest  # noqa: E402
from hypothesis import settings  # noqa: E402

import fishsim  # noqa: E402
from fishsim.runner import registry  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

EXPERIMENTS = set(registry.names())
SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """Gives the path of a file of public data that may not be redistributed, or skips the test."""

    def locate(relative):
        if not (SHARED / relative).exists():
            pytest.skip(f"{relative} is other people's data, and is not beside this checkout")
        return SHARED / relative

    return locate


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """fishsim.run in a new folder, in this process, with no report."""

    def run_in_new_folder(config, overrides=None, **options):
        defaults = {"out": tmp_path_factory.mktemp("run"), "jobs": 1, "report": False}
        return fishsim.run(config, overrides, **defaults | options)

    return run_in_new_folder


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Gives one worker all the tests of an experiment, so that it is imported, compiled and run once."""
    for item in items:
        parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
        words = [item.path.parent.name, *(getattr(value, "stem", value) for value in parameters)]
        own = [word for word in words if isinstance(word, str) and word in EXPERIMENTS]
        item.add_marker(pytest.mark.xdist_group(own[0] if own else item.path.stem))
