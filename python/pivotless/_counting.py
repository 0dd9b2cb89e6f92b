"""Exact counts."""

import os
from collections.abc import Iterable, Mapping
from typing import Literal, SupportsIndex, overload

from . import _native
from ._call import Call, ProgressRequest
from ._numbers import Number, NumberLike, number, whole


@overload
def count(
    n: SupportsIndex,
    *,
    by_ones: Literal[False] = False,
    invertible: bool = False,
    entries: Iterable[NumberLike] | None = None,
    dir: str | os.PathLike[str] | None = None,
    memory: SupportsIndex | str | None = None,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> int: ...


@overload
def count(
    n: SupportsIndex,
    *,
    by_ones: Literal[True],
    invertible: bool = False,
    entries: Iterable[NumberLike] | None = None,
    dir: str | os.PathLike[str] | None = None,
    memory: SupportsIndex | str | None = None,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> dict[int, int]: ...


def count(
    n: SupportsIndex,
    *,
    by_ones: bool = False,
    invertible: bool = False,
    entries: Iterable[NumberLike] | None = None,
    dir: str | os.PathLike[str] | None = None,
    memory: SupportsIndex | str | None = None,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> int | dict[int, int]:
    """The number of strongly non-singular n×n matrices. It is computed, and not looked up.

    Args:
        n: The size of the matrices.
        by_ones: Return a dict from the number of ones to the number of matrices.
        invertible: Count the invertible matrices instead.
        entries: The values that an entry may take, in place of 0 and 1.
        dir: Keep the run in this folder. The same call resumes it after any interruption, and
            the commands `pivotless status` and `pivotless resume` work on it too.
        memory: A cap on memory, in bytes or as text such as "2G".
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.

    >>> count(3)
    68
    >>> count(2, by_ones=True)
    {2: 1, 3: 3}
    >>> count(3, entries=[-1, 0, 1], invertible=True)
    11808
    """
    arguments: _native._CountArguments = {
        "n": whole(n, "n"),
        "by_ones": bool(by_ones),
        "invertible": bool(invertible),
        "entries": _entries(entries),
        "folder": None if dir is None else os.path.expanduser(dir),
        "memory": _memory(memory),
    }
    with Call(progress, threads) as call:
        total, table = _native.count(call, arguments)
    return table if by_ones else total


def _entries(entries: Iterable[NumberLike] | None) -> list[Number] | str | None:
    if entries is None or isinstance(entries, str):
        return entries
    if isinstance(entries, Mapping):
        raise TypeError("entries is a list of values; `probability` takes values with weights")
    return [number(entry) for entry in entries]


def _memory(memory: SupportsIndex | str | None) -> str | None:
    if memory is None or isinstance(memory, str):
        return memory
    return str(whole(memory, "memory"))
