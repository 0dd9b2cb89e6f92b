"""Classes, children and canonical forms."""

import itertools
import json
import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import pytest
from support import COMMAND, run, sympy_minors

import pivotless
from pivotless import _native


def test_classes_equal_brute_force_with_sympy() -> None:
    rows = itertools.product([0, 1], repeat=3)
    strong = [m for m in itertools.product(rows, repeat=3) if all(sympy_minors(m))]
    expected = Counter(map(pivotless.canonical, strong))
    assert {found.matrix: found.count for found in pivotless.classes(3)} == expected


def test_a_class_has_the_fields_of_the_command() -> None:
    lines = run(COMMAND, "classes", "4", "--format", "jsonl").splitlines()
    for found, line in zip(pivotless.classes(4), lines, strict=True):
        expected = json.loads(line)
        assert found.name == expected["name"]
        assert found.matrix == pivotless.canonical(expected["matrix"])
        assert found.matrix == pivotless.canonical(found.name)
        assert found.count == int(expected["count"])
        assert found.ones == sum(map(sum, found.matrix))
        minors = sympy_minors(found.witness)
        assert all(minors)
        assert found.determinant == abs(minors[-1])


def test_a_list_is_a_sequence() -> None:
    classes = pivotless.classes(6)
    everything = list(classes)
    assert len(everything) == len(classes)
    assert sum(found.count for found in everything) == pivotless.count(6)
    assert classes[-1] == everything[-1]
    assert classes[5000:10:-700] == everything[5000:10:-700]
    assert everything[3] in classes
    with pytest.raises(IndexError):
        classes[len(classes)]


def test_a_filter_keeps_what_a_comprehension_would() -> None:
    kept = [c for c in pivotless.classes(5) if c.determinant >= 3 and 10 <= c.ones <= 14]
    assert kept
    assert list(pivotless.classes(5, where="det>=3 ones=10..14")) == kept


def test_children_equal_brute_force_with_sympy() -> None:
    parent = ((1, 1), (0, 1))
    extensions = [
        ((*parent[0], a), (*parent[1], b), (c, d, e))
        for a, b, c, d, e in itertools.product([0, 1], repeat=5)
    ]
    expected = Counter(pivotless.canonical(m) for m in extensions if sympy_minors(m)[-1])
    children = pivotless.children(parent)
    assert {child.matrix: child.multiplicity for child in children} == expected
    names = {found.matrix: found.name for found in pivotless.classes(3)}
    for child in children:
        assert child.bordered in extensions
        assert pivotless.canonical(child.bordered) == child.matrix
        assert child.name == names[child.matrix]


def outcome(matrix: Any, **options: Any) -> object:
    """The form of `matrix` and its type, or else the error. A warning counts as an error."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            form = pivotless.canonical(matrix, **options)
        except (TypeError, ValueError, Warning) as error:
            return type(error), str(error)
    return type(form), form


def test_plain_lists_get_the_form_of_the_general_path() -> None:
    matrices: list[Any] = [
        matrix
        for n in (1, 2, 3)
        for matrix in itertools.product(itertools.product([0, 1], repeat=n), repeat=n)
    ]
    draw = np.random.default_rng(1)
    matrices += [draw.integers(0, 2, (n, n)).tolist() for n in range(1, 17) for _ in range(5)]
    for matrix in matrices:
        assert _native.canonical_of_plain(matrix) is not None
        # Any number of threads sends a call down the general path.
        assert outcome(matrix) == outcome(matrix, threads=1)


def test_anything_but_plain_lists_takes_the_general_path() -> None:
    class Backwards(list[int]):
        def __iter__(self) -> Iterator[int]:
            return reversed(self)

    entries = [2, -1, 2**16, 2**70, True, 1.0, "1", None, [1], np.int64(1)]
    rows = [[1], [1, 0, 1], "10", b"\1\0", {0: 1, 1: 0}, Backwards([1, 0])]
    matrices: list[Any] = [[], [[]], [1], [[1, 0]], [[1] * 17] * 17, {(1,)}]
    matrices += [[[1, 0], [0, entry]] for entry in entries]
    matrices += [[[1, 0], row] for row in rows]
    for matrix in matrices:
        assert _native.canonical_of_plain(matrix) is None
        assert outcome(matrix) == outcome(matrix, threads=1)


def test_plain_lists_meet_a_wrong_code_path_too(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PIVOTLESS_ISA", "none")
    assert "PIVOTLESS_ISA" in str(outcome([[1]]))
    assert outcome([[1]]) == outcome([[1]], threads=1)


@pytest.mark.parametrize("n", [1, 7, 16])
def test_a_form_is_a_tuple_of_tuples_that_no_rearrangement_changes(n: int) -> None:
    draw = np.random.default_rng(n)
    matrix = draw.integers(0, 2, (n, n))
    form = pivotless.canonical(matrix)
    assert isinstance(form, tuple)
    assert {type(row) for row in form} == {tuple}
    assert {type(entry) for row in form for entry in row} == {int}
    assert pivotless.canonical(matrix[draw.permutation(n)][:, draw.permutation(n)].T) == form


@pytest.mark.parametrize("dtype", ["int64", "bool", "uint8", "uint64", ">i2", "float32", "object"])
@pytest.mark.parametrize("n", [7, 9])
def test_a_stack_gives_the_form_of_each_matrix(dtype: str, n: int) -> None:
    stack = np.random.default_rng(1).integers(0, 2, (40, n, n)).astype(dtype)
    for given in [stack, np.asfortranarray(stack), stack[::-3, ::-1]]:
        forms = pivotless.canonical(given)
        assert (forms.shape, forms.dtype) == (given.shape, given.dtype)
        assert np.array_equal(forms, [pivotless.canonical(matrix) for matrix in given])


def test_stacks_may_be_empty_or_deep() -> None:
    assert pivotless.canonical(np.zeros((0, 7, 7), dtype=int)).shape == (0, 7, 7)
    deep = np.random.default_rng(2).integers(0, 2, (2, 3, 4, 4))
    forms = pivotless.canonical(deep)
    assert np.array_equal(forms[1], pivotless.canonical(deep[1]))
    forms[0] = 0


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[1, 2], [0, 1]], "0"),
        (np.eye(17), "16"),
        (np.full((2, 3, 3), 256), "256"),
        (np.full((2, 3, 3), -1), "-1"),
        (np.full((2, 3, 3), 0.5), "0.5"),
        (np.full((2, 3, 3), np.nan), "nan"),
        (np.ma.masked_equal(np.ones((2, 3, 3)), 1), "masked"),
        (np.ones((2, 3, 4)), "not square"),
        (np.ones((2, 17, 17)), "16"),
    ],
)
def test_what_is_no_binary_matrix_is_refused(matrix: Any, cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        pivotless.canonical(matrix)


def test_sizes_past_the_limits_are_refused() -> None:
    with pytest.raises(ValueError, match="not 8"):
        pivotless.classes(8)
    with pytest.raises(ValueError, match="10"):
        pivotless.children(np.eye(11))
