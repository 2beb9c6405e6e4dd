"""numba's disk cache, made safe: a file that is damaged, stale or cannot be written only costs a compile."""

import ast
import hashlib
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache

_MODELS = ("fishsim.fisheries", "fishsim.experiments")


class MachineCodeCache(FunctionCache):
    """Keeps one function's machine code between runs."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a pickle that is cut short can raise almost anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # over quota, or beside a damaged index that cannot be replaced
            super().save_overload(signature, compiled)

    def _index_key(self, signature: Any, generator: Any) -> Any:
        # numba notices an edit only to the function's own file, though it builds in the code of all that it calls.
        return super()._index_key(signature, generator), _source_hash(self._py_func.__module__)


@cache
def _source_hash(module: str) -> str:
    """Of a module, and of the models' modules that it imports, directly or not."""
    sources: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in sources and (file := getattr(sys.modules.get(name), "__file__", None)):
            sources[name] = Path(file).read_bytes()
            waiting += [imported for imported in _imports_of(sources[name]) if imported.startswith(_MODELS)]
    return hashlib.sha256(b"\0".join(sources[name] for name in sorted(sources))).hexdigest()


@cache
def _imports_of(source: bytes) -> list[str]:
    """What the statements at the top of a module may import: in `from a import b`, b may be a module."""
    names = []
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.ImportFrom) and statement.module:
            names += [statement.module, *(f"{statement.module}.{alias.name}" for alias in statement.names)]
    return names
