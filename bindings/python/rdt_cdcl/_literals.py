"""Python's numbers and strings as literals, and back."""

import numbers
import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from ._native import Expr, Sort, Z3Exception

BOOL, INT, REAL, STRING = (Sort.builtin(name) for name in ("Bool", "Int", "Real", "String"))


def digits(value: int) -> str:
    """`str` refuses an integer of more than 4300 digits, and `Decimal` does not."""
    return str(value) if value.bit_length() < 2000 else format(Decimal(value), "f")


def fraction_text(value: Fraction) -> str:
    return digits(value.numerator) + ("" if value.denominator == 1 else "/" + digits(value.denominator))


def to_fraction(value: object) -> Fraction:
    """A float means the decimal that it prints as."""
    try:
        if isinstance(value, numbers.Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        if isinstance(value, (numbers.Real, Decimal, str)):
            return Fraction(str(value))
    except (ValueError, ZeroDivisionError):
        pass
    raise Z3Exception(f"{value!r} is not a number")


def number(value: object, sort: Sort) -> Expr:
    return Expr.number(digits(value) if type(value) is int else fraction_text(to_fraction(value)), sort)


@lru_cache(maxsize=1024)
def integer(value: int) -> Expr:
    return number(value, INT)


def whole(text: str) -> int:
    """What the solver has written as an integer."""
    return int(text) if len(text) < 600 else int(Decimal(text))


def fraction(text: str) -> Fraction:
    return Fraction(*map(whole, text.split("/")))


def string(text: str) -> Expr:
    return Expr.string([ord(letter) for letter in text])


def text_of(literal: Expr) -> str:
    return "".join(map(chr, literal.detail))


def escaped(text: str) -> str:
    return re.sub(r"[^\x01-\xff]|\\(?=u)", lambda match: f"\\u{{{ord(match[0]):x}}}", text)


def unescaped(text: str) -> str:
    escape = r"\\u(?:\{([0-2]?[0-9a-fA-F]{1,4})\}|([0-9a-fA-F]{4}))"
    return re.sub(escape, lambda match: chr(int(match[1] or match[2], 16)), text)
