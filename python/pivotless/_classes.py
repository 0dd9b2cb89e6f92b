"""Classes of 0/1 matrices, under permutations of rows and columns and transposition."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, SupportsIndex

from . import _native
from ._call import Call, ProgressRequest
from ._drawing import matrix_html, table_html
from ._listing import Listing
from ._matrices import Matrix, MatrixLike, ReadingWarning, one_line, source
from ._numbers import whole


@dataclass(frozen=True, slots=True)
class Class:
    """A class of non-singular 0/1 matrices.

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

    def __repr__(self) -> str:
        return f"<class {self.name}: {one_line(self.matrix)}, count {self.count}>"

    def _repr_html_(self) -> str:
        return table_html(_CLASS_HEADS, [_class_cells(self)], "")


@dataclass(frozen=True, slots=True)
class Child:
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


class Classes(Listing[Class]):
    """The sequence that `classes` returns. A pickle holds the request, and is computed again."""

    _HEADS = _CLASS_HEADS

    def __init__(self, records: _native.Records, n: int, where: str) -> None:
        self._records = records
        self._n = n
        self._where = where

    def __len__(self) -> int:
        return len(self._records)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(classes, where=self._where), (self._n,)

    def _items(self, places: Sequence[int]) -> list[Class]:
        return [
            Class(name, Matrix(form), Matrix(witness), *numbers)
            for name, form, witness, numbers in self._records.at(list(places))
        ]

    def _cells(self, item: Class) -> list[str]:
        return _class_cells(item)

    def _title(self) -> str:
        title = f"{len(self):,} classes of non-singular {self._n}×{self._n} matrices"
        return f"{title} with {self._where}" if self._where else title


class Children(Listing[Child]):
    """The sequence that `children` returns. A pickle holds the request, and is computed again."""

    _HEADS = _CHILD_HEADS

    def __init__(self, records: _native.Records, parent: Matrix[int]) -> None:
        self._records = records
        self._parent = parent

    def __len__(self) -> int:
        return len(self._records)

    def __reduce__(self) -> tuple[Any, ...]:
        return children, (self._parent,)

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
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> Classes:
    """The classes of the non-singular n×n 0/1 matrices, for n up to 7, in the order of their ones.

    Args:
        n: The size of the matrices.
        where: Conditions that a class must meet, such as "det>=3 ones=10..12".
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.

    >>> sum(found.count for found in classes(3))
    68
    >>> classes(3, where="det=2")[0].matrix
    ((1, 1, 0), (0, 1, 1), (1, 0, 1))
    """
    size = whole(n, "n")
    with Call(progress, threads) as call:
        return Classes(_native.classes(call, size, where), size, where)


def children(
    matrix: MatrixLike, *, progress: ProgressRequest = False, threads: SupportsIndex | None = None
) -> Children:
    """The classes of the non-singular matrices that extend `matrix` by a row and a column.

    Args:
        matrix: A 0/1 matrix of up to 10 rows, or the name of a class.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.

    >>> [child.multiplicity for child in children([[1]])]
    [1, 3]
    """
    with Call(progress, threads) as call:
        parent, notes = _native.binary(call, source(matrix))
        _warn(notes)
        return Children(_native.children(call, parent), Matrix(parent))


def canonical(
    matrix: MatrixLike, *, progress: ProgressRequest = False, threads: SupportsIndex | None = None
) -> Any:
    """The canonical form: two matrices have the same one exactly when they are in one class.

    Args:
        matrix: A 0/1 matrix of up to 16 rows or the name of a class; or a NumPy stack of
            matrices, whose last two axes are their rows and columns.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads for a stack; by default one for each core.

    Returns:
        A `Matrix`. For a stack, an array of the same shape and type.

    >>> canonical([[1, 0], [1, 1]]) == canonical([[0, 1], [1, 1]])
    True
    """
    with Call(progress, threads) as call:
        if hasattr(matrix, "astype") and getattr(matrix, "ndim", 0) > 2:
            return _forms_of_stack(call, matrix)
        given, notes = _native.binary(call, source(matrix))
        _warn(notes)
        return Matrix(_native.canonical(given))


def _warn(notes: list[str]) -> None:
    for note in notes:
        warnings.warn(note, ReadingWarning, stacklevel=3)


def _forms_of_stack(call: Call, stack: Any) -> Any:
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
    forms = _native.forms_of_stack(call, rows, ones.tobytes())
    return numpy.frombuffer(forms, numpy.uint8).reshape(entries.shape).astype(entries.dtype)
