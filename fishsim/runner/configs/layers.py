"""Reads a config and those that it extends, and finds the experiment that they name."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fishsim.core.errors import InputError, Problem, suggestion
from fishsim.core.paths import local_path
from fishsim.runner import registry
from fishsim.runner.configs.tree import plain
from fishsim.runner.configs.yaml_text import Document, KeyPath, read_yaml

ConfigSource = str | Path | Mapping[str, Any]


@dataclass
class Layer:
    """One config of a chain."""

    document: Document
    folder: Path
    """What its paths are relative to."""

    def place(self, path: KeyPath) -> str:
        line = self.document.lines.get(path)
        return f"{self.document.name}, line {line}" if line else self.document.name

    def error(self, key: str, message: str) -> InputError:
        return InputError(Problem(message, key, self.place((key,))))


def read_layers(config: ConfigSource) -> list[Layer]:
    """The chain of configs, from the one that extends no other to the one that was asked for."""
    if isinstance(config, str) and _names_an_experiment(config):
        config = {"experiment": config}
    if isinstance(config, Mapping):
        layers, files = [Layer(Document("config", plain(dict(config))), Path())], []
    else:
        files = [local_path(config)]
        layers = [_read_layer(files[0])]
    while (parent := layers[0].document.value.get("extends")) is not None:
        child = layers[0]
        if not isinstance(parent, str):
            raise child.error("extends", f"found {parent!r}, but it takes the path of one config")
        path = beside(child.folder, parent)
        if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for a name that is too long)
            raise child.error("extends", f"no file at {path}; the path is relative to the config that names it")
        if any(path.samefile(earlier) for earlier in files):
            chain = " -> ".join(file.name for file in [*files, path])
            raise child.error("extends", f"these configs extend each other in a cycle: {chain}; remove one link")
        files.append(path)
        layers.insert(0, _read_layer(path))
    return layers


def _names_an_experiment(text: str) -> bool:
    """A bare word that is no file was meant as an experiment's name."""
    if os.path.isfile(text):  # noqa: PTH113
        return False
    if text in registry.names():
        return True
    if text.replace("-", "_").isidentifier() and not os.path.exists(text):  # noqa: PTH110
        raise InputError(f"no config file or experiment is called '{text}'; {suggestion(text, registry.names())}")
    return False


def _read_layer(path: Path) -> Layer:
    document = read_yaml(path)
    if not isinstance(document.value, dict):
        raise InputError(f"{path}, line 1: a config is lines of 'key: value', starting with 'experiment: NAME'")
    return Layer(document, path.parent)


def experiment_of(layers: list[Layer]) -> str:
    choices = ", ".join(registry.names())
    naming = [layer for layer in layers if "experiment" in layer.document.value]
    if not naming:
        message = f"missing; add 'experiment: NAME', with one of: {choices}"
        raise InputError(Problem(message, "experiment", layers[-1].document.name))
    name = str(naming[0].document.value["experiment"])
    for layer in naming:
        if layer.document.value["experiment"] in (None, ""):
            raise layer.error("experiment", f"is empty; give one of: {choices}")
        if str(layer.document.value["experiment"]) != name:
            raise layer.error("experiment", f"differs from '{name}', in the config that this one extends; remove it")
    try:
        registry.load(name)
    except InputError as error:
        raise naming[0].error("experiment", str(error)) from error
    return name


def beside(folder: Path, typed: str) -> Path:
    """Backslashes are read as slashes, so that a config written on Windows runs on a cluster."""
    return folder / local_path(typed.replace("\\", "/"))
