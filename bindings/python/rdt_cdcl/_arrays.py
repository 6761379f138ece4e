"""Arrays, and sets, which are arrays to Bool."""

from typing import Any

from ._literals import BOOL
from ._native import Expr, Sort
from ._symbols import constant
from ._terms import (
    ArithRef,
    ArrayRef,
    ArraySortRef,
    BoolRef,
    FuncDeclRef,
    cast,
    listed,
    native_sort,
    natural,
    unify,
    wrap_sort,
)

# fmt: off
__all__ = [
    "ArraySort", "Array", "Select", "Store", "Update", "K", "Default", "Map", "SetSort", "EmptySet", "FullSet",
    "SetAdd", "SetDel", "IsMember", "SetUnion", "SetIntersect", "SetDifference", "SetComplement", "IsSubset", "SetSize",
]
# fmt: on


def ArraySort(index: Any, element: Any) -> ArraySortRef:
    sort: ArraySortRef = wrap_sort(Sort.builtin("Array", [], [native_sort(index), native_sort(element)]))
    return sort


def Array(name: str, index: Any, element: Any) -> ArrayRef:
    return ArrayRef(constant(name, ArraySort(index, element).ast))


def Select(array: ArrayRef, index: object) -> Any:
    return array[index]


def Store(array: ArrayRef, index: object, element: object) -> ArrayRef:
    return ArrayRef(Expr.apply("store", [array.ast, cast(index, array.domain().ast), cast(element, array.range().ast)]))


Update = Store


def K(index: Any, element: object) -> ArrayRef:
    """The array that has `element` everywhere."""
    value = natural(element)
    return ArrayRef(Expr.apply("const", [value], [], Sort.builtin("Array", [], [native_sort(index), value.sort])))


def Default(array: ArrayRef) -> Any:
    return array.default()


def Map(function: FuncDeclRef, *arrays: ArrayRef) -> ArrayRef:
    """The array of `function` on the elements at each index."""
    mapped = function.ast.kind if isinstance(function.ast, Expr) else function.ast
    return ArrayRef(Expr.map(mapped, [natural(array) for array in listed(arrays)]))


def SetSort(element: Any) -> ArraySortRef:
    return ArraySort(element, wrap_sort(BOOL))


def EmptySet(element: Any) -> ArrayRef:
    return K(element, False)


def FullSet(element: Any) -> ArrayRef:
    return K(element, True)


def SetAdd(collection: ArrayRef, element: object) -> ArrayRef:
    return Store(collection, element, True)


def SetDel(collection: ArrayRef, element: object) -> ArrayRef:
    return Store(collection, element, False)


def IsMember(element: object, collection: ArrayRef) -> BoolRef:
    return BoolRef(cast(collection[element], BOOL))


def SetUnion(*sets: object) -> ArrayRef:
    return ArrayRef(Expr.apply("union", unify(listed(sets) if len(sets) == 1 else sets)))


def SetIntersect(*sets: object) -> ArrayRef:
    return ArrayRef(Expr.apply("intersection", unify(listed(sets) if len(sets) == 1 else sets)))


def SetDifference(a: object, b: object) -> ArrayRef:
    return ArrayRef(Expr.apply("setminus", unify((a, b))))


def SetComplement(collection: ArrayRef) -> ArrayRef:
    return ArrayRef(Expr.apply("complement", [natural(collection)]))


def IsSubset(a: object, b: object) -> BoolRef:
    return BoolRef(Expr.apply("subset", unify((a, b))))


def SetSize(collection: ArrayRef) -> ArithRef:
    """The number of elements of a finite set."""
    return ArithRef(Expr.apply("set.card", [natural(collection)]))
