"""Python's types as sorts, and their values as expressions. Nothing here recurses on the depth of a value."""

import dataclasses
import enum
import numbers
import threading
import types
import typing
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from . import _literals
from ._native import Expr, Sort, Z3Exception

_PLAIN: dict[object, Sort] = {
    bool: _literals.BOOL,
    int: _literals.INT,
    Fraction: _literals.REAL,
    float: _literals.REAL,
    str: _literals.STRING,
}


class Variant(NamedTuple):
    """One constructor."""

    name: str
    owner: object
    """The class whose values it stands for, or the one value."""
    fields: list[tuple[str, Any]]
    """Names and type hints."""
    make: Callable[..., object]
    take_apart: Callable[[Any], Sequence[object]]


class _Codec(NamedTuple):
    sort: Sort
    variants: list[Variant]
    sequence: Callable[[Any], object] | None
    """For a list of any length: what holds the items."""


class _Chain(NamedTuple):
    """A list or an array that is being read, so that each of its cells need not be a copy."""

    rest: "_Chain | None"
    item: Any
    finish: Callable[[list[Any]], object]


_lock = threading.RLock()
_sorts: dict[Hashable, Sort] = {}
_codecs: dict[int, _Codec] = {}
_homes: dict[str, tuple[str, str]] = {}


def _class_name(cls: type) -> str:
    """Classes from different places get different names. One that is defined again takes its old name."""
    name, home = cls.__name__, (cls.__module__, cls.__qualname__)
    while _homes.setdefault(name, home) != home:
        name += "'"
    return name


def _plain(hint: Any) -> Any:
    """`hint` without the aliases of the `type` statement, and without `NewType`."""
    while type(hint).__name__ in ("TypeAliasType", "NewType"):
        hint = hint.__supertype__ if isinstance(hint, typing.NewType) else hint.__value__
    return type(None) if hint is None else hint


def _members(hint: Any) -> list[Any]:
    hint = _plain(hint)
    if typing.get_origin(hint) not in (typing.Union, types.UnionType):
        return [hint]
    return list(dict.fromkeys(member for part in typing.get_args(hint) for member in _members(part)))


def _name(hint: Any) -> str:
    members = _members(hint)
    if len(members) > 1:
        return "_or_".join(sorted(map(_name, members)))
    hint = members[0]
    if origin := typing.get_origin(hint):
        arguments = ("..." if argument is ... else _name(argument) for argument in typing.get_args(hint))
        return f"{origin.__name__}<{', '.join(arguments)}>"
    if not isinstance(hint, type):
        raise Z3Exception(f"{hint!r} is not a sort")
    return "None" if hint is type(None) else _class_name(hint)


def _constant(name: str, value: object) -> Variant:
    return Variant(name, value, [], lambda: value, lambda _: ())


def _holder(hint: Any) -> Variant:
    """The constructor for a member of a union that brings none."""
    owner = typing.get_origin(hint) or hint
    return Variant(_name(hint), owner, [("value", hint)], lambda value: value, lambda value: (value,))


