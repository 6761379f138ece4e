"""Connectives, counting and quantifiers."""

from collections.abc import Iterable
from typing import Any

from ._literals import BOOL
from ._native import Expr, Z3Exception
from ._symbols import constant, names_in
from ._terms import (
    BoolRef,
    BoolSortRef,
    Context,
    ExprRef,
    PatternRef,
    QuantifierRef,
    cast,
    formulas,
    listed,
    natural,
    unify,
    wrap,
    wrap_sort,
)

# fmt: off
__all__ = [
    "BoolSort", "BoolVal", "Bool", "Bools", "BoolVector", "FreshBool", "And", "Or", "Not", "Implies", "Xor", "If",
    "Distinct", "AtMost", "AtLeast", "PbLe", "PbGe", "PbEq", "MultiPattern", "ForAll", "Exists",
]
# fmt: on


def BoolSort(ctx: Context | None = None) -> BoolSortRef:
    sort: BoolSortRef = wrap_sort(BOOL)
    return sort


def BoolVal(value: object, ctx: Context | None = None) -> BoolRef:
    return BoolRef(Expr.boolean(bool(value)))


def Bool(name: str | int, ctx: Context | None = None) -> BoolRef:
    return BoolRef(constant(name, BOOL))


def Bools(names: str | Iterable[str], ctx: Context | None = None) -> list[BoolRef]:
    return [Bool(name) for name in names_in(names)]


def BoolVector(prefix: str, count: int, ctx: Context | None = None) -> list[BoolRef]:
    return [Bool(f"{prefix}__{position}") for position in range(count)]


def FreshBool(prefix: str = "b", ctx: Context | None = None) -> BoolRef:
    return BoolRef(constant(prefix, BOOL, "fresh"))


def And(*args: object) -> BoolRef:
    return BoolRef(Expr.apply("and", formulas(args)))


def Or(*args: object) -> BoolRef:
    return BoolRef(Expr.apply("or", formulas(args)))


def Not(formula: object, ctx: Context | None = None) -> BoolRef:
    return BoolRef(Expr.apply("not", [cast(formula, BOOL)]))


def Implies(premise: object, conclusion: object, ctx: Context | None = None) -> BoolRef:
    return BoolRef(Expr.apply("=>", [cast(premise, BOOL), cast(conclusion, BOOL)]))


def Xor(a: object, b: object, ctx: Context | None = None) -> BoolRef:
    return BoolRef(Expr.apply("xor", [cast(a, BOOL), cast(b, BOOL)]))


def If(condition: object, then: object, otherwise: object, ctx: Context | None = None) -> Any:
    return wrap(Expr.apply("ite", [cast(condition, BOOL), *unify((then, otherwise))]))


def Distinct(*args: object) -> BoolRef:
    operands = unify(listed(args) if len(args) == 1 else args)
    return BoolRef(Expr.apply("distinct", operands)) if operands else BoolVal(True)


def _counting(name: str, args: tuple[Any, ...]) -> BoolRef:
    *counted, bound = listed(args)
    return BoolRef(Expr.apply(name, formulas((counted,)), [bound]))


def AtMost(*args: object) -> BoolRef:
    """The last argument is the bound."""
    return _counting("at-most", args)


def AtLeast(*args: object) -> BoolRef:
    """The last argument is the bound."""
    return _counting("at-least", args)


def _weighted(name: str, pairs: Iterable[tuple[object, int]], bound: int) -> BoolRef:
    pairs = list(pairs)
    return BoolRef(Expr.apply(name, [cast(it, BOOL) for it, _ in pairs], [bound, *(weight for _, weight in pairs)]))


def PbLe(args: Iterable[tuple[object, int]], k: int) -> BoolRef:
    """The weights of the formulas that hold add up to at most `k`."""
    return _weighted("pble", args, k)


def PbGe(args: Iterable[tuple[object, int]], k: int) -> BoolRef:
    return _weighted("pbge", args, k)


def PbEq(args: Iterable[tuple[object, int]], k: int, ctx: Context | None = None) -> BoolRef:
    return _weighted("pbeq", args, k)


def MultiPattern(*args: ExprRef) -> PatternRef:
    if not args:
        raise Z3Exception("a pattern needs a term")
    return PatternRef([natural(arg) for arg in listed(args)])


def _quantifier(is_forall: bool, variables: object, body: object, patterns: Iterable[ExprRef]) -> QuantifierRef:
    parts = [it.parts if isinstance(it, PatternRef) else [natural(it)] for it in patterns]
    made = Expr.quantifier(is_forall, [natural(it) for it in listed((variables,))], parts, cast(body, BOOL))
    quantifier: QuantifierRef = wrap(made)
    return quantifier


def ForAll(
    vs: ExprRef | Iterable[ExprRef],
    body: object,
    weight: int = 1,
    qid: str = "",
    skid: str = "",
    patterns: Iterable[ExprRef] = (),
    no_patterns: Iterable[ExprRef] = (),
) -> QuantifierRef:
    """Of the advice, only `patterns` has an effect."""
    return _quantifier(True, vs, body, patterns)


def Exists(
    vs: ExprRef | Iterable[ExprRef],
    body: object,
    weight: int = 1,
    qid: str = "",
    skid: str = "",
    patterns: Iterable[ExprRef] = (),
    no_patterns: Iterable[ExprRef] = (),
) -> QuantifierRef:
    """Of the advice, only `patterns` has an effect."""
    return _quantifier(False, vs, body, patterns)
