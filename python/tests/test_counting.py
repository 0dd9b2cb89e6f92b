"""`count`, against brute force, and in a folder."""

import itertools
import json
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from support import COMMAND, command_json, run, sympy_minors

import pivotless

N_9 = 36646054311185413881216


def all_matrices(n: int, entries: Sequence[int | Fraction]) -> list[list[Any]]:
    rows = itertools.product(entries, repeat=n)
    return [list(matrix) for matrix in itertools.product(rows, repeat=n)]


def test_counts_equal_brute_force_with_sympy() -> None:
    strong: Counter[int] = Counter()
    invertible: Counter[int] = Counter()
    for matrix in all_matrices(3, [0, 1]):
        minors = sympy_minors(matrix)
        ones = sum(map(sum, matrix))
        strong[ones] += all(minors)
        invertible[ones] += minors[-1] != 0
    assert pivotless.count(3) == strong.total()
    assert pivotless.count(3, invertible=True) == invertible.total()
    assert pivotless.count(3, by_ones=True) == +strong
    assert pivotless.count(3, by_ones=True, invertible=True) == +invertible


def test_other_entries_equal_brute_force_with_sympy() -> None:
    entries: list[int | Fraction] = [-1, 0, Fraction(1, 10), 1]
    minors = [sympy_minors(matrix) for matrix in all_matrices(2, entries)]
    strong = sum(map(all, minors))
    assert pivotless.count(2, entries=entries) == strong
    assert pivotless.count(2, entries=[-1, 0, 0.1, 1]) == strong
    assert pivotless.count(2, entries="-1,0,1/10,1") == strong
    assert pivotless.count(2, entries=entries, invertible=True) == sum(m[-1] != 0 for m in minors)


def test_a_published_count_with_three_entries() -> None:
    # OEIS A056989.
    assert pivotless.count(5, entries=np.arange(-1, 2), invertible=True) == 609653621760


def test_results_are_plain_integers() -> None:
    assert type(pivotless.count(np.int64(4))) is int
    by_ones = pivotless.count(4, by_ones=True)
    assert type(by_ones) is dict
    assert list(by_ones) == list(range(4, 14))


def interrupt(_: pivotless.Progress) -> None:
    raise KeyboardInterrupt


def listed_runs() -> list[str]:
    lines = run(COMMAND, "runs", "--format", "jsonl").splitlines()
    return [json.loads(line)["name"] for line in lines if line.startswith("{")]


def test_a_long_count_keeps_checkpoints_in_the_folder_of_the_command(tmp_path: Path) -> None:
    with pytest.raises(KeyboardInterrupt):
        pivotless.count(10, progress=interrupt, threads=1)
    assert (tmp_path / "state/pivotless/runs/count-10/run.pivotless").exists()
    assert listed_runs() == ["count-10"]


def test_a_short_count_is_listed_only_if_it_is_given_a_folder(tmp_path: Path) -> None:
    pivotless.count(5)
    assert not (tmp_path / "state").exists()
    pivotless.count(5, dir="five")
    assert listed_runs() == ["five"]


def test_a_state_folder_that_cannot_be_written_stops_no_count(tmp_path: Path) -> None:
    (tmp_path / "state").touch()
    assert pivotless.count(3, dir="three") == 68
    # Progress is reported only once a run has begun, so the interruption shows that one has.
    with pytest.warns(RuntimeWarning, match="no checkpoints"), pytest.raises(KeyboardInterrupt):
        pivotless.count(10, progress=interrupt, threads=1)


def test_the_entries_0_and_1_may_be_named_in_a_count_by_ones() -> None:
    assert pivotless.count(2, entries=[0, 1], by_ones=True) == {2: 1, 3: 3}


