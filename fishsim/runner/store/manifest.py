"""manifest.json: what a run folder says of itself.

A field that a later release adds has a default, so that every earlier folder still opens.
"""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from fishsim.core.errors import InputError
from fishsim.core.experiment import View
from fishsim.runner.backends.work import Failure
from fishsim.runner.plan.provenance import Input
from fishsim.runner.store.files import read_json

FORMAT_VERSION = 1


class Manifest(BaseModel):
    model_config = ConfigDict(extra="allow", frozen=True)

    format_version: int = FORMAT_VERSION
    status: Literal["running", "interrupted", "complete", "failed"] = "running"
    fingerprint: str
    name: str
    experiment: str
    title: str
    citation: str
    question: str = ""

    # What the run found.
    finding: str = ""
    """The answer, its certainty and its limit, as one text."""
    options: str = ""
    answer: str = ""
    certainty: str = ""
    limit: str = ""
    label: str = ""
    warnings: list[str] = []
    assumed_inputs: list[str]
    failures: list[Failure] = []
    unconverged_cells: list[int] = []
    """The cells whose fit or solver failed. A lone run is cell 0."""
    views: list[View] = []

    # How it was computed.
    versions: dict[str, str]
    worker_versions: list[dict[str, str]] = []
    """The versions of the processes that computed parts, where they differ from `versions`."""
    code_hash: str = ""
    timings: dict[str, Any]
    swept_keys: list[str]
    """The columns that tell cells apart: `case`, if there are cases, and then each swept key."""
    cases: dict[str, dict[str, str]] = {}
    """What each case changes: a value, as it could be typed, by dotted key."""
    design: dict[str, Any] = {}
    """The record of an analysis that chose the cells."""
    cells: int
    reused_cells: int = 0
    tasks: int
    parts: int
    part_size: int = 0
    inputs: list[Input]
    input_warnings: list[str]
    readings: dict[str, list[dict[str, Any]]] = {}
    """What was read for each key that takes a table: see `Table.reading`."""
    labels: dict[str, str] = {}
    """The experiment's plain words for its codes and keys."""
    user_labels: dict[str, str] = {}

    # Which files are ours.
    result_tables: list[str]
    summary_tables: list[str]
    frozen_files: list[str]
    summary_files: dict[str, str] = {}
    """The hash of each, by its path in the folder."""
    report_files: list[str] = []

    @property
    def is_sweep(self) -> bool:
        return bool(self.swept_keys) or self.cells > 1


def read_manifest(folder: Path) -> Manifest | None:
    """None if it is missing or damaged, or is some other program's."""
    stored = read_json(folder / "manifest.json")
    if not {"format_version", "fingerprint"} <= stored.keys():
        return None
    if stored["format_version"] != FORMAT_VERSION:
        raise InputError(
            f"{folder} is in format {stored['format_version']}, and this fishsim reads format {FORMAT_VERSION}; "
            "upgrade fishsim"
        )
    try:
        return Manifest.model_validate(stored)
    except ValidationError:
        return None


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
