"""The hooks that pip calls to build. They are maturin's, but leave nauty out if it cannot be built.

nauty's bindings need libclang, which few machines have, and the rest of Pivotless works without it.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from typing import Any

import maturin
from maturin import (
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]

Settings = Mapping[str, Any] | None


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    """Builds a wheel, and returns its name."""
    return maturin.build_wheel(wheel_directory, _settings(config_settings), metadata_directory)


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    """Builds the wheel of `pip install --editable`, and returns its name."""
    return maturin.build_editable(wheel_directory, _settings(config_settings), metadata_directory)


def _settings(given: Settings) -> Settings:
    """The user's settings, with nauty turned off if it cannot be built."""
    failure = _nauty_failure()
    if failure is None:
        return given
    message = (
        "Pivotless is built WITHOUT nauty and Traces, so it has only its native backend. "
        f"To get them, install libclang and a C compiler, and install again. The cause: {failure}"
    )
    print(f"warning: {message}", file=sys.stderr, flush=True)
    _tell_terminal(message)
    arguments = [*maturin.get_maturin_pep517_args(given), "--no-default-features"]
    return {**(given or {}), "maturin.build-args": arguments}


def _nauty_failure() -> str | None:
    """Why nauty cannot be built here, or None if it can. Only a trial tells for certain."""
    # A folder of its own keeps an earlier build from passing for the trial.
    with tempfile.TemporaryDirectory() as folder:
        command = ["cargo", "check", "--locked", "-p", "pivotless-nauty", "--target-dir", folder]
        try:
            trial = subprocess.run(command, capture_output=True, text=True, errors="replace")
        except FileNotFoundError:
            return "cargo is not on the PATH"
    if trial.returncode == 0:
        return None
    if "Unable to find libclang" in trial.stderr:
        return "libclang was not found"
    return "\n".join(trial.stderr.splitlines()[-20:])


def _tell_terminal(message: str) -> None:
    """pip hides the output of a build that succeeds, so the user's terminal is told directly."""
    if sys.stderr.isatty():
        return
    try:
        with open(os.ctermid(), "w") as terminal:
            print(f"\nwarning: {message}", file=terminal)
    except OSError:
        # There is no terminal. The module says the same when it is asked for nauty.
        pass
