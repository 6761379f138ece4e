"""Solvers, their settings, and SMT-LIB text."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from . import _native
from ._literals import BOOL
from ._logic import And, Bool, Implies, Not
from ._models import ModelRef
from ._native import Expr, Z3Exception
from ._terms import AstVector, BoolRef, Context, ExprRef, FuncDeclRef, SortRef, cast, formulas, listed, natural, wrap

# fmt: off
__all__ = [
    "CheckSatResult", "sat", "unsat", "unknown", "Statistics", "Solver", "SimpleSolver", "SolverFor", "set_param",
    "set_option", "reset_params", "pp", "print_matrix", "get_version_string", "parse_smt2_string", "parse_smt2_file",
    "eliminate_quantifiers", "solve", "solve_using", "prove",
]
# fmt: on

_Self = TypeVar("_Self", bound="Solver")
_ALIASES = {"seed": "random_seed", "memory_max_size": "max_memory", "threads.max": "threads"}
_parameters: dict[str, object] = {}


class CheckSatResult:
    """`sat`, `unsat` or `unknown`."""

    def __init__(self, r: int) -> None:
        self.r = r

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CheckSatResult) and self.r == other.r

    def __hash__(self) -> int:
        return self.r

    def __repr__(self) -> str:
        return ("unknown", "sat", "unsat")[self.r]


sat, unsat, unknown = CheckSatResult(1), CheckSatResult(-1), CheckSatResult(0)
_ANSWERS = {"sat": sat, "unsat": unsat, "unknown": unknown}


class Statistics:
    """Counts of the work done so far. The names may change between versions."""

    def __init__(self, counts: list[tuple[str, int]]) -> None:
        self._counts = dict(counts)

    def keys(self) -> list[str]:
        return list(self._counts)

    def get_key_value(self, key: str) -> int:
        if key not in self._counts:
            raise Z3Exception(f"there is no count named {key}")
        return self._counts[key]

    def __getattr__(self, name: str) -> int:
        if name.startswith("_") or name.replace("_", "-") not in self._counts:
            raise AttributeError(name)
        return self._counts[name.replace("_", "-")]

    def __getitem__(self, position: int) -> tuple[str, int]:
        return list(self._counts.items())[position]

    def __len__(self) -> int:
        return len(self._counts)

    def __repr__(self) -> str:
        return "(" + "\n ".join(f":{key} {count}" for key, count in self._counts.items()) + ")"


def _settings(args: tuple[Any, ...], named: dict[str, object]) -> dict[str, object]:
    if len(args) % 2:
        raise Z3Exception("expected a value after each name")
    given = [*zip(args[::2], args[1::2], strict=True), *named.items()]
    words: dict[object, bool] = {"true": True, "false": False}
    return {str(name).lower().replace("-", "_"): words.get(value, value) for name, value in given}


class Solver:
    """An incremental solver. A check lets other threads run, and ends on Ctrl-C."""

    def __init__(self, solver: None = None, ctx: Context | None = None, logFile: None = None) -> None:
        self._settings = dict(_parameters)
        self.reset()

    def reset(self) -> None:
        """Removes all assertions and scopes. The settings stay."""
        self._solver = _native.Solver()
        self._assertions: list[Expr] = []
        self._tracked: list[Expr] = []
        self._scopes: list[tuple[int, int]] = []
        self._reason = ""
        self._model: ModelRef | None = None
        self._core: list[Expr] = []
        self._has_model = self._minimizes_cores = False
        self._keeps_models = True
        if self._settings:
            self.set(**self._settings)

    def set(self, *args: object, **named: object) -> None:
        """Takes names and values in turn, or keywords. An option that only tunes z3 has no effect."""
        for name, value in _settings(args, named).items():
            module, _, rest = name.partition(".")
            key = rest if module in ("smt", "sat", "opt", "solver", "parallel") else name
            if key == "core.minimize":
                self._minimizes_cores = bool(value)
            elif key == "model":
                self._keeps_models = bool(value)
            else:
                self._before_change()
                self._solver.set(_ALIASES.get(key, key), value)
            self._settings[name] = value

    def _before_change(self) -> None:
        """As in z3py, the model of the last check can be had until the next one."""
        if self._has_model:
            self._has_model = False
            if self._keeps_models:
                self._take_model()

    def _take_model(self) -> None:
        """After `unknown` there may be none."""
        self._has_model = False
        with contextlib.suppress(Z3Exception):
            self._model = ModelRef(self._solver.model())

    def add(self, *args: object) -> None:
        """Asserts formulas, or collections of them."""
        self._before_change()
        for formula in formulas(args):
            self._solver.add(formula, False)
            self._assertions.append(formula)

    append = insert = assert_exprs = add

    def __iadd__(self: _Self, formula: object) -> _Self:
        self.add(formula)
        return self

    def assert_and_track(self, formula: object, name: str | BoolRef) -> None:
        """Asserts `formula`, for which an unsat core has the constant `name`."""
        label = cast(Bool(name) if isinstance(name, str) else name, BOOL)
        self.add(Implies(BoolRef(label), formula))
        self._solver.add(label, True)
        self._tracked.append(label)

    def assertions(self) -> AstVector:
        return AstVector(map(wrap, self._assertions))

    def push(self) -> None:
        self._before_change()
        self._solver.push()
        self._scopes.append((len(self._assertions), len(self._tracked)))

    def pop(self, num: int = 1) -> None:
        if not 0 <= num <= len(self._scopes):
            raise Z3Exception(f"cannot pop {num} of {len(self._scopes)} scopes")
        self._before_change()
        for _ in range(num):
            self._solver.pop()
            assertions, tracked = self._scopes.pop()
            del self._assertions[assertions:], self._tracked[tracked:]

    def num_scopes(self) -> int:
        return len(self._scopes)

    def __enter__(self: _Self) -> _Self:
        self.push()
        return self

    def __exit__(self, *exception: object) -> None:
        self.pop()

    def _forget_answer(self) -> None:
        self._model, self._has_model, self._core, self._reason = None, False, [], ""

    def check(self, *assumptions: object) -> CheckSatResult:
        assumed = formulas(assumptions)
        self._forget_answer()
        answer, self._reason = self._solver.check(assumed)
        self._has_model = answer != "unsat"
        if answer == "unsat" and (assumed or self._tracked):
            # There is none at the end of a Pareto front, and no minimal one if a limit is reached.
            with contextlib.suppress(Z3Exception):
                self._core = self._solver.core(False)
                self._core = self._solver.core(self._minimizes_cores)
        return _ANSWERS[answer]

    def model(self) -> ModelRef:
        if self._has_model:
            self._take_model()
        if self._model is None:
            raise Z3Exception("model is not available")
        return self._model

    def unsat_core(self) -> AstVector:
        return AstVector(map(wrap, self._core))

    def reason_unknown(self) -> str:
        return self._reason

    def interrupt(self) -> None:
        """From another thread: ends the running check with `unknown`."""
        self._solver.interrupt()

    def solutions(self, exprs: Any) -> Iterator[Any]:
        """Each combination of Python values that `exprs` can have, once, in the shape that `ModelRef.value` gives.

        It works on a copy of the assertions. A check that answers `unknown` raises Z3Exception.
        """
        copy, open_parts, terms = self.translate(None), [exprs], []
        while open_parts:
            part = open_parts.pop()
            if isinstance(part, (dict, list, tuple)):
                open_parts += part.values() if isinstance(part, dict) else part
            else:
                terms.append(natural(part))
        while (answer := copy.check()) == sat:
            yield copy.model().value(exprs)
            copy._solver.block_values(terms)
        if answer == unknown:
            raise Z3Exception(f"there may be more solutions: {copy.reason_unknown()}")

    def consequences(
        self, assumptions: Iterable[object], variables: Iterable[ExprRef]
    ) -> tuple[CheckSatResult, list[BoolRef]]:
        """For each of `variables` that has only one value: that some of `assumptions` imply this."""
        assumed, asked = formulas((assumptions,)), [natural(it) for it in variables]
        self._forget_answer()
        try:
            found = self._solver.consequences(assumed, asked)
        except Z3Exception as error:
            self._reason = str(error)
            return unknown, []
        if found is None:
            self._core = self._solver.core(False)
            return unsat, []
        self._has_model, implications = True, []
        for premise, (subject, value) in (map(BoolRef.children, map(wrap, it.arguments)) for it in found):
            fact = (subject if value else Not(subject)) if isinstance(subject, BoolRef) else subject == value
            implications.append(Implies(And(premise) if premise[1:] else premise[0] if premise else True, fact))
        return sat, implications

    def cubes(self, count: int) -> list[list[BoolRef]]:
        """Up to `count` lists of formulas. Every assignment satisfies all those of exactly one."""
        return [[wrap(formula) for formula in cube] for cube in self._solver.cubes(count)]

    def certificate(self) -> str:
        """After `unsat`: the text of a certificate, which has been checked."""
        return self._solver.certificate()

    def statistics(self) -> Statistics:
        return Statistics(self._solver.statistics())

    def _load(self, name: str, text: str) -> None:
        self._before_change()
        self._assertions += self._solver.load(name, text)

    def from_string(self, text: str) -> None:
        """Asserts what an SMT-LIB text does. It may use the sorts and functions that the solver has met."""
        self._load("<text>", text)

    def from_file(self, path: str | os.PathLike[str]) -> None:
        self._load(os.fspath(path), _read(path))

    def sexpr(self) -> str:
        return str(self._solver)

    def to_smt2(self) -> str:
        return self.sexpr() + "(check-sat)\n"

    def translate(self, target: Context | None) -> Solver:
        """A solver with the same settings and assertions, in one scope."""
        copy = Solver()
        copy.set(**self._settings)
        copy.add(self.assertions())
        for label in self._tracked:
            copy._solver.add(label, True)
        copy._tracked = list(self._tracked)
        return copy

    def __copy__(self) -> Solver:
        return self.translate(None)

    def __deepcopy__(self, memo: object) -> Solver:
        return self.translate(None)

    def __repr__(self) -> str:
        return repr(self.assertions())


def SimpleSolver(ctx: Context | None = None, logFile: None = None) -> Solver:
    return Solver()


def SolverFor(logic: str, ctx: Context | None = None, logFile: None = None) -> Solver:
    """The logic makes no difference."""
    return Solver()


def set_param(*args: object, **named: object) -> None:
    """Settings for the solvers that are made from now on."""
    Solver().set(*args, **named)
    _parameters.update(_settings(args, named))


set_option = set_param


def reset_params() -> None:
    _parameters.clear()


def pp(item: object) -> None:
    print(item)


def print_matrix(rows: Iterable[object]) -> None:
    print("[" + ",\n ".join(map(str, rows)) + "]")


def get_version_string() -> str:
    return _native.VERSION


def _read(path: str | os.PathLike[str]) -> str:
    try:
        return Path(path).read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise Z3Exception(f"{path}: {error}") from error


_Sorts = dict[str, SortRef] | None
_Decls = dict[str, FuncDeclRef | ExprRef] | None


def _parse(name: str, text: str, sorts: _Sorts, decls: _Decls) -> AstVector:
    functions = {key: (it.decl() if isinstance(it, ExprRef) else it).ast for key, it in (decls or {}).items()}
    known = {key: it for key, it in functions.items() if isinstance(it, _native.Function)}
    own_sorts = {key: it.ast for key, it in (sorts or {}).items()}
    for key, own in [
        *((key, it.name) for key, it in known.items()),
        *((key, it.name) for key, it in own_sorts.items()),
    ]:
        if key != own:
            raise Z3Exception(f"a text must call {own} by its own name, not {key}")
    mentioned = [sort for function in known.values() for sort in (*function.domain, function.range)]
    named = list(dict.fromkeys([*mentioned, *own_sorts.values()]))
    return AstVector(map(wrap, _native.parse(name, text, named, list(known.values()))))


def parse_smt2_string(text: str, sorts: _Sorts = None, decls: _Decls = None, ctx: Context | None = None) -> AstVector:
    """The assertions of an SMT-LIB text, which may use `sorts` and `decls` without declaring them."""
    return _parse("<text>", text, sorts, decls)


def parse_smt2_file(
    path: str | os.PathLike[str], sorts: _Sorts = None, decls: _Decls = None, ctx: Context | None = None
) -> AstVector:
    return _parse(os.fspath(path), _read(path), sorts, decls)


def eliminate_quantifiers(formula: object, **settings: object) -> BoolRef:
    """A formula without quantifiers that means the same."""
    solver = Solver()
    solver.set(**settings)
    return BoolRef(solver._solver.eliminate_quantifiers(cast(formula, BOOL)))


def _report(solver: Solver, args: Iterable[object], settings: dict[str, object], words: tuple[str, str, str]) -> None:
    show = settings.pop("show", False)
    solver.set(**settings)
    solver.add(args)
    if show:
        print(solver)
    answer = solver.check()
    print(f"{words[1]}{solver.model()}" if answer == sat else words[answer.r])


def solve(*args: object, **settings: object) -> None:
    """Prints a model of the formulas, or that there is none."""
    solve_using(Solver(), *args, **settings)


def solve_using(solver: Solver, *args: object, **settings: object) -> None:
    _report(solver, listed(args), settings, ("failed to solve", "", "no solution"))


def prove(claim: object, **settings: object) -> None:
    """Prints `proved`, or a counterexample."""
    _report(Solver(), [Not(claim)], settings, ("failed to prove", "counterexample\n", "proved"))
