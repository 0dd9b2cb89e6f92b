"""Times the installed package and checks its answers: `python speed.py EXECUTABLE`. Needs NumPy."""

import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np

import pivotless

REPEATS = 3
MATRICES = 1_000_000
LISTS = 10_000

Answer = TypeVar("Answer")


def core_seconds() -> float:
    """The processor time of this process, with that of its children."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def report(name: str, work: Callable[[], Answer], items: int = 1) -> Answer:
    """Prints the least time that an item of the work took, on the clock and on all cores."""
    clock = []
    cores = []
    for _ in range(REPEATS):
        clock_before = time.perf_counter()
        cores_before = core_seconds()
        answer = work()
        cores.append(core_seconds() - cores_before)
        clock.append(time.perf_counter() - clock_before)
    scale, unit = (1.0, "s") if items == 1 else (1e6 / items, "µs")
    print(f"{name:<30}{min(clock) * scale:8.3f} {unit}, {min(cores) * scale:.3f} core-{unit}")
    return answer


def main(executable: str) -> None:
    total = sum(pivotless.table(9).values())

    def count_by_command() -> None:
        command = [executable, "count", "9", "--format", "json"]
        output = subprocess.run(command, capture_output=True, check=True).stdout
        assert int(json.loads(output)["total"]) == total

    report("count 9, executable", count_by_command)
    assert report("count(9)", lambda: pivotless.count(9)) == total
    stack = np.random.default_rng(1).integers(0, 2, (MATRICES, 7, 7))
    forms = report("7×7 forms of a stack", lambda: pivotless.canonical(stack), MATRICES)
    alone = report(
        "the same, on one thread", lambda: pivotless.canonical(stack, threads=1), MATRICES
    )
    lists = stack[:LISTS].tolist()
    each = report("the same, a call for each", lambda: list(map(pivotless.canonical, lists)), LISTS)
    assert np.array_equal(alone, forms)
    assert np.array_equal(each, forms[:LISTS])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
