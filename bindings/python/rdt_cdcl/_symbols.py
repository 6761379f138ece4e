"""Sorts, constants and functions of any theory. Wherever a sort is wanted, a Python type will do."""

from collections.abc import Iterable
from typing import Any

from . import _literals, _native, _pytypes
from ._native import Sort, Z3Exception
from ._terms import (
    Context,
    ExprRef,
    FuncDeclRef,
    SeqRef,
    SeqSortRef,
    SortRef,
    cast,
    listed,
    native_sort,
    natural,
    variable,
    wrap,
    wrap_sort,
)

# fmt: off
__all__ = [
    "sort_of", "DeclareSort", "Const", "Consts", "FreshConst", "Val", "Var", "Function", "FreshFunction", "RecFunction",
    "RecAddDefinition", "StringSort", "String", "Strings", "StringVal",
]
# fmt: on


def names_in(names: str | Iterable[str]) -> list[str]:
    return names.split() if isinstance(names, str) else list(names)


def constant(name: str | int, sort: Sort, kind: str = "declared") -> _native.Expr:
    return _native.Function(kind, f"k!{name}" if isinstance(name, int) else name, (), sort).apply(())


def sort_of(hint: Any, namespace: dict[str, Any] | None = None) -> Any:
    """The sort of a type: bool, int, Fraction, str, a dataclass, an enum, or a union, list, tuple or set of such.

    `namespace` has the names that annotations use, if the module of their class does not.
    """
    return wrap_sort(_pytypes.sort_of(hint, namespace))


def DeclareSort(name: str, ctx: Context | None = None) -> SortRef:
    sort: SortRef = wrap_sort(Sort.uninterpreted(name))
    return sort


def Const(name: str | int, sort: Any) -> Any:
    """The same name and sort give the same constant."""
    return wrap(constant(name, native_sort(sort)))


def Consts(names: str | Iterable[str], sort: Any) -> list[Any]:
    return [Const(name, sort) for name in names_in(names)]


def FreshConst(sort: Any, prefix: str = "c") -> Any:
    return wrap(constant(prefix, native_sort(sort), "fresh"))


def Val(value: object, sort: Any = None) -> Any:
    """A Python value as an expression. Its fields may hold expressions. A string is taken letter by letter."""
    if isinstance(value, str) and (sort is None or native_sort(sort) == _literals.STRING):
        return wrap(_literals.string(value))
    return wrap(natural(value) if sort is None else cast(value, native_sort(sort)))


def Var(index: int, sort: Any) -> Any:
    """A bound variable, as `QuantifierRef.body` shows them."""
    return wrap(variable(index, native_sort(sort)))


def _function(kind: str, name: str, signature: tuple[Any, ...]) -> FuncDeclRef:
    if len(signature) == 1 and isinstance(signature[0], (list, tuple)):
        signature = tuple(signature[0])
    if not signature:
        raise Z3Exception("a function needs the sort of its result")
    *domain, result = map(native_sort, signature)
    return FuncDeclRef(_native.Function(kind, name, domain, result))


def Function(name: str, *signature: Any) -> FuncDeclRef:
    """An uninterpreted function. The last sort is that of its result."""
    return _function("declared", name, signature)


def FreshFunction(*signature: Any) -> FuncDeclRef:
    return _function("fresh", "f", signature)


def RecFunction(name: str, *signature: Any) -> FuncDeclRef:
    """A new function, for RecAddDefinition to give a body."""
    return _function("recursive", name, signature)


def RecAddDefinition(function: FuncDeclRef, args: ExprRef | Iterable[ExprRef], body: object) -> None:
    if not isinstance(function.ast, _native.Function):
        raise Z3Exception(f"{function} does not come from RecFunction")
    function.ast.define([natural(arg) for arg in listed((args,))], cast(body, function.ast.range))


def StringSort(ctx: Context | None = None) -> SeqSortRef:
    sort: SeqSortRef = wrap_sort(_literals.STRING)
    return sort


def String(name: str, ctx: Context | None = None) -> SeqRef:
    return SeqRef(constant(name, _literals.STRING))


def Strings(names: str | Iterable[str], ctx: Context | None = None) -> list[SeqRef]:
    return [String(name) for name in names_in(names)]


def StringVal(text: str, ctx: Context | None = None) -> SeqRef:
    """As in z3py, SMT-LIB's escapes count."""
    return SeqRef(_literals.string(_literals.unescaped(text)))
