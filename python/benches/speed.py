"""Times the installed package: `python speed.py EXECUTABLE`. It needs NumPy."""

import subprocess
import sys
import timeit
from collections.abc import Callable

import numpy as np

import pivotless

REPEATS = 5
MATRICES = 1_000_000


def report(name: str, work: Callable[[], object], items: int = 1) -> None:
    """Prints the least time that an item of the work took."""
    seconds = min(timeit.repeat(work, number=1, repeat=REPEATS)) / items
    time = f"{seconds:.3f} s" if items == 1 else f"{seconds * 1e6:.3f} µs each"
    print(f"{name:<40}{time}")


def main(executable: str) -> None:
    command = [executable, "count", "9"]
    report("count 9, executable", lambda: subprocess.run(command, capture_output=True, check=True))
    report("count(9)", lambda: pivotless.count(9))
    stack = np.random.default_rng(1).integers(0, 2, (MATRICES, 7, 7))
    report("7×7 forms of a stack", lambda: pivotless.canonical(stack), MATRICES)
    report("the same, on one thread", lambda: pivotless.canonical(stack, threads=1), MATRICES)
    lists = stack[:1000].tolist()
    report("the same, a call for each", lambda: list(map(pivotless.canonical, lists)), len(lists))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
