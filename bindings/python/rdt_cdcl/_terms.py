"""z3py's classes of sorts, functions and expressions, each around one native object, and the coercions between them.

The sort of a result is known only at run time, so what builds an expression of any sort returns `Any`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, NoReturn, TypeVar

from . import _kinds, _literals, _printing, _pytypes
from ._literals import BOOL, INT, REAL, STRING
from ._native import Expr, Function, Sort, Z3Exception

# fmt: off
__all__ = [
    "Context", "main_ctx", "AstRef", "AstVector", "SortRef", "BoolSortRef", "ArithSortRef", "BitVecSortRef",
    "ArraySortRef", "SeqSortRef", "DatatypeSortRef", "FuncDeclRef", "ExprRef", "BoolRef", "PatternRef", "QuantifierRef",
    "ArithRef", "IntNumRef", "RatNumRef", "BitVecRef", "BitVecNumRef", "ArrayRef", "SeqRef", "DatatypeRef",
]
# fmt: on

_Self = TypeVar("_Self")
_BOOL_ID, _INT_ID = BOOL.id, INT.id
_VARIABLE = "Var("


class Context:
    """Accepted for z3py's sake. Expressions belong to no context, and any threads may share them."""

    def __init__(self, *args: object, **options: object) -> None:
        pass


_CONTEXT = Context()


def main_ctx() -> Context:
    return _CONTEXT


class AstRef:
    """A sort, a function or an expression."""

    ctx = _CONTEXT

    def get_id(self) -> int:
        raise NotImplementedError

    def hash(self) -> int:
        return self.get_id()

    def eq(self, other: AstRef) -> bool:
        """Whether the two are written alike."""
        return self.get_id() == other.get_id()

    def __eq__(self, other: object) -> Any:
        return isinstance(other, AstRef) and self.eq(other)

    def __hash__(self) -> int:
        return self.get_id()

    def translate(self: _Self, target: Context) -> _Self:
        return self

    def __copy__(self: _Self) -> _Self:
        return self

    def __deepcopy__(self: _Self, memo: object) -> _Self:
        return self


class AstVector(list[Any]):
    """A list of expressions."""

    def push(self, item: object) -> None:
        self.append(item)

    def sexpr(self) -> str:
        return "(ast-vector" + "".join(f"\n  {item.sexpr()}" for item in self) + ")"


class SortRef(AstRef):
    """A sort. Each has one such object."""

    def __init__(self, ast: Sort) -> None:
        self.ast = ast

    def get_id(self) -> int:
        return self.ast.id

    def name(self) -> str:
        return self.ast.name

    def kind(self) -> int:
        return _kinds.KINDS.get(self.ast.kind, _kinds.Z3_UNKNOWN_SORT)

    def cast(self, value: object) -> Any:
        """`value` as an expression of this sort."""
        return wrap(cast(value, self.ast))

    def sexpr(self) -> str:
        return str(self.ast)

    def __repr__(self) -> str:
        return _printing.sort_text(self.ast)


class BoolSortRef(SortRef):
    """The sort of formulas."""


class ArithSortRef(SortRef):
    """Int or Real."""

    def is_int(self) -> bool:
        return self.ast == INT

    def is_real(self) -> bool:
        return self.ast == REAL


class BitVecSortRef(SortRef):
    """The words of one width."""

    def size(self) -> int:
        return self.ast.indices[0]


class ArraySortRef(SortRef):
    """The arrays from one sort to another."""

    def domain(self) -> Any:
        return wrap_sort(self.ast.arguments[0])

    def range(self) -> Any:
        return wrap_sort(self.ast.arguments[1])


class SeqSortRef(SortRef):
    """The sort of strings."""

    def is_string(self) -> bool:
        return self.ast == STRING


