"""Columns of numbers, names or matrices, which NumPy and pandas take whole."""

from collections.abc import Sequence
from fractions import Fraction
from html import escape
from typing import Any

from ._drawing import matrix_html
from ._listing import Item, Listing
from ._matrices import Matrix


class Column(Listing[Item]):
    """A read-only sequence of numbers, names or matrices.

    `numpy.asarray` gives it as a read-only array, without a loop in Python and, for numbers,
    without a copy. `numpy.array` gives a copy that can be changed.
    """

    _HEADS = ("value",)

    def __init__(self, values: bytes | list[Any], code: str = "q", n: int = 0) -> None:
        """Bytes hold numbers of the type `code`. Unless n is 0, the values fill n×n matrices."""
        self._values = values
        # A letter that means the same to `memoryview` and to NumPy.
        self._code: Any = code
        self._n = n

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of its array."""
        return (len(self), self._n, self._n) if self._n else (len(self),)

    @property
    def ndim(self) -> int:
        """The number of axes of its array."""
        return len(self.shape)

    def __len__(self) -> int:
        return len(self._flat()) // (self._n**2 or 1)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        # Only NumPy calls this.
        import numpy

        if isinstance(self._values, bytes):
            array = numpy.frombuffer(self._values, self._code).reshape(self.shape)
        elif copy is False:
            raise ValueError("a column of Python objects cannot become an array without a copy")
        else:
            array = numpy.array(self._values, dtype=object).reshape(self.shape)
        return numpy.array(array, dtype) if copy else numpy.asarray(array, dtype)

    def _flat(self) -> Sequence[Any]:
        if isinstance(self._values, bytes):
            return memoryview(self._values).cast(self._code)
        return self._values

    def _items(self, places: Sequence[int]) -> list[Item]:
        flat = self._flat()
        area = self._n**2
        if not area:
            return [flat[place] for place in places]
        matrices: list[Any] = [square(flat[at * area : (at + 1) * area], self._n) for at in places]
        return matrices

    def _cells(self, item: Item) -> list[str]:
        return [matrix_html(item) if isinstance(item, Matrix) else escape(str(item))]

    def _title(self) -> str:
        what = f"{self._n}×{self._n} matrices" if self._n else "values"
        return f"{len(self):,} {what}"


def square(entries: Sequence[int | float | Fraction], n: int) -> Matrix[int | Fraction]:
    """The matrix with these entries, row by row. A float here is an exact value."""
    exact = [_exact(entry) if isinstance(entry, float) else entry for entry in entries]
    return Matrix(tuple(exact[start : start + n]) for start in range(0, n * n, n))


def _exact(entry: float) -> int | Fraction:
    return int(entry) if entry.is_integer() else Fraction(entry)
