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

from ._backends import backends, load_plugin
from ._call import Progress
from ._classes import Child, Children, Class, Classes, canonical, children, classes
from ._columns import Column
from ._counting import Checks, Plan, count, plan, table
from ._figures import Figure, plot
from ._inspection import Inspection, inspect
from ._matrices import Matrix, ReadingWarning
from ._native import VERSION as __version__
from ._probability import Bound, Factor, Simulation, bound, probability, simulate
from ._sampling import Growth, GrowthAtSize, Sample, Slope, growth, sample
from ._statistics import Distribution, Member, Members, Totals, distribution, members
from ._validation import Crosscheck, Verification, crosscheck, verify

__all__ = [
    "Bound",
    "Checks",
    "Child",
    "Children",
    "Class",
    "Classes",
    "Column",
    "Crosscheck",
    "Distribution",
    "Factor",
    "Figure",
    "Growth",
    "GrowthAtSize",
    "Inspection",
    "Matrix",
    "Member",
    "Members",
    "Plan",
    "Progress",
    "ReadingWarning",
    "Sample",
    "Simulation",
    "Slope",
    "Totals",
    "Verification",
    "__version__",
    "backends",
    "bound",
    "canonical",
    "children",
    "classes",
    "count",
    "crosscheck",
    "distribution",
    "growth",
    "inspect",
    "load_plugin",
    "members",
    "plan",
    "plot",
    "probability",
    "sample",
    "simulate",
    "table",
    "verify",
]
