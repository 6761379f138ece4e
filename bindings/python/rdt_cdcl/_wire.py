"""Expressions as plain tuples, which can be pickled however deep they are.

An entry refers to earlier ones by position. A fresh function gets a name that nothing else has, so it stays one
function wherever the tuples go from there.
"""

import uuid
from typing import Any

from ._native import Expr, Function, Sort

_PROCESS = uuid.uuid4().hex

Packed = tuple[list[tuple[Any, ...]], list[tuple[int, list[int], int]], list[int]]
"""The entries, the definitions of the recursive functions among them, and the roots."""

_Item = Sort | Function | Expr


def _entry(item: _Item) -> tuple[str, Any, list[Any]]:
    """What it is, its plain data, and the items that it is made of."""
    if isinstance(item, Sort) and item.kind == "datatype":
        group, position = item.group()
        shapes = [(name, [(it, [field for field, _ in fields]) for it, fields in ctors]) for name, ctors in group]
        return "datatype", (shapes, position), [it for _, ctors in group for _, fields in ctors for _, it in fields]
    if isinstance(item, Sort):
        return "sort", (item.kind, item.name, item.indices), item.arguments
    if isinstance(item, Function):
        name = f"{item.name}!{_PROCESS}!{item.id}" if item.kind == "fresh" else item.name
        return "symbol", (item.kind, name, item.position), [*item.domain, item.range]
    if isinstance(item.detail, Function):
        return item.kind, None, [item.detail, *item.arguments]
    return item.kind, item.detail, [item.sort, *item.arguments]


def pack(roots: list[Expr]) -> Packed:
    positions: dict[_Item, int] = {}
    entries: list[tuple[Any, ...]] = []
    defined = []
    pending: list[_Item] = list(roots)
    while pending:
        stack = [pending.pop()]
        while stack:
            if stack[-1] in positions:
                stack.pop()
                continue
            kind, data, parts = _entry(item := stack[-1])
            if missing := [part for part in parts if part not in positions]:
                stack += missing
                continue
            positions[item] = len(entries)
            entries.append((kind, data, [positions[part] for part in parts]))
            if isinstance(item, Function) and item.definition:
                defined.append((item, *item.definition))
                pending += [*item.definition[0], item.definition[1]]
    definitions = [
        (positions[it], [positions[p] for p in parameters], positions[body]) for it, parameters, body in defined
    ]
    return entries, definitions, [positions[root] for root in roots]


def _symbol(kind: str, name: str, position: tuple[int, int], sorts: list[Sort]) -> Function:
    if kind in ("declared", "fresh", "bound", "recursive"):
        return Function({"fresh": "declared", "bound": "fresh"}.get(kind, kind), name, sorts[:-1], sorts[-1])
    return sorts[-1 if kind == "constructor" else 0].member(kind, *position)


def _item(kind: str, data: Any, parts: list[Any]) -> object:
    match kind, data:
        case "datatype", (shapes, position):
            sorts = iter(parts)
            group = [
                (name, [(it, [(own, next(sorts)) for own in fields]) for it, fields in ctors]) for name, ctors in shapes
            ]
            return Sort.datatypes(group)[position]
        case "sort", ("uninterpreted", name, _):
            return Sort.uninterpreted(name)
        case "sort", ("reference", name, _):
            return Sort.reference(name)
        case "sort", (_, name, indices):
            return Sort.builtin(name, indices, parts)
        case "symbol", (own_kind, name, position):
            return _symbol(own_kind, name, position, parts)
        case "function", _:
            return parts[0].apply(parts[1:])
        case "boolean", _:
            return Expr.boolean(data)
        case "number", _:
            return Expr.number(data, parts[0])
        case "string", _:
            return Expr.string(data)
        case "abstract", _:
            return Expr.abstract_value(data, parts[0])
        case "map", _:
            return Expr.map(parts[0] if data is None else data, parts[1:])
        case "forall" | "exists", _:
            patterns = [terms for name, terms in parts[1 + data : -1] if name == ":pattern"]
            return Expr.quantifier(kind == "forall", parts[1 : 1 + data], patterns, parts[-1])
    return (kind, parts[1:]) if kind.startswith(":") else Expr.apply(kind, parts[1:], data, parts[0])


def unpack(packed: Packed) -> list[Expr]:
    entries, definitions, roots = packed
    items: list[Any] = []
    for kind, data, parts in entries:
        items.append(_item(kind, data, [items[part] for part in parts]))
    for function, parameters, body in definitions:
        items[function].define([items[parameter] for parameter in parameters], items[body])
    return [items[root] for root in roots]
