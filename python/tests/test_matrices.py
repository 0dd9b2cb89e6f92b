"""`inspect`, and the many things that are a matrix."""

import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import sympy
from support import command_json, sympy_minors
from sympy.polys.matrices import DomainMatrix

import pivotless

BITS = [[1, 1, 0, 1], [0, 1, 1, 1], [1, 0, 1, 0], [0, 0, 0, 1]]
FRACTIONS: list[list[int | Fraction]] = [[Fraction(1, 2), 1], [3, Fraction(-1, 4)]]

# As decimals, the second row is three times the first. As binary fractions it is not.
TRIPLED_ROW = [[0.1, 0.7], [0.3, 2.1]]


class SageRing:
    def __init__(self, characteristic: int) -> None:
        self.characteristic = lambda: characteristic


class SageRational:
    """Has what Sage's numbers have: methods where Python has attributes, and a parent."""

    def __init__(self, value: int | Fraction, characteristic: int = 0) -> None:
        self.numerator = lambda: value.numerator
        self.denominator = lambda: value.denominator
        self.parent = lambda: SageRing(characteristic)


class SageVector:
    """Has a length and an index, but no `__iter__`."""

    def __init__(self, entries: Any, characteristic: int) -> None:
        self._entries = [SageRational(entry, characteristic) for entry in entries]

    def __len__(self) -> int:
        return len(self._entries)

    def __getitem__(self, place: int) -> SageRational:
        return self._entries[place]


class SageMatrix:
    def __init__(self, rows: Any, characteristic: int = 0) -> None:
        self.rows = lambda: [SageVector(row, characteristic) for row in rows]


def strided(rows: list[list[int]]) -> Any:
    wide = np.full((2 * len(rows), 3 * len(rows)), 7)
    view = wide[::-2, ::3]
    view[:] = rows
    return view


SAME_AS_BITS: dict[str, Any] = {
    "tuples": tuple(map(tuple, BITS)),
    "Fortran order": np.asfortranarray(BITS),
    "strided": strided(BITS),
    "big-endian": np.array(BITS, dtype=">i4"),
    "big-endian floats": np.array(BITS, dtype=">f8"),
    **{name: np.array(BITS, dtype=name) for name in ["bool", "uint64", "int8", "object"]},
    **{name: np.array(BITS, dtype=name) for name in ["float16", "float32", "longdouble"]},
    "rows that are arrays": list(np.array(BITS, dtype=bool)),
    "SymPy": sympy.Matrix(BITS),
    "Sage": SageMatrix(BITS),
    "one line": "1101/0111/1010/0001",
    "rows of text": ["1101", "0111", "1010", "0001"],
    "a print": str(np.array(BITS)),
    "bytes": b"1,1,0,1\n0,1,1,1\n1,0,1,0\n0,0,0,1\n",
}


@pytest.mark.parametrize("kind", SAME_AS_BITS)
def test_each_kind_gives_the_result_of_the_plain_list(kind: str) -> None:
    matrix = SAME_AS_BITS[kind]
    found = pivotless.inspect(matrix, factors=True)
    assert found == pivotless.inspect(BITS, factors=True)
    assert pivotless.canonical(matrix) == pivotless.canonical(BITS)
    assert pivotless.children(matrix)[0] == pivotless.children(BITS)[0]


@pytest.mark.parametrize(
    "matrix",
    [
        FRACTIONS,
        np.array(FRACTIONS, dtype=object),
        np.array(FRACTIONS, dtype=float),
        sympy.Matrix(FRACTIONS),
        sympy.Matrix(FRACTIONS).evalf(),
        SageMatrix(FRACTIONS),
        [[Decimal("0.5"), True], ["3", "-1/4"]],
    ],
)
def test_fractions_come_in_every_form(matrix: Any) -> None:
    assert pivotless.inspect(matrix).leading_minors == [Fraction(1, 2), Fraction(-25, 8)]


def test_minors_and_factors_agree_with_sympy() -> None:
    draw = random.Random(1)
    values: list[int | Fraction] = [0, 0, 1, -1, 2, Fraction(1, 3), Fraction(-5, 2), 10**30]
    for n in [1, 2, 3, 4, 5] * 12:
        rows = [[draw.choice(values) for _ in range(n)] for _ in range(n)]
        minors = sympy_minors(rows)
        found = pivotless.inspect(rows, factors=True)
        assert found.leading_minors == minors
        assert found.strongly_nonsingular is all(minors)
        assert found.rank == sympy.Matrix(rows).rank()
        assert (found.lower is not None) == all(minors[:-1])
        if found.lower is not None:
            assert sympy.Matrix(found.lower) * sympy.Matrix(found.upper) == sympy.Matrix(rows)
        if minors[-1] != 0 and not all(minors):
            assert found.row_order is not None
            assert all(sympy_minors([rows[i] for i in found.row_order]))


def test_whole_minors_are_ints() -> None:
    minors = pivotless.inspect([[0.5, 1], [1, 4]]).leading_minors
    assert list(map(type, minors)) == [Fraction, int]


def test_the_largest_uint64_is_not_wrapped_or_rounded() -> None:
    largest = 2**64 - 1
    matrix = np.array([[largest, 1], [1, 1]], dtype=np.uint64)
    assert pivotless.inspect(matrix).leading_minors == [largest, largest - 1]


