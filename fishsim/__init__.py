"""Run fisheries bioeconomic experiments from YAML files.

Names are imported on first use, so that `fishsim --help` does not wait for pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fishsim.api import load, run, sensitivity, solve
    from fishsim.core.errors import FishsimError, InputError, RunError
    from fishsim.runner.store.results import Results

__all__ = ["FishsimError", "InputError", "Results", "RunError", "load", "run", "sensitivity", "solve"]

_MODULES = {"run": "api", "sensitivity": "api", "solve": "api", "load": "api", "Results": "runner.store.results"}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("fishsim")
    if name in __all__:
        return getattr(import_module(f"fishsim.{_MODULES.get(name, 'core.errors')}"), name)
    raise AttributeError(f"module 'fishsim' has no attribute '{name}'")
