"""The `pivotless` command: the executable's own code, in a process that Python has started."""

import os
import signal
import sys
from pathlib import Path

from . import _native


def main(program: Path | None = None) -> int:
    """Run the command. `program` is its script, through which it starts workers and Slurm jobs."""
    _restore_signals()
    _restore_locale()
    script = program or Path(sys.argv[0])
    return _native.command(["pivotless", *sys.argv[1:]], script.resolve())


def _restore_signals() -> None:
    """Undo Python's handlers, which would wait for the command to return before they acted."""
    # Python leaves SIGINT alone if it was ignored, as it is in a shell's background jobs.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)


def _restore_locale() -> None:
    """Undo Python's change of the C locale to UTF-8, from which the explorer chooses its glyphs."""
    try:
        at_start = Path("/proc/self/environ").read_bytes().split(b"\0")
    except OSError:
        return
    os.environ.pop("LC_CTYPE", None)
    for setting in at_start:
        name, _, value = setting.partition(b"=")
        if name == b"LC_CTYPE":
            os.environb[name] = value
