"""The paper's figures, computed from scratch."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, SupportsIndex

from . import _native
from ._call import Call, ProgressRequest
from ._numbers import NumberLike, number, sizes, whole


@dataclass(frozen=True)
class Figure:
    """A picture with its data. A notebook draws it.

    Attributes:
        kind: Which figure it is.
        svg: The picture, as SVG.
        csv: The numbers in it.
        findings: What the data show, a sentence each.
        notes: What had to be left out, a sentence each.
        tex: The picture for LaTeX, which needs the package pgfplots.
    """

    kind: str
    svg: str
    csv: str
    findings: list[str]
    notes: list[str]
    tex: str = ""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the picture to a file named *.svg or *.tex, or its data to one named *.csv."""
        file = Path(path).expanduser()
        content = {".svg": self.svg, ".tex": self.tex, ".csv": self.csv}.get(file.suffix.lower())
        if content is None:
            raise ValueError(
                f"{file.name!r} is neither a picture (.svg or .tex) nor its data (.csv)"
            )
        file.write_text(content, encoding="utf-8")

    def __repr__(self) -> str:
        return f"<the {self.kind} figure; save() writes it as .svg, .tex or .csv>"

    def _repr_svg_(self) -> str:
        return self.svg


def plot(
    kind: Literal["exact", "bound", "ratio", "growth"],
    n: SupportsIndex | Iterable[SupportsIndex] | None = None,
    *,
    samples: SupportsIndex | None = None,
    seed: SupportsIndex = 0,
    title: bool = True,
    log: bool = True,
    floor: NumberLike | None = None,
    progress: ProgressRequest = False,
    threads: SupportsIndex | None = None,
) -> Figure:
    """One of the figures of `pivotless plot`, with the same defaults.

    Args:
        kind: "exact" is N_n(p) against p, for each n that has a table. "bound" is the bounds and
            sampled estimates against p. "ratio" is the ratio of Theorem 1.3 against K. "growth" is
            the growth factor against n.
        n: The size of the matrices; for "exact" and "growth", a list of sizes.
        samples: The most matrices to draw at each point.
        seed: The same seed gives the same figure, on any number of threads.
        title: False leaves out the titles, for a figure that gets a caption.
        log: False gives the exact figure a linear scale.
        floor: The least probability on the logarithmic scale of the exact figure; by default 1e-5.
        progress: True for a line on standard error, or a function that takes a `Progress`.
        threads: The number of threads; by default one for each core.

    >>> plot("exact").csv.splitlines()[0]
    'n,p,value'
    """
    if kind == "exact" and samples is not None:
        raise ValueError("the exact figure takes no samples")
    if kind != "exact" and (not log or floor is not None):
        raise ValueError("only the exact figure takes log and floor")
    chosen = None if n is None else sizes(n)
    most_samples = None if samples is None else whole(samples, "samples")
    least = None if floor is None else number(floor)
    style: _native._FigureStyle = {"title": title, "log": log, "floor": least}
    with Call(progress, threads) as call:
        fields = _native.plot(call, kind, chosen, most_samples, whole(seed, "seed"), style)
    return Figure(kind, **fields)
