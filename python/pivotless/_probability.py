"""Exact probabilities, proved bounds and sampled estimates."""

import math
import operator
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, SupportsIndex, TypeAlias

from . import _native
from ._call import Call, ProgressRequest
from ._laws import Law, law
from ._numbers import NumberLike, number, whole

# A whole number, an infinity, or text such as "10^6".
SizeLike: TypeAlias = SupportsIndex | float | str


class Factor(NamedTuple):
    """One factor of the product in Theorem 5.1.

    Attributes:
        k: The step.
        ones: The number of ones in the base matrix, or None if the factor is the same for all.
        factor: The factor, rounded up.
        shortfall: 1 minus the factor, rounded down. It keeps its digits near 1.
    """

    k: int
    ones: int | None
    factor: Decimal
    shortfall: Decimal


@dataclass(frozen=True)
class Bound:
    """A proved upper bound on N_n(p).

    Attributes:
        p: The probability of a 1.
        n: The size of the matrix, or `math.inf`.
        upper_bound: The bound, rounded up.
        base: The size of the exact counts that it starts from.
        refined: Whether it is Theorem 5.1 with the factors outside T_p, which the paper drops.
        exact: N_n(p) itself, if n is at most the base, or p is 0 or 1.
        t_p: The first and the last step of T_p, unless that is empty. The last may be `math.inf`.
        cut_after: The last step used, if the product was truncated. The bound is then not sharp.
            For the chain it is the size at which that stopped, if n is larger.
        text: The report that the command prints.
        chain: Whether it is the bound from light lines, and not a form of Theorem 5.1.
        max_digits: The digits that it was rounded to, if more were asked for.
        factors: The factors, if they were asked for, until they are too near 1 to matter.
    """

    p: Fraction
    n: int | float
    upper_bound: Decimal
    base: int
    refined: bool
    exact: Fraction | None
    t_p: tuple[int, int | float] | None
    cut_after: int | None
    text: str = field(compare=False)
    chain: bool = False
    max_digits: int | None = None
    factors: tuple[Factor, ...] = ()

    def __repr__(self) -> str:
        return self.text.rstrip()


@dataclass(frozen=True)
class Simulation:
    """A sampled estimate of a probability.

    Attributes:
        dist: The distribution of each entry.
        n: The size of the matrices.
        samples: The number of matrices drawn.
        seed: The seed.
        hits: The number of them that have the property.
        estimate: The estimate. It is 0.0 below about 1e-308.
        low: The lower end of its 95% interval. Only a rare event can lack one.
        high: The upper end.
        log10_estimate: The decimal logarithm of the estimate, which does not underflow.
        log10_interval: The decimal logarithms of the two ends.
        failures: For each size k, the matrices whose first zero minor has that size. It is empty
            for rare events and for invertibility.
        upper_bound: For Bernoulli entries, the proved bound or the exact value, rounded up.
        text: The report that the command prints.
    """

    dist: str
    n: int
    samples: int
    seed: int
    hits: int
    estimate: float
    low: float | None
    high: float | None
    log10_estimate: float
    log10_interval: tuple[float, float] | None
    failures: dict[int, int]
    upper_bound: Decimal | None
    text: str = field(compare=False)

    def __repr__(self) -> str:
        summary, _, _failures = self.text.partition("\n\n")
        return summary.rstrip()


