"""Compiles a loop that NumPy cannot vectorise. Importing this imports numba, so do it late."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar, cast

import numba

from fishsim.core.machine_code import MachineCodeCache

Function = TypeVar("Function", bound=Callable)


def compiled(function: Function) -> Function:
    """Division by zero gives infinity or NaN, as in NumPy. The machine code is kept on disk if there is a place.

    Args:
        function: The loop, which takes numbers, arrays and named tuples of them.
    """
    dispatcher = numba.njit(error_model="numpy")(function)
    with suppress(RuntimeError):  # neither the package's folder nor the user's cache can be written to
        dispatcher._cache = MachineCodeCache(function)  # what cache=True does, with our class
    return cast(Function, dispatcher)


def compiled_step(function: Function) -> Function:
    """For a small step that only compiled code calls, and that neither makes nor returns an array.

    It counts no references and has no way in from Python, which cuts the time to compile it and to call it. Its
    machine code is kept as part of its caller's.

    Args:
        function: The step.
    """
    lean = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **lean)(function))
