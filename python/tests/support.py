"""The installed command, and a check that owes nothing to Pivotless."""

import json
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import sympy

CHECKOUT = Path(__file__).resolve().parents[2]
COMMAND = Path(sysconfig.get_path("scripts"), "pivotless")
LIBRARY_ENDING = ".dylib" if sys.platform == "darwin" else ".so"

# Only a fault makes a test wait this many seconds.
PATIENCE = 60


def run(*arguments: str | Path, status: int = 0) -> str:
    """The output of a program that must end with `status`."""
    ended = subprocess.run(arguments, capture_output=True, text=True, timeout=PATIENCE)
    assert ended.returncode == status, ended.stdout + ended.stderr
    return ended.stdout


def command_json(*arguments: str | Path) -> Any:
    return json.loads(run(COMMAND, *arguments, "--format", "json"))


def sympy_minors(rows: Sequence[Sequence[int | Fraction]]) -> list[Fraction]:
    """The leading minors, by SymPy's determinants."""
    matrix = sympy.Matrix(rows)
    minors = [matrix[:k, :k].det() for k in range(1, len(rows) + 1)]
    return [Fraction(minor.p, minor.q) for minor in minors]
