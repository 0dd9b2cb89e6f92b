"""Exact elimination of a user's own matrix."""

import math
import warnings
from dataclasses import dataclass, field
from fractions import Fraction
from html import escape
from typing import Any, Literal, SupportsIndex

from . import _native
from ._call import Call, ProgressRequest
from ._drawing import brief_list, matrix_html
from ._matrices import Matrix, MatrixLike, ReadingWarning, Source, is_stack, source


@dataclass(frozen=True)
class Inspection:
    """What elimination without pivoting reveals about a matrix A. Every number is exact.

    Attributes:
        matrix: A, as it was read.
        leading_minors: All n of them, those after a zero included.
        strongly_nonsingular: Whether none of them vanishes.
        first_zero_minor: The size of the first that does.
        rank: The rank of A.
        lu: How many solutions A = LU has, with L unit lower triangular and U upper triangular.
        growth: The growth factor, if L and U are unique and A is not zero.
        lower: L, if it is unique and the factors were asked for.
        upper: U, likewise.
        row_order: The rows, counted from 0, in an order that makes A strongly non-singular.
            It is None if A is so already, or is singular.
        depends_on_reading: Whether another fair reading of A's floats changes the verdict.
        verdict: The verdict, as a sentence.
        notes: What the reader of a text or a file skipped or assumed.
    """

    matrix: Matrix[int | Fraction]
    leading_minors: list[int | Fraction]
    strongly_nonsingular: bool
    first_zero_minor: int | None
    rank: int
    lu: Literal["unique", "many", "none"]
    growth: int | Fraction | None
    lower: Matrix[int | Fraction] | None
    upper: Matrix[int | Fraction] | None
    row_order: list[int] | None
    depends_on_reading: bool
    verdict: str = field(compare=False)
    notes: list[str] = field(compare=False)

    def __repr__(self) -> str:
        minors = f"Leading minors: {brief_list(self.leading_minors)}"
        return "\n".join([self.verdict, minors, *(f"Note: {note}" for note in self.notes)])

    def _repr_html_(self) -> str:
        drawing = matrix_html(self.matrix)
        if self.lower is not None and self.upper is not None:
            drawing += f" = {matrix_html(self.lower)}{matrix_html(self.upper)}"
        return drawing + "".join(f"<p>{escape(line)}</p>" for line in repr(self).splitlines())


def inspect(
    matrix: MatrixLike,
    *,
    factors: bool = False,
    minors_only: bool = False,
    floats: Literal["written", "shortest", "single", "binary"] | None = None,
    header: bool | None = None,
    index: bool | None = None,
    decimal: Literal["point", "comma"] | None = None,
    slash: Literal["rows", "fraction"] | None = None,
    by: Literal["rows", "columns"] | None = None,
    skip_titles: bool = False,
    part: str | int | None = None,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> Inspection | Any:
    """Whether a square matrix can be eliminated without pivoting, with its exact leading minors.

    A float stands for the shortest decimal that rounds to it, so 0.1 is 1/10. If another fair
    reading would change the verdict, a `ReadingWarning` says so, unless `floats` has chosen one.

    Args:
        matrix: Lists of rows; a matrix of NumPy, SymPy or Sage; a class or its name; any text
            that the command line reads; or the `Path` of a file. Or a stack: a `Sample`, or a
            NumPy array whose last two axes are rows and columns.
        factors: Also find L and U.
        minors_only: Leave out the growth factor, which costs more than the minors.
        floats: How to read floats. "binary" takes each exactly as it is stored.
        header: Whether the first row of a text holds labels.
        index: Whether its first column does.
        decimal: The decimal mark of a text.
        slash: What `/` means in a text of one line.
        by: How a flat list in a text runs through the matrix.
        skip_titles: Skip every title and comment of a text, even one that may bear on the values.
        part: The sheet, array or variable to take from a file that holds several.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.

    Returns:
        An `Inspection`. For a stack, a list of them, nested as the axes before the last two are.

    >>> inspect([[1, 2], [3, 0.5]]).leading_minors
    [1, Fraction(-11, 2)]
    >>> inspect("011/110/101").strongly_nonsingular
    False
    """
    if factors and minors_only:
        raise ValueError("factors and minors_only exclude each other")
    settings: _native._Settings = {
        "floats": floats,
        "header": header,
        "index": index,
        "decimal": decimal,
        "slash": slash,
        "by": by,
        "skip_titles": bool(skip_titles),
        "part": None if part is None else str(part),
    }
    shape = tuple(matrix.shape[:-2]) if is_stack(matrix) else ()
    matrices = [matrix]
    for _ in shape:
        matrices = [inner for outer in matrices for inner in outer]
    sources = _stack_sources(matrices) if shape else [source(matrix)]
    with Call(progress, threads) as call:
        reports = _native.inspect(call, sources, settings, bool(factors), bool(minors_only))
    doubtful = [index for index, found in enumerate(reports) if found["depends_on_reading"]]
    if doubtful and floats is None:
        readings = "; ".join(reports[doubtful[0]]["readings"])
        message = f"the verdict depends on how the floats are read: {readings}. Choose with floats="
        if shape:
            message = f"for {len(doubtful)} of the stack, first matrix {doubtful[0]}, {message}"
        warnings.warn(message, ReadingWarning, stacklevel=2)
    return _nested(list(map(_inspection, reports)), shape)


def _stack_sources(matrices: list[MatrixLike]) -> list[Source]:
    sources = []
    for index, matrix in enumerate(matrices):
        try:
            sources.append(source(matrix))
        except ValueError as cause:
            raise ValueError(f"matrix {index} of the stack: {cause}") from None
    return sources


def _nested(items: list[Inspection], shape: tuple[int, ...]) -> Any:
    if not shape:
        return items[0]
    each = math.prod(shape[1:])
    return [_nested(items[at * each : (at + 1) * each], shape[1:]) for at in range(shape[0])]


def _inspection(found: "_native._InspectionFields") -> Inspection:
    return Inspection(
        matrix=Matrix(found["matrix"]),
        leading_minors=found["leading_minors"],
        strongly_nonsingular=found["strongly_nonsingular"],
        first_zero_minor=found["first_zero_minor"],
        rank=found["rank"],
        lu=found["lu"],
        growth=found["growth"],
        lower=None if found["lower"] is None else Matrix(found["lower"]),
        upper=None if found["upper"] is None else Matrix(found["upper"]),
        row_order=found["row_order"],
        depends_on_reading=found["depends_on_reading"],
        verdict=found["verdict"],
        notes=found["notes"],
    )