def probability(
    p: Law | None = None,
    n: SizeLike | None = None,
    *,
    dist: Law | None = None,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> Fraction:
    """The exact probability that a random n×n matrix is strongly non-singular.

    Bernoulli entries and fair signs come from the built-in tables. Any other distribution is
    counted, which suits a few values and n up to about 7.

    Args:
        p: The probability of a 1 in a 0/1 matrix. It may also be a `dist`, and then a list that
            could be several values of p gets a `ReadingWarning`.
        n: The size of the matrix.
        dist: Any distribution of the entries that `simulate` takes.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.

    >>> probability(0.5, 3)
    Fraction(17, 128)
    >>> probability(dist=[-1, 0, 1], n=2)
    Fraction(4, 9)
    """
    if n is None:
        raise TypeError("probability needs n, the size of the matrix")
    with Call(progress, threads) as call:
        return _native.probability(call, law(p, None, dist), _size(n))


def bound(
    p: NumberLike,
    n: SizeLike,
    *,
    base: SupportsIndex | None = None,
    table: SupportsIndex | Mapping[int, int] | None = None,
    refined: bool = False,
    chain: bool = False,
    best: bool = False,
    factors: bool = False,
    digits: SupportsIndex = 20,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> Bound:
    """A proved upper bound on N_n(p), for entries that are 1 with probability p, and else 0.

    Args:
        p: A number, or text such as "1/3" or "30%". The float 0.3 means 3/10.
        n: The size of the matrix, up to 10^18; or an infinity, for the limit.
        base: Start from the exact counts of this size. The default is 9, as in the paper, and
            for the chain the largest built-in size.
        table: Your own counts for the size `base`, as `count` returns them. At p = 1/2 the
            total is enough.
        refined: Keep the factor for a zero row or column at the steps outside T_p.
        chain: Give the bound from light lines, which is far lower for p near 0 or 1. It has at
            most 10 digits.
        best: Give the least bound from any base: the theorem, refined or not, or the chain.
        factors: Also list the factors of the theorem. The chain has none, so `best` leaves it out.
        digits: The significant digits, up to 10,000. The last is rounded up.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.

    >>> bound("1/2", 30, digits=6).upper_bound
    Decimal('0.0145759')
    """
    if best and (refined or chain or (base is not None and table is None)):
        raise ValueError(
            "best chooses the base, the refinement and the chain itself; leave them out"
        )
    size_of_base = None if base is None else whole(base, "base")
    arguments: _native._BoundArguments = {
        "p": number(p),
        "n": _size(n),
        "base": size_of_base,
        "table": None if table is None else _table(size_of_base, table),
        "refined": bool(refined),
        "chain": bool(chain),
        "best": bool(best),
        "factors": bool(factors),
        "digits": whole(digits, "digits"),
    }
    with Call(progress, threads) as call:
        found = _native.bound(call, arguments)
    t_p = found["t_p"]
    return Bound(
        p=found["p"],
        n=_or_infinity(found["n"]),
        upper_bound=Decimal(found["upper_bound"]),
        base=found["base"],
        refined=found["refined"],
        exact=found["exact"],
        t_p=None if t_p is None else (t_p[0], _or_infinity(t_p[1])),
        cut_after=found["cut_after"],
        text=found["text"],
        chain=found["chain"],
        max_digits=found["max_digits"],
        factors=tuple(
            Factor(k, ones, Decimal(factor), Decimal(shortfall))
            for k, ones, factor, shortfall in found["factors"]
        ),
    )


def simulate(
    p_or_dist: Law | None = None,
    /,
    n: SupportsIndex | None = None,
    *,
    p: NumberLike | None = None,
    dist: Law | None = None,
    samples: SupportsIndex = 1_000_000,
    seed: SupportsIndex = 0,
    invertible: bool = False,
    rare: bool = False,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> Simulation:
    """The fraction of random n×n matrices that are strongly non-singular. Each verdict is exact.

    Args:
        p_or_dist: Either `p` or `dist`, without its name. A list that could be several values of p
            gets a `ReadingWarning` here.
        n: The size of the matrices, up to 1,000.
        p: The probability of a 1 in a 0/1 matrix.
        dist: The distribution of each entry: the probability of a 1 in a 0/1 matrix; a list of
            equally likely values; a dict from values to weights; or text such as "sign",
            "bernoulli:1/3", "geometric:4" or "uniform:-1,0,1".
        samples: The number of matrices to draw.
        seed: The same seed gives the same result, on any number of threads.
        invertible: Ask only that the determinant be non-zero.
        rare: Grow populations of matrices, for probabilities too small for direct sampling.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.

    >>> found = simulate("1/2", 3, samples=10_000)
    >>> found.low < 17 / 128 < found.high
    True
    """
    if n is None:
        raise TypeError("simulate needs n, the size of the matrices")
    arguments: _native._SimulationArguments = {
        "law": law(p_or_dist, p, dist),
        "n": whole(n, "n"),
        "samples": whole(samples, "samples"),
        "seed": whole(seed, "seed"),
        "invertible": bool(invertible),
        "rare": bool(rare),
    }
    with Call(progress, threads) as call:
        found = _native.simulate(call, arguments)
    low, high = found["interval"] or (None, None)
    return Simulation(
        dist=found["dist"],
        n=arguments["n"],
        samples=arguments["samples"],
        seed=arguments["seed"],
        hits=found["hits"],
        estimate=found["estimate"],
        low=low,
        high=high,
        log10_estimate=found["log10_estimate"],
        log10_interval=found["log10_interval"],
        failures={} if invertible else dict(enumerate(found["failures"], start=1)),
        upper_bound=None if found["upper_bound"] is None else Decimal(found["upper_bound"]),
        text=found["text"],
    )


def _size(n: Any) -> str:
    """`n` as the library reads it. The infinities of NumPy, SymPy and Sage all become floats."""
    if isinstance(n, str):
        return n
    if not hasattr(n, "__index__") and hasattr(n, "__float__") and float(n) == math.inf:
        return "inf"
    return str(whole(n, "n"))


def _or_infinity(n: int | None) -> int | float:
    return math.inf if n is None else n


def _table(
    size: int | None, table: SupportsIndex | Mapping[int, int]
) -> tuple[int, int, dict[int, int] | None]:
    if size is None:
        raise ValueError("a table needs base, the size of the matrices that it counts")
    if not isinstance(table, Mapping):
        return size, _count(table), None
    by_ones = {whole(ones, "a number of ones"): _count(count) for ones, count in table.items()}
    return size, sum(by_ones.values()), by_ones


def _count(value: SupportsIndex) -> int:
    count = operator.index(value)
    if count < 0:
        raise ValueError("a count cannot be negative")
    return count
