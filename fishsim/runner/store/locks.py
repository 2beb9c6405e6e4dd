"""Keeps two runs out of one folder, while letting the shards of one run share it.

The operating system frees a lock when its process dies, so a killed run leaves nothing to clear by hand. Only on a
file system without flock is a lock a plain file, which a killed run leaves behind.
"""

import errno
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

from fishsim.core.errors import InputError

WHOLE = "run"
DOOR_SECONDS = 20
_CANNOT_LOCK = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)


@contextmanager
def entering(folder: Path, holder: str, held: ExitStack) -> Iterator[bool]:
    """Takes the folder as WHOLE or as one shard, until `held` closes. Yields whether it is alone there.

    The body runs behind a shut door: nobody else enters meanwhile.
    """
    locks = folder / ".locks"
    locks.mkdir(parents=True, exist_ok=True)
    kind = FileLock if _has_flock(locks) else SoftFileLock
    door = kind(locks / "door")
    try:
        # A real lock has a live holder, who is worth waiting for.
        door.acquire(timeout=DOOR_SECONDS if kind is SoftFileLock else -1)
    except Timeout:
        raise in_use(folder, locks / "door") from None
    try:
        others = {path.stem: path for path in locks.glob("*.lock") if _is_held(kind(path))}
        in_the_way = [path for name, path in others.items() if holder in (WHOLE, name) or name == WHOLE]
        if in_the_way:
            raise in_use(folder, in_the_way[0] if kind is SoftFileLock else None)
        held.enter_context(kind(locks / f"{holder}.lock"))
        yield not others
    finally:
        door.release()


def _has_flock(locks: Path) -> bool:
    if sys.platform == "win32":  # which has locks of its own
        return True
    import fcntl

    with (locks / "probe").open("a+") as probe:
        try:
            fcntl.flock(probe, fcntl.LOCK_SH)
        except OSError as error:
            if error.errno in _CANNOT_LOCK:
                return False
            raise
    return True


def in_use(folder: Path, plain_lock: Path | None = None) -> InputError:
    message = f"{folder} is in use by another fishsim run; wait for it to end, or choose another --out"
    if plain_lock:
        message += (
            f". This file system has no flock, so a killed run leaves its lock: if none is alive, remove {plain_lock}"
        )
    return InputError(message)


def _is_held(lock: BaseFileLock) -> bool:
    try:
        with lock.acquire(timeout=0):
            return False
    except Timeout:
        return True
