"""Random matrices and growth factors, and the ways to give a distribution."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
import pytest
from support import COMMAND, command_json, run, sympy_minors

import pivotless


@pytest.mark.parametrize("dist", ["bernoulli:1/2", "sign", "uniform:-300,0,1", "uniform:1/2,-1,3"])
def test_a_sample_is_that_of_the_command(dist: str) -> None:
    run(COMMAND, "sample", "6", "--count", "50", "--dist", dist, "--seed", "3", "--out", "a.npy")
    drawn = pivotless.sample(6, count=50, dist=dist, seed=3)
    assert np.asarray(drawn).dtype == np.load("a.npy").dtype
    assert np.array_equal(drawn, np.load("a.npy"))
    assert np.array_equal(drawn[-1], np.load("a.npy")[-1])
    assert all(sympy_minors(drawn[-1]))


def test_values_that_no_array_type_holds_stay_exact() -> None:
    drawn = pivotless.sample(3, 20, dist=[Fraction(1, 3), 2**70, 0])
    assert np.asarray(drawn).shape == (20, 3, 3)
    assert set(np.asarray(drawn).flat) == {Fraction(1, 3), 2**70, 0}
    assert all(found.strongly_nonsingular for found in pivotless.inspect(drawn))


def test_a_sample_is_a_stack() -> None:
    drawn = pivotless.sample(5, 10)
    assert drawn == pivotless.sample(5, 10, p=0.5, threads=1)
    assert np.array_equal(pivotless.canonical(drawn), [pivotless.canonical(a) for a in drawn])


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"n": 3, "p": 0.5, "dist": "sign"}, TypeError, "either"),
        ({"n": 3, "p": [0.3, 0.5]}, TypeError, "dist="),
        ({"n": 0}, ValueError, "1"),
        ({"n": 1000, "count": 10**9}, ValueError, "1 GiB"),
        ({"n": 100, "count": 1000, "dist": ["1/3", 1, 5]}, ValueError, "1 GiB"),
        ({"n": 60, "p": 0.01}, RuntimeError, "max_time="),
    ],
)
def test_bad_samples_are_refused(arguments: Any, error: type[Exception], cause: str) -> None:
    with pytest.raises(error, match=cause):
        pivotless.sample(**arguments)


@pytest.mark.parametrize("dist", ["sign", "gaussian"])
def test_growth_is_that_of_the_command(dist: str) -> None:
    theirs = command_json("growth", "--dist", dist, "--n", "6,12", "--samples", "2000")
    ours = pivotless.growth(dist, [12, 6], samples=2000)
    assert ours.exponent == pytest.approx(
        [theirs[f"exponent{end}"] for end in ("", "_low", "_high")]
    )
    for found, printed in zip(ours.sizes, theirs["sizes"], strict=True):
        assert found.quantiles == pytest.approx(printed["quantiles"])
        assert len(found.log10_values) == found.factored == int(printed["factored"])
        assert pivotless.inspect(found.worst).growth == pytest.approx(found.quantiles["max"])


def test_growth_without_a_factored_matrix_has_no_quantiles() -> None:
    found = pivotless.growth(p=0.001, n=20, samples=10)
    assert (found.sizes[0].quantiles, found.sizes[0].worst, found.exponent) == ({}, None, None)


@pytest.mark.parametrize("function", [pivotless.probability, pivotless.simulate, pivotless.growth])
@pytest.mark.parametrize("grid", [[0.3, 0.5], ["1/3", 1], np.linspace(0, 1, 3, dtype=np.float32)])
def test_a_list_that_could_be_a_grid_of_p_warns(function: Callable[..., Any], grid: Any) -> None:
    options = {} if function is pivotless.probability else {"samples": 100}
    with pytest.warns(pivotless.ReadingWarning, match="dist=") as caught:
        found = function(grid, 3, **options)
    assert caught[0].filename == __file__
    assert found == function(dist=grid, n=3, **options)


def test_other_lists_and_named_arguments_do_not_warn() -> None:
    assert pivotless.probability([0, 1], 3) == pivotless.probability(p=0.5, n=3)
    assert pivotless.probability([-0.5, 0.5], 3) == pivotless.probability("sign", 3)
    assert pivotless.probability(bytearray(b"sign"), 3) == pivotless.probability("sign", 3)
    assert pivotless.simulate(p=0.3, n=4, samples=99) == pivotless.simulate(0.3, 4, samples=99)
    with pytest.raises(TypeError, match="either"):
        pivotless.probability(0.5, 3, dist="sign")
    with pytest.raises(TypeError, match="needs n"):
        pivotless.probability(0.5)
