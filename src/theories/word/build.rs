//! SMT-LIB's operators on words in terms of [`WordOp`]. The arguments fit, and no result is too wide.

use super::value;
use crate::term::{Op, SortId, TermId, Terms, WordOp};
use dashu_int::UBig;

pub(crate) fn binary(terms: &mut Terms, op: WordOp, a: TermId, b: TermId) -> TermId {
    terms.make(Op::Word(op), &[a, b])
}

pub(crate) fn not(terms: &mut Terms, word: TermId) -> TermId {
    terms.make(Op::Word(WordOp::Not), &[word])
}

pub(crate) fn zero(terms: &mut Terms, width: usize) -> TermId {
    terms.word(width, UBig::ZERO)
}

pub(crate) fn ones(terms: &mut Terms, width: usize) -> TermId {
    terms.word(width, value::ones(width))
}

pub(crate) fn negate(terms: &mut Terms, word: TermId) -> TermId {
    let zero = zero(terms, terms.width(word));
    binary(terms, WordOp::Sub, zero, word)
}

pub(crate) fn extract(terms: &mut Terms, word: TermId, high: usize, low: usize) -> TermId {
    terms.make(Op::Word(WordOp::Extract(high as u16, low as u16)), &[word])
}

pub(crate) fn extend(terms: &mut Terms, word: TermId, more: usize, is_signed: bool) -> TermId {
    match more {
        0 => word,
        _ if is_signed => terms.make(Op::Word(WordOp::SignExtend(more as u16)), &[word]),
        _ => {
            let zeros = zero(terms, more);
            binary(terms, WordOp::Concat, zeros, word)
        }
    }
}

pub(crate) fn repeat(terms: &mut Terms, word: TermId, times: usize) -> TermId {
    (0..times.ilog2()).rev().fold(word, |half, digit| {
        let doubled = binary(terms, WordOp::Concat, half, half);
        if times >> digit & 1 == 1 { binary(terms, WordOp::Concat, doubled, word) } else { doubled }
    })
}

/// `by` is less than the width.
pub(crate) fn rotate_left(terms: &mut Terms, word: TermId, by: usize) -> TermId {
    if by == 0 {
        return word;
    }
    let width = terms.width(word);
    let (high, low) = (extract(terms, word, width - by - 1, 0), extract(terms, word, width - 1, width - by));
    binary(terms, WordOp::Concat, high, low)
}

/// A rotation by a word, in which `shifts[0]` moves the bits that do not wrap round.
pub(crate) fn rotate_by(terms: &mut Terms, word: TermId, by: TermId, shifts: [WordOp; 2]) -> TermId {
    let width = terms.word(terms.width(word), terms.width(word).into());
    let by = binary(terms, WordOp::Urem, by, width);
    let back = binary(terms, WordOp::Sub, width, by);
    let (kept, wrapped) = (binary(terms, shifts[0], word, by), binary(terms, shifts[1], word, back));
    binary(terms, WordOp::Or, kept, wrapped)
}

/// The word of one bit that is set if `formula` holds.
pub(crate) fn from_bool(terms: &mut Terms, formula: TermId) -> TermId {
    let [set, clear] = [ones(terms, 1), zero(terms, 1)];
    terms.make(Op::Ite, &[formula, set, clear])
}

pub(crate) fn is_set(terms: &mut Terms, word: TermId, position: usize) -> TermId {
    let [bit, set] = [extract(terms, word, position, position), ones(terms, 1)];
    terms.eq(bit, set)
}

pub(crate) fn is_zero(terms: &mut Terms, word: TermId) -> TermId {
    let zero = zero(terms, terms.width(word));
    terms.eq(word, zero)
}

pub(crate) fn is_ones(terms: &mut Terms, word: TermId) -> TermId {
    let ones = ones(terms, terms.width(word));
    terms.eq(word, ones)
}

/// Whether `word` is the negative number that has no opposite.
pub(crate) fn is_least(terms: &mut Terms, word: TermId) -> TermId {
    let least = terms.word(terms.width(word), UBig::ONE << (terms.width(word) - 1));
    terms.eq(word, least)
}