def test_an_interrupted_run_resumes_and_the_command_reads_it(tmp_path: Path) -> None:
    folder = tmp_path / "nine"
    with pytest.raises(KeyboardInterrupt):
        pivotless.count(9, dir=folder, progress=interrupt, threads=1)
    assert command_json("status", folder)["state"] == "stopped"
    assert pivotless.count(9, dir=folder) == N_9
    assert command_json("resume", folder)["total"] == str(N_9)


def test_a_folder_of_another_job_is_refused() -> None:
    pivotless.count(5, dir="run")
    with pytest.raises(ValueError, match="n = 5, not 6"):
        pivotless.count(6, dir="run")


def test_a_damaged_file_is_reported_and_made_again() -> None:
    total = pivotless.count(6, dir="run")
    Path("run/result.pivotless").unlink()
    max(Path("run").glob("level-*/unit-*")).write_text("{")
    with pytest.warns(RuntimeWarning, match="damaged"):
        assert pivotless.count(6, dir="run") == total


def test_a_fault_of_the_disk_is_an_os_error() -> None:
    Path("file").touch()
    with pytest.raises(NotADirectoryError, match="file/run"):
        pivotless.count(5, dir="file/run")


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"n": 0}, ValueError, "from 1 to"),
        ({"n": 99}, ValueError, "99 is out of range"),
        ({"n": -1}, ValueError, "negative"),
        ({"n": 10**30}, ValueError, "too large"),
        ({"n": 2.5}, TypeError, "whole number"),
        ({"n": 3, "entries": []}, ValueError, "entr|value"),
        ({"n": 3, "entries": [1, 1.0]}, ValueError, "twice"),
        ({"n": 3, "entries": [0, 1j]}, ValueError, "1j"),
        ({"n": 3, "entries": [-1, 0, 1], "by_ones": True}, ValueError, "ones"),
        ({"n": 9, "memory": "1k"}, ValueError, "memory"),
        ({"n": 3, "memory": "much"}, ValueError, "2G"),
        ({"n": 3, "threads": 0}, ValueError, "threads"),
        ({"n": 3, "dir": ""}, ValueError, "empty"),
    ],
)
def test_bad_input_names_its_cause(
    arguments: dict[str, Any], error: type[Exception], cause: str
) -> None:
    with pytest.raises(error, match=cause) as caught:
        pivotless.count(**arguments)
    assert "--" not in str(caught.value)


def test_stored_tables_equal_what_is_computed() -> None:
    for invertible in (False, True):
        counted = pivotless.count(6, by_ones=True, invertible=invertible)
        assert pivotless.table(6, invertible=invertible) == counted
        by_det = pivotless.table(6, by="det", invertible=invertible)
        assert sum(by_det.values()) == sum(counted.values())
    assert sum(pivotless.table(10).values()) == 16612236284847601428004047488
    with pytest.raises(ValueError, match="from 1 to 10"):
        pivotless.table(11)


def test_a_result_that_is_read_has_no_checks_made_now(tmp_path: Path) -> None:
    seen: list[pivotless.Checks] = []
    for _ in range(2):
        pivotless.count(5, dir=tmp_path / "run", checks=seen.append)
    computed, read = seen
    assert computed.checked_now
    assert not computed.recorded
    assert read == pivotless.Checks([], [], computed.checked_now)


@pytest.mark.parametrize(
    "entries", [b"0,1", bytearray(b"0,1\n"), memoryview(b"0,1"), bytes([0, 1])]
)
def test_bytes_are_not_counted_by_their_character_codes(entries: Any) -> None:
    assert pivotless.count(2, entries=entries) == 4


def test_a_plan_is_that_of_the_command() -> None:
    theirs = command_json("count", "7", "--by-ones", "--plan", "--memory", "1G", "--threads", "3")
    ours = pivotless.plan(7, by_ones=True, memory="1G", threads=3)
    for name in ("threads", "memory_bytes", "least_memory_bytes"):
        assert getattr(ours, name) == theirs[name]
    assert 0 < ours.core_hours < 1
    assert not Path("state").exists()
