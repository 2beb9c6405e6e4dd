"""The errors that reach a user as a plain message, with no traceback."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


class FishsimError(Exception):
    """Base of every error that fishsim explains itself."""


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input."""

    message: str
    key: str = ""
    """Dotted config key, relative to the section that raised the problem."""
    place: str = ""
    """File and line or row. Left empty, the config loader fills in where `key` was set."""

    def __str__(self) -> str:
        return ": ".join(part for part in (self.place, self.key, self.message) if part)


class InputError(FishsimError, ValueError):
    """Bad input: exit status 2. A ValueError, so that pydantic lists it with the other faults of a config."""

    def __init__(self, *problems: Problem | str) -> None:
        super().__init__(*problems)
        self.problems = [Problem(problem) if isinstance(problem, str) else problem for problem in problems]

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


class RunError(FishsimError):
    """Valid input that could not be computed or stored: exit status 1."""


def refuse(problems: Iterable[Problem]) -> None:
    """Raise all the problems at once, if there are any.

    Args:
        problems: What is wrong with the input. They are raised together, as one InputError.
    """
    if found := list(problems):
        raise InputError(*found)


def suggestion(name: str, allowed: Iterable[str]) -> str:
    """The end of a message about an unknown name: the near miss if there is one, or else all that is allowed.

    Args:
        name: What the user typed.
        allowed: The names that exist.
    """
    names = list(allowed)
    typed = str(name).lower()
    if close := get_close_matches(typed, names, n=1) or [one for one in names if typed and one.startswith(typed)]:
        return f"did you mean '{close[0]}'?"
    return f"allowed: {', '.join(names)}"
