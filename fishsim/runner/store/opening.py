"""Opens a folder for a study: starts it, resumes it, or refuses to mix it with anything else."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pyarrow as pa

from fishsim.core.errors import InputError
from fishsim.core.paths import local_path
from fishsim.core.wording import listing
from fishsim.runner import contract, registry
from fishsim.runner.backends.work import package_versions
from fishsim.runner.configs.tree import leaves, plain
from fishsim.runner.configs.yaml_text import dump_inline
from fishsim.runner.plan.frozen import Frozen
from fishsim.runner.plan.provenance import list_inputs
from fishsim.runner.plan.study import Study
from fishsim.runner.store import locks
from fishsim.runner.store.files import parquet_bytes, write_bytes
from fishsim.runner.store.folder import FILES, FOLDERS, RunFolder
from fishsim.runner.store.manifest import Manifest, now, read_manifest
from fishsim.runner.store.reuse import CELL_INDEX, cell_index


def folder_for(frozen: Frozen, out: str | Path | None) -> Path:
    path = Path("outputs") / f"{frozen.study.request.name}-{frozen.fingerprint}" if out is None else local_path(out)
    for step in (path, *path.parents):
        if os.path.isfile(step):  # noqa: PTH113 (Path.is_file raises for a name that is too long)
            raise InputError(f"{step} is a file; --out takes a folder")
    return path


@contextmanager
def open_folder(frozen: Frozen, path: Path, force: bool = False, holder: str = locks.WHOLE) -> Iterator[RunFolder]:
    if not (path / ".locks").exists():  # look first, so that a refusal leaves not even a lock behind
        try:
            _check(path, frozen, force)
        except InputError:
            if not (path / ".locks").exists():  # unless another shard has just begun to fill the folder
                raise
    with ExitStack() as held:
        with locks.entering(path, holder, held) as alone:
            manifest = _check(path, frozen, force)
            if manifest and manifest.fingerprint != frozen.fingerprint:
                if not alone:
                    raise locks.in_use(path)
                RunFolder(path, manifest).remove_all()
                manifest = None
            folder = _start_or_resume(path, manifest, frozen)
            if alone:
                folder.remove_unfinished()
        yield folder


@contextmanager
def open_existing(path: str | Path) -> Iterator[RunFolder]:
    """Holds the folder of an earlier run, to finish it or to report on it."""
    folder = RunFolder.existing(path)
    with ExitStack() as held:
        with locks.entering(folder.path, locks.WHOLE, held):
            folder.refresh()
        yield folder


def _check(path: Path, frozen: Frozen, force: bool) -> Manifest | None:
    """The folder's manifest, if it has one. Refuses a folder that is not this run's to write in."""
    manifest = read_manifest(path)
    if manifest:
        if manifest.fingerprint != frozen.fingerprint and not force:
            raise InputError(
                f"{path} holds another run (fingerprint {manifest.fingerprint}, not {frozen.fingerprint}): the config, "
                "its tables or the code differ. Choose another --out, or replace that run with --force"
            )
    elif clashes := [name for name in (*FILES, *FOLDERS) if (path / name).exists()]:
        config = path / "config.yaml"  # if only the manifest was damaged, this still tells whose folder it is
        if not (config.is_file() and config.read_bytes().startswith(frozen.heading.encode())):
            raise InputError(
                f"{path} is not a run folder, and holds {listing(clashes)}, which a run would write over; "
                "choose another --out"
            )
    return manifest


def _start_or_resume(path: Path, manifest: Manifest | None, frozen: Frozen) -> RunFolder:
    files = {"config.yaml": frozen.text().encode()}
    for name, table in frozen.tables.items():
        files[name] = parquet_bytes(pa.Table.from_pandas(table.contents, preserve_index=False))
    folder = RunFolder(path, manifest or _new_manifest(frozen, [*files, CELL_INDEX]))
    if manifest is None:
        folder.update()
    elif manifest.user_labels != frozen.study.request.labels:
        folder.remove_report()
        folder.update(user_labels=frozen.study.request.labels, report_files=[])
    if not (path / CELL_INDEX).exists():
        files[CELL_INDEX] = parquet_bytes(cell_index(frozen))
    for name, content in files.items():
        if not (path / name).is_file() or (path / name).read_bytes() != content:
            write_bytes(path / name, content, durable=True)
    return folder


def input_warnings(study: Study) -> list[str]:
    warnings = list(study.warnings)
    specs = study.experiment.config.table_specs()
    for key, tables in study.tables.items():
        warnings += [f"{table.name}: {note}" for table in tables for note in table.notes]
        if specs[key].confidential and study.cells > 1:
            warnings.append(
                f"Do not publish this sweep whole: {key} is confidential, and the difference between two cells can "
                "show a record that each of them hides."
            )
    warnings += [f"This experiment cannot be swept: {fault}." for fault in contract.sweep_faults(study.experiment)]
    return list(dict.fromkeys(warnings))


def _new_manifest(frozen: Frozen, frozen_files: list[str]) -> Manifest:
    study, experiment = frozen.study, frozen.study.experiment
    inputs = list_inputs(study)
    summaries = [*experiment.summaries, *study.design.outputs()]
    return Manifest(
        fingerprint=frozen.fingerprint,
        name=study.request.name,
        experiment=study.request.experiment,
        title=experiment.title,
        citation=experiment.citation,
        question=registry.describe(study.request.experiment),
        assumed_inputs=[one.key for one in inputs if one.provenance == "assumed"],
        versions=package_versions(),
        code_hash=registry.code_hash(study.request.experiment),
        timings={"started": now()},
        swept_keys=[label.key for label in study.design.labels],
        cases=_describe_cases(study),
        design=study.design.record(),
        cells=study.cells,
        tasks=study.tasks,
        parts=study.parts,
        part_size=study.part_size,
        inputs=inputs,
        input_warnings=input_warnings(study),
        readings={key: [table.reading() for table in tables] for key, tables in study.tables.items()},
        labels=dict(experiment.labels),
        user_labels=study.request.labels,
        result_tables=list(experiment.results),
        summary_tables=["cells", *summaries] if study.is_sweep else summaries,
        frozen_files=frozen_files,
    )


def _describe_cases(study: Study) -> dict[str, dict[str, str]]:
    cases, tables = study.grid.cases, study.experiment.config.table_specs()
    described: dict[str, dict[str, str]] = {}
    for name, changes in zip(cases.names, cases.values, strict=True) if cases else ():
        described[name] = {}
        for path, value, _ in changes:
            if path[0] in tables and isinstance(value, dict):
                value = value["name"]
            elif path[0] in tables and value is not None:
                value = "DataFrame"
            described[name] |= {".".join(key): dump_inline(plain(leaf)) for key, leaf in leaves(value, path)}
    return described
