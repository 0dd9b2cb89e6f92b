"""Times the installed package: `python speed.py EXECUTABLE`. It needs NumPy."""

import resource
import subprocess
import sys
import time
from collections.abc import Callable

import numpy as np

import pivotless

REPEATS = 3
MATRICES = 1_000_000


def core_seconds() -> float:
    """The processor time of this process, with that of its children."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def report(name: str, work: Callable[[], object], items: int = 1) -> None:
    """Prints the least time that an item of the work took, on the clock and on all cores."""
    clock = []
    cores = []
    for _ in range(REPEATS):
        clock_before = time.perf_counter()
        cores_before = core_seconds()
        work()
        cores.append(core_seconds() - cores_before)
        clock.append(time.perf_counter() - clock_before)
    scale, unit = (1.0, "s") if items == 1 else (1e6 / items, "µs")
    print(f"{name:<30}{min(clock) * scale:8.3f} {unit}, {min(cores) * scale:.3f} core-{unit}")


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
