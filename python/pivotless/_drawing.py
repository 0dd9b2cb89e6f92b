"""Exact values as short text, and matrices as a notebook draws them."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from html import escape

# A repr shows only the ends of an integer that is longer than this. Python itself refuses to
# print more than 4,300 digits.
_MOST_DIGITS = 60
_END_DIGITS = 10

# A drawing shows this many rows and columns at most.
MAX_LINES = 24

_GRID = "border-collapse:collapse;display:inline-table;vertical-align:middle;margin:2px"
_BRACKETS = "border-left:2px solid;border-right:2px solid"
_BIT = "width:1.4em;height:1.4em;padding:0;text-align:center;border:1px solid #8884"
_ONE = "background:#2b6cb0;color:#fff"
_NUMBER = "padding:2px 8px;text-align:right"


def _integer(value: int) -> str:
    size = abs(value)
    if size < 10**_MOST_DIGITS:
        return str(value)
    # The logarithm may be rounded either way, so the count starts below the truth.
    digits = int(math.log10(size)) - 1
    while size >= 10**digits:
        digits += 1
    first = size // 10 ** (digits - _END_DIGITS)
    last = size % 10**_END_DIGITS
    sign = "-" if value < 0 else ""
    return f"{sign}{first}...{last:0{_END_DIGITS}} ({digits} digits)"


def brief(value: int | Fraction) -> str:
    """An exact number, such as `-3` or `1/2`, with the middle of a very long one left out."""
    if value.denominator == 1:
        return _integer(value.numerator)
    return f"{_integer(value.numerator)}/{_integer(value.denominator)}"


def brief_list(values: Sequence[int | Fraction]) -> str:
    """The first few of some exact numbers."""
    shown = [brief(value) for value in values[:MAX_LINES]]
    if len(values) > MAX_LINES:
        shown.append("...")
    return f"[{', '.join(shown)}]"


def matrix_html(rows: Sequence[Sequence[int | Fraction]]) -> str:
    """A 0/1 matrix as a grid with its ones filled in, and any other between brackets."""
    corner = [row[:MAX_LINES] for row in rows[:MAX_LINES]]
    is_binary = all(entry in (0, 1) for row in corner for entry in row)

    def cell(entry: int | Fraction) -> str:
        style = _NUMBER
        if is_binary:
            style = f"{_BIT};{_ONE}" if entry else _BIT
        return f'<td style="{style}">{brief(entry)}</td>'

    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in corner)
    style = _GRID if is_binary else f"{_GRID};{_BRACKETS}"
    table = f'<table style="{style}">{body}</table>'
    if len(rows) > MAX_LINES:
        return f"{table}<p>The leading {MAX_LINES} of {len(rows)} rows and columns.</p>"
    return table


def table_html(heads: Iterable[str], rows: Iterable[Iterable[str]], caption: str) -> str:
    """A table. Its heads and caption are text, and its cells are HTML already."""
    head = "".join(f"<th>{escape(name)}</th>" for name in heads)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    return f"<table><caption>{escape(caption)}</caption><tr>{head}</tr>{body}</table>"
