"""Records which shards have run, and checks that they are all in."""

from pathlib import Path

from fishsim.core.errors import InputError, RunError
from fishsim.core.wording import listing
from fishsim.runner.backends.shards import Shard
from fishsim.runner.store.files import read_json, write_json
from fishsim.runner.store.folder import RunFolder


def _record_path(folder: RunFolder, shard: Shard) -> Path:
    return folder.path / "shards" / f"{shard.name}.json"


def record_shard(folder: RunFolder, shard: Shard) -> None:
    """Leaves word that this shard has run, which tells a merge how many there are."""
    record = {"fingerprint": folder.manifest.fingerprint, "index": shard.index, "count": shard.count}
    write_json(_record_path(folder, shard), record, durable=True)


def check_all_in(folder: RunFolder) -> None:
    """Refuses foreign shards, and names the missing ones."""
    paths = [*folder.path.glob("shards/*.json"), *folder.path.glob("parts/*.json")]
    records = {path: read_json(path) for path in paths}
    ours = folder.manifest.fingerprint
    foreign = sorted(path for path, record in records.items() if record.get("fingerprint", ours) != ours)
    if foreign:
        names = listing((path.relative_to(folder.path).as_posix() for path in foreign), 6)
        raise InputError(
            f"{folder.path} holds foreign shards, from a run with another fingerprint: {names}. Remove those files, "
            "and run the shards again with this folder's config.yaml"
        )

    parts = folder.manifest.parts
    saved = {part for part in range(parts) if folder.receipt(part)}
    counts = sorted({record["count"] for record in records.values() if "count" in record})
    # A run may have been split in more than one way. The split that is nearest to done is the one to finish.
    missing = min((_missing_shards(folder, count, saved) for count in counts), key=len, default=[])
    if missing and (len(saved) < parts or folder.manifest.status != "complete"):
        raise RunError(
            f"Shards missing or unfinished in {folder.path}: {listing(missing, 40)}. "
            "Run each with --shard, then merge again."
        )
    if len(saved) < parts:
        raise RunError(
            f"{parts - len(saved):,} of {parts:,} parts are missing from {folder.path}, and no shard has run. "
            "Run the shards, or the whole config, first."
        )


def _missing_shards(folder: RunFolder, count: int, saved: set[int]) -> list[Shard]:
    def is_in(shard: Shard) -> bool:
        return _record_path(folder, shard).exists() and saved.issuperset(shard.parts(folder.manifest.parts))

    shards = (Shard(index, count) for index in range(count))
    return [shard for shard in shards if not is_in(shard)]