class _Group:
    """The types that are being described, which may refer to each other."""

    def __init__(self, namespace: dict[str, Any] | None) -> None:
        self.namespace = namespace or {}
        self.names: dict[Hashable, str] = {}
        self.open: list[tuple[Hashable, Any]] = []

    def sort(self, hint: Any) -> Sort:
        members = _members(hint)
        key, hint = (frozenset(members), hint) if len(members) > 1 else (members[0], members[0])
        if known := _PLAIN.get(key) or _sorts.get(key):
            return known
        if typing.get_origin(hint) in (set, frozenset):
            return Sort.builtin("Array", [], [self.sort(typing.get_args(hint)[0]), _literals.BOOL])
        if key not in self.names:
            name = _name(hint)
            while name in self.names.values():
                name += "'"
            self.names[key] = name
            self.open.append((key, hint))
        return Sort.reference(self.names[key])

    def record(self, cls: type) -> Variant:
        try:
            hints = typing.get_type_hints(cls, localns={cls.__name__: cls, **self.namespace})
        except NameError as error:
            raise Z3Exception(f"in {cls.__name__}, {error}; call sort_of with namespace=locals() first") from None
        names = [field.name for field in dataclasses.fields(cls) if field.init]
        return Variant(
            _class_name(cls),
            cls,
            [(name, hints[name]) for name in names],
            lambda *values: cls(**dict(zip(names, values, strict=True))),
            lambda value: [getattr(value, name) for name in names],
        )

    def own_variants(self, hint: Any) -> list[Variant] | None:
        if hint is type(None):
            return [_constant("None", None)]
        if typing.get_origin(hint) or not isinstance(hint, type):
            return None
        if issubclass(hint, enum.Enum):
            return [_constant(member.name, member) for member in hint]
        return [self.record(hint)] if dataclasses.is_dataclass(hint) else None

    def variants(self, hint: Any) -> tuple[list[Variant], Callable[[Any], object] | None]:
        members, origin, arguments = _members(hint), typing.get_origin(hint), typing.get_args(hint)
        if len(members) > 1:
            ordered = sorted(members, key=_name)
            return [variant for member in ordered for variant in self.own_variants(member) or [_holder(member)]], None
        if origin is list or (origin is tuple and arguments[-1:] == (...,)):
            nil = Variant("nil", origin, [], lambda: _Chain(None, None, lambda items: origin(items[:-1])), tuple)
            fields = [("head", arguments[0]), ("tail", hint)]
            return [
                nil,
                Variant("cons", origin, fields, lambda head, tail: _Chain(tail, head, tail.finish), tuple),
            ], origin
        if origin is tuple:
            fields = [(f"_{position}", argument) for position, argument in enumerate(arguments)]
            return [Variant("tuple", tuple, fields, lambda *values: values, tuple)], None
        if variants := self.own_variants(hint):
            return variants, None
        raise Z3Exception(f"{hint!r} is not a sort: use bool, int, Fraction, str, a dataclass, an enum or a union")

    def constructors(self, variants: list[Variant]) -> list[tuple[str, list[tuple[str, Sort]]]]:
        """Selectors must differ, so a field that several variants have gets the name of each before its own."""
        names, described = [field for variant in variants for field, _ in variant.fields], {}
        for variant in variants:
            name = variant.name
            while name in described:
                name += "'"
            fields = [(own if names.count(own) == 1 else f"{name}.{own}", hint) for own, hint in variant.fields]
            described[name] = [(field, self.sort(hint)) for field, hint in fields]
        return list(described.items())


def sort_of(hint: Any, namespace: dict[str, Any] | None = None) -> Sort:
    with _lock:
        group, described, found = _Group(namespace), [], []
        group.sort(hint)
        while group.open:
            key, member = group.open.pop()
            variants, sequence = group.variants(member)
            described.append((group.names[key], group.constructors(variants)))
            found.append((key, variants, sequence))
        for sort, (key, variants, sequence) in zip(Sort.datatypes(described), found, strict=True):
            _sorts[key], _codecs[sort.id] = sort, _Codec(sort, variants, sequence)
        return group.sort(hint)


def natural_sort(value: object) -> Sort:
    """The sort of a Python value that stands beside no expression."""
    if isinstance(value, enum.Enum) or dataclasses.is_dataclass(value):
        return sort_of(type(value))
    for kind, hint in ((bool, bool), (numbers.Integral, int), (numbers.Number, Fraction), (str, str)):
        if isinstance(value, kind):
            return _PLAIN[hint]
    raise Z3Exception(f"{value!r} is not an expression, and its sort cannot be told")


def has_values(sort: Sort) -> bool:
    return sort.id in _codecs


def variants_of(sort: Sort, owner: object) -> list[int]:
    """The constructors of `sort` for a class, or for one member of an enum, or for None."""
    variants = _codecs[sort.id].variants if has_values(sort) else []
    return [index for index, it in enumerate(variants) if it.owner is owner or type(it.owner) is owner]


