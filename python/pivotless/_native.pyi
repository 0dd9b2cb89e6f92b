# The compiled module. The dicts have the fields of the Rust structs of the same names.

from fractions import Fraction
from pathlib import Path
from typing import Final, Literal, TypeAlias, TypedDict, final, type_check_only

from ._call import Call
from ._matrices import Source
from ._numbers import Number

__all__ = [
    "LARGEST_MATRIX",
    "VERSION",
    "Records",
    "binary",
    "bound",
    "canonical",
    "children",
    "classes",
    "command",
    "count",
    "forms_of_stack",
    "inspect",
    "plot",
    "probability",
    "simulate",
    "table",
]

VERSION: Final[str]
LARGEST_MATRIX: Final[int]

_Bits: TypeAlias = tuple[tuple[int, ...], ...]
_Rationals: TypeAlias = tuple[tuple[int | Fraction, ...], ...]
_Law: TypeAlias = Number | dict[Literal["pairs"], list[tuple[Number, Number]]]

@type_check_only
class _CountArguments(TypedDict):
    n: int
    by_ones: bool
    invertible: bool
    entries: list[Number] | str | None
    folder: str | None
    memory: str | None

@type_check_only
class _BoundArguments(TypedDict):
    p: Number
    n: str
    base: int | None
    table: tuple[int, int, dict[int, int] | None] | None
    refined: bool
    chain: bool
    best: bool
    digits: int

@type_check_only
class _BoundFields(TypedDict):
    p: Fraction
    n: int | None
    upper_bound: str
    base: int
    refined: bool
    exact: Fraction | None
    t_p: tuple[int, int | None] | None
    cut_after: int | None
    chain: bool
    max_digits: int | None
    text: str

@type_check_only
class _SimulationArguments(TypedDict):
    law: _Law
    n: int
    samples: int
    seed: int
    invertible: bool
    rare: bool

@type_check_only
class _SimulationFields(TypedDict):
    dist: str
    hits: int
    estimate: float
    interval: tuple[float, float] | None
    log10_estimate: float
    log10_interval: tuple[float, float] | None
    failures: list[int]
    upper_bound: str | None
    text: str

@type_check_only
class _FigureFields(TypedDict):
    svg: str
    tex: str
    csv: str
    findings: list[str]
    notes: list[str]

@type_check_only
class _FigureStyle(TypedDict):
    title: bool
    log: bool
    floor: Number | None

@type_check_only
class _Settings(TypedDict):
    floats: str | None
    header: bool | None
    index: bool | None
    decimal: str | None
    slash: str | None
    by: str | None
    skip_titles: bool
    part: str | None

@type_check_only
class _InspectionFields(TypedDict):
    matrix: _Rationals
    leading_minors: list[int | Fraction]
    strongly_nonsingular: bool
    first_zero_minor: int | None
    rank: int
    lu: Literal["unique", "many", "none"]
    growth: int | Fraction | None
    lower: _Rationals | None
    upper: _Rationals | None
    row_order: list[int] | None
    depends_on_reading: bool
    readings: list[str]
    verdict: str
    notes: list[str]

@final
class Records:
    def __len__(self) -> int: ...
    def at(
        self, places: list[int]
    ) -> list[tuple[str, _Bits, _Bits, tuple[int, int, int, int]]]: ...

def command(arguments: list[str], program: Path) -> int: ...
def count(
    call: Call, arguments: _CountArguments
) -> tuple[int, dict[int, int], tuple[list[str], list[str], list[str]]]: ...
def table(n: int, by: str, invertible: bool) -> dict[int, int]: ...
def probability(call: Call, law: _Law, n: str) -> Fraction: ...
def bound(call: Call, arguments: _BoundArguments) -> _BoundFields: ...
def simulate(call: Call, arguments: _SimulationArguments) -> _SimulationFields: ...
def plot(
    call: Call,
    kind: str,
    sizes: list[int] | None,
    samples: int | None,
    seed: int,
    style: _FigureStyle,
) -> _FigureFields: ...
def classes(call: Call, n: int, conditions: str) -> Records: ...
def children(call: Call, parent: _Bits) -> Records: ...
def binary(call: Call, source: Source) -> tuple[_Bits, list[str]]: ...
def canonical(matrix: _Bits) -> _Bits: ...
def forms_of_stack(call: Call, n: int, entries: bytes) -> bytes: ...
def inspect(
    call: Call, source: Source, settings: _Settings, factors: bool, minors_only: bool
) -> _InspectionFields: ...