def test_a_minor_of_ten_thousand_digits() -> None:
    entry = 10**5000 + 1
    found = pivotless.inspect([[entry, 1], [Fraction(1, 3), entry]], factors=True)
    assert found.leading_minors == [entry, entry**2 - Fraction(1, 3)]
    assert "(10001 digits)" in repr(found)
    assert "(5001 digits)" in repr(found.upper)
    assert "(5001 digits)" in found._repr_html_()


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_a_float_means_what_it_does_to_the_command(dtype: str) -> None:
    matrix = np.array(TRIPLED_ROW, dtype=dtype)
    np.save("matrix.npy", matrix)
    expected = command_json("inspect", "matrix.npy")
    assert expected["depends_on_reading"]
    for given in [matrix, list(matrix), Path("matrix.npy")]:
        with pytest.warns(pivotless.ReadingWarning) as caught:
            found = pivotless.inspect(given)
        assert caught[0].filename == __file__
        assert found.depends_on_reading
        assert list(map(str, found.leading_minors)) == expected["leading_minors"] == ["1/10", "0"]


def test_a_chosen_reading_is_followed_with_no_warning() -> None:
    stored = [[Fraction(entry) for entry in row] for row in TRIPLED_ROW]
    assert pivotless.inspect(TRIPLED_ROW, floats="binary").leading_minors == sympy_minors(stored)
    assert pivotless.inspect(TRIPLED_ROW, floats="shortest").first_zero_minor == 2


def test_a_verdict_that_holds_in_every_reading_raises_no_warning() -> None:
    assert not pivotless.inspect([[0.1, 0.2], [0.3, 0.4]]).depends_on_reading


def test_ambiguous_text_is_refused_until_an_argument_settles_it() -> None:
    with pytest.raises(ValueError, match="by="):
        pivotless.inspect("[1, 2, 3, 4]")
    assert pivotless.inspect("[1, 2, 3, 4]", by="columns", factors=True).upper == ((1, 3), (0, -2))


@pytest.mark.parametrize(
    ("matrix", "error", "cause"),
    [
        ([], ValueError, "empty"),
        ([[1, 2]], ValueError, "not square"),
        ([[1, 2], [3]], ValueError, "row 2"),
        ([1, 2], ValueError, "row 1"),
        ([[1, 2], [3, None]], ValueError, "row 2, column 2"),
        ([[float("nan")]], ValueError, "(?i)nan|finite"),
        ([[1j]], ValueError, "1j"),
        ([[Decimal("1e999999999")]], ValueError, "exponent"),
        (np.array([[0.1]], dtype="float16"), ValueError, "too few bits"),
        (sympy.Matrix([[sympy.Float("0.1", 3)]]), ValueError, "too few bits"),
        (np.ones(4), ValueError, "dimensions"),
        (np.ones((2, 2), dtype="datetime64[ns]"), ValueError, "dates"),
        (np.ma.masked_equal([[1, 2], [3, 4]], 4), ValueError, "row 2, column 2"),
        (np.broadcast_to(1, (10**5, 10**5)), ValueError, "500"),
        (sympy.Matrix([[sympy.sqrt(2)]]), ValueError, "sqrt"),
        (sympy.Matrix([[sympy.Float("0.1", 50)]]), ValueError, "more bits"),
        (SageMatrix(BITS, characteristic=2), ValueError, "rational numbers"),
        ([{1, 2}, {3, 4}], ValueError, "row 1"),
        ({0: [1]}, TypeError, "list of rows"),
        (None, TypeError, "list of rows"),
        (Path("absent.csv"), FileNotFoundError, "absent.csv"),
    ],
)
def test_bad_matrices_name_their_fault(matrix: Any, error: type[Exception], cause: str) -> None:
    with pytest.raises(error, match=cause):
        pivotless.inspect(matrix)


def test_a_stack_gives_an_inspection_for_each_matrix() -> None:
    stack = np.random.default_rng(1).integers(-2, 3, size=(2, 5, 3, 3))
    expected = [[pivotless.inspect(matrix, factors=True) for matrix in row] for row in stack]
    assert pivotless.inspect(stack, factors=True) == expected
    assert pivotless.inspect(stack[0, :1], factors=True) == expected[0][:1]
    assert pivotless.inspect(stack[:, :0]) == [[], []]
    with pytest.raises(ValueError, match="matrix 1 of the stack"):
        pivotless.inspect(np.array([np.eye(2), np.full((2, 2), np.nan)]))
    with pytest.warns(pivotless.ReadingWarning, match="first matrix 1"):
        pivotless.inspect(np.array([np.eye(2), [[0.1, 0.7], [0.3, 2.1]]]))


def test_a_domain_matrix_is_read_unless_it_holds_residues() -> None:
    rows = [[2, 1], [3, 4]]
    for domain in (sympy.ZZ, sympy.QQ, sympy.RR, sympy.EX):
        matrix = DomainMatrix.from_list(rows, domain)
        assert pivotless.inspect(matrix) == pivotless.inspect(matrix.to_sparse())
        assert pivotless.inspect(matrix) == pivotless.inspect(rows)
    with pytest.raises(ValueError, match="rational numbers"):
        pivotless.inspect(DomainMatrix.from_list(rows, sympy.GF(5)))


def test_a_bytearray_is_not_read_by_its_character_codes() -> None:
    with pytest.raises(ValueError, match="looks like text"):
        pivotless.inspect([bytearray(b"10"), bytearray(b"01")])
    assert pivotless.inspect([bytearray([1, 0]), bytearray([0, 2])]).leading_minors == [1, 2]
    assert pivotless.inspect(bytearray(b"1 0\n0 2")).leading_minors == [1, 2]
