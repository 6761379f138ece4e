"""Datatypes that are declared as in z3py."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ._native import Expr, Sort
from ._terms import (
    ArithRef,
    Context,
    DatatypeRef,
    DatatypeSortRef,
    FuncDeclRef,
    SortRef,
    listed,
    native_sort,
    natural,
    wrap_sort,
)

# fmt: off
__all__ = [
    "Datatype", "CreateDatatypes", "DatatypeSort", "EnumSort", "TupleSort", "DisjointSum", "Size",
]
# fmt: on


class Datatype:
    """A datatype that is being described. `create`, or CreateDatatypes, makes its sort."""

    def __init__(self, name: str, ctx: Context | None = None) -> None:
        self.name = name
        self.constructors: list[tuple[str, list[tuple[str, Sort]]]] = []

    def declare(self, name: str, *fields: tuple[str, Any]) -> None:
        """Adds a constructor. The sort of a field may be a Datatype."""
        described = [
            (own, Sort.reference(it.name) if isinstance(it, Datatype) else native_sort(it)) for own, it in fields
        ]
        self.constructors.append((name, described))

    def create(self) -> Any:
        return CreateDatatypes(self)[0]

    def __repr__(self) -> str:
        return f"Datatype({self.name}, {[name for name, _ in self.constructors]})"


def CreateDatatypes(*datatypes: Datatype | Iterable[Datatype]) -> tuple[DatatypeSortRef, ...]:
    """The sorts of datatypes that may refer to each other."""
    return tuple(map(wrap_sort, Sort.datatypes([(it.name, it.constructors) for it in listed(datatypes)])))


def DatatypeSort(name: str, params: None = None, ctx: Context | None = None) -> SortRef:
    """In the sort of a field, as in `ArraySort(IntSort(), DatatypeSort("Tree"))`: a datatype of the same group."""
    return SortRef(Sort.reference(name))


def _sort(name: str, constructors: Iterable[tuple[str, list[tuple[str, Sort]]]]) -> Sort:
    return Sort.datatypes([(name, list(constructors))])[0]


def _member(sort: Sort, kind: str, index: int, field: int = 0) -> FuncDeclRef:
    return FuncDeclRef(sort.member(kind, index, field))


def EnumSort(name: str, values: Iterable[str], ctx: Context | None = None) -> tuple[DatatypeSortRef, list[DatatypeRef]]:
    """A sort with these values, and the values."""
    values = list(values)
    sort = _sort(name, ((value, []) for value in values))
    return wrap_sort(sort), [_member(sort, "constructor", index)() for index in range(len(values))]


def TupleSort(
    name: str, sorts: Iterable[Any], ctx: Context | None = None
) -> tuple[DatatypeSortRef, FuncDeclRef, list[FuncDeclRef]]:
    """A sort of tuples, its constructor and its accessors."""
    fields = [(f"project{position}", native_sort(sort)) for position, sort in enumerate(sorts)]
    sort = _sort(name, [(name, fields)])
    accessors = [_member(sort, "selector", 0, field) for field in range(len(fields))]
    return wrap_sort(sort), _member(sort, "constructor", 0), accessors


def DisjointSum(
    name: str, sorts: Iterable[Any], ctx: Context | None = None
) -> tuple[DatatypeSortRef, list[tuple[FuncDeclRef, FuncDeclRef]]]:
    """A tagged union, with the constructor and the accessor for each of `sorts`."""
    variants = [(f"inject{index}", [(f"project{index}", native_sort(sort))]) for index, sort in enumerate(sorts)]
    sort = _sort(name, variants)
    pairs = [(_member(sort, "constructor", index), _member(sort, "selector", index)) for index in range(len(variants))]
    return wrap_sort(sort), pairs


def Size(value: object) -> ArithRef:
    """The number of constructors in a value of a datatype. A field of another sort adds nothing."""
    return ArithRef(Expr.apply("_size", [natural(value)]))
