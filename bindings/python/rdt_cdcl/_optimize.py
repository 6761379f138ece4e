"""Objectives and soft constraints."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable
from typing import Any

from . import _native
from ._arithmetic import Int, IntVal, Real
from ._literals import INT, REAL, fraction, fraction_text, number, to_fraction
from ._native import Z3Exception
from ._solvers import CheckSatResult, Solver, unsat
from ._terms import AstVector, Context, ExprRef, formulas, natural, numeric, wrap

# fmt: off
__all__ = [
    "OptimizeObjective", "Optimize",
]
# fmt: on


class OptimizeObjective:
    """What the last check has found for an objective. As in z3py, a bound may hold the constants `oo` and `epsilon`."""

    def __init__(self, objective: _native.Objective, is_maximum: bool, term: ExprRef | None, depth: int) -> None:
        self._objective, self._is_maximum, self._term, self._depth = objective, is_maximum, term, depth
        self._optimum: tuple[str, str | None, str | None] = ("unproved", None, None)

    def _bound(self, is_upper: bool) -> tuple[int, Any, int]:
        """The multiples of infinity, of one and of an infinitesimal."""
        kind, value, proved = self._optimum
        better = 1 if self._is_maximum else -1
        if kind == "unbounded":
            return better, IntVal(0), 0
        text = proved if kind == "unproved" and is_upper == self._is_maximum else value
        if text is None:
            return 1 if is_upper else -1, IntVal(0), 0
        bound = wrap(number(fraction(text), REAL if "/" in text else INT))
        return 0, bound, -better if kind == "approached" else 0

    def _expression(self, is_upper: bool) -> Any:
        infinite, finite, small = self._bound(is_upper)
        if infinite:
            return Int("oo") if infinite > 0 else -1 * Int("oo")
        epsilon = Int("epsilon") if finite.is_int() else Real("epsilon")
        return finite + (epsilon if small > 0 else IntVal(-1) * epsilon) if small else finite

    def lower(self) -> Any:
        return self._expression(False)

    def upper(self) -> Any:
        return self._expression(True)

    def value(self) -> Any:
        return self._expression(self._is_maximum)

    def lower_values(self) -> AstVector:
        return AstVector(wrap(natural(part)) for part in self._bound(False))

    def upper_values(self) -> AstVector:
        return AstVector(wrap(natural(part)) for part in self._bound(True))

    def __str__(self) -> str:
        return f"{self._term}:{self.value()}"


class Optimize(Solver):
    """A solver with objectives. They count in the order given, unless `priority` is set to "box" or "pareto"."""

    def __init__(self, ctx: Context | None = None) -> None:
        super().__init__()

    def reset(self) -> None:
        super().reset()
        self._objectives: list[OptimizeObjective] = []
        self._groups: dict[str, OptimizeObjective] = {}

    def _optimize(self, term: object, is_maximum: bool) -> OptimizeObjective:
        self._before_change()
        objective = self._solver.optimize(numeric([natural(term)])[0], is_maximum)
        self._objectives.append(OptimizeObjective(objective, is_maximum, wrap(natural(term)), self.num_scopes()))
        return self._objectives[-1]

    def maximize(self, term: object) -> OptimizeObjective:
        return self._optimize(term, True)

    def minimize(self, term: object) -> OptimizeObjective:
        return self._optimize(term, False)

    def add_soft(self, arg: object, weight: object = 1, id: object = None) -> Any:
        """Lets a model pay `weight` if `arg` is false in it. The total of each `id` is an objective to minimise."""
        self._before_change()
        group, cost, made = "" if id is None else str(id), fraction_text(to_fraction(weight)), []
        for formula in formulas((arg,)):
            objective = self._solver.add_soft(formula, cost, group)
            if group not in self._groups:
                self._groups[group] = OptimizeObjective(objective, False, None, self.num_scopes())
                self._objectives.append(self._groups[group])
            made.append(self._groups[group])
        return made if isinstance(arg, Iterable) and not isinstance(arg, ExprRef) else made[0]

    def pop(self, num: int = 1) -> None:
        super().pop(num)
        self._objectives = [it for it in self._objectives if it._depth <= self.num_scopes()]
        self._groups = {name: it for name, it in self._groups.items() if it._depth <= self.num_scopes()}

    def check(self, *assumptions: object) -> CheckSatResult:
        answer = super().check(*assumptions)
        for objective in self._objectives:
            objective._optimum = ("unproved", None, None)
            if answer != unsat:
                with contextlib.suppress(Z3Exception):
                    objective._optimum = self._solver.optimum(objective._objective)
        return answer

    def objectives(self) -> AstVector:
        """The terms, each as one to minimise."""
        terms = ((it._term, it._is_maximum) for it in self._objectives if it._term is not None)
        return AstVector(0 - wrap(term.ast) if is_maximum else term for term, is_maximum in terms)

    def lower(self, objective: OptimizeObjective) -> Any:
        return objective.lower()

    def upper(self, objective: OptimizeObjective) -> Any:
        return objective.upper()

    def lower_values(self, objective: OptimizeObjective) -> AstVector:
        return objective.lower_values()

    def upper_values(self, objective: OptimizeObjective) -> AstVector:
        return objective.upper_values()

    def translate(self, target: Context | None) -> Solver:
        if self._objectives:
            raise Z3Exception("a solver with objectives cannot be copied")
        return super().translate(target)
