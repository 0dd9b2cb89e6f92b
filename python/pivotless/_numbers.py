"""The numbers of Python, NumPy, SymPy and Sage, in the few kinds that the library takes.

None of those packages is imported: a number is known by what it offers.
"""

import math
import numbers
import operator
import re
import reprlib
from collections.abc import Iterable, Sized
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, SupportsFloat, SupportsIndex, TypeAlias

# The bits of a mantissa, and the sizes at which a float of 32 bits has all of its own.
_DOUBLE_PRECISION = 53
_SINGLE_PRECISION = 24
_SINGLE_RANGE = (2.0**-126, 2.0**127)

# Printable ASCII, perhaps with the end of a line after it.
_TEXT = re.compile(rb"[ -~][ -~\t]*\r?\n?")


class NarrowFloat(NamedTuple):
    """A float of 16 or 32 bits. Its width decides which decimal it stands for."""

    value: float
    bits: int


Number: TypeAlias = int | Fraction | float | NarrowFloat | str
NumberLike: TypeAlias = SupportsFloat | SupportsIndex | str


def whole(value: SupportsIndex, name: str) -> int:
    """The argument called `name`, as an integer that the library can take."""
    try:
        result = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {reprlib.repr(value)}") from None
    if result < 0:
        raise ValueError(f"{name} cannot be negative")
    if result >= 2**64:
        raise ValueError(f"{name} is too large: it must be below 2^64")
    return result


def sizes(n: SupportsIndex | Iterable[SupportsIndex]) -> list[int]:
    """One size or several, as a list."""
    given: Any = decoded(n)
    is_several = (
        is_iterable(given) and not isinstance(given, str) and getattr(given, "ndim", None) != 0
    )
    return [whole(size, "n") for size in (given if is_several else [given])]


def is_encoded_text(value: object) -> bool:
    """Whether `value` is bytes that read as text, so that their codes are not what is meant."""
    is_bytes = isinstance(value, bytes | bytearray) or (
        isinstance(value, memoryview) and isinstance(value.obj, bytes | bytearray)
    )
    encoded: Any = value
    return is_bytes and _TEXT.fullmatch(bytes(encoded)) is not None


def decoded(value: Any) -> Any:
    """`value` as a `str` if it is encoded text, and otherwise as it is."""
    return bytes(value).decode() if is_encoded_text(value) else value


def is_iterable(value: object) -> bool:
    """Whether `value` has items. Sage's vectors have a length and an index, but no `__iter__`."""
    return isinstance(value, Iterable) or (
        isinstance(value, Sized) and hasattr(value, "__getitem__")
    )


def number(value: Any) -> Number:
    """`value` with nothing lost. Floats stay floats, since the library decides what they mean."""
    if isinstance(value, NarrowFloat) and value.bits < 32:
        return _coarse(value.value)
    if isinstance(value, Number):
        return value
    if isinstance(value, Decimal):
        # As text it meets the library's limit on exponents before it is expanded.
        return str(value)
    if hasattr(value, "dtype") and getattr(value, "shape", None) == ():
        return _from_numpy(value)
    if hasattr(value, "parent"):
        value = _from_sage(value)
    if _is_float(value):
        return _float(value)
    try:
        return _rational(value)
    except (AttributeError, TypeError, ValueError, ArithmeticError):
        raise _not_rational(value) from None


def _not_rational(value: object) -> ValueError:
    described = f"{reprlib.repr(value)}, of type {type(value).__name__},"
    return ValueError(f"{described} is not an integer, a fraction or a real float")


def _coarse(value: float) -> int:
    """A float of a precision that the library does not read. Only a whole one leaves no doubt."""
    if not value.is_integer():
        raise ValueError(f"{value} is a float with too few bits to tell which number is meant")
    return int(value)


def _from_numpy(value: Any) -> Number:
    kind = value.dtype.kind
    bits = 8 * value.dtype.itemsize
    if hasattr(value, "mask") and value.mask:
        raise ValueError("a masked entry has no value")
    if kind == "f" and bits < 64:
        return number(NarrowFloat(float(value), bits))
    if kind == "f":
        return _double(value[()])
    if kind in "biuUO":
        return number(value.item())
    raise _not_rational(value)


def _from_sage(value: Any) -> Any:
    """Unwraps a symbolic constant, and refuses a residue, which would pass for an integer."""
    ring = value.parent()
    if hasattr(ring, "characteristic") and ring.characteristic() != 0:
        raise ValueError(f"{value} is in {ring}, but Pivotless works over the rational numbers")
    if hasattr(value, "pyobject") and value.is_numeric():
        return value.pyobject()
    return value


def _is_float(value: object) -> bool:
    if isinstance(value, numbers.Rational):
        return False
    return isinstance(value, numbers.Real) or getattr(value, "is_Float", False) is True


def _float(value: Any) -> Number:
    """A float of Sage, SymPy or mpmath. One of low precision must not pass for a double."""
    double = _double(value)
    precision = (
        value.prec() if hasattr(value, "prec") else getattr(value, "_prec", _DOUBLE_PRECISION)
    )
    if precision >= _DOUBLE_PRECISION:
        return double
    if precision == _SINGLE_PRECISION and _SINGLE_RANGE[0] < abs(double) < _SINGLE_RANGE[1]:
        return NarrowFloat(double, 32)
    return _coarse(double)


def _double(value: Any) -> float:
    """Another package's float as Python's, if that holds all its bits."""
    double = float(value)
    if not math.isfinite(double):
        return double
    if hasattr(value, "_mpf_"):
        # SymPy and mpmath keep a sign, a mantissa and an exponent of 2.
        _, mantissa, exponent, _ = value._mpf_
        fits = abs(exponent) < 2000 and int(mantissa) * Fraction(2) ** exponent == abs(double)
    elif hasattr(value, "as_integer_ratio"):
        fits = tuple(map(int, value.as_integer_ratio())) == double.as_integer_ratio()
    else:
        raise _not_rational(value)
    if not fits:
        raise ValueError(f"{value} has more bits than a float; give it as a fraction or as text")
    return double


def _rational(value: Any) -> int | Fraction:
    if not hasattr(value, "denominator"):
        return operator.index(value)
    numerator = value.numerator
    denominator = value.denominator
    # These are methods in Sage, and attributes everywhere else.
    if callable(numerator):
        return Fraction(operator.index(numerator()), operator.index(denominator()))
    return Fraction(operator.index(numerator), operator.index(denominator))
