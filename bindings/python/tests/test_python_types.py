"""Dataclasses, enums and unions as datatypes, and models as Python values and as pictures."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from rdt_cdcl import *


class Suit(Enum):
    HEARTS = 1
    SPADES = 2


@dataclass(frozen=True)
class Literal:
    value: int


@dataclass(frozen=True)
class Plus:
    left: Term
    right: Term


@dataclass(frozen=True)
class Minus:
    left: Term
    right: Term


Term = Literal | Plus | Minus


@dataclass
class Hand:
    name: str
    cards: list[tuple[Suit, int]]
    trump: Suit | None
    bid: int | None
    odds: Fraction
    seen: frozenset[Suit]


def model_of(*formulas):
    solver = Solver()
    solver.add(*formulas)
    assert solver.check() == sat
    return solver.model()


@pytest.mark.parametrize(
    ("hint", "value"),
    [
        (Suit, Suit.SPADES),
        (Term, Minus(Literal(-1), Plus(Literal(2), Literal(10**5000)))),
        (Hand, Hand("é", [(Suit.HEARTS, 2), (Suit.SPADES, 9)], None, 3, Fraction(1, 3), frozenset([Suit.HEARTS]))),
        (Hand, Hand("", [], Suit.HEARTS, None, Fraction(2), frozenset(Suit))),
        (tuple[bool, ...], (True, False)),
        (list[list[int]], [[1], [], [2, 3]]),
        (list[bool], [True] * 3000),
    ],
    ids=range(7),
)
def test_values_come_back_as_they_went_in(hint, value):
    unknown = Const("unknown", hint)
    assert model_of(unknown == value).value(unknown) == value


def test_fields_variants_and_values_that_hold_expressions():
    term, n = Const("term", Term), Int("n")
    meaning = RecFunction("meaning", Term, int)
    left, right = meaning(term.left), meaning(term.right)
    RecAddDefinition(meaning, term, If(term.is_a(Literal), term.value, If(term.is_a(Plus), left + right, left - right)))
    model = model_of(term == Minus(Literal(n), Literal(2)), meaning(term) == 5)
    assert model.value({"term": term, "parts": (term.left.value, Size(term))}) == {
        "term": Minus(Literal(7), Literal(2)),
        "parts": (7, 3),
    }


def test_unions_with_none_and_plain_members():
    bid, n = Const("bid", int | None), Int("n")
    assert model_of(bid == n, n == 4, bid != None).value((bid, bid.is_a(int), bid.is_a(None))) == (4, True, False)  # noqa: E711
    assert sort_of(None | int) == bid.sort()
    assert model_of(n == 1).value(If(n > 0, Suit.HEARTS, Suit.SPADES)) is Suit.HEARTS


def test_solutions_leave_the_solver_as_it_was():
    suit, n, solver = Const("suit", Suit | None), Int("n"), Solver()
    solver.add(n >= 0, n < 2, Implies(n == 1, suit == Suit.HEARTS))
    assert sorted(solver.solutions((n, suit)), key=str) == [
        (0, Suit.HEARTS),
        (0, Suit.SPADES),
        (0, None),
        (1, Suit.HEARTS),
    ]
    assert solver.check(n == 1) == sat


def test_local_types_need_their_namespace():
    @dataclass
    class Link:
        rest: Chain

    Chain = Link | None
    with pytest.raises(Z3Exception, match="namespace"):
        sort_of(Chain)
    chain = Const("chain", sort_of(Chain, locals()))
    assert model_of(Size(chain) == 3).value(chain) == Link(Link(None))


def test_what_is_no_value_is_refused():
    loop = Hand("", [], None, None, Fraction(0), frozenset())
    for mistake in [
        lambda: Const("c", dict[int, int]),
        lambda: Const("c", Suit) == 1,
        lambda: Const("c", Term).is_a(Suit),
        lambda: Const("c", Term) == Plus(Literal(1), loop),
        lambda: Const("c", tuple[int, int]) == (1, 2, 3),
    ]:
        with pytest.raises(Z3Exception):
            mistake()
    cycle = Plus(Literal(1), Literal(2))
    object.__setattr__(cycle, "left", cycle)
    with pytest.raises(Z3Exception, match="holds itself"):
        Val(cycle, Term)


def test_arrays_become_dictionaries():
    prices = Array("prices", Suit, int)
    table = model_of(prices[Suit.HEARTS] == 3, prices[Suit.SPADES] == 4).value(prices)
    assert [table[suit] for suit in Suit] == [3, 4]


def test_a_picture_has_one_box_for_each_distinct_value():
    shared = Literal(5)
    model = model_of(Const("a<b", Term) == Plus(shared, shared), Int("n") == 1)
    picture = ElementTree.fromstring(model._repr_svg_())
    texts = [element.text for element in picture if element.tag.endswith("text")]
    assert texts == ["model", "a<b", "n = 1", "Plus", "Plus.left", "Plus.right", "Literal", "value: 5"]
    assert sum(element.tag.endswith("path") for element in picture) == 3


def test_distinct_takes_a_tuple_beside_others_as_one_value():
    pair = Const("pair", tuple[int, int])
    assert Solver().check(Distinct(pair, (1, 1))) == sat
    assert Solver().check(Distinct(pair, (1, 1)), pair._0 == 1, pair._1 == 1) == unsat
    with pytest.raises(Z3Exception):
        Distinct((Int("a"), 1), (Int("b"), 1))
