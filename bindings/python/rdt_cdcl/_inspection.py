"""What an expression is, and expressions that are made from others."""

from collections.abc import Callable, Iterable
from typing import Any

from . import _native
from ._literals import INT, REAL, STRING
from ._native import Expr, Z3Exception
from ._terms import (
    ArithRef,
    ArithSortRef,
    ArrayRef,
    ArraySortRef,
    AstRef,
    BitVecNumRef,
    BitVecRef,
    BitVecSortRef,
    BoolRef,
    ExprRef,
    FuncDeclRef,
    IntNumRef,
    PatternRef,
    QuantifierRef,
    RatNumRef,
    SeqRef,
    SortRef,
    cast,
    listed,
    native_sort,
    natural,
    variable_index,
    wrap,
    wrap_sort,
)

# fmt: off
__all__ = [
    "is_ast", "is_expr", "is_sort", "is_func_decl", "is_bool", "is_quantifier", "is_pattern", "is_arith",
    "is_arith_sort", "is_int_value", "is_rational_value", "is_bv", "is_bv_value", "is_bv_sort", "is_array",
    "is_array_sort", "is_seq", "is_int", "is_real", "is_string", "is_and", "is_or", "is_not", "is_implies", "is_eq",
    "is_distinct", "is_add", "is_mul", "is_div", "is_idiv", "is_mod", "is_le", "is_lt", "is_ge", "is_gt", "is_to_real",
    "is_to_int", "is_is_int", "is_select", "is_store", "is_K", "is_const_array", "is_map", "is_default",
    "is_string_value", "is_sub", "is_true", "is_false", "is_algebraic_value", "is_var", "get_var_index", "is_app",
    "is_const", "is_app_of", "eq", "substitute", "substitute_vars", "substitute_funs", "simplify", "apply_operator",
    "builtin_sort",
]
# fmt: on


def _instance_test(cls: type) -> Callable[[object], bool]:
    return lambda value: isinstance(value, cls)


def _operator_test(name: str) -> Callable[[object], bool]:
    return lambda value: isinstance(value, ExprRef) and value.ast.kind == name


def _sort_test(sort: _native.Sort) -> Callable[[object], bool]:
    return lambda value: isinstance(value, ExprRef) and value.ast.sort == sort


is_ast = _instance_test(AstRef)
is_expr = _instance_test(ExprRef)
is_sort = _instance_test(SortRef)
is_func_decl = _instance_test(FuncDeclRef)
is_bool = _instance_test(BoolRef)
is_quantifier = _instance_test(QuantifierRef)
is_pattern = _instance_test(PatternRef)
is_arith = _instance_test(ArithRef)
is_arith_sort = _instance_test(ArithSortRef)
is_int_value = _instance_test(IntNumRef)
is_rational_value = _instance_test(RatNumRef)
is_bv = _instance_test(BitVecRef)
is_bv_value = _instance_test(BitVecNumRef)
is_bv_sort = _instance_test(BitVecSortRef)
is_array = _instance_test(ArrayRef)
is_array_sort = _instance_test(ArraySortRef)
is_seq = _instance_test(SeqRef)
is_int = _sort_test(INT)
is_real = _sort_test(REAL)
is_string = _sort_test(STRING)
is_and = _operator_test("and")
is_or = _operator_test("or")
is_not = _operator_test("not")
is_implies = _operator_test("=>")
is_eq = _operator_test("=")
is_distinct = _operator_test("distinct")
is_add = _operator_test("+")
is_mul = _operator_test("*")
is_div = _operator_test("/")
is_idiv = _operator_test("div")
is_mod = _operator_test("mod")
is_le = _operator_test("<=")
is_lt = _operator_test("<")
is_ge = _operator_test(">=")
is_gt = _operator_test(">")
is_to_real = _operator_test("to_real")
is_to_int = _operator_test("to_int")
is_is_int = _operator_test("is_int")
is_select = _operator_test("select")
is_store = _operator_test("store")
is_K = _operator_test("const")
is_const_array = _operator_test("const")
is_map = _operator_test("map")
is_default = _operator_test("default")
is_string_value = _operator_test("string")


