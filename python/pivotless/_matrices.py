"""Matrices on their way in, from anything with rows, and on their way out."""

import contextlib
import os
import reprlib
from collections.abc import Mapping
from collections.abc import Set as AbstractSet
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from ._drawing import brief_list, matrix_html
from ._native import LARGEST_MATRIX
from ._numbers import NarrowFloat, Number, is_encoded_text, is_iterable, number

# Lists, arrays, the matrices of SymPy and Sage, text or a path. They share no type.
MatrixLike: TypeAlias = Any

# What the library reads: the rows, text, the bytes of a file, or its path.
Source: TypeAlias = list[list[Number]] | str | bytes | Path

Entry = TypeVar("Entry", bound=int | Fraction, covariant=True)


class ReadingWarning(UserWarning):
    """The result rests on a choice in reading the input, and another choice would be fair."""


class Matrix(tuple[tuple[Entry, ...], ...]):
    """A tuple of rows, each a tuple of exact numbers. A notebook draws it."""

    __slots__ = ()

    def __repr__(self) -> str:
        try:
            return super().__repr__()
        except ValueError:
            # An entry is past Python's limit on printed digits.
            return f"Matrix([{', '.join(map(brief_list, self))}])"

    def _repr_html_(self) -> str:
        return matrix_html(self)


class HasMatrix:
    """A result that stands for its `matrix` wherever a matrix is taken."""

    __slots__ = ()

    matrix: Matrix[int]


def one_line(matrix: Matrix[int]) -> str:
    """A 0/1 matrix as the command line writes it, such as `110/011/101`."""
    return "/".join("".join(map(str, row)) for row in matrix)


def source(matrix: MatrixLike) -> Source:
    """`matrix` in a form that the library reads."""
    if isinstance(matrix, str | bytes):
        return matrix
    if isinstance(matrix, bytearray):
        return bytes(matrix)
    if isinstance(matrix, HasMatrix):
        return source(matrix.matrix)
    if isinstance(matrix, os.PathLike):
        return Path(os.fsdecode(matrix))
    rows = _rows(matrix)
    if rows and all(isinstance(row, str) for row in rows):
        return "\n".join(rows)
    return [_entries(row, index) for index, row in enumerate(rows, start=1)]


def is_stack(matrix: MatrixLike) -> bool:
    """Whether `matrix` is an array, or a column, of several matrices."""
    return hasattr(matrix, "__array__") and getattr(matrix, "ndim", 0) > 2


def _is_ordered(value: object) -> bool:
    return is_iterable(value) and not isinstance(value, Mapping | AbstractSet | str | bytes)


def _rows(matrix: Any) -> list[Any]:
    if isinstance(matrix, list | tuple):
        return list(matrix)
    _check_size(matrix)
    if hasattr(matrix, "iloc") and matrix.ndim == 2:
        # A pandas frame is read by columns, since each has its own type of number.
        columns = [_array_rows(column.to_numpy()) for _, column in matrix.items()]
        return list(zip(*columns, strict=True))
    if hasattr(matrix, "to_Matrix"):
        # SymPy's DomainMatrix.
        _check_characteristic(matrix.domain)
        return list(matrix.to_Matrix().tolist())
    if hasattr(matrix, "toarray"):
        # SciPy's sparse matrices.
        return _array_rows(matrix.toarray())
    if hasattr(matrix, "dtype") and hasattr(matrix, "tolist"):
        if matrix.ndim != 2 and not (matrix.ndim == 1 and matrix.dtype == object):
            raise ValueError(f"a matrix has 2 dimensions, but this array has {matrix.ndim}")
        return _array_rows(matrix)
    if callable(getattr(matrix, "rows", None)):
        # Sage.
        return list(matrix.rows())
    if hasattr(matrix, "tolist"):
        # SymPy, whose matrices iterate over their entries and not over their rows.
        return list(matrix.tolist())
    if _is_ordered(matrix):
        return list(matrix)
    raise TypeError(f"a matrix is a list of rows, an array or text, not {reprlib.repr(matrix)}")


def _check_size(matrix: Any) -> None:
    """Refuses too large a matrix before its entries are listed, since it may be a sparse one."""
    is_sage = hasattr(matrix, "dimensions")
    shape: Any = matrix.dimensions() if is_sage else getattr(matrix, "shape", ())
    if len(shape) == 2 and max(shape) > LARGEST_MATRIX:
        raise ValueError(
            f"the matrix is {shape[0]}×{shape[1]}, "
            f"which is past the limit of {LARGEST_MATRIX}×{LARGEST_MATRIX}"
        )


def _check_characteristic(domain: Any) -> None:
    """Refuses residues, which SymPy would hand over as integers."""
    # The domain of all expressions names no characteristic.
    with contextlib.suppress(NotImplementedError):
        if domain.characteristic() != 0:
            raise ValueError(
                f"the matrix is over {domain}, but Pivotless works over the rational numbers"
            )


def _array_rows(array: Any) -> list[Any]:
    """The array as nested lists. `tolist` alone would turn narrow floats into doubles."""
    kind = getattr(array.dtype, "kind", None)
    if kind in ("m", "M"):
        raise ValueError("dates and durations are not numbers")
    is_float = kind == "f" or getattr(array.dtype, "is_floating_point", False)
    bits = 8 * array.dtype.itemsize
    items: list[Any] = array.tolist()
    return _narrowed(items, bits) if is_float and bits < 64 else items


def _narrowed(items: Any, bits: int) -> Any:
    if isinstance(items, list):
        return [_narrowed(item, bits) for item in items]
    return NarrowFloat(items, bits) if isinstance(items, float) else items


def _entries(row: Any, index: int) -> list[Number]:
    if is_encoded_text(row):
        raise ValueError(
            f"row {index} is {reprlib.repr(bytes(row))}, which looks like text; "
            "give it as a str, or as list(row) if its bytes are the entries"
        )
    if not _is_ordered(row):
        raise ValueError(f"row {index} is {reprlib.repr(row)}, and not a list of numbers")
    entries: list[Number] = []
    for column, entry in enumerate(row, start=1):
        try:
            entries.append(number(entry))
        except ValueError as cause:
            raise ValueError(f"row {index}, column {column}: {cause}") from None
    return entries