class DatatypeSortRef(SortRef):
    """A datatype. Its constructors and accessors are attributes, and so are its recognizers, as `is_NAME`."""

    def __init__(self, ast: Sort) -> None:
        super().__init__(ast)
        group, position = ast.group()
        self._constructors = group[position][1] if group else []
        self._fields: dict[str, list[tuple[int, int]]] = {}
        members: dict[str, object] = {}
        for index, (name, fields) in enumerate(self._constructors):
            constructor = self._member("constructor", index)
            members |= {name: constructor if fields else constructor(), f"is_{name}": self._member("tester", index)}
            for field, (selector, _) in enumerate(fields):
                members[selector] = self._member("selector", index, field)
                self._fields.setdefault(selector.removeprefix(f"{name}."), []).append((index, field))
        vars(self).update(members | vars(self))

    def _member(self, kind: str, index: int, field: int = 0) -> FuncDeclRef:
        return FuncDeclRef(self.ast.member(kind, index, field))

    def num_constructors(self) -> int:
        return len(self._constructors)

    def constructor(self, index: int) -> FuncDeclRef:
        return self._member("constructor", index)

    def recognizer(self, index: int) -> FuncDeclRef:
        return self._member("tester", index)

    def accessor(self, index: int, field: int) -> FuncDeclRef:
        return self._member("selector", index, field)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"the datatype has no member named {name}")


class FuncDeclRef(AstRef):
    """A function, or the operator or literal at the top of an expression."""

    def __init__(self, ast: Function | Expr) -> None:
        self.ast = ast

    @cached_property
    def _domain(self) -> list[Sort]:
        return self.ast.domain if isinstance(self.ast, Function) else [it.sort for it in self.ast.arguments]

    @cached_property
    def _key(self) -> object:
        if isinstance(self.ast, Function):
            return self.ast
        domain = dict.fromkeys(self._domain) if self.ast.kind in ("and", "or", "+", "*", "distinct") else self._domain
        return self.ast.kind, repr(self.ast.detail), self.ast.sort, *domain

    def get_id(self) -> int:
        return self.ast.id if isinstance(self.ast, Function) else -1 - abs(hash(self._key))

    def eq(self, other: AstRef) -> bool:
        return isinstance(other, FuncDeclRef) and self._key == other._key

    def name(self) -> str:
        if isinstance(self.ast, Function):
            return "is" if self.ast.kind == "tester" else self.ast.name
        if self.ast.kind in ("number", "string"):
            return "bv" if self.ast.sort.kind == "BitVec" else self.ast.sort.name
        if self.ast.kind in ("boolean", "abstract"):
            return str(self.ast) if self.ast.kind == "boolean" else _printing.expr_text(self.ast)
        return "if" if self.ast.kind == "ite" else self.ast.kind

    def kind(self) -> int:
        kind = self.ast.kind
        if isinstance(self.ast, Expr) and kind == "boolean":
            return _kinds.Z3_OP_TRUE if self.ast.detail else _kinds.Z3_OP_FALSE
        if kind == "number":
            return _kinds.Z3_OP_BNUM if self.name() == "bv" else _kinds.Z3_OP_ANUM
        is_negation = kind == "-" and self.arity() == 1
        return _kinds.Z3_OP_UMINUS if is_negation else _kinds.KINDS.get(kind, _kinds.Z3_OP_INTERNAL)

    def arity(self) -> int:
        return len(self._domain)

    def domain(self, position: int) -> Any:
        return wrap_sort(self._domain[position])

    def range(self) -> Any:
        return wrap_sort(self.ast.range if isinstance(self.ast, Function) else self.ast.sort)

    def params(self) -> list[Any]:
        if isinstance(self.ast, Function):
            owner, (index, _) = self._domain[:1], self.ast.position
            return [FuncDeclRef(owner[0].member("constructor", index, 0))] if self.ast.kind == "tester" else []
        return list(self.ast.detail) if self.ast.kind != "string" and isinstance(self.ast.detail, list) else []

    def __call__(self, *args: object) -> Any:
        if len(args) == 1 != len(self._domain) and isinstance(args[0], (list, tuple)):
            args = tuple(args[0])
        ast, domain = self.ast, self._domain
        if len(args) == len(domain):
            arguments = [cast(arg, sort) for arg, sort in zip(args, domain, strict=True)]
        elif isinstance(ast, Expr) and domain:
            arguments = [cast(arg, domain[0]) for arg in args]
        else:
            raise Z3Exception(f"{self.name()} takes {len(domain)} arguments, not {len(args)}")
        if isinstance(ast, Function):
            return wrap(ast.apply(arguments))
        return wrap(reapply(ast, arguments))

    def sexpr(self) -> str:
        return f"(declare-fun {self.name()} ({' '.join(map(str, self._domain))}) {self.range().ast})"

    def __repr__(self) -> str:
        is_operator = isinstance(self.ast, Expr) and self.ast.kind in _printing.NAMES
        return _printing.NAMES[self.ast.kind] if is_operator else self.name()


