"""Models."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from . import _drawing, _native
from ._native import Expr, Z3Exception
from ._printing import expr_text
from ._terms import AstVector, Context, ExprRef, FuncDeclRef, SortRef, natural, wrap, wrap_sort

# fmt: off
__all__ = [
    "FuncEntry", "FuncInterp", "ModelRef",
]
# fmt: on


class FuncEntry:
    """One point of a function."""

    def __init__(self, arguments: list[Expr], result: Expr) -> None:
        self._arguments, self._result = arguments, result

    def num_args(self) -> int:
        return len(self._arguments)

    def arg_value(self, position: int) -> Any:
        return wrap(self._arguments[position])

    def value(self) -> Any:
        return wrap(self._result)

    def as_list(self) -> list[Any]:
        return [*map(wrap, self._arguments), self.value()]

    def __repr__(self) -> str:
        return repr(self.as_list())


class FuncInterp:
    """A function in a model: some points, and the result elsewhere."""

    def __init__(self, arity: int, entries: list[tuple[list[Expr], Expr]], otherwise: Expr) -> None:
        self._arity, self._entries, self._otherwise = arity, entries, otherwise

    def arity(self) -> int:
        return self._arity

    def num_entries(self) -> int:
        return len(self._entries)

    def entry(self, position: int) -> FuncEntry:
        return FuncEntry(*self._entries[position])

    def else_value(self) -> Any:
        return wrap(self._otherwise)

    def as_list(self) -> list[Any]:
        return [*(FuncEntry(*entry).as_list() for entry in self._entries), self.else_value()]

    def __repr__(self) -> str:
        points = [(", ".join(map(expr_text, arguments)), expr_text(result)) for arguments, result in self._entries]
        shown = [f"{point} -> {result}" if self._arity == 1 else f"({point}) -> {result}" for point, result in points]
        return f"[{', '.join([*shown, f'else -> {self.else_value()}'])}]"


def _symbol(name: str) -> str:
    return str(_native.Sort.reference(name))


class ModelRef:
    """Values for constants and functions. It outlives later checks, and a notebook draws it."""

    def __init__(self, model: _native.Model) -> None:
        self._model = model

    @cached_property
    def _functions(self) -> dict[_native.Function, None]:
        return dict.fromkeys(self._model.functions())

    def _is_open(self, part: Expr) -> bool:
        is_free = part.kind == "function" and part.detail.kind in ("declared", "fresh")
        return is_free and part.detail not in self._functions

    def eval(self, expr: object, model_completion: bool = False) -> Any:
        """Without `model_completion`, a constant or function that the problem does not mention stays as it is."""
        ast = natural(expr)
        parts = [] if model_completion else Expr.parts([ast])
        if not any(map(self._is_open, parts)):
            return wrap(self._model.value(ast))
        unknown, pairs = set(), []
        for part in parts:
            is_bound = part.kind == "function" and part.detail.kind == "bound"
            if is_bound or part.kind[0] == ":" or self._is_open(part) or any(it in unknown for it in part.arguments):
                unknown.add(part)
                pairs += [(it, self._model.value(it)) for it in part.arguments if it not in unknown]
        return wrap(ast.substitute(pairs).simplify())

    evaluate = eval

    def value(self, exprs: Any) -> Any:
        """The Python value of an expression, or those of a list, tuple or dict of them, in the same shape."""
        if isinstance(exprs, dict):
            return {key: self.value(item) for key, item in exprs.items()}
        if isinstance(exprs, (list, tuple)):
            return (list if isinstance(exprs, list) else tuple)(map(self.value, exprs))
        return self.eval(exprs, model_completion=True).py_value()

    def get_interp(self, symbol: FuncDeclRef | ExprRef) -> Any:
        """The value of a constant or the FuncInterp of a function, or None if the problem does not mention it."""
        if isinstance(symbol, ExprRef) and symbol.ast.arity > 0:
            raise Z3Exception(f"{symbol} is not a constant: use eval")
        function = (symbol.decl() if isinstance(symbol, ExprRef) else symbol).ast
        if not isinstance(function, _native.Function) or function not in self._functions:
            return None
        entries, otherwise = self._model.table(function)
        return FuncInterp(len(function.domain), entries, otherwise) if function.domain else wrap(otherwise)

    def decls(self) -> list[FuncDeclRef]:
        return list(self._decls)

    @cached_property
    def _decls(self) -> list[FuncDeclRef]:
        return [FuncDeclRef(function) for function in sorted(self._functions, key=lambda it: bool(it.domain))]

    @cached_property
    def _universes(self) -> dict[_native.Sort, list[Expr]]:
        """The values of each uninterpreted sort that the model shows, or all if they are finitely many."""
        tables = [self._model.table(function) for function in self._functions]
        shown = [it for entries, _ in tables for arguments, result in entries for it in (*arguments, result)]
        found: dict[_native.Sort, set[int]] = {}
        for part in Expr.parts([*shown, *(otherwise for _, otherwise in tables)]):
            if part.kind == "abstract":
                found.setdefault(part.sort, set(range(self._model.universe_size(part.sort) or 0))).add(part.detail)
        return {sort: [Expr.abstract_value(it, sort) for it in sorted(numbers)] for sort, numbers in found.items()}

    def sorts(self) -> list[SortRef]:
        return [wrap_sort(sort) for sort in self._universes]

    def num_sorts(self) -> int:
        return len(self._universes)

    def get_sort(self, position: int) -> SortRef:
        return self.sorts()[position]

    def get_universe(self, sort: SortRef) -> AstVector | None:
        return AstVector(map(wrap, self._universes[sort.ast])) if sort.ast in self._universes else None

    def __getitem__(self, key: int | FuncDeclRef | ExprRef | SortRef) -> Any:
        if isinstance(key, int):
            return self._decls[key]
        return self.get_universe(key) if isinstance(key, SortRef) else self.get_interp(key)

    def __len__(self) -> int:
        return len(self._functions)

    def __iter__(self) -> Iterator[FuncDeclRef]:
        return iter(self._decls)

    def translate(self, target: Context) -> "ModelRef":
        return self

    def sexpr(self) -> str:
        lines = []
        for function in self._functions:
            entries, otherwise = self._model.table(function)
            heading = " ".join(f"(x!{position} {sort})" for position, sort in enumerate(function.domain))
            tests = [" ".join(f"(= x!{position} {it})" for position, it in enumerate(point)) for point, _ in entries]
            cases = "".join(f"(ite (and {test}) {result} " for test, (_, result) in zip(tests, entries, strict=True))
            body = f"{cases}{otherwise}{')' * len(entries)}"
            lines.append(f"(define-fun {_symbol(function.name)} ({heading}) {function.range}\n  {body})")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"[{', '.join(f'{decl} = {self[decl]}' for decl in self)}]"

    def _repr_svg_(self) -> str:
        rows = []
        for function in self._functions:
            entries, otherwise = self._model.table(function)
            rows += [(f"{function.name}({', '.join(map(expr_text, point))})", result) for point, result in entries]
            rows.append((function.name + ("(else)" if function.domain else ""), otherwise))
        return _drawing.svg(rows)
