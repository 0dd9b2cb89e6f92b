"""The audit of a list of classes, and backends against each other."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import SupportsIndex

from . import _native
from ._backends import GETTING_NAUTY, NATIVE, all_backends, find_backend
from ._call import Call, ProgressRequest
from ._matrices import Matrix, one_line
from ._numbers import whole


@dataclass(frozen=True)
class Verification:
    """The verdict on a list of classes. It is true if the list is valid.

    Attributes:
        valid: Whether the classes are distinct, and their counts are right and add up to N_n.
        n: The size of the matrices, if any was read.
        classes: The number of records that were read.
        total: The sum of their counts.
        fault: What is wrong, if anything is.
        record: The first bad record, from 1, unless only the list as a whole is wrong.
        skipped_lines: The lines that hold no class, such as a title, from 1.
    """

    valid: bool
    n: int | None
    classes: int
    total: int
    fault: str | None
    record: int | None
    skipped_lines: list[int]

    def __bool__(self) -> bool:
        return self.valid


@dataclass(frozen=True)
class Crosscheck:
    """The outcome of a cross-validation. It is true if every comparison passed.

    Attributes:
        agree: Whether every comparison passed.
        backends: The names of the backends that took part.
        passed: The comparisons, in words. It is empty after a disagreement.
        counts: For each size, the N_n and the I_n on which the methods of counting agreed.
        disagreement: What went wrong, if anything did.
        counterexample: The matrices that show it. There are none if it lies in sums alone.
        caveat: What was not shown, if only one backend took part.
        seconds: The time of each backend in Algorithm 1.
    """

    agree: bool
    backends: list[str]
    passed: list[str]
    counts: dict[int, tuple[int, int]]
    disagreement: str | None
    counterexample: list[Matrix[int]]
    caveat: str | None
    seconds: dict[str, float] = field(compare=False)

    def __bool__(self) -> bool:
        return self.agree

    def __repr__(self) -> str:
        names = ", ".join(self.backends)
        if not self.agree:
            shown = "".join(f"; see {one_line(matrix)}" for matrix in self.counterexample)
            return f"<crosscheck of {names} failed: {self.disagreement}{shown}>"
        caveat = "" if self.caveat is None else ", but no two backends were compared"
        return f"<crosscheck of {names}: {len(self.passed)} comparisons passed{caveat}>"


def verify(
    path: str | os.PathLike[str],
    *,
    transpose: bool = True,
    backend: str = NATIVE,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> Verification:
    """Audit a file that lists all the classes of one size, up to 7, as `pivotless verify` does.

    A list that is not valid raises nothing: the result says what is wrong.

    Args:
        path: A list in any format of `pivotless classes`, also after pandas, R or a spreadsheet.
        transpose: False for a list of the classes under permutations alone.
        backend: The name of the backend that tells the classes apart.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.
    """
    file = Path(path).expanduser()
    with Call(progress, threads) as call:
        return Verification(**_native.verify(call, file, bool(transpose), find_backend(backend)))


def crosscheck(
    n: SupportsIndex,
    backends: Iterable[str] | None = None,
    *,
    seed: SupportsIndex = 1,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> Crosscheck:
    """Check the backends against each other, and the three methods of counting against each other.

    A disagreement raises nothing: the result says what it is.

    Args:
        n: The largest size, up to 9. At 8 and 9, Algorithm 1 stops at 6.
        backends: Their names; by default all that are available.
        seed: Chooses the relabellings, and some of the matrices.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.

    >>> crosscheck(3, ["native"]).counts[3]
    (68, 174)
    """
    if backends is None:
        chosen = all_backends()
    else:
        names = backends.split(",") if isinstance(backends, str) else backends
        # A backend that is named twice would pass for two.
        chosen = [find_backend(name) for name in dict.fromkeys(names)]
    with Call(progress, threads) as call:
        found = _native.crosscheck(call, whole(n, "n"), chosen, whole(seed, "seed"))
    caveat = "Only one backend took part, so no two backends were compared."
    if backends is None:
        caveat += f" {GETTING_NAUTY}"
    return Crosscheck(
        agree=found["agree"],
        backends=[backend.name for backend in chosen],
        passed=found["passed"],
        counts=found["counts"],
        disagreement=found["disagreement"],
        counterexample=[Matrix(rows) for rows in found["counterexample"]],
        caveat=caveat if len(chosen) == 1 else None,
        seconds=dict(found["seconds"]),
    )
