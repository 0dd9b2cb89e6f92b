"""Exact counts and probabilities of strongly non-singular matrices.

A matrix is strongly non-singular when all its leading minors are non-zero, so that Gaussian
elimination needs no pivoting.

>>> import pivotless
>>> pivotless.count(5)
1603232
>>> pivotless.probability("1/2", 3)
Fraction(17, 128)
>>> pivotless.inspect([[0, 1], [1, 0]]).leading_minors
[0, -1]

Every call that can take long releases the GIL, stops at Ctrl-C, and takes two more arguments.
`progress=True` shows a line on standard error, and a function in its place is given a `Progress`
ten times a second. `threads` is the number of threads, by default one for each core.

Bad input raises `ValueError` or `TypeError`, and a fault of a file `OSError`. A job too large
for the machine raises `RuntimeError`, and a failed mathematical check `ArithmeticError`.
"""

from ._call import Progress
from ._classes import Child, Children, Class, Classes, canonical, children, classes
from ._counting import Checks, count, table
from ._figures import Figure, plot
from ._inspection import Inspection, inspect
from ._matrices import Matrix, ReadingWarning
from ._native import VERSION as __version__
from ._probability import Bound, Simulation, bound, probability, simulate

__all__ = [
    "Bound",
    "Checks",
    "Child",
    "Children",
    "Class",
    "Classes",
    "Figure",
    "Inspection",
    "Matrix",
    "Progress",
    "ReadingWarning",
    "Simulation",
    "__version__",
    "bound",
    "canonical",
    "children",
    "classes",
    "count",
    "inspect",
    "plot",
    "probability",
    "simulate",
    "table",
]