fn is_negative(terms: &mut Terms, word: TermId) -> TermId {
    is_set(terms, word, terms.width(word) - 1)
}

fn same_sign(terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    let [a, b] = [a, b].map(|word| is_negative(terms, word));
    terms.eq(a, b)
}

/// `word`, negated if `like` is negative.
fn with_sign_of(terms: &mut Terms, word: TermId, like: TermId) -> TermId {
    let [negative, negated] = [is_negative(terms, like), negate(terms, word)];
    terms.make(Op::Ite, &[negative, negated, word])
}

fn on_magnitudes(terms: &mut Terms, op: WordOp, a: TermId, b: TermId) -> TermId {
    let [a, b] = [a, b].map(|word| with_sign_of(terms, word, word));
    binary(terms, op, a, b)
}

pub(crate) fn signed_quotient(terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    let quotient = on_magnitudes(terms, WordOp::Udiv, a, b);
    let [agree, negated] = [same_sign(terms, a, b), negate(terms, quotient)];
    terms.make(Op::Ite, &[agree, quotient, negated])
}

/// It has the sign of `a`.
pub(crate) fn signed_remainder(terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    let remainder = on_magnitudes(terms, WordOp::Urem, a, b);
    with_sign_of(terms, remainder, a)
}

/// It has the sign of `b`.
pub(crate) fn signed_modulus(terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    let (magnitude, remainder) = (on_magnitudes(terms, WordOp::Urem, a, b), signed_remainder(terms, a, b));
    let reasons = [is_zero(terms, magnitude), same_sign(terms, a, b)];
    let [stays, moved] = [terms.make(Op::Or, &reasons), binary(terms, WordOp::Add, remainder, b)];
    terms.make(Op::Ite, &[stays, remainder, moved])
}

/// Whether `op`, which is `Add` or `Sub`, overflows on signed words.
pub(crate) fn sum_overflows(terms: &mut Terms, op: WordOp, a: TermId, b: TermId) -> TermId {
    let (result, agree) = (binary(terms, op, a, b), same_sign(terms, a, b));
    let keeps_sign = same_sign(terms, a, result);
    let parts = [if op == WordOp::Add { agree } else { terms.not(agree) }, terms.not(keeps_sign)];
    terms.make(Op::And, &parts)
}

/// Whether the product does not fit. Twice the width is within the limit.
pub(crate) fn product_overflows(terms: &mut Terms, a: TermId, b: TermId, is_signed: bool) -> TermId {
    let width = terms.width(a);
    let [a, b] = [a, b].map(|word| extend(terms, word, width, is_signed));
    let exact = binary(terms, WordOp::Mul, a, b);
    let kept = extract(terms, exact, width - 1, 0);
    let kept = extend(terms, kept, width, is_signed);
    let fits = terms.eq(exact, kept);
    terms.not(fits)
}

pub(crate) fn power_of_two(terms: &mut Terms, exponent: usize) -> TermId {
    terms.number(SortId::INT, (UBig::ONE << exponent).into())
}

pub(crate) fn to_int(terms: &mut Terms, word: TermId) -> TermId {
    terms.make(Op::Word(WordOp::ToInt), &[word])
}

pub(crate) fn from_int(terms: &mut Terms, number: TermId, width: usize) -> TermId {
    terms.make(Op::Word(WordOp::FromInt((width - 1) as u16)), &[number])
}

/// `a - b` on integers.
pub(crate) fn difference(terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    let minus_one = terms.number(SortId::INT, (-1).into());
    let negated = terms.make(Op::Mul, &[minus_one, b]);
    terms.make(Op::Add, &[a, negated])
}

pub(crate) fn to_signed_int(terms: &mut Terms, word: TermId) -> TermId {
    let (number, width) = (to_int(terms, word), terms.width(word));
    let [half, whole] = [width - 1, width].map(|exponent| power_of_two(terms, exponent));
    let [is_small, negative] = [terms.make(Op::Lt, &[number, half]), difference(terms, number, whole)];
    terms.make(Op::Ite, &[is_small, number, negative])
}