class ExprRef(AstRef):
    """An expression. `==` and `!=` make formulas; `eq` says whether two are written alike."""

    def __init__(self, ast: Expr) -> None:
        self.ast = ast

    def get_id(self) -> int:
        return self.ast.id

    def sort(self) -> Any:
        return wrap_sort(self.ast.sort)

    def sort_kind(self) -> int:
        return SortRef.kind(self.sort())

    def decl(self) -> FuncDeclRef:
        if isinstance(self, QuantifierRef) or variable_index(self.ast) is not None:
            raise Z3Exception("only an application has a function")
        return FuncDeclRef(self.ast.detail if self.ast.kind == "function" else self.ast)

    def kind(self) -> int:
        return self.decl().kind()

    def params(self) -> list[Any]:
        return self.decl().params()

    def num_args(self) -> int:
        return self.ast.arity

    def arg(self, position: int) -> Any:
        return wrap(self.ast.argument(position))

    def children(self) -> list[Any]:
        return [wrap(argument) for argument in self.ast.arguments]

    def sexpr(self) -> str:
        return str(self.ast)

    def py_value(self) -> Any:
        """The Python value of a value. A part that has none stays an expression."""
        return _pytypes.decode(self.ast, wrap)

    def __eq__(self, other: object) -> Any:
        if other is None and not _pytypes.has_values(self.ast.sort):
            return False
        return BoolRef(Expr.apply("=", _pair(self, other)))

    def __ne__(self, other: object) -> Any:
        if other is None and not _pytypes.has_values(self.ast.sort):
            return True
        return BoolRef(Expr.apply("distinct", _pair(self, other)))

    def __hash__(self) -> int:
        return self.ast.id

    def __bool__(self) -> bool:
        if self.ast.kind == "boolean":
            return bool(self.ast.detail)
        if self.ast.kind == "=" and self.ast.arity == 2:
            return self.ast.argument(0) == self.ast.argument(1)
        raise Z3Exception("a symbolic expression is neither true nor false: use And, Or, Not or If, or a model")

    def __repr__(self) -> str:
        return _printing.expr_text(self.ast)


def _pair(left: ExprRef, right: object, is_reversed: bool = False) -> list[Expr]:
    """As `unify`, with short cuts for the common cases."""
    ast = left.ast
    if isinstance(right, ExprRef) and right.ast.sort_id == ast.sort_id:
        other = right.ast
    elif type(right) is int and ast.sort_id == _INT_ID:
        other = _literals.integer(right)
    else:
        return unify((right, left) if is_reversed else (left, right))
    return [other, ast] if is_reversed else [ast, other]


def _operator(name: str, is_reversed: bool = False) -> Callable[[ExprRef, object], Any]:
    def method(self: ExprRef, other: object) -> Any:
        return wrap(Expr.apply(name, _pair(self, other, is_reversed)))

    return method


def _arithmetic(name: str, is_reversed: bool = False) -> Callable[[ExprRef, object], Any]:
    """A formula counts as 1 or 0, and `/` on integers is `div`."""
    is_comparison = name[0] in "<>"

    def method(self: ExprRef, other: object) -> Any:
        operands = numeric(_pair(self, other, is_reversed))
        made = Expr.apply("div" if name == "/" and operands[0].sort_id == _INT_ID else name, operands)
        return BoolRef(made) if is_comparison else ArithRef(made)

    return method


