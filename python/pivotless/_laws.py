"""The distribution of the entries of a random matrix, on its way to the library."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from . import _native
from ._matrices import ReadingWarning
from ._numbers import NarrowFloat, Number, NumberLike, decoded, is_iterable, number

# The probability of a 1, the name of a distribution, equally likely values, or values with weights.
Law: TypeAlias = NumberLike | Iterable[NumberLike] | Mapping[Any, NumberLike]


def law(either: Law | None, p: NumberLike | None, dist: Law | None) -> "_native._Law":
    """The one distribution that the user gave: as `p`, as `dist`, or unnamed as `either`."""
    given = [value for value in (either, p, dist) if value is not None]
    if len(given) != 1:
        raise TypeError("give either p, the probability of a 1, or dist, the entries' distribution")
    value: Any = decoded(given[0])
    # An array of no dimensions claims to have items, and yet it is a single number.
    if (
        isinstance(value, str | bytes)
        or getattr(value, "ndim", None) == 0
        or not is_iterable(value)
    ):
        return number(value)
    if p is not None:
        raise TypeError("p is one probability; dist= takes the values of the entries")
    if isinstance(value, Mapping):
        return {"pairs": [(number(entry), number(weight)) for entry, weight in value.items()]}
    values = [number(entry) for entry in value]
    if dist is None and _could_be_grid(values):
        warnings.warn(
            "this list is taken for the equally likely values of the entries, and not for several "
            "values of p. Write dist=[...] if you mean that; for several p, call once for each",
            ReadingWarning,
            stacklevel=3,
        )
    return {"pairs": [(entry, 1) for entry in values]}


def _could_be_grid(values: list[Number]) -> bool:
    """Whether all the values are probabilities, and not only 0 and 1."""
    try:
        sizes = [_roughly(value) for value in values]
    except (ValueError, ArithmeticError):
        return False
    return all(0 <= size <= 1 for size in sizes) and any(0 < size < 1 for size in sizes)


def _roughly(value: Number) -> float:
    if isinstance(value, str):
        numerator, _, denominator = value.partition("/")
        return float(numerator) / float(denominator or 1)
    return value.value if isinstance(value, NarrowFloat) else float(value)
