"""Exact counts, their plans, and the stored tables."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, SupportsIndex, overload

from . import _native
from ._backends import find_backend
from ._call import Call, ProgressRequest
from ._numbers import Number, NumberLike, decoded, number, whole


@dataclass(frozen=True)
class Checks:
    """The checks of a count, in words, by who made them.

    Attributes:
        checked_now: Those that this call made.
        compared_with_stored: Those of `checked_now` that compare with a stored value.
        recorded: Those that the workers of a run made, and that this call did not repeat.
    """

    checked_now: list[str]
    compared_with_stored: list[str]
    recorded: list[str]


@dataclass(frozen=True)
class Plan:
    """The estimated cost of a count. None of its values is a guarantee.

    Attributes:
        core_hours: The time on one core.
        threads: The number of threads that `text` assumes, each with a core of its own.
        memory_bytes: The peak memory.
        least_memory_bytes: The least memory limit under which the count works.
        disk_bytes: The size of its checkpoints.
        read_bytes: How much it reads from them.
        text: The report that the command prints, with a line for each level.
    """

    core_hours: float
    threads: int
    memory_bytes: int
    least_memory_bytes: int
    disk_bytes: int
    read_bytes: int
    text: str = field(compare=False)

    def __repr__(self) -> str:
        return self.text.rstrip()


@overload
def count(
    n: SupportsIndex,
    *,
    by_ones: Literal[False] = False,
    invertible: bool = False,
    entries: Iterable[NumberLike] | None = None,
    dir: str | os.PathLike[str] | None = None,
    memory: SupportsIndex | str | None = None,
    backend: str | None = None,
    checks: Callable[[Checks], object] | None = None,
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
    backend: str | None = None,
    checks: Callable[[Checks], object] | None = None,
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
    backend: str | None = None,
    checks: Callable[[Checks], object] | None = None,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> int | dict[int, int]:
    """The number of strongly non-singular n×n matrices. It is computed, and not looked up.

    A count that may take a minute, or that does not fit in memory, keeps checkpoints even without
    `dir`. They go to the folder that the command `pivotless count` would use, and `pivotless runs`
    lists it. The same call then resumes the run, or reads its result if it is finished. If that
    folder cannot be used, a `RuntimeWarning` says why, and the count runs in memory if it fits.

    Args:
        n: The size of the matrices.
        by_ones: Return a dict from the number of ones to the number of matrices.
        invertible: Count the invertible matrices instead.
        entries: The values that an entry may take, in place of 0 and 1.
        dir: Keep the run in this folder. The same call resumes it after any interruption, and
            the commands `pivotless status` and `pivotless resume` work on it too. If the run is
            finished, its result is read, and none of its checks is repeated.
        memory: The memory limit, in bytes or as text such as "2G".
        backend: Count by classes, up to n = 9, with the backend of this name.
        checks: A function that is given the `Checks` of the result.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.

    >>> count(3)
    68
    >>> count(2, by_ones=True)
    {2: 1, 3: 3}
    >>> count(3, entries=[-1, 0, 1], invertible=True)
    11808
    """
    arguments = _arguments(n, by_ones, invertible, entries, memory, backend)
    arguments["folder"] = None if dir is None else os.path.expanduser(dir)
    if checks is not None and not callable(checks):
        raise TypeError("checks is a function that takes a `Checks`, such as print")
    with Call(progress, threads) as call:
        total, counts, evidence = _native.count(call, arguments)
    if checks is not None:
        checks(Checks(*evidence))
    return counts if by_ones else total


def plan(
    n: SupportsIndex,
    *,
    by_ones: bool = False,
    invertible: bool = False,
    entries: Iterable[NumberLike] | None = None,
    memory: SupportsIndex | str | None = None,
    backend: str | None = None,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> Plan:
    """The time, memory and disk that `count` would need with these arguments.

    For a large count it times a sample of the work on this machine, which takes a few seconds.

    >>> plan(6).core_hours < 1
    True
    """
    arguments = _arguments(n, by_ones, invertible, entries, memory, backend)
    asked = None if threads is None else whole(threads, "threads")
    with Call(progress, threads) as call:
        return Plan(**_native.plan(call, arguments, asked))


@overload
def table(
    n: SupportsIndex, *, by: Literal["ones", "det"] = "ones", invertible: bool = False
) -> dict[int, int]: ...


@overload
def table(
    n: SupportsIndex, *, by: Literal["growth"], invertible: Literal[False] = False
) -> dict[int | Fraction, int]: ...


def table(
    n: SupportsIndex, *, by: Literal["ones", "det", "growth"] = "ones", invertible: bool = False
) -> dict[int, int] | dict[int | Fraction, int]:
    """A stored table of the strongly non-singular n×n 0/1 matrices. It is looked up.

    Nothing is computed or checked; the command `pivotless table N --check` tests a table.

    Args:
        n: The size of the matrices, up to 10 by ones.
        by: Whether the keys are numbers of ones, absolute determinants or growth factors.
        invertible: Give the invertible matrices instead.

    >>> table(10)[91]
    53808
    >>> table(3, by="det", invertible=True)
    {1: 168, 2: 6}
    """
    if by not in ("ones", "det", "growth"):
        raise ValueError(f'by is "ones", "det" or "growth", not {by!r}')
    if by != "growth":
        return _native.table(whole(n, "n"), by, bool(invertible))
    if invertible:
        raise ValueError("an invertible matrix that needs pivoting has no growth factor")
    return dict(_native.growth_table(whole(n, "n")))


def _arguments(
    n: SupportsIndex,
    by_ones: bool,
    invertible: bool,
    entries: Iterable[NumberLike] | None,
    memory: SupportsIndex | str | None,
    backend: str | None,
) -> "_native._CountArguments":
    return {
        "n": whole(n, "n"),
        "by_ones": bool(by_ones),
        "invertible": bool(invertible),
        "entries": _entries(entries),
        "folder": None,
        "memory": _memory(memory),
        "backend": None if backend is None else find_backend(backend),
    }


def _entries(entries: Iterable[NumberLike] | None) -> list[Number] | str | None:
    entries = decoded(entries)
    if entries is None or isinstance(entries, str):
        return entries
    if isinstance(entries, Mapping):
        raise TypeError("entries is a list of values; `probability` takes values with weights")
    return [number(entry) for entry in entries]


def _memory(memory: SupportsIndex | str | None) -> str | None:
    if memory is None or isinstance(memory, str):
        return memory
    return str(whole(memory, "memory"))
