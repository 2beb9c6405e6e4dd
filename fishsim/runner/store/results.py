"""A finished run, as Python users see it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from fishsim.core.errors import RunError, suggestion
from fishsim.runner.store.files import file_hash, read_parquet
from fishsim.runner.store.folder import RunFolder
from fishsim.runner.store.schema import to_frame

_REMEDY = "Run the same command again to compute it anew."

ReadPieces = Callable[[str, Sequence[str] | None], Iterable[pa.Table]]
"""Gives a named table in pieces, with these columns or with all."""


class LazyFrames(Mapping[str, pd.DataFrame]):
    """Tables by name, each read when it is first asked for."""

    def __init__(self, names: Iterable[str], read: ReadPieces) -> None:
        self._frames: dict[str, pd.DataFrame | None] = dict.fromkeys(names)
        self._read = read

    def __getitem__(self, name: str) -> pd.DataFrame:
        self._check(name)
        if self._frames[name] is None:
            self._frames[name] = self._whole(name)
        return self._frames[name]

    def _whole(self, name: str) -> pd.DataFrame:
        return to_frame(pa.concat_tables(self._read(name, None)))

    def _check(self, name: str) -> None:
        if name not in self._frames:
            raise KeyError(f"no table is called {name!r}; {suggestion(name, self._frames)}")

    def pieces(self, name: str, columns: Sequence[str] | None) -> Iterator[pd.DataFrame]:
        """For `plugin.in_batches`: nothing is kept in memory."""
        self._check(name)
        return map(to_frame, self._read(name, columns))

    def __contains__(self, name: object) -> bool:
        return name in self._frames

    def __iter__(self) -> Iterator[str]:
        return iter(self._frames)

    def __len__(self) -> int:
        return len(self._frames)

    def __repr__(self) -> str:
        return f"<tables: {', '.join(self._frames)}>"


def read_summary(folder: RunFolder, name: str, columns: Sequence[str] | None = None) -> pa.Table:
    path = folder.summary_path(name)
    if file_hash(path) != folder.manifest.summary_files[f"summary/{name}.parquet"]:
        raise RunError(f"{path} is missing or damaged. {_REMEDY}")
    return read_parquet(path, columns)


def read_parts(folder: RunFolder, name: str, columns: Sequence[str] | None = None) -> Iterator[pa.Table]:
    for part in range(folder.manifest.parts):
        path = folder.part_path(name, part)
        if folder.receipt(part, [name]) is None:
            raise RunError(f"{path} is missing or damaged. {_REMEDY}")
        yield read_parquet(path, columns)


def summary_names(folder: RunFolder) -> list[str]:
    manifest = folder.manifest
    return [name for name in manifest.summary_tables if f"summary/{name}.parquet" in manifest.summary_files]


def check_has_summary(folder: RunFolder) -> None:
    if folder.manifest.status not in ("complete", "failed"):
        raise RunError(
            f"The run in {folder.path} is not finished, so it has no summary. Run the same command again to finish it, "
            "or `fishsim merge` once its shards are in."
        )


class Results:
    """What `fishsim.run` and `fishsim.load` return.

    Attributes:
        summary: The summary tables, as DataFrames by name. Each is read, and checked, when first asked for.
        results: The full result tables, likewise.
        finding: The answer, how sure it is, and its main limit.
        warnings: What the terminal printed as warnings.
        assumed_inputs: The dotted keys of the assumed defaults on which the run rests.
        status: "complete", or "failed" if some tasks failed. Only whole cells are summarized.
        converged: False if a fit or a solver failed in any cell.
        folder: The run folder.
        manifest: The content of its manifest.json.
    """

    def __init__(self, folder: RunFolder) -> None:
        check_has_summary(folder)
        manifest = folder.manifest
        self.folder: Path = folder.path
        self.manifest: dict[str, Any] = manifest.model_dump(mode="json")
        self.status: str = manifest.status
        self.converged: bool = not manifest.unconverged_cells
        self.finding: str = manifest.finding
        self.warnings: list[str] = manifest.warnings
        self.assumed_inputs: list[str] = manifest.assumed_inputs

        fixed = RunFolder(
            folder.path.absolute(), manifest
        )  # tables are read later, perhaps from another working folder
        self.summary: Mapping[str, pd.DataFrame] = LazyFrames(
            summary_names(fixed), lambda name, columns: [read_summary(fixed, name, columns)]
        )
        self.results: Mapping[str, pd.DataFrame] = LazyFrames(
            manifest.result_tables, lambda name, columns: read_parts(fixed, name, columns)
        )

    def __repr__(self) -> str:
        return f"<fishsim results in {self.folder}: {self.finding}>"
