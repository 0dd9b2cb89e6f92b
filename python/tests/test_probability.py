"""Exact probabilities, bounds, samples and figures."""

import itertools
import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy
from support import COMMAND, command_json, run, sympy_minors

import pivotless


def brute_force(chances: dict[int, Fraction], n: int) -> Fraction:
    total = Fraction(0)
    for matrix in itertools.product(itertools.product(chances, repeat=n), repeat=n):
        if all(sympy_minors(matrix)):
            total += math.prod(chances[entry] for row in matrix for entry in row)
    return total


def test_bernoulli_probabilities_equal_brute_force_with_sympy() -> None:
    found = pivotless.probability(Fraction(1, 3), 3)
    assert type(found) is Fraction
    assert found == brute_force({0: Fraction(2, 3), 1: Fraction(1, 3)}, 3)


def test_other_laws_equal_brute_force_with_sympy() -> None:
    chances = {-1: Fraction(1, 6), 0: Fraction(1, 2), 2: Fraction(1, 3)}
    expected = brute_force(chances, 2)
    assert pivotless.probability(chances, 2) == expected
    assert pivotless.probability({-1: 1, 0: 3, 2: 2}, 2) == expected
    signs = brute_force({-1: Fraction(1, 2), 1: Fraction(1, 2)}, 3)
    for law in ["sign", [-1, 1], np.array([-1, 1]), "uniform:-1,1"]:
        assert pivotless.probability(law, 3) == signs


@pytest.mark.parametrize(
    "p",
    [0.3, np.float32(0.3), np.array(0.3), Decimal("0.3"), sympy.Rational(3, 10), "3/10", "30%"],
)
def test_every_spelling_of_p_is_exact(p: Any) -> None:
    assert pivotless.probability(p, 4) == pivotless.probability(Fraction(3, 10), 4)
    assert pivotless.bound(p, 12).p == Fraction(3, 10)


def test_a_fraction_of_many_thousand_digits() -> None:
    p = Fraction(1, 10**200)
    by_ones = pivotless.count(6, by_ones=True)
    expected = sum(count * p**k * (1 - p) ** (36 - k) for k, count in by_ones.items())
    assert pivotless.probability(p, 6) == expected
    assert repr(pivotless.bound(p, 6))


@pytest.mark.parametrize(
    ("arguments", "flags"),
    [
        ({}, []),
        ({"base": 5, "digits": 60}, ["--base", "5", "--digits", "60"]),
        ({"refined": True}, ["--refined"]),
        ({"best": True}, ["--best"]),
        ({"chain": True}, ["--chain"]),
    ],
)
def test_a_bound_is_that_of_the_command(arguments: dict[str, Any], flags: list[str]) -> None:
    found = pivotless.bound("0.05", 30, **arguments)
    expected = command_json("bound", "--p", "0.05", "--n", "30", *flags)
    assert type(found.upper_bound) is Decimal
    assert found.upper_bound == Decimal(expected["upper_bound"])
    assert (found.base, found.refined) == (expected["base"], expected["refined"])
    assert (found.chain, found.max_digits) == (expected["chain"], expected["max_digits"])


def test_a_bound_is_rounded_up() -> None:
    exact = pivotless.probability("1/3", 7)
    for digits in range(1, 40):
        found = pivotless.bound("1/3", 7, digits=digits)
        assert found.exact == exact
        assert exact < Fraction(found.upper_bound) < exact * (1 + Fraction(10, 10**digits))


@pytest.mark.parametrize("infinity", [math.inf, np.inf, sympy.oo, "inf"])
def test_the_limit_is_bounded(infinity: Any) -> None:
    found = pivotless.bound(0.5, infinity)
    assert found.n == math.inf
    assert 0 < found.upper_bound < pivotless.bound(0.5, 30).upper_bound


def test_a_bound_starts_from_the_users_own_counts() -> None:
    table = pivotless.count(5, by_ones=True)
    assert pivotless.bound(0.3, 30, base=5, table=table) == pivotless.bound(0.3, 30, base=5)
    total = pivotless.count(5)
    assert pivotless.bound(0.5, 30, base=5, table=total) == pivotless.bound(0.5, 30, base=5)