class BoolRef(ExprRef):
    """A formula."""

    __and__, __rand__ = _operator("and"), _operator("and", True)
    __or__, __ror__ = _operator("or"), _operator("or", True)
    __xor__, __rxor__ = _operator("xor"), _operator("xor", True)
    __add__, __radd__ = _arithmetic("+"), _arithmetic("+", True)

    def __invert__(self) -> BoolRef:
        return BoolRef(Expr.apply("not", [self.ast]))

    def __mul__(self, other: object) -> Any:
        return wrap(Expr.apply("ite", [self.ast, *unify((wrap(numeric([natural(other)])[0]), 0))]))

    __rmul__ = __mul__


class PatternRef(ExprRef):
    """Terms that trigger an instance of a quantifier together."""

    def __init__(self, parts: list[Expr]) -> None:
        super().__init__(parts[0])
        self.parts = parts

    def num_args(self) -> int:
        return len(self.parts)

    def arg(self, position: int) -> Any:
        return wrap(self.parts[position])

    def children(self) -> list[Any]:
        return [wrap(part) for part in self.parts]

    def __repr__(self) -> str:
        return f"MultiPattern({', '.join(map(repr, self.children()))})" if self.parts[1:] else super().__repr__()


class QuantifierRef(BoolRef):
    """A quantified formula. In its body and patterns, `Var(0)` is the innermost variable."""

    def is_forall(self) -> bool:
        return self.ast.kind == "forall"

    def is_exists(self) -> bool:
        return self.ast.kind == "exists"

    def is_lambda(self) -> bool:
        return False

    def num_vars(self) -> int:
        return int(self.ast.detail)

    def var_name(self, position: int) -> str:
        return str(self.ast.arguments[: self.ast.detail][position].detail.name)

    def var_sort(self, position: int) -> Any:
        return wrap_sort(self.ast.arguments[: self.ast.detail][position].sort)

    def _opened(self, part: Expr) -> Expr:
        own = self.ast.arguments[: self.ast.detail]
        pairs = [(it, variable(index, it.sort)) for index, it in enumerate(reversed(own))]
        outer = ((it, variable_index(it)) for it in Expr.parts([part]))
        pairs += [(it, variable(index + len(own), it.sort)) for it, index in outer if index is not None]
        return part.substitute(pairs)

    def body(self) -> Any:
        return wrap(self._opened(self.ast.arguments[-1]))

    def children(self) -> list[Any]:
        return [self.body()]

    def _patterns(self) -> list[Expr]:
        return [it for it in self.ast.arguments if it.kind == ":pattern" and it.arity]

    def num_patterns(self) -> int:
        return len(self._patterns())

    def pattern(self, position: int) -> PatternRef:
        return PatternRef([self._opened(part) for part in self._patterns()[position].arguments])

    def num_args(self) -> NoReturn:
        raise Z3Exception("a quantifier has no arguments: use body()")

    def arg(self, position: int) -> NoReturn:
        self.num_args()


class ArithRef(ExprRef):
    """An integer or a real."""

    __add__, __radd__ = _arithmetic("+"), _arithmetic("+", True)
    __sub__, __rsub__ = _arithmetic("-"), _arithmetic("-", True)
    __mul__, __rmul__ = _arithmetic("*"), _arithmetic("*", True)
    __truediv__, __rtruediv__ = _arithmetic("/"), _arithmetic("/", True)
    __mod__, __rmod__ = _arithmetic("mod"), _arithmetic("mod", True)
    __lt__, __le__, __gt__, __ge__ = _arithmetic("<"), _arithmetic("<="), _arithmetic(">"), _arithmetic(">=")

    def __neg__(self) -> ArithRef:
        return ArithRef(Expr.apply("-", [self.ast]))

    def __pos__(self) -> ArithRef:
        return self

    def __abs__(self) -> ArithRef:
        return ArithRef(Expr.apply("abs", [self.ast]))

    def __pow__(self, exponent: int) -> ArithRef:
        if not isinstance(exponent, int) or not 0 < exponent <= 1000:
            raise Z3Exception("an exponent must be an int from 1 to 1000")
        return ArithRef(Expr.apply("*", [self.ast] * exponent)) if exponent > 1 else self

    def is_int(self) -> bool:
        return self.ast.sort == INT

    def is_real(self) -> bool:
        return self.ast.sort == REAL


