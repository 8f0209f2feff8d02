"""The cache of machine code, tried on a function that compiles in a moment."""

import resource
from contextlib import contextmanager

import numba
import pytest

from icftosp.methods.compiling import load_entry


def double(number):
    return 2 * number


def compiles():
    """Loads the function as a new process would. Returns whether it had to be compiled."""
    entry, was_compiled = load_entry(double, 1)
    assert entry(21) == 42
    return was_compiled


@contextmanager
def largest_file(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path


def cut_short(data):
    return data[:10]


def zero_a_stretch(data):
    return data[:200] + bytes(200) + data[400:]


@pytest.mark.parametrize("damage", [cut_short, zero_a_stretch])
@pytest.mark.parametrize("suffix", ["nbi", "nbc", "seal"])
def test_a_damaged_cache_is_replaced(cache, suffix, damage):
    assert [compiles(), compiles()] == [True, False]
    (path,) = cache.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


@pytest.mark.parametrize("room", [0, 2000], ids=["for nothing", "for the index alone"])
def test_a_full_disk_costs_only_the_cache(room):
    with largest_file(room):
        outcomes = [compiles(), compiles()]
    assert outcomes == [True, True]
    assert [compiles(), compiles()] == [True, False]
