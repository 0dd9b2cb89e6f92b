"""Classes of 0/1 matrices, under permutations of rows and columns and transposition."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, Literal, SupportsIndex

from . import _native
from ._backends import NATIVE, find_backend
from ._call import Call, ProgressRequest
from ._columns import Column
from ._drawing import matrix_html, table_html
from ._listing import Item, Listing
from ._matrices import HasMatrix, Matrix, MatrixLike, ReadingWarning, is_stack, one_line, source
from ._numbers import whole


@dataclass(frozen=True, slots=True)
class Class(HasMatrix):
    """A class of non-singular 0/1 matrices. Wherever a matrix is taken, it stands for its `matrix`.

    Attributes:
        name: A short name, which every function takes in place of a matrix.
        matrix: The canonical form. It need not be strongly non-singular.
        witness: A strongly non-singular member.
        count: The number of strongly non-singular members.
        ones: The number of ones in each member.
        determinant: The absolute value of each member's determinant.
        automorphisms: The number of rearrangements that leave a member as it is.
    """

    name: str
    matrix: Matrix[int]
    witness: Matrix[int]
    count: int
    ones: int
    determinant: int
    automorphisms: int

    @property
    def permanent(self) -> int:
        """The permanent of each member."""
        return _native.permanent(self.matrix)

    @property
    def members(self) -> int:
        """The number of all its members."""
        return 2 * math.factorial(len(self.matrix)) ** 2 // self.automorphisms

    @property
    def share(self) -> Fraction:
        """The fraction of its members that are strongly non-singular."""
        return Fraction(self.count, self.members)

    def __repr__(self) -> str:
        return f"<class {self.name}: {one_line(self.matrix)}, count {self.count}>"

    def _repr_html_(self) -> str:
        return table_html(_CLASS_HEADS, [_class_cells(self)], "")


@dataclass(frozen=True, slots=True)
class Child(HasMatrix):
    """A class of the non-singular matrices that extend a given one by a row and a column.

    Attributes:
        name: The name of the class, as `classes` gives it.
        matrix: The canonical form.
        bordered: A member whose leading block is the given matrix.
        multiplicity: The number of choices of the row and the column that lead to the class.
        ones: The number of ones in each member.
        determinant: The absolute value of each member's determinant.
        automorphisms: The number of rearrangements that leave a member as it is.
    """

    name: str
    matrix: Matrix[int]
    bordered: Matrix[int]
    multiplicity: int
    ones: int
    determinant: int
    automorphisms: int

    @property
    def permanent(self) -> int:
        """The permanent of each member."""
        return _native.permanent(self.matrix)

    @property
    def witness(self) -> Matrix[int]:
        """A strongly non-singular member. It extends the witness of a non-singular parent."""
        return Matrix(_native.witness(self.bordered))

    def __repr__(self) -> str:
        return f"<child {self.name}: {one_line(self.bordered)}, multiplicity {self.multiplicity}>"

    def _repr_html_(self) -> str:
        return table_html(_CHILD_HEADS, [_child_cells(self)], "")


_SHARED_HEADS = ("ones", "determinant", "automorphisms")
_CLASS_HEADS = ("name", "matrix", "witness", "count", *_SHARED_HEADS)
_CHILD_HEADS = ("name", "matrix", "bordered", "multiplicity", *_SHARED_HEADS)


def _cells(item: Class | Child, member: Matrix[int], weight: int) -> list[str]:
    numbers = (weight, item.ones, item.determinant, item.automorphisms)
    return [item.name, matrix_html(item.matrix), matrix_html(member), *map(str, numbers)]


def _class_cells(item: Class) -> list[str]:
    return _cells(item, item.witness, item.count)


def _child_cells(item: Child) -> list[str]:
    return _cells(item, item.bordered, item.multiplicity)


class _ClassListing(Listing[Item]):
    """Classes of n×n matrices, with their columns. A column is computed each time it is read."""

    def __init__(self, records: _native.Records, n: int, threads: int | None) -> None:
        self._records = records
        self._n = n
        self._threads = threads

    def __len__(self) -> int:
        return len(self._records)

    @property
    def names(self) -> Column[str]:
        """The `name` of each class."""
        return Column(self._column("name").decode().split())

    @property
    def matrices(self) -> Column[Matrix[int]]:
        """The `matrix` of each class."""
        return Column(self._column("matrix"), "b", self._n)

    @property
    def witnesses(self) -> Column[Matrix[int]]:
        """The `witness` of each class."""
        return Column(self._column("witness"), "b", self._n)

    @property
    def ones(self) -> Column[int]:
        """The `ones` of each class."""
        return Column(self._column("ones"))

    @property
    def determinants(self) -> Column[int]:
        """The `determinant` of each class."""
        return Column(self._column("det"))

    @property
    def automorphisms(self) -> Column[int]:
        """The `automorphisms` of each class."""
        return Column(self._column("automorphisms"))

    @property
    def permanents(self) -> Column[int]:
        """The `permanent` of each class."""
        return Column(self._column("permanent"))

    def _columns_with(self, **own: Column[int]) -> dict[str, Column[Any]]:
        return {
            "name": self.names,
            **own,
            "ones": self.ones,
            "determinant": self.determinants,
            "automorphisms": self.automorphisms,
        }

    def _column(self, field: str) -> bytes:
        with Call(False, self._threads) as call:
            return self._records.column(call, field)


class Classes(_ClassListing[Class]):
    """The sequence that `classes` returns. A pickle holds the request, and is computed again."""

    _HEADS = _CLASS_HEADS

    def __init__(
        self, records: _native.Records, n: int, threads: int | None, request: dict[str, Any]
    ) -> None:
        super().__init__(records, n, threads)
        self._request = request

    @property
    def counts(self) -> Column[int]:
        """The `count` of each class."""
        return Column(self._column("count"))

    @property
    def members(self) -> Column[int]:
        """The `members` of each class."""
        return Column(self._column("members"))

    def columns(self) -> dict[str, Column[Any]]:
        """The names and the numbers but the costly permanents, as `pandas.DataFrame` takes them."""
        return self._columns_with(count=self.counts, members=self.members)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(classes, **self._request), (self._n,)

    def _items(self, places: Sequence[int]) -> list[Class]:
        return [
            Class(name, Matrix(form), Matrix(witness), *numbers)
            for name, form, witness, numbers in self._records.at(list(places))
        ]

    def _cells(self, item: Class) -> list[str]:
        return _class_cells(item)

    def _title(self) -> str:
        title = f"{len(self):,} classes of non-singular {self._n}×{self._n} matrices"
        if self._request["shard"] is not None:
            title += f" in part {self._request['shard']}"
        return f"{title} with {self._request['where']}" if self._request["where"] else title


class Children(_ClassListing[Child]):
    """The sequence that `children` returns. A pickle holds the request, and is computed again."""

    _HEADS = _CHILD_HEADS

    def __init__(
        self, records: _native.Records, parent: Matrix[int], threads: int | None, backend: str
    ) -> None:
        super().__init__(records, len(parent) + 1, threads)
        self._parent = parent
        self._backend = backend

    @property
    def bordered(self) -> Column[Matrix[int]]:
        """The `bordered` of each class."""
        return Column(self._column("bordered"), "b", self._n)

    @property
    def multiplicities(self) -> Column[int]:
        """The `multiplicity` of each class."""
        return Column(self._column("multiplicity"))

    def columns(self) -> dict[str, Column[Any]]:
        """The names and the numbers but the costly permanents, as `pandas.DataFrame` takes them."""
        return self._columns_with(multiplicity=self.multiplicities)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(children, backend=self._backend), (self._parent,)

    def _items(self, places: Sequence[int]) -> list[Child]:
        return [
            Child(name, Matrix(form), Matrix(bordered), *numbers)
            for name, form, bordered, numbers in self._records.at(list(places))
        ]

    def _cells(self, item: Child) -> list[str]:
        return _child_cells(item)

    def _title(self) -> str:
        return f"{len(self):,} children of {one_line(self._parent)}"


def classes(
    n: SupportsIndex,
    *,
    where: str = "",
    sort: Literal[
        "ones", "det", "automorphisms", "count", "permanent", "share", "name", "matrix"
    ] = "ones",
    reverse: bool = False,
    limit: SupportsIndex | None = None,
    shard: str | None = None,
    backend: str = NATIVE,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> Classes:
    """The classes of the non-singular n×n 0/1 matrices, for n up to 7, or a part of them for 8.

    Args:
        n: The size of the matrices.
        where: Conditions that a class must meet, such as "det>=3 ones=10..12 share>1/2".
        sort: What to sort by.
        reverse: Put the largest first.
        limit: Keep only so many, from the start of the order.
        shard: One part of the classes, such as "0/100". Each class is in exactly one part.
        backend: The name of the backend that finds the canonical forms.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.

    >>> sum(found.count for found in classes(3))
    68
    >>> classes(3, where="det=2")[0].matrix
    ((1, 1, 0), (0, 1, 1), (1, 0, 1))
    """
    arguments = class_arguments(n, where, shard, backend)
    most = None if limit is None else whole(limit, "limit")
    request = {
        "where": where,
        "sort": sort,
        "reverse": reverse,
        "limit": most,
        "shard": shard,
        "backend": backend,
    }
    with Call(progress, threads) as call:
        records = _native.classes(call, arguments, sort, bool(reverse), most)
    return Classes(records, arguments["n"], call.threads, request)


def children(
    matrix: MatrixLike,
    *,
    backend: str = NATIVE,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> Children:
    """The classes of the non-singular matrices that extend `matrix` by a row and a column.

    Args:
        matrix: A 0/1 matrix of up to 10 rows, a class or its name.
        backend: The name of the backend that finds the canonical forms.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.

    >>> [child.multiplicity for child in children([[1]])]
    [1, 3]
    """
    with Call(progress, threads) as call:
        parent = binary(call, matrix)
        records = _native.children(call, parent, find_backend(backend))
    return Children(records, parent, call.threads, backend)


def canonical(
    matrix: MatrixLike,
    *,
    backend: str = NATIVE,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> Any:
    """The canonical form: two matrices have the same one exactly when they are in one class.

    Args:
        matrix: A 0/1 matrix of up to 16 rows, a class or its name. Or a stack, which needs NumPy:
            a `Sample`, or an array whose last two axes are rows and columns.
        backend: The name of the backend. Each chooses its own forms.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads for a stack; by default one for each core.

    Returns:
        A `Matrix`. For a stack, an array of the same shape and type.

    >>> canonical([[1, 0], [1, 1]]) == canonical([[0, 1], [1, 1]])
    True
    """
    if progress is False and threads is None and backend == NATIVE:
        # For plain lists, the general reader would take many times as long as the form does.
        form = _native.canonical_of_plain(matrix)
        if form is not None:
            return Matrix(form)
    with Call(progress, threads) as call:
        if is_stack(matrix):
            return _forms_of_stack(call, matrix, find_backend(backend))
        return Matrix(_native.canonical(binary(call, matrix), find_backend(backend)))


def class_arguments(
    n: SupportsIndex, where: str, shard: str | None, backend: str
) -> "_native._ClassArguments":
    """Which classes the library is to find."""
    if not isinstance(shard, str | None):
        raise TypeError(f'shard is text such as "0/100", not {shard!r}')
    return {
        "n": whole(n, "n"),
        "conditions": where,
        "shard": shard,
        "backend": find_backend(backend),
    }


def binary(call: Call, matrix: MatrixLike) -> Matrix[int]:
    """`matrix` as a 0/1 matrix, with a warning of whatever the reader skipped or assumed."""
    rows, notes = _native.binary(call, source(matrix))
    for note in notes:
        warnings.warn(note, ReadingWarning, stacklevel=3)
    return Matrix(rows)


def _forms_of_stack(call: Call, stack: Any, backend: _native.Backend) -> Any:
    """Only NumPy's own loops touch the entries, which cross to the library as bytes."""
    # Whoever has an array has NumPy.
    import numpy

    rows, columns = stack.shape[-2:]
    if rows != columns:
        raise ValueError(f"the matrices of the stack are {rows}×{columns}, which is not square")
    if numpy.ma.is_masked(stack):
        raise ValueError("the stack has masked entries")
    entries = numpy.asarray(stack)
    if entries.dtype.kind not in "biufO":
        raise ValueError(f"the stack holds {entries.dtype}, and not zeros and ones")
    ones = entries == 1
    if numpy.count_nonzero(ones) != numpy.count_nonzero(entries != 0):
        place = tuple(numpy.argwhere(~ones & (entries != 0))[0].tolist())
        raise ValueError(f"the stack has {entries[place]} at {place}, which is neither 0 nor 1")
    forms = _native.forms_of_stack(call, rows, ones.tobytes(), backend)
    return numpy.frombuffer(forms, numpy.uint8).reshape(entries.shape).astype(entries.dtype)