class IntNumRef(ArithRef):
    """An integer literal."""

    def as_long(self) -> int:
        return _literals.whole(self.ast.detail)

    def as_string(self) -> str:
        return str(self.ast.detail)

    def as_binary_string(self) -> str:
        return format(self.as_long(), "b")


class RatNumRef(ArithRef):
    """A real literal."""

    def as_fraction(self) -> Fraction:
        return _literals.fraction(self.ast.detail)

    def numerator_as_long(self) -> int:
        return self.as_fraction().numerator

    def denominator_as_long(self) -> int:
        return self.as_fraction().denominator

    def numerator(self) -> IntNumRef:
        return IntNumRef(_literals.number(self.numerator_as_long(), INT))

    def denominator(self) -> IntNumRef:
        return IntNumRef(_literals.number(self.denominator_as_long(), INT))

    def is_int_value(self) -> bool:
        return self.denominator_as_long() == 1

    def as_long(self) -> int:
        if not self.is_int_value():
            raise Z3Exception(f"{self} is not an integer")
        return self.numerator_as_long()

    def as_string(self) -> str:
        return str(self.ast.detail)

    def as_decimal(self, precision: int) -> str:
        """With up to `precision` digits after the point, and a `?` if there are more."""
        value = self.as_fraction()
        scaled, rest = divmod(abs(value) * 10**precision, 1)
        whole, part = divmod(scaled, 10**precision)
        text = f"{'-' if value < 0 else ''}{whole}.{part:0{precision}}"
        return text + "?" if rest else text.rstrip("0").rstrip(".")


class BitVecRef(ExprRef):
    """A word. As in z3py, `/`, `%`, `>>` and the comparisons take it to have a sign."""

    __add__, __radd__ = _operator("bvadd"), _operator("bvadd", True)
    __sub__, __rsub__ = _operator("bvsub"), _operator("bvsub", True)
    __mul__, __rmul__ = _operator("bvmul"), _operator("bvmul", True)
    __truediv__, __rtruediv__ = _operator("bvsdiv"), _operator("bvsdiv", True)
    __mod__, __rmod__ = _operator("bvsmod"), _operator("bvsmod", True)
    __and__, __rand__ = _operator("bvand"), _operator("bvand", True)
    __or__, __ror__ = _operator("bvor"), _operator("bvor", True)
    __xor__, __rxor__ = _operator("bvxor"), _operator("bvxor", True)
    __lshift__, __rlshift__ = _operator("bvshl"), _operator("bvshl", True)
    __rshift__, __rrshift__ = _operator("bvashr"), _operator("bvashr", True)
    __lt__, __le__, __gt__, __ge__ = _operator("bvslt"), _operator("bvsle"), _operator("bvsgt"), _operator("bvsge")

    def __neg__(self) -> BitVecRef:
        return BitVecRef(Expr.apply("bvneg", [self.ast]))

    def __pos__(self) -> BitVecRef:
        return self

    def __invert__(self) -> BitVecRef:
        return BitVecRef(Expr.apply("bvnot", [self.ast]))

    def size(self) -> int:
        return self.ast.sort.indices[0]


class BitVecNumRef(BitVecRef):
    """A literal word."""

    def as_long(self) -> int:
        return _literals.whole(self.ast.detail)

    def as_signed_long(self) -> int:
        value, size = self.as_long(), self.size()
        return value - (value >> (size - 1) << size)

    def as_string(self) -> str:
        return str(self.ast.detail)

    def as_binary_string(self) -> str:
        return format(self.as_long(), "b")


class ArrayRef(ExprRef):
    """An array, or a set."""

    def domain(self) -> Any:
        return wrap_sort(self.ast.sort.arguments[0])

    def range(self) -> Any:
        return wrap_sort(self.ast.sort.arguments[1])

    def __getitem__(self, index: object) -> Any:
        return wrap(Expr.apply("select", [self.ast, cast(index, self.ast.sort.arguments[0])]))

    def __iter__(self) -> NoReturn:
        raise TypeError("an array has no end to iterate to")

    def default(self) -> Any:
        return wrap(Expr.apply("default", [self.ast]))


