"""Whatever state numba's cache is in, the numbers are right."""

import errno
import sys
from importlib import import_module, invalidate_caches

import pytest
from numba.core.caching import IndexDataCacheFile

from fishsim.core import machine_code

HEAD = "from fishsim.fisheries.compiled import compiled\n"


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Imports a kernel anew, as a new process would. It calls a step in another file, which multiplies."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(machine_code, "_MODELS", ("cached_",))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    kernel = "from cached_step import step\n@compiled\ndef kernel(x):\n    return step(x) + 1"
    (tmp_path / "cached_kernel.py").write_text(HEAD + kernel)

    def kernel_with(factor):
        (tmp_path / "cached_step.py").write_text(f"{HEAD}@compiled\ndef step(x):\n    return {factor} * x")
        for name in ("cached_kernel", "cached_step"):
            sys.modules.pop(name, None)
        machine_code._source_hash.cache_clear()
        invalidate_caches()
        return import_module("cached_kernel").kernel

    return kernel_with


@pytest.mark.parametrize(("ending", "bytes_kept"), [("nbi", 0), ("nbc", 0), ("nbc", 200)])
def test_a_damaged_file_is_a_miss_and_is_mended(ending, bytes_kept, start, tmp_path):
    assert start(2)(5) == 11
    (file,) = tmp_path.rglob(f"cached_kernel*.{ending}")
    file.write_bytes(file.read_bytes()[:bytes_kept])
    for hits in (0, 1):
        kernel = start(2)
        assert (kernel(5), sum(kernel.stats.cache_hits.values())) == (11, hits)


def test_a_full_quota_is_a_miss(start, monkeypatch):
    def over_quota(*arguments):
        raise OSError(errno.EDQUOT, "Disk quota exceeded")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", over_quota)
    assert start(2)(5) == 11


def test_an_edit_to_a_called_file_is_noticed(start):
    assert [start(factor)(5) for factor in (2, 30)] == [11, 151]
