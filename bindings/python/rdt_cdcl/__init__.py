"""A fast SMT solver for recursive datatypes, with z3py's names.

>>> x, y = Ints("x y")
>>> solve(x + 2 * y == 7, x > 0, y > x)
[x = 1, y = 3]
"""

from fractions import Fraction as Fraction

from ._arithmetic import *
from ._arrays import *
from ._bitvectors import *
from ._datatypes import *
from ._inspection import *
from ._kinds import *
from ._logic import *
from ._models import *
from ._native import Z3Exception as Z3Exception
from ._optimize import *
from ._solvers import *
from ._symbols import *
from ._terms import *
