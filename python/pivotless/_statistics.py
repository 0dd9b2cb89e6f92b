"""Distributions over the classes of one size, and the members of one class."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, Literal, NamedTuple, SupportsIndex

from . import _native
from ._backends import NATIVE
from ._call import Call, ProgressRequest
from ._classes import binary, class_arguments
from ._drawing import matrix_html
from ._listing import Listing
from ._matrices import HasMatrix, Matrix, MatrixLike, one_line

_STATISTICS = ("ones", "det", "automorphisms", "count", "permanent", "growth")


class Totals(NamedTuple):
    """The sums over the classes that have one value of a statistic.

    Attributes:
        value: The value.
        classes: The number of those classes.
        matrices: Their strongly non-singular members; by growth, only those of this growth factor.
        members: All their members.
        example: One of the `matrices`.
    """

    value: int | Fraction
    classes: int
    matrices: int
    members: int
    example: Matrix[int] | None


@dataclass(frozen=True)
class Distribution:
    """The classes of one size, added up by a statistic.

    Attributes:
        n: The size of the matrices.
        by: The statistic.
        rows: The totals at each value that occurs, in rising order.
        stored: Whether they come from a stored run, and were not computed now.
        shard: The part of the classes that they cover, if one was asked for.
    """

    n: int
    by: str
    rows: list[Totals]
    stored: bool
    shard: str | None

    def __repr__(self) -> str:
        part = "" if self.shard is None else f"part {self.shard} of "
        origin = ", from a stored run" if self.stored else ""
        return f"<{part}the {self.n}×{self.n} classes by {self.by}: {len(self.rows)} rows{origin}>"


@dataclass(frozen=True, slots=True)
class Member(HasMatrix):
    """A strongly non-singular member of a class.

    Attributes:
        matrix: The matrix.
        growth: Its exact growth factor.
    """

    matrix: Matrix[int]
    growth: int | Fraction

    def __repr__(self) -> str:
        return f"<member {one_line(self.matrix)}, growth {self.growth}>"


class Members(Listing[Member]):
    """The sequence that `members` returns. A pickle holds the request, and is computed again."""

    _HEADS = ("matrix", "growth")

    def __init__(self, found: _native.Members, given: Matrix[int], transpose: bool) -> None:
        self._found = found
        self._given = given
        self._transpose = transpose

    def __len__(self) -> int:
        return self._found.count()

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(members, transpose=self._transpose), (self._given,)

    def _items(self, places: Sequence[int]) -> list[Member]:
        return [Member(Matrix(rows), factor) for rows, factor in self._found.at(list(places))]

    def _cells(self, item: Member) -> list[str]:
        return [matrix_html(item.matrix), str(item.growth)]

    def _title(self) -> str:
        return (
            f"{len(self):,} strongly non-singular members of the class of {one_line(self._given)}"
        )


def distribution(
    n: SupportsIndex,
    by: Literal["ones", "det", "automorphisms", "count", "permanent", "growth"] = "ones",
    *,
    where: str = "",
    shard: str | None = None,
    transpose: bool = True,
    backend: str = NATIVE,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> Distribution:
    """The classes of the non-singular n×n 0/1 matrices, added up by a statistic.

    Up to n = 7 it is computed. For n = 8 it comes from a stored run, unless a shard is asked for.
    That run kept the sums by ones, by det and by automorphisms, one at a time.

    Args:
        n: The size of the matrices, up to 8; by growth, up to 7.
        by: The statistic. The members of a class differ in growth, so it may be in several rows.
        where: Conditions that a class must meet, as for `classes`.
        shard: One part of the classes, such as "0/100".
        transpose: False gives the classes under permutations alone.
        backend: The name of the backend that finds the classes.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.

    >>> [(row.value, row.matrices) for row in distribution(3, "det").rows]
    [(1, 64), (2, 4)]
    """
    if by not in _STATISTICS:
        raise ValueError(f"by is one of {', '.join(_STATISTICS)}, not {by!r}")
    arguments = class_arguments(n, where, shard, backend)
    with Call(progress, threads) as call:
        found, stored = _native.distribution(call, arguments, by, bool(transpose))
    rows = [Totals(*row[:4], None if row[4] is None else Matrix(row[4])) for row in found]
    return Distribution(arguments["n"], by, rows, stored, shard)


def members(
    matrix: MatrixLike,
    *,
    transpose: bool = True,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> Members:
    """The strongly non-singular members of the class of `matrix`. A singular matrix gives none.

    Args:
        matrix: A 0/1 matrix, a class or its name.
        transpose: False gives the class under permutations alone.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.

    >>> [member.growth for member in members("110/011/101")]
    [2, 2, 2, 2]
    """
    with Call(progress, threads) as call:
        given = binary(call, matrix)
        return Members(_native.members(call, given, bool(transpose)), given, bool(transpose))
