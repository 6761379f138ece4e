"""Words of a fixed width."""

from collections.abc import Iterable
from functools import reduce

from ._literals import INT, number
from ._logic import And, Implies, Not
from ._native import Expr, Sort
from ._symbols import constant, names_in
from ._terms import (
    ArithRef,
    BitVecNumRef,
    BitVecRef,
    BitVecSortRef,
    BoolRef,
    Context,
    cast,
    listed,
    natural,
    unify,
    wrap,
    wrap_sort,
)

# fmt: off
__all__ = [
    "BitVecSort", "BitVec", "BitVecs", "BitVecVal", "ULT", "ULE", "UGT", "UGE", "UDiv", "URem", "SRem", "LShR",
    "BvNand", "BvNor", "BvXnor", "RotateLeft", "RotateRight", "Concat", "Extract", "ZeroExt", "SignExt", "RepeatBitVec",
    "BVRedAnd", "BVRedOr", "BV2Int", "Int2BV", "BVAddNoOverflow", "BVAddNoUnderflow", "BVSubNoOverflow",
    "BVSubNoUnderflow", "BVMulNoOverflow", "BVMulNoUnderflow", "BVSDivNoOverflow", "BVSNegNoOverflow",
]
# fmt: on


def _sort(size: int | BitVecSortRef) -> Sort:
    return size.ast if isinstance(size, BitVecSortRef) else Sort.builtin("BitVec", [size])


def BitVecSort(size: int, ctx: Context | None = None) -> BitVecSortRef:
    sort: BitVecSortRef = wrap_sort(_sort(size))
    return sort


def BitVec(name: str, size: int | BitVecSortRef, ctx: Context | None = None) -> BitVecRef:
    return BitVecRef(constant(name, _sort(size)))


def BitVecs(names: str | Iterable[str], size: int | BitVecSortRef, ctx: Context | None = None) -> list[BitVecRef]:
    return [BitVec(name, size) for name in names_in(names)]


def BitVecVal(value: object, size: int | BitVecSortRef, ctx: Context | None = None) -> BitVecNumRef:
    """`value` is taken modulo 2 to the `size`."""
    return BitVecNumRef(number(value, _sort(size)))


def _word(name: str, *operands: object, indices: Iterable[int] = ()) -> BitVecRef:
    return BitVecRef(Expr.apply(name, unify(operands), list(indices)))


def _test(name: str, *operands: object) -> BoolRef:
    return BoolRef(Expr.apply(name, unify(operands)))


def ULT(a: object, b: object) -> BoolRef:
    return _test("bvult", a, b)


def ULE(a: object, b: object) -> BoolRef:
    return _test("bvule", a, b)


def UGT(a: object, b: object) -> BoolRef:
    return _test("bvugt", a, b)


def UGE(a: object, b: object) -> BoolRef:
    return _test("bvuge", a, b)


def UDiv(a: object, b: object) -> BitVecRef:
    return _word("bvudiv", a, b)


def URem(a: object, b: object) -> BitVecRef:
    return _word("bvurem", a, b)


def SRem(a: object, b: object) -> BitVecRef:
    return _word("bvsrem", a, b)


def LShR(a: object, b: object) -> BitVecRef:
    return _word("bvlshr", a, b)


def BvNand(a: object, b: object) -> BitVecRef:
    return _word("bvnand", a, b)


def BvNor(a: object, b: object) -> BitVecRef:
    return _word("bvnor", a, b)


def BvXnor(a: object, b: object) -> BitVecRef:
    return _word("bvxnor", a, b)


def RotateLeft(a: object, b: object) -> BitVecRef:
    return _word("ext_rotate_left", a, b)


def RotateRight(a: object, b: object) -> BitVecRef:
    return _word("ext_rotate_right", a, b)


def Concat(*args: object) -> BitVecRef:
    return BitVecRef(reduce(lambda high, low: Expr.apply("concat", [high, low]), map(natural, listed(args))))


def Extract(high: int, low: int, a: BitVecRef) -> BitVecRef:
    return _word("extract", a, indices=[high, low])


def ZeroExt(count: int, a: BitVecRef) -> BitVecRef:
    return _word("zero_extend", a, indices=[count])


def SignExt(count: int, a: BitVecRef) -> BitVecRef:
    return _word("sign_extend", a, indices=[count])


def RepeatBitVec(count: int, a: BitVecRef) -> BitVecRef:
    return _word("repeat", a, indices=[count])


def BVRedAnd(a: BitVecRef) -> BitVecRef:
    return _word("bvredand", a)


def BVRedOr(a: BitVecRef) -> BitVecRef:
    return _word("bvredor", a)


def BV2Int(a: BitVecRef, is_signed: bool = False) -> ArithRef:
    return ArithRef(Expr.apply("sbv_to_int" if is_signed else "ubv_to_int", [natural(a)]))


def Int2BV(a: object, size: int) -> BitVecRef:
    return BitVecRef(Expr.apply("int_to_bv", [cast(a, INT)], [size]))


def _is_negative(a: object, beside: object) -> BoolRef:
    return _test("bvslt", wrap(unify((a, beside))[0]), 0)


def BVAddNoOverflow(a: object, b: object, signed: bool) -> BoolRef:
    return Implies(_test("bvsaddo", a, b), _is_negative(a, b)) if signed else Not(_test("bvuaddo", a, b))


def BVAddNoUnderflow(a: object, b: object) -> BoolRef:
    return Not(And(_test("bvsaddo", a, b), _is_negative(a, b)))


def BVSubNoOverflow(a: object, b: object) -> BoolRef:
    return Implies(_test("bvssubo", a, b), _is_negative(a, b))


def BVSubNoUnderflow(a: object, b: object, signed: bool) -> BoolRef:
    return Not(And(_test("bvssubo", a, b), _is_negative(a, b))) if signed else ULE(b, a)


def BVMulNoOverflow(a: object, b: object, signed: bool) -> BoolRef:
    if not signed:
        return Not(_test("bvumulo", a, b))
    return Implies(_test("bvsmulo", a, b), _is_negative(a, b) != _is_negative(b, a))


def BVMulNoUnderflow(a: object, b: object) -> BoolRef:
    return Implies(_test("bvsmulo", a, b), _is_negative(a, b) == _is_negative(b, a))


def BVSDivNoOverflow(a: object, b: object) -> BoolRef:
    return Not(_test("bvsdivo", a, b))


def BVSNegNoOverflow(a: BitVecRef) -> BoolRef:
    return Not(_test("bvnego", a))
