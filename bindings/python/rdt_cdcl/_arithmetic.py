"""Integers and reals."""

import math
from collections.abc import Iterable
from functools import reduce
from typing import Any

from ._literals import INT, REAL, number, to_fraction
from ._native import Expr, Z3Exception
from ._symbols import constant, names_in
from ._terms import (
    ArithRef,
    ArithSortRef,
    BitVecRef,
    BoolRef,
    Context,
    ExprRef,
    IntNumRef,
    RatNumRef,
    cast,
    listed,
    natural,
    numeric,
    unify,
    wrap,
    wrap_sort,
)

# fmt: off
__all__ = [
    "IntSort", "Int", "Ints", "IntVector", "FreshInt", "RealSort", "Real", "Reals", "RealVector", "FreshReal", "IntVal",
    "RealVal", "RatVal", "Q", "ToReal", "ToInt", "IsInt", "Abs", "Sum", "Product",
]
# fmt: on


def IntSort(ctx: Context | None = None) -> ArithSortRef:
    sort: ArithSortRef = wrap_sort(INT)
    return sort


def Int(name: str | int, ctx: Context | None = None) -> ArithRef:
    return ArithRef(constant(name, INT))


def Ints(names: str | Iterable[str], ctx: Context | None = None) -> list[ArithRef]:
    return [Int(name) for name in names_in(names)]


def IntVector(prefix: str, count: int, ctx: Context | None = None) -> list[ArithRef]:
    return [Int(f"{prefix}__{position}") for position in range(count)]


def FreshInt(prefix: str = "x", ctx: Context | None = None) -> ArithRef:
    return ArithRef(constant(prefix, INT, "fresh"))


def RealSort(ctx: Context | None = None) -> ArithSortRef:
    sort: ArithSortRef = wrap_sort(REAL)
    return sort


def Real(name: str | int, ctx: Context | None = None) -> ArithRef:
    return ArithRef(constant(name, REAL))


def Reals(names: str | Iterable[str], ctx: Context | None = None) -> list[ArithRef]:
    return [Real(name) for name in names_in(names)]


def RealVector(prefix: str, count: int, ctx: Context | None = None) -> list[ArithRef]:
    return [Real(f"{prefix}__{position}") for position in range(count)]


def FreshReal(prefix: str = "b", ctx: Context | None = None) -> ArithRef:
    return ArithRef(constant(prefix, REAL, "fresh"))


def IntVal(value: object, ctx: Context | None = None) -> IntNumRef:
    return IntNumRef(number(int(value) if isinstance(value, float) else value, INT))


def RealVal(value: object, ctx: Context | None = None) -> RatNumRef:
    """`value` is a number, or a text such as "1/3" or "0.25"."""
    return RatNumRef(number(value, REAL))


def RatVal(numerator: object, denominator: object, ctx: Context | None = None) -> RatNumRef:
    if to_fraction(denominator) == 0:
        raise Z3Exception("a denominator cannot be zero")
    return RealVal(to_fraction(numerator) / to_fraction(denominator))


Q = RatVal


def ToReal(value: object) -> ArithRef:
    converted: ArithRef = wrap(cast(value, REAL))
    return converted


def ToInt(value: object) -> ArithRef:
    """Rounds down."""
    return ArithRef(Expr.apply("to_int", [cast(value, REAL)]))


def IsInt(value: object) -> BoolRef:
    return BoolRef(Expr.apply("is_int", [cast(value, REAL)]))


def Abs(value: object) -> Any:
    if isinstance(value, BitVecRef):
        return wrap(Expr.apply("ite", [(value > 0).ast, value.ast, (-value).ast]))
    return ArithRef(Expr.apply("abs", [natural(value)]))


def _combined(name: str, for_words: str, items: list[Any]) -> Any:
    operands = numeric(unify(items))
    if operands[0].sort.kind == "BitVec" or len(operands) == 1:
        return wrap(reduce(lambda left, right: Expr.apply(for_words, [left, right]), operands))
    return wrap(Expr.apply(name, operands))


def Sum(*args: object) -> Any:
    """A Python number, if no argument is an expression."""
    items = listed(args)
    return _combined("+", "bvadd", items) if any(isinstance(it, ExprRef) for it in items) else sum(items)


def Product(*args: object) -> Any:
    """A Python number, if no argument is an expression."""
    items = listed(args)
    return _combined("*", "bvmul", items) if any(isinstance(it, ExprRef) for it in items) else math.prod(items)