@pytest.mark.parametrize("flag", [None, "invertible", "rare"])
def test_a_sample_is_that_of_the_command_on_any_number_of_threads(flag: str | None) -> None:
    options: dict[str, Any] = {flag: True} if flag else {}
    found = pivotless.simulate("sign", 8, samples=20_000, seed=1, **options)
    assert found == pivotless.simulate("sign", 8, samples=20_000, seed=1, threads=3, **options)
    flags = ["--dist", "sign", "--n", "8", "--samples", "20000", "--seed", "1"]
    expected = command_json("simulate", *flags, *(f"--{name}" for name in options))
    assert found.hits == int(expected["hits"])
    assert [found.low, found.estimate, found.high] == pytest.approx(
        [expected["low"], expected["estimate"], expected["high"]], rel=1e-9
    )


def test_a_sample_agrees_with_the_exact_value() -> None:
    found = pivotless.simulate(0.5, 6, samples=100_000)
    assert found.estimate == pytest.approx(float(pivotless.probability(0.5, 6)), rel=0.1)
    assert found.hits + sum(found.failures.values()) == found.samples
    assert found.failures[1] == pytest.approx(50_000, rel=0.02)


def test_a_figure_is_that_of_the_command_and_a_notebook_draws_it() -> None:
    figure = pivotless.plot("exact")
    assert ElementTree.fromstring(figure._repr_svg_()).tag.endswith("svg")
    figure.save("ours.svg")
    figure.save("ours.csv")
    run(COMMAND, "plot", "exact", "--out", "theirs.svg")
    assert Path("ours.svg").read_bytes() == Path("theirs.svg").read_bytes()
    assert Path("ours.csv").read_text().startswith("n,p,value\n")
    with pytest.raises(ValueError, match="neither"):
        figure.save("ours.png")


def test_a_figure_for_a_paper_is_that_of_the_command() -> None:
    pivotless.plot("exact", [3, 5], title=False, floor="1e-9").save("ours.tex")
    run(COMMAND, "plot", "exact", "3,5", "--no-title", "--floor", "1e-9", "--out", "theirs.tex")
    assert Path("ours.tex").read_bytes() == Path("theirs.tex").read_bytes()
    assert "(0.5, 0.25)" in pivotless.plot("exact", 2, log=False).tex


@pytest.mark.parametrize(
    ("function", "arguments", "options", "cause"),
    [
        ("probability", (1.5, 3), {}, "between 0 and 1"),
        ("probability", (math.nan, 3), {}, "(?i)nan"),
        ("probability", (0.3, 0), {}, "from 1"),
        ("probability", (0.3, 30), {}, "no exact count"),
        ("probability", ("cauchy", 3), {}, "a distribution is"),
        ("probability", ([], 3), {}, "value"),
        ("probability", ({0: 1, 1: -1}, 3), {}, "weight|negative|positive"),
        ("bound", (0.3, 30), {"base": 99}, "no exact count"),
        ("bound", (0.3, 30), {"digits": 0}, "digits"),
        ("bound", (0.3, 30), {"digits": 2**32 + 5}, "digits"),
        ("bound", (0.3, 30), {"table": 68}, "base"),
        ("bound", (0.3, 30), {"base": 3, "table": 68}, "ones|1/2"),
        ("bound", (0.3, 30), {"best": True, "refined": True}, "best"),
        ("simulate", ("sign", 5), {"samples": 0}, "sample"),
        ("simulate", ("sign", 5000), {}, "5000|1,?000"),
        ("simulate", ("sign", 5), {"rare": True, "invertible": True}, "invertib"),
        ("plot", ("pie",), {}, "exact, bound"),
        ("plot", ("ratio", [4, 5]), {}, "one size"),
    ],
)
def test_bad_input_names_its_cause(
    function: str, arguments: tuple[Any, ...], options: dict[str, Any], cause: str
) -> None:
    with pytest.raises(ValueError, match=cause) as caught:
        getattr(pivotless, function)(*arguments, **options)
    assert "--" not in str(caught.value)


def test_the_factors_are_those_of_the_command() -> None:
    theirs = command_json("bound", "--p", "0.4", "--n", "12", "--factors")["factors"]
    assert theirs
    assert list(pivotless.bound(0.4, 12, factors=True).factors) == [
        (row["k"], row["ones"], Decimal(row["factor"]), Decimal(row["shortfall"])) for row in theirs
    ]
    assert pivotless.bound(0.4, 12).factors == ()
