"""Expressions as z3py prints them, on one line."""

from ._literals import escaped, text_of
from ._native import Expr, Sort

_MAX_PARTS = 20_000
"""An expression may be exponentially larger as a text than it is in memory."""

_ATOM = 0
# fmt: off
_INFIX = {
    "*": ("*", 2), "/": ("/", 2), "div": ("/", 2), "mod": ("%", 2), "bvmul": ("*", 2), "bvsdiv": ("/", 2),
    "bvsmod": ("%", 2), "+": (" + ", 3), "-": (" - ", 3), "bvadd": (" + ", 3), "bvsub": (" - ", 3),
    "bvshl": (" << ", 4), "bvashr": (" >> ", 4), "bvand": (" & ", 5), "bvxor": (" ^ ", 6), "bvor": (" | ", 7),
    "=": (" == ", 8), "distinct": (" != ", 8), "<": (" < ", 8), "<=": (" <= ", 8), ">": (" > ", 8), ">=": (" >= ", 8),
    "bvslt": (" < ", 8), "bvsle": (" <= ", 8), "bvsgt": (" > ", 8), "bvsge": (" >= ", 8),
}
_PREFIX = {"-": "-", "bvneg": "-", "bvnot": "~"}
_ASSOCIATIVE = {"+", "*", "bvadd", "bvmul", "bvand", "bvor", "bvxor"}
NAMES = {
    "and": "And", "or": "Or", "not": "Not", "xor": "Xor", "=>": "Implies", "ite": "If", "distinct": "Distinct",
    "=": "==", "to_real": "ToReal", "to_int": "ToInt", "is_int": "IsInt", "abs": "Abs", "_size": "Size",
    "select": "Select", "store": "Store", "const": "K", "default": "Default", "map": "Map", "forall": "ForAll",
    "exists": "Exists", "at-most": "AtMost", "at-least": "AtLeast", "pble": "PbLe", "pbge": "PbGe", "pbeq": "PbEq",
    "bvudiv": "UDiv", "bvurem": "URem", "bvsrem": "SRem", "bvlshr": "LShR", "bvult": "ULT", "bvule": "ULE",
    "bvugt": "UGT", "bvuge": "UGE", "concat": "Concat", "extract": "Extract", "zero_extend": "ZeroExt",
    "sign_extend": "SignExt", "repeat": "RepeatBitVec", "ubv_to_int": "BV2Int", "int_to_bv": "Int2BV",
    "bv2nat": "BV2Int", "int2bv": "Int2BV", "ext_rotate_left": "RotateLeft", "ext_rotate_right": "RotateRight",
}
# fmt: on


def sort_text(sort: Sort) -> str:
    parts = [*map(str, sort.indices), *map(sort_text, sort.arguments)]
    return f"{sort.name}({', '.join(parts)})" if parts else sort.name


def _precedence(expr: Expr) -> int:
    kind, arity = expr.kind, expr.arity
    if arity == 1 and kind in _PREFIX:
        return 1
    is_infix = kind in _INFIX and (arity == 2 or (arity > 2 and kind != "distinct"))
    return _INFIX[kind][1] if is_infix else _ATOM


def _enclosed(expr: Expr, is_needed: bool) -> list[str | Expr]:
    return ["(", expr, ")"] if is_needed else [expr]


def _call(name: str, arguments: list[str | Expr], brackets: str = "()") -> list[str | Expr]:
    return [name + brackets[0], *[piece for it in arguments for piece in (", ", it)][1:], brackets[1]]


def _operation(expr: Expr, level: int) -> list[str | Expr]:
    kind, arguments = expr.kind, expr.arguments
    if level == 1:
        return [_PREFIX[kind], *_enclosed(arguments[0], _precedence(arguments[0]) > _ATOM)]
    pieces: list[str | Expr] = []
    for position, argument in enumerate(arguments):
        inner = _precedence(argument)
        is_flat = (argument.kind == kind and kind in _ASSOCIATIVE) or (position == 0 and level == 3)
        pieces += [_INFIX[kind][0], *_enclosed(argument, inner > level or (inner == level and not is_flat))]
    return pieces[1:]


def _pieces(expr: Expr) -> list[str | Expr]:
    kind, detail, arguments = expr.kind, expr.detail, list[str | Expr](expr.arguments)
    if level := _precedence(expr):
        return _operation(expr, level)
    match kind:
        case "boolean" | "number":
            return [str(detail)]
        case "string":
            return [f'"{escaped(text_of(expr))}"']
        case "abstract":
            return [f"{expr.sort.name}!val!{detail}"]
        case "function" if detail.kind == "tester":
            return _call("is", [detail.name, *arguments])
        case "function":
            return _call(detail.name, arguments) if arguments else [detail.name]
        case "forall" | "exists":
            variables = arguments[:1] if detail == 1 else _call("", arguments[:detail], "[]")
            return [NAMES[kind] + "(", *variables, ", ", arguments[-1], ")"]
        case "select":
            return [arguments[0], "[", arguments[1], "]"]
        case "map":
            return _call("Map", [NAMES.get(detail, detail) if isinstance(detail, str) else detail.name, *arguments])
        case "const":
            return _call("K", [sort_text(expr.sort.arguments[0]), *arguments])
    indices = list(map(str, detail)) if isinstance(detail, list) else []
    return _call(NAMES.get(kind, kind), [*indices, *arguments])


def expr_text(root: Expr) -> str:
    written, budget = [], _MAX_PARTS
    stack: list[str | Expr] = [root]
    while stack:
        piece = stack.pop()
        if isinstance(piece, str):
            written.append(piece)
        elif budget > 0:
            stack += reversed(_pieces(piece))
            budget -= 1
        else:
            written.append("...")
    return "".join(written)
