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
    "Backend",
    "Members",
    "Records",
    "backends",
    "binary",
    "bound",
    "canonical",
    "canonical_of_plain",
    "children",
    "classes",
    "command",
    "cores",
    "count",
    "crosscheck",
    "distribution",
    "forms_of_stack",
    "growth",
    "growth_table",
    "inspect",
    "members",
    "permanent",
    "plan",
    "plot",
    "probability",
    "sample",
    "simulate",
    "table",
    "verify",
    "witness",
]

VERSION: Final[str]
LARGEST_MATRIX: Final[int]

_Bits: TypeAlias = tuple[tuple[int, ...], ...]
_Rationals: TypeAlias = tuple[tuple[int | Fraction, ...], ...]
_Slope: TypeAlias = tuple[float, float, float] | None
_Law: TypeAlias = Number | dict[Literal["pairs"], list[tuple[Number, Number]]]

@type_check_only
class _CountArguments(TypedDict):
    n: int
    by_ones: bool
    invertible: bool
    entries: list[Number] | str | None
    folder: str | None
    memory: str | None
    backend: Backend | None

@type_check_only
class _BoundArguments(TypedDict):
    p: Number
    n: str
    base: int | None
    table: tuple[int, int, dict[int, int] | None] | None
    refined: bool
    chain: bool
    best: bool
    factors: bool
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
    factors: list[tuple[int, int | None, str, str]]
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

@type_check_only
class _PlanFields(TypedDict):
    core_hours: float
    threads: int
    memory_bytes: int
    least_memory_bytes: int
    disk_bytes: int
    read_bytes: int
    text: str

@type_check_only
class _ClassArguments(TypedDict):
    n: int
    conditions: str
    shard: str | None
    backend: Backend

@type_check_only
class _SampleArguments(TypedDict):
    law: _Law
    n: int
    count: int
    seed: int
    max_time: int

@type_check_only
class _GrowthArguments(TypedDict):
    law: _Law
    sizes: list[int]
    samples: int | None
    factored: int | None
    seed: int

@type_check_only
class _SizeFields(TypedDict):
    n: int
    drawn: int
    factored: int
    unresolved: int
    quantiles: list[tuple[str, float]]
    log10_values: bytes
    worst: list[int | Fraction] | None
    slope: _Slope

@type_check_only
class _VerificationFields(TypedDict):
    valid: bool
    n: int | None
    classes: int
    total: int
    fault: str | None
    record: int | None
    skipped_lines: list[int]

@type_check_only
class _CrosscheckFields(TypedDict):
    agree: bool
    seconds: list[tuple[str, float]]
    passed: list[str]
    counts: dict[int, tuple[int, int]]
    disagreement: str | None
    counterexample: list[_Bits]

@final
class Backend:
    @property
    def name(self) -> str: ...

@final
class Members:
    def count(self) -> int: ...
    def at(self, indices: list[int]) -> list[tuple[_Bits, int | Fraction]]: ...

@final
class Records:
    def column(self, call: Call, field: str) -> bytes: ...
    def __len__(self) -> int: ...
    def at(
        self, indices: list[int]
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
def classes(
    call: Call, arguments: _ClassArguments, sort: str, reverse: bool, limit: int | None
) -> Records: ...
def children(call: Call, parent: _Bits, backend: Backend) -> Records: ...
def binary(call: Call, source: Source) -> tuple[_Bits, list[str]]: ...
def canonical(matrix: _Bits, backend: Backend) -> _Bits: ...
def canonical_of_plain(matrix: object) -> _Bits | None: ...
def forms_of_stack(call: Call, n: int, entries: bytes, backend: Backend) -> bytes: ...
def inspect(
    call: Call, sources: list[Source], settings: _Settings, factors: bool, minors_only: bool
) -> list[_InspectionFields]: ...
def cores() -> int: ...
def backends(files: list[Path], program: Path | None) -> tuple[list[Backend], list[str]]: ...
def plan(call: Call, arguments: _CountArguments, threads: int | None) -> _PlanFields: ...
def growth_table(n: int) -> list[tuple[int | Fraction, int]]: ...
def permanent(matrix: _Bits) -> int: ...
def witness(matrix: _Bits) -> _Bits: ...
def distribution(
    call: Call, arguments: _ClassArguments, by: str, transpose: bool
) -> tuple[list[tuple[int | Fraction, int, int, int, _Bits | None]], bool]: ...
def members(call: Call, matrix: _Bits, transpose: bool) -> Members: ...
def sample(call: Call, arguments: _SampleArguments) -> bytes | list[int | Fraction]: ...
def growth(
    call: Call, arguments: _GrowthArguments
) -> tuple[str, list[_SizeFields], _Slope, str]: ...
def verify(call: Call, path: Path, transpose: bool, backend: Backend) -> _VerificationFields: ...
def crosscheck(call: Call, n: int, backends: list[Backend], seed: int) -> _CrosscheckFields: ...