def is_sub(value: object) -> bool:
    return isinstance(value, ExprRef) and value.ast.kind == "-" and value.ast.arity > 1


def is_true(value: object) -> bool:
    return isinstance(value, ExprRef) and value.ast == Expr.boolean(True)


def is_false(value: object) -> bool:
    return isinstance(value, ExprRef) and value.ast == Expr.boolean(False)


def is_algebraic_value(value: object) -> bool:
    """Never: every number in a model is rational."""
    return False


def is_var(value: object) -> bool:
    return isinstance(value, ExprRef) and variable_index(value.ast) is not None


def get_var_index(value: ExprRef) -> int:
    index = variable_index(value.ast)
    if index is None:
        raise Z3Exception(f"{value} is not a bound variable")
    return index


def is_app(value: object) -> bool:
    return is_expr(value) and not is_quantifier(value) and not is_var(value)


def is_const(value: object) -> bool:
    """Whether it is an application without arguments, as constants and literals are."""
    return isinstance(value, ExprRef) and is_app(value) and value.ast.arity == 0


def is_app_of(value: object, kind: int) -> bool:
    return isinstance(value, ExprRef) and is_app(value) and value.decl().kind() == kind


def eq(a: AstRef, b: AstRef) -> bool:
    """Whether the two are written alike."""
    return a.eq(b)


def _pairs(pairs: tuple[Any, ...]) -> list[tuple[Any, Any]]:
    is_one_list = len(pairs) == 1 and all(isinstance(pair, tuple) for pair in pairs[0])
    return list(pairs[0] if is_one_list else pairs)


def substitute(expr: ExprRef, *pairs: tuple[ExprRef, object] | list[tuple[Any, Any]]) -> Any:
    """`expr` with the second of each pair for the first, all at once."""
    return wrap(expr.ast.substitute([(old.ast, cast(new, old.ast.sort)) for old, new in _pairs(pairs)]))


def _with_variables(ast: Expr, values: list[Any]) -> Expr:
    indexed = ((part, variable_index(part)) for part in Expr.parts([ast]))
    known = ((part, index) for part, index in indexed if index is not None and index < len(values))
    return ast.substitute([(part, cast(values[index], part.sort)) for part, index in known])


def substitute_vars(expr: ExprRef, *values: object) -> Any:
    """`expr` with the value at each position for the Var of that index."""
    return wrap(_with_variables(expr.ast, listed(values)))


def substitute_funs(expr: ExprRef, *pairs: tuple[FuncDeclRef, ExprRef] | list[tuple[Any, Any]]) -> Any:
    """`expr` with a body for each call of a function. `Var(0)` in the body is the first argument."""
    bodies = {function.ast: body.ast for function, body in _pairs(pairs)}
    done: dict[Expr, Expr] = {}
    for part in Expr.parts([expr.ast]):
        done[part] = new = part.with_arguments([done[argument] for argument in part.arguments])
        if part.kind == "function" and part.detail in bodies:
            done[part] = _with_variables(bodies[part.detail], [wrap(argument) for argument in new.arguments])
    return wrap(done[expr.ast])


def simplify(expr: object, *args: object, **options: object) -> Any:
    """An expression that equals `expr` in every model, and is often simpler. z3's options have no effect."""
    return wrap(natural(expr).simplify())


def apply_operator(name: str, *args: object, indices: Iterable[int] = (), sort: SortRef | None = None) -> Any:
    """Any operator by its name in SMT-LIB, as in `apply_operator("bag.count", 3, bag)`."""
    return wrap(Expr.apply(name, [natural(arg) for arg in args], list(indices), sort.ast if sort else None))


def builtin_sort(name: str, *arguments: SortRef, indices: Iterable[int] = ()) -> Any:
    """Any theory's sort by its name in SMT-LIB, as in `builtin_sort("Bag", IntSort())`."""
    return wrap_sort(_native.Sort.builtin(name, list(indices), [native_sort(sort) for sort in arguments]))
