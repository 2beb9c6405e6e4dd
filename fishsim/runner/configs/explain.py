"""Turns pydantic's errors into messages that name the key, what was found, and what is allowed."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from fishsim.core.config import Config
from fishsim.core.errors import InputError, Problem, suggestion
from fishsim.runner.configs.request import BLOCKS, FILE_KEYS
from fishsim.runner.configs.yaml_text import KeyPath
from fishsim.tables import Table, TableSource

_NEEDS = {
    "model_type": "a mapping of keys, such as {key: value}",
    "dict_type": "a mapping of names, such as {name: value}",
    "list_type": "a list, such as [1, 2]",
    "tuple_type": "a list, such as [1, 2]",
    "finite_number": "a finite number, not NaN or infinity",
    "float_parsing": "a number",
    "float_type": "a number",
    "int_parsing": "a whole number",
    "int_type": "a whole number",
    "int_from_float": "a whole number",
    "string_type": "text",
}


def explain(error: ValidationError, config_class: type[Config], data: dict[str, Any]) -> list[Problem]:
    """One problem for each fault, keyed from the top of the config."""
    problems: list[Problem] = []
    faults: dict[KeyPath, list[ErrorDetails]] = {}
    for fault in error.errors(include_url=False):
        path = _key_path(fault, data)
        cause = fault.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            problems += [replace(one, key=".".join(filter(None, [*path, one.key]))) for one in cause.problems]
        else:
            faults.setdefault(path, []).append(fault)
    for path, alternatives in faults.items():
        # A key that takes one of several forms fails as each. The form that got furthest is the one that was meant.
        got_further = any(len(other) > len(path) and other[: len(path)] == path for other in faults)
        if not got_further:
            problems.append(Problem(_message(alternatives, path, config_class), ".".join(path)))
    return problems


def _key_path(fault: ErrorDetails, data: Any) -> KeyPath:
    """The fault's location without the steps that pydantic adds for the members of a union."""
    path = []
    for step in fault["loc"]:
        if (isinstance(data, dict) and step in data) or (isinstance(data, list) and step in range(len(data))):
            data = data[step]  # type: ignore[index]
            path.append(str(step))
        elif fault["type"] == "missing" and step == fault["loc"][-1]:
            path.append(str(step))
    return tuple(path)


def _message(alternatives: list[ErrorDetails], path: KeyPath, config_class: type[Config]) -> str:
    fault = alternatives[0]
    if fault["type"] == "extra_forbidden":
        return f"unknown key; {_likely_key(path, config_class)}"
    if fault["type"] == "missing":
        return "missing; add it"
    if fault["type"] == "value_error":
        return str(fault["ctx"]["error"])
    given = fault["input"]
    found = "nothing" if given is None else repr(given)
    found = found if len(found) < 60 else f"{found[:56]} ..."
    needs = " or ".join(dict.fromkeys(_need(alternative) for alternative in alternatives))
    with_commas = isinstance(given, str) and re.fullmatch(r"[-\d.]+(,[\d.]+)+", given)
    hint = " (write decimals with a point, thousands as 50_000, and a list in [brackets])" if with_commas else ""
    return f"found {found}, but it must be {needs}{hint}"


def _need(fault: ErrorDetails) -> str:
    if fault["type"] in _NEEDS:
        return _NEEDS[fault["type"]]
    if fault["type"] in ("too_short", "too_long"):
        limits = fault["ctx"]
        if "min_length" in limits:
            return f"at least {limits['min_length']} long"
        return f"at most {limits['max_length']} long"
    return re.sub(r"^\w+ should (be )?", "", fault["msg"])


def _likely_key(path: KeyPath, config_class: type[Config]) -> str:
    if "." in path[-1]:
        outer, _, inner = path[-1].partition(".")
        return f"dotted keys are for --set and sweep; here, write '{outer}: {{{inner}: ...}}'"
    section: type[BaseModel] = config_class
    for step in path[:-1]:
        if step in section.model_fields:  # any other step is a name in a collection, or a place in a list
            section = next(_sections(section.model_fields[step].annotation), section)
    keys = [field.alias or key for key, field in section.model_fields.items()]
    runner_keys = [*FILE_KEYS, *BLOCKS] if len(path) == 1 else []
    return suggestion(path[-1], [*keys, *runner_keys])


def _sections(annotation: Any) -> Iterator[type[BaseModel]]:
    if annotation is Table:
        yield TableSource
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _sections(argument)
