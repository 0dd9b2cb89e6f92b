"""Random strongly non-singular matrices, and sampled growth factors."""

import ast
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple, SupportsIndex

from . import _native
from ._call import Call, ProgressRequest
from ._columns import Column, square
from ._laws import Law, law
from ._matrices import Matrix
from ._numbers import NumberLike, sizes, whole

# For each type of a .npy file, the code of a `Column`.
_CODES = {"|i1": "b", "<i2": "h", "<i4": "i", "<i8": "q", "<f8": "d"}


class Sample(Column[Matrix[int | Fraction]]):
    """The sequence that `sample` returns. `numpy.asarray` gives it the shape (count, n, n).

    The array has the narrowest signed integers that hold the values, or else doubles if those are
    exact, or else Python's own exact numbers.
    """

    @property
    def matrices(self) -> Column[Matrix[int | Fraction]]:
        """The sample itself, under the name that a list of classes has for its matrices."""
        return self


class Slope(NamedTuple):
    """A slope of log median growth against log n, with its 95% interval for the sampling error."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class GrowthAtSize:
    """The sampled growth factors of one size. They are measured in floating point.

    Attributes:
        n: The size of the matrices.
        drawn: The number of matrices drawn.
        factored: The number of them that have an LU factorization, which is decided exactly.
        unresolved: The number of those that were too ill-conditioned to measure, and are left out.
        quantiles: The "min", "q10", "q25", "median", "q75", "q90" and "max", if any was measured.
        log10_values: The decimal logarithm of each measured growth factor, in rising order.
        worst: The matrix of greatest growth.
        slope: The slope from the size before, if both have samples enough.
    """

    n: int
    drawn: int
    factored: int
    unresolved: int
    quantiles: dict[str, float]
    log10_values: Column[float]
    worst: Matrix[int | Fraction] | None = field(repr=False)
    slope: Slope | None


@dataclass(frozen=True)
class Growth:
    """The sampled growth factors of one distribution.

    Attributes:
        dist: The distribution of each entry.
        seed: The seed.
        sizes: The samples of each size, in rising order.
        exponent: The slope of one line through all sizes, if there are samples enough. The slope
            changes with n, so this is no estimate of the exponent for large n.
        text: The report that the command prints.
    """

    dist: str
    seed: int
    sizes: list[GrowthAtSize]
    exponent: Slope | None
    text: str = field(compare=False)

    def __repr__(self) -> str:
        title_and_quantiles = self.text.split("\n\n")[:2]
        return "\n".join(title_and_quantiles)


def sample(
    n: SupportsIndex,
    count: SupportsIndex = 1,
    *,
    p: NumberLike | None = None,
    dist: Law | None = None,
    seed: SupportsIndex = 0,
    max_time: SupportsIndex = 600,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> Sample:
    """Independent random n×n matrices, given that they are strongly non-singular.

    Args:
        n: The size of the matrices, up to 1,000.
        count: Their number. Together they may take 1 GiB.
        p: The probability of a 1 in a 0/1 matrix. It is 1/2 unless `p` or `dist` is given.
        dist: Any distribution of the entries that `simulate` takes.
        seed: The same seed gives the same matrices, on any number of threads.
        max_time: Where the matrices are rare, refuse work of more than so many seconds.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.

    >>> sample(8, count=5, dist="sign")
    <5 8×8 matrices>
    """
    arguments: _native._SampleArguments = {
        "law": law(None, "1/2" if p is None and dist is None else p, dist),
        "n": whole(n, "n"),
        "count": whole(count, "count"),
        "seed": whole(seed, "seed"),
        "max_time": whole(max_time, "max_time"),
    }
    with Call(progress, threads) as call:
        drawn = _native.sample(call, arguments)
    if isinstance(drawn, list):
        return Sample(drawn, n=arguments["n"])
    # A .npy file starts with ten fixed bytes, and a line that describes the array.
    header_end = drawn.index(b"\n", 10) + 1
    header = ast.literal_eval(drawn[10:header_end].decode())
    return Sample(drawn[header_end:], _CODES[header["descr"]], arguments["n"])


def growth(
    p_or_dist: Law | None = None,
    /,
    n: SupportsIndex | Iterable[SupportsIndex] | None = None,
    *,
    p: NumberLike | None = None,
    dist: Law | None = None,
    samples: SupportsIndex | None = None,
    factored: SupportsIndex | None = None,
    seed: SupportsIndex = 0,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> Growth:
    """The growth factors of those random matrices that have an LU factorization.

    Args:
        p_or_dist: Either `p` or `dist`, without its name.
        n: A size from 2 to 1,000, or a list of them.
        p: The probability of a 1 in a 0/1 matrix.
        dist: "gaussian", or any distribution of the entries that `simulate` takes.
        samples: The most matrices to draw at each size; by default 1,000, or 10^7 with `factored`.
        factored: At each size, stop once so many have an LU factorization.
        seed: The same seed gives the same result, on any number of threads.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.

    >>> growth("gaussian", [4, 8], samples=100).sizes[1].factored
    100
    """
    if n is None:
        raise TypeError("growth needs n, a size or a list of sizes")
    arguments: _native._GrowthArguments = {
        "law": law(p_or_dist, p, dist),
        "sizes": sizes(n),
        "samples": None if samples is None else whole(samples, "samples"),
        "factored": None if factored is None else whole(factored, "factored"),
        "seed": whole(seed, "seed"),
    }
    with Call(progress, threads) as call:
        entries, found, exponent, text = _native.growth(call, arguments)
    return Growth(entries, arguments["seed"], list(map(_at_size, found)), _slope(exponent), text)


def _at_size(found: "_native._SizeFields") -> GrowthAtSize:
    return GrowthAtSize(
        n=found["n"],
        drawn=found["drawn"],
        factored=found["factored"],
        unresolved=found["unresolved"],
        quantiles=dict(found["quantiles"]),
        log10_values=Column(found["log10_values"], "d"),
        worst=None if found["worst"] is None else square(found["worst"], found["n"]),
        slope=_slope(found["slope"]),
    )


def _slope(slope: tuple[float, float, float] | None) -> Slope | None:
    return None if slope is None else Slope(*slope)