class SeqRef(ExprRef):
    """A string. Strings have literals and equality, and no operations."""

    def is_string(self) -> bool:
        return self.ast.sort == STRING

    def is_string_value(self) -> bool:
        return self.ast.kind == "string"

    def as_string(self) -> str:
        return _literals.escaped(_literals.text_of(self.ast)) if self.is_string_value() else self.sexpr()


class DatatypeRef(ExprRef):
    """A value of a datatype. Its fields are attributes, unless a method has their name."""

    def is_a(self, variant: object) -> BoolRef:
        """The formula that it is of this class, or is this member of an enum, or None."""
        sort = self.ast.sort
        tests = [sort.member("tester", index, 0).apply([self.ast]) for index in _pytypes.variants_of(sort, variant)]
        if not tests:
            raise Z3Exception(f"{variant!r} is no variant of {sort.name}")
        return BoolRef(Expr.apply("or", tests) if tests[1:] else tests[0])

    def field(self, name: str) -> Any:
        """The field of this name, in whichever variant has it. In the others its value is unspecified."""
        sort, places = self.ast.sort, self.sort()._fields.get(name)
        if not places:
            raise AttributeError(f"{sort.name} has no field named {name}")
        *others, read = (sort.member("selector", *place).apply([self.ast]) for place in places)
        for (index, _), other in zip(places, others, strict=False):
            if other.sort != read.sort:
                raise Z3Exception(f"the fields named {name} have different sorts: use the sort's accessor()")
            read = Expr.apply("ite", [sort.member("tester", index, 0).apply([self.ast]), other, read])
        return wrap(read)

    def __getattr__(self, name: str) -> Any:
        if name == "ast":
            raise AttributeError(name)
        return self.field(name)

    def update_field(self, accessor: FuncDeclRef, value: object) -> DatatypeRef:
        selector = accessor.ast
        if not isinstance(selector, Function) or selector.kind != "selector":
            raise Z3Exception(f"{accessor} is not an accessor")
        updater = selector.domain[0].member("updater", *selector.position)
        return DatatypeRef(updater.apply([self.ast, cast(value, selector.range)]))


_CLASSES: dict[str, tuple[type[SortRef], type[ExprRef], type[ExprRef]]] = {
    "Bool": (BoolSortRef, BoolRef, BoolRef),
    "Int": (ArithSortRef, ArithRef, IntNumRef),
    "Real": (ArithSortRef, ArithRef, RatNumRef),
    "BitVec": (BitVecSortRef, BitVecRef, BitVecNumRef),
    "Array": (ArraySortRef, ArrayRef, ArrayRef),
    "String": (SeqSortRef, SeqRef, SeqRef),
    "datatype": (DatatypeSortRef, DatatypeRef, DatatypeRef),
}
"""For each kind of sort: its class, that of its expressions, and that of its numbers."""
_OTHER = (SortRef, ExprRef, ExprRef)
_sorts: dict[int, SortRef] = {}
_classes: dict[int, tuple[type[SortRef], type[ExprRef], type[ExprRef]]] = {}


def wrap_sort(sort: Sort) -> Any:
    return _sorts.get(sort.id) or _sorts.setdefault(sort.id, _CLASSES.get(sort.kind, _OTHER)[0](sort))


def wrap(ast: Expr) -> Any:
    kind = ast.kind
    classes = _classes.get(ast.sort_id) or _classes.setdefault(ast.sort_id, _CLASSES.get(ast.sort.kind, _OTHER))
    if kind == "forall" or kind == "exists":
        return QuantifierRef(ast)
    return classes[2](ast) if kind == "number" else classes[1](ast)


def reapply(prototype: Expr, arguments: list[Expr]) -> Expr:
    """The operator at the top of `prototype` on other arguments."""
    if prototype.kind in ("boolean", "number", "string", "abstract"):
        return prototype
    if prototype.kind == "map":
        return Expr.map(prototype.detail, arguments)
    return Expr.apply(prototype.kind, arguments, prototype.detail, prototype.sort)


