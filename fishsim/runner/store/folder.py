"""A run folder: its manifest, its parts with their receipts, and which of its files are ours."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa
from pydantic import BaseModel, ValidationError

from fishsim.core.errors import InputError
from fishsim.core.paths import local_path
from fishsim.runner.backends.work import Failure
from fishsim.runner.store.files import UNFINISHED, file_hash, parquet_bytes, read_json, write_bytes, write_json
from fishsim.runner.store.manifest import Manifest, read_manifest

FOLDERS = ("inputs", "results", "parts", "shards", "summary", "figures")
FILES = ("manifest.json", "config.yaml", "report.html")


class Receipt(BaseModel):
    """The proof that a part was saved whole."""

    fingerprint: str
    hashes: dict[str, str]
    """Of each result table's file."""
    failures: list[Failure]
    rows: dict[str, list[int]] = {}
    """How many rows each of the part's tasks gave to each table."""
    versions: dict[str, str] = {}
    """Those of the process that computed it."""


class RunFolder:
    def __init__(self, path: Path, manifest: Manifest) -> None:
        self.path = path
        self.manifest = manifest

    @classmethod
    def existing(cls, path: str | Path) -> "RunFolder":
        path = local_path(path)
        manifest = read_manifest(path)
        if manifest is None:
            raise InputError(
                f"{path} is not a run folder: it has no readable manifest.json from fishsim; give the folder that a "
                "run names after 'Results:'"
            )
        return cls(path, manifest)

    def refresh(self) -> None:
        """Reads the manifest again, which another process may have changed."""
        self.manifest = RunFolder.existing(self.path).manifest

    def update(self, **changes: Any) -> None:
        self.manifest = Manifest.model_validate(dict(self.manifest) | changes)
        write_json(self.path / "manifest.json", self.manifest.model_dump(mode="json"), durable=True)

    def part_path(self, table: str, part: int) -> Path:
        return self.path / "results" / table / self._part_name(part, "parquet")

    def receipt_path(self, part: int) -> Path:
        return self.path / "parts" / self._part_name(part, "json")

    def _part_name(self, part: int, ending: str) -> str:
        """Numbers of one width, so that any reader which sorts the files by name gets the rows in order."""
        width = max(5, len(str(self.manifest.parts)))
        return f"part-{part:0{width}}.{ending}"

    def summary_path(self, table: str, ending: str = "parquet") -> Path:
        return self.path / "summary" / f"{table}.{ending}"

    def save_part(
        self,
        part: int,
        tables: dict[str, pa.Table],
        failures: list[Failure],
        rows: dict[str, list[int]],
        versions: dict[str, str],
    ) -> None:
        """The receipt is written last: a part without one is computed again."""
        for name, table in tables.items():
            write_bytes(self.part_path(name, part), parquet_bytes(table))
        hashes = {name: file_hash(self.part_path(name, part)) for name in tables}
        fingerprint = self.manifest.fingerprint
        receipt = Receipt(fingerprint=fingerprint, hashes=hashes, failures=failures, rows=rows, versions=versions)
        write_bytes(self.receipt_path(part), receipt.model_dump_json().encode())

    def receipt(self, part: int, tables: Iterable[str] | None = None) -> Receipt | None:
        """None if the part is missing or another run's, or if one of these tables (by default, any) is damaged."""
        try:
            receipt = Receipt.model_validate(read_json(self.receipt_path(part)))
        except ValidationError:
            return None
        if receipt.fingerprint != self.manifest.fingerprint:
            return None
        for name in self.manifest.result_tables if tables is None else tables:
            if file_hash(self.part_path(name, part)) != receipt.hashes.get(name):
                return None
        return receipt

    def unfinished(self, parts: Iterable[int]) -> list[int]:
        """The parts that are missing or damaged, or in which a task failed."""
        receipts = ((part, self.receipt(part)) for part in parts)
        return [part for part, receipt in receipts if receipt is None or receipt.failures]

    def is_summarized(self) -> bool:
        intact = all(file_hash(self.path / name) == kept for name, kept in self.manifest.summary_files.items())
        return self.manifest.status == "complete" and intact

    def has_report(self) -> bool:
        files = self.manifest.report_files
        return "report.html" in files and all((self.path / name).exists() for name in files)

    def remove_report(self) -> None:
        self._remove(self.path / name for name in self.manifest.report_files)

    def remove_summary(self) -> None:
        """Before computing again, so that an old summary cannot stand beside new results."""
        self.remove_report()
        for table in self.manifest.summary_tables:
            self._remove([self.summary_path(table), self.summary_path(table, "csv")])

    def remove_all(self) -> None:
        """Removes what fishsim wrote, bar the manifest, which lists it until a new one takes its place."""
        self.remove_summary()
        self._remove(self._computed_files())
        self.remove_unfinished()
        for name in [*(f"results/{table}" for table in self.manifest.result_tables), *FOLDERS]:
            folder = self.path / name
            if self._is_inside(folder) and folder.is_dir() and not any(folder.iterdir()):
                folder.rmdir()

    def remove_unfinished(self) -> None:
        for pattern in (UNFINISHED, f"results/*/{UNFINISHED}", *(f"{name}/{UNFINISHED}" for name in FOLDERS)):
            self._remove(self.path.glob(pattern))

    def _computed_files(self) -> Iterator[Path]:
        yield from (self.path / name for name in self.manifest.frozen_files)
        yield from self.path.glob("shards/shard-*-of-*.json")
        for part in range(self.manifest.parts):
            yield self.receipt_path(part)
            yield from (self.part_path(table, part) for table in self.manifest.result_tables)

    def _remove(self, paths: Iterable[Path]) -> None:
        for path in list(paths):
            if self._is_inside(path):
                path.unlink(missing_ok=True)

    def _is_inside(self, path: Path) -> bool:
        """A manifest may have come from anyone, so no name in it may reach outside the folder."""
        climbs = ".." in path.parts[len(self.path.parts) :]
        return not climbs and path.parent.resolve().is_relative_to(self.path.resolve())