def _step(value: Any, sort: Sort) -> tuple[Callable[[list[Expr]], Expr], list[tuple[object, Sort]]] | None:
    """What makes the expression of a compound `value` from those of its parts, and these with their sorts."""
    if isinstance(value, (set, frozenset)) and sort.arguments[1:] == [_literals.BOOL]:

        def insert_all(elements: list[Expr]) -> Expr:
            made = Expr.apply("const", [Expr.boolean(False)], [], sort)
            for element in sorted(elements, key=str):
                made = Expr.apply("store", [made, element, Expr.boolean(True)])
            return made

        return insert_all, [(element, sort.arguments[0]) for element in value]
    codec = _codecs.get(sort.id)
    if codec and codec.sequence and isinstance(value, (list, tuple)):
        cons = sort.member("constructor", 1, 0)

        def prepend_all(items: list[Expr]) -> Expr:
            made = sort.member("constructor", 0, 0).apply([])
            for item in reversed(items):
                made = cons.apply([item, made])
            return made

        return prepend_all, [(item, cons.domain[0]) for item in value]
    for index in (variants_of(sort, value) if isinstance(value, enum.Enum) else variants_of(sort, type(value)))[:1]:
        constructor, fields = sort.member("constructor", index, 0), _codecs[sort.id].variants[index].take_apart(value)
        if len(fields) == len(constructor.domain):
            return constructor.apply, list(zip(fields, constructor.domain, strict=True))
    return None


def encode(root: object, sort: Sort, leaf: Callable[[object, Sort], Expr]) -> Expr:
    """`leaf` converts what has no parts: literals, and expressions that stand in fields."""
    done: dict[tuple[int, int], tuple[object, Expr]] = {}
    stack: list[tuple[object, Sort, Any]] = [(root, sort, None)]
    entered = set()
    while stack:
        value, wanted, step = stack.pop()
        key = (id(value), wanted.id)
        if step:
            done[key] = value, step[0]([done[id(part), its.id][1] for part, its in step[1]])
        elif key in done:
            continue
        elif key in entered:
            raise Z3Exception("a value that holds itself is no value of a datatype")
        elif step := _step(value, wanted):
            entered.add(key)
            stack += [(value, wanted, step), *((part, its, None) for part, its in step[1])]
        else:
            done[key] = value, leaf(value, wanted)
    return done[id(root), sort.id][1]


def _finished(value: object) -> object:
    if not isinstance(value, _Chain):
        return value
    items, cell = [], typing.cast("_Chain | None", value)
    while cell:
        items.append(cell.item)
        cell = cell.rest
    return value.finish(items)


def _array(items: list[Any]) -> object:
    otherwise, entries = items[-1], dict(reversed(items[:-1]))
    if otherwise is False:
        return frozenset(index for index, is_member in entries.items() if is_member)
    return defaultdict(lambda: otherwise, entries)


def decode(root: Expr, otherwise: Callable[[Expr], object]) -> object:
    """`otherwise` converts what has no Python value."""
    done: dict[int, Any] = {}
    for part in Expr.parts([root]):
        kind, codec, fields = part.kind, _codecs.get(part.sort_id), [done[it.id] for it in part.arguments]
        value: object
        if kind == "boolean":
            value = part.detail
        elif kind == "number":
            number = _literals.fraction(part.detail)
            value = number if part.sort == _literals.REAL else number.numerator
        elif kind == "string":
            value = _literals.text_of(part)
        elif kind == "const":
            value = _Chain(None, _finished(fields[0]), _array)
        elif kind == "store" and isinstance(fields[0], _Chain):
            value = _Chain(fields[0], tuple(map(_finished, fields[1:])), _array)
        elif kind != "function" or not codec or part.detail.kind != "constructor":
            value = otherwise(part)
        elif not codec.sequence or not fields:
            value = codec.variants[part.detail.position[0]].make(*map(_finished, fields))
        elif isinstance(fields[1], _Chain):
            value = codec.variants[1].make(_finished(fields[0]), fields[1])
        else:
            value = otherwise(part)
        done[part.id] = value
    return _finished(done[root.id])