def variable(index: int, sort: Sort) -> Expr:
    return Function("declared", f"{_VARIABLE}{index})", [], sort).apply([])


def variable_index(ast: Expr) -> int | None:
    name: str = ast.detail.name if ast.kind == "function" else ""
    index = name[len(_VARIABLE) : -1]
    return int(index) if name.startswith(_VARIABLE) and index.isdecimal() else None


def native_sort(sort: object) -> Sort:
    """`sort` is a SortRef or a Python type."""
    return sort.ast if isinstance(sort, SortRef) else _pytypes.sort_of(sort)


def _leaf(value: object, sort: Sort) -> Expr:
    if isinstance(value, ExprRef):
        ast = value.ast
        if ast.sort == sort:
            return ast
        if ast.sort == BOOL and sort in (INT, REAL):
            return Expr.apply("ite", [ast, _literals.number(1, sort), _literals.number(0, sort)])
        if ast.sort == INT and sort == REAL:
            return Expr.number(ast.detail, REAL) if ast.kind == "number" else Expr.apply("to_real", [ast])
        for index in (it for hint in (bool, int, Fraction, str) for it in _pytypes.variants_of(sort, hint)):
            if (holder := sort.member("constructor", index, 0)).domain == [ast.sort]:
                return holder.apply([ast])
        raise Z3Exception(f"sort mismatch: expected {sort}, but {value} has sort {ast.sort}")
    if sort.kind in ("Int", "Real", "BitVec"):
        return _literals.number(value, sort)
    if sort == BOOL and isinstance(value, bool):
        return Expr.boolean(value)
    if sort == STRING and isinstance(value, str):
        return _literals.string(value)
    raise Z3Exception(f"sort mismatch: {value!r} is not a value of {sort}")


def cast(value: object, sort: Sort) -> Expr:
    if isinstance(value, ExprRef) and value.ast.sort_id == sort.id:
        return value.ast
    if isinstance(value, str) and sort == STRING:
        return _literals.string(_literals.unescaped(value))
    if isinstance(value, ExprRef) or sort.kind not in ("datatype", "Array"):
        return _leaf(value, sort)
    return _pytypes.encode(value, sort, _leaf)


def natural(value: object) -> Expr:
    return value.ast if isinstance(value, ExprRef) else cast(value, _pytypes.natural_sort(value))


def unify(values: Iterable[object]) -> list[Expr]:
    """`values` as expressions of one sort. Bool gives way to Int, and Int to Real."""
    values, sorts = list(values), []
    for value in values:
        if isinstance(value, ExprRef) and (sort := value.ast.sort) not in sorts:
            sorts.append(sort)
    if all(sort in (INT, BOOL) for sort in sorts):
        plain = (it for it in values if not isinstance(it, ExprRef) and not (sorts and isinstance(it, str)))
        sorts += [INT if type(it) is int else _pytypes.natural_sort(it) for it in plain]
    sort = min(sorts, key=lambda it: _WIDENING.get(it, 0), default=BOOL)
    return [cast(value, sort) for value in values]


_WIDENING = {REAL: 1, INT: 2, BOOL: 3}


def numeric(operands: list[Expr]) -> list[Expr]:
    """Operands of one sort, with 1 and 0 for formulas."""
    return [_leaf(BoolRef(it), INT) for it in operands] if operands and operands[0].sort_id == _BOOL_ID else operands


def listed(args: tuple[Any, ...]) -> list[Any]:
    """The arguments of a function that takes either several, or one collection of them."""
    found: list[Any] = []
    for arg in args:
        if isinstance(arg, ExprRef):
            found.append(arg)
        elif isinstance(arg, Iterable) and not isinstance(arg, str):
            found += arg
        elif not isinstance(arg, Context):
            found.append(arg)
    return found


def formulas(args: tuple[Any, ...]) -> list[Expr]:
    return [arg.ast if isinstance(arg, BoolRef) else _leaf(arg, BOOL) for arg in listed(args)]
