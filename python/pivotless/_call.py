"""What all long calls have in common: their threads and their progress."""

import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import SupportsIndex, TypeAlias, final

from . import _native
from ._numbers import whole

_MOST_THREADS = 4096

# This many threads do not stall even one core.
_HARMLESS_THREADS = 128


@dataclass(frozen=True)
class Progress:
    """How far a call has come.

    Attributes:
        fraction: The finished fraction of the work, or of its present stage, from 0 to 1.
        description: The current step and the time left, where they are known.
    """

    fraction: float
    description: str

    def __str__(self) -> str:
        return f"{self.fraction:4.0%}  {self.description}".rstrip()


ProgressRequest: TypeAlias = bool | Callable[[Progress], object]


class _ProgressLine:
    """One line on standard error that is written over, as terminals and notebooks both allow."""

    def __init__(self) -> None:
        self._shown = ""

    def __call__(self, progress: Progress) -> None:
        line = str(progress)
        if line != self._shown:
            print("\r" + line.ljust(len(self._shown)), end="", file=sys.stderr, flush=True)
            self._shown = line

    def end(self) -> None:
        if self._shown:
            print(file=sys.stderr, flush=True)


def _capped(asked: int) -> int:
    """Idle threads search all the others for work, so thousands on a few cores get nothing done."""
    cores = _native.cores()
    harmless = max(2 * cores, _HARMLESS_THREADS)
    if asked > harmless:
        message = (
            f"{asked} threads would stall on the {cores} cores here, so {harmless} are started"
        )
        warnings.warn(message, RuntimeWarning, stacklevel=4)
    return min(asked, harmless)


@final
class Call:
    """The context of one call into the library, which reads `threads` and calls `tell`."""

    def __init__(self, progress: ProgressRequest, threads: SupportsIndex | None) -> None:
        self.threads = None if threads is None else whole(threads, "threads")
        if self.threads is not None and not 1 <= self.threads <= _MOST_THREADS:
            raise ValueError(f"threads is from 1 to {_MOST_THREADS}, not {self.threads}")
        if self.threads is not None and self.threads > _HARMLESS_THREADS:
            self.threads = _capped(self.threads)
        self._listener: Callable[[Progress], object] | None = None
        if callable(progress):
            self._listener = progress
        elif progress:
            self._listener = _ProgressLine()

    def tell(self, fraction: float, description: str) -> None:
        """Pass the progress on, if it was asked for."""
        if self._listener is not None:
            self._listener(Progress(fraction, description))

    def __enter__(self) -> "Call":
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if failure is None:
            self.tell(1.0, "done")
        if isinstance(self._listener, _ProgressLine):
            self._listener.end()
