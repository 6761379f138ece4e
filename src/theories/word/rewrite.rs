//! Rules for words. The arguments are rewritten already.
//!
//! Circuits fold constants and share gates by themselves. These rules do what circuits cannot: they make equal words one
//! term, so that congruence sees them, and uncover the equalities that define a constant.

use super::build::{self, binary, extract};
use super::polynomial::{WordPolynomial, is_ring_operation};
use super::value::{self, calculate};
use crate::term::{Op, TermId, Terms, WordOp, any_op};
use crate::theories::Rewritten;
use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// The arguments of `term`, if it applies the binary `op`.
fn operands(terms: &Terms, term: TermId, op: WordOp) -> Option<[TermId; 2]> {
    terms.args(term).try_into().ok().filter(|_| terms.op(term) == Op::Word(op))
}

fn inverted(terms: &Terms, word: TermId) -> Option<TermId> {
    (terms.op(word) == Op::Word(WordOp::Not)).then(|| terms.args(word)[0])
}

/// The word, the highest and the lowest bit that `term` is an extract of. Any word is one of itself.
fn slice(terms: &Terms, term: TermId) -> (TermId, usize, usize) {
    if let Op::Word(WordOp::Extract(high, low)) = terms.op(term) {
        (terms.args(term)[0], high.into(), low.into())
    } else {
        (term, terms.width(term) - 1, 0)
    }
}

/// Rewrites an application of `op`. Unless it may `reshape` terms, it only evaluates.
pub(crate) fn operation(terms: &mut Terms, op: WordOp, args: &[TermId], reshape: bool) -> Option<Rewritten> {
    if let Some(value) = calculate(terms, op, args) {
        return Some(Rewritten::Done(value));
    } else if !reshape {
        return None;
    }
    let (a, b, width) = (args[0], args[args.len() - 1], terms.width(args[0]));
    let literal = terms.as_word(b).cloned();
    let (is_zero, is_one) = (literal == Some(UBig::ZERO), literal == Some(UBig::ONE));
    let result =
        match op {
            WordOp::Not => inverted(terms, a)?,
            WordOp::And | WordOp::Or | WordOp::Xor | WordOp::Add | WordOp::Mul => commutative(terms, op, a, b)?,
            WordOp::Sub if a == b => build::zero(terms, width),
            WordOp::Sub if let Some([x, y]) = operands(terms, a, WordOp::Add).filter(|sum| sum.contains(&b)) => {
                if x == b { y } else { x }
            }
            WordOp::Sub => {
                let opposite = terms.word(width, value::negate(&literal?, width));
                binary(terms, WordOp::Add, a, opposite)
            }
            WordOp::Udiv if is_zero => build::ones(terms, width),
            WordOp::Udiv => is_one.then_some(a)?,
            WordOp::Urem if is_one || a == b => build::zero(terms, width),
            WordOp::Urem | WordOp::Shl | WordOp::Lshr | WordOp::Ashr => is_zero.then_some(a)?,
            WordOp::Ult if is_zero => TermId::FALSE,
            WordOp::Ult | WordOp::Slt => (a == b).then_some(TermId::FALSE)?,
            WordOp::Concat => concat(terms, a, b)?,
            WordOp::Extract(high, low) => part(terms, a, high.into(), low.into())?,
            WordOp::FromInt(high) if terms.op(a) == Op::Word(WordOp::ToInt) => {
                let (word, wanted) = (terms.args(a)[0], usize::from(high) + 1);
                let word = build::extend(terms, word, wanted.saturating_sub(terms.width(word)), false);
                extract(terms, word, wanted - 1, 0)
            }
            WordOp::SignExtend(_) | WordOp::ToInt | WordOp::FromInt(_) | WordOp::Bit(_) => return None,
        };
    Some(Rewritten::Again(result))
}

/// The older operand comes first, and a literal last.
fn commutative(terms: &mut Terms, op: WordOp, a: TermId, b: TermId) -> Option<TermId> {
    if (terms.is_value(a), a) > (terms.is_value(b), b) {
        return Some(binary(terms, op, b, a));
    }
    let (width, is_opposite) = (terms.width(a), inverted(terms, b) == Some(a));
    let is = |value: UBig| terms.as_word(b) == Some(&value);
    let (is_zero, is_one, is_ones) = (is(UBig::ZERO), is(UBig::ONE), is(value::ones(width)));
    Some(match op {
        WordOp::And | WordOp::Or if a == b => a,
        WordOp::And if is_ones => a,
        WordOp::Mul if is_one => a,
        WordOp::Or | WordOp::Xor | WordOp::Add if is_zero => a,
        WordOp::And | WordOp::Mul if is_zero => b,
        WordOp::Or if is_ones => b,
        WordOp::Xor if is_ones => build::not(terms, a),
        WordOp::Xor if a == b => build::zero(terms, width),
        WordOp::And if is_opposite => build::zero(terms, width),
        WordOp::Or | WordOp::Xor | WordOp::Add if is_opposite => build::ones(terms, width),
        WordOp::Not
        | WordOp::And
        | WordOp::Or
        | WordOp::Xor
        | WordOp::Add
        | WordOp::Sub
        | WordOp::Mul
        | WordOp::Udiv
        | WordOp::Urem
        | WordOp::Shl
        | WordOp::Lshr
        | WordOp::Ashr
        | WordOp::Ult
        | WordOp::Slt
        | WordOp::Concat
        | WordOp::Extract(..)
        | WordOp::SignExtend(_)
        | WordOp::ToInt
        | WordOp::FromInt(_)
        | WordOp::Bit(_) => {
            let [inner, literal] = operands(terms, a, op)?;
            let together = calculate(terms, op, &[literal, b])?;
            binary(terms, op, inner, together)
        }
    })
}

/// Joins neighbouring literals, and neighbouring extracts of one word.
fn concat(terms: &mut Terms, high: TermId, low: TermId) -> Option<TermId> {
    let (above, last) = operands(terms, high, WordOp::Concat).map_or((None, high), |[above, last]| (Some(above), last));
    let joined = match (slice(terms, last), slice(terms, low)) {
        ((word, top, from), (other, to, bottom)) if word == other && from == to + 1 => {
            extract(terms, word, top, bottom)
        }
        _ => calculate(terms, WordOp::Concat, &[last, low])?,
    };
    Some(above.map_or(joined, |above| binary(terms, WordOp::Concat, above, joined)))
}

/// An extract that lies within one operand of `word` is an extract of that.
fn part(terms: &mut Terms, word: TermId, high: usize, low: usize) -> Option<TermId> {
    if high - low + 1 == terms.width(word) {
        return Some(word);
    }
    let (Op::Word(op), args) = (terms.op(word), terms.args(word)) else { return None };
    let (first, last) = (args[0], args[args.len() - 1]);
    let (split, is_low) = (terms.width(last), high < terms.width(last));
    match op {
        WordOp::Extract(_, offset) => {
            Some(extract(terms, first, high + usize::from(offset), low + usize::from(offset)))
        }
        WordOp::Concat | WordOp::SignExtend(_) if is_low => Some(extract(terms, last, high, low)),
        WordOp::Concat if low >= split => Some(extract(terms, first, high - split, low - split)),
        WordOp::Not | WordOp::And | WordOp::Or | WordOp::Xor | WordOp::Add | WordOp::Sub => None,
        WordOp::Mul | WordOp::Udiv | WordOp::Urem | WordOp::Shl | WordOp::Lshr | WordOp::Ashr => None,
        WordOp::Ult | WordOp::Slt | WordOp::Concat | WordOp::SignExtend(_) | WordOp::ToInt | WordOp::FromInt(_) => None,
        WordOp::Bit(_) => None,
    }
}

/// Rewrites an equality of words.
pub(crate) fn equal(terms: &mut Terms, a: TermId, b: TermId) -> Option<Rewritten> {
    let (a, b) = if terms.is_value(a) { (b, a) } else { (a, b) };
    if a == b || terms.is_value(a) {
        return None;
    }
    let literal = terms.as_word(b).cloned();
    let result = match (terms.op(a), terms.args(a), literal) {
        (Op::Ite, &[condition, then, otherwise], Some(_)) if terms.is_value(then) && terms.is_value(otherwise) => {
            terms.make(Op::Ite, &[condition, TermId::from_bool(then == b), TermId::from_bool(otherwise == b)])
        }
        (Op::Word(WordOp::Concat), &[high, low], Some(_)) => {
            let (width, split) = (terms.width(a), terms.width(low));
            let parts = [(high, extract(terms, b, width - 1, split)), (low, extract(terms, b, split - 1, 0))];
            let parts = parts.map(|(part, value)| terms.eq(part, value));
            terms.make(Op::And, &parts)
        }
        (Op::Word(op @ (WordOp::And | WordOp::Or)), &[x, y], Some(value)) if terms.width(a) == 1 => {
            let parts = [x, y].map(|bit| terms.eq(bit, b));
            terms.make(if value.is_one() == (op == WordOp::And) { Op::And } else { Op::Or }, &parts)
        }
        _ if is_ring_operation(terms, a) || is_ring_operation(terms, b) => solve(terms, a, b)?,
        (any_op!(), ..) => return None,
    };
    Some(Rewritten::Again(result))
}

/// Rewrites `Le`, `Lt` or `Eq` between a literal and the number of a word, or its opposite, to a formula about the word.
#[inline]
pub(crate) fn bound(terms: &mut Terms, op: Op, args: &[TermId]) -> Option<Rewritten> {
    let is_upper = terms.is_value(args[1]);
    let (number, limit) = if is_upper { (args[0], args[1]) } else { (args[1], args[0]) };
    let (number, is_negated) = match (terms.op(number), terms.args(number)) {
        (Op::Mul, &[factor, inner]) if terms.as_number(factor) == Some(&RBig::NEG_ONE) => (inner, true),
        (any_op!(), _) => (number, false),
    };
    let (Op::Word(WordOp::ToInt), &[word]) = (terms.op(number), terms.args(number)) else { return None };
    let limit = terms.as_number(limit)?.numerator().clone();
    let (limit, is_upper) = if is_negated { (-limit, !is_upper) } else { (limit, is_upper) };
    // The number is below this one, or else is not.
    let limit = if op != Op::Eq && (op == Op::Le) == is_upper { limit + IBig::ONE } else { limit };
    let (width, is_positive) = (terms.width(word), limit > IBig::ZERO);
    let literal =
        UBig::try_from(limit).ok().filter(|limit| limit.bit_len() <= width).map(|limit| terms.word(width, limit));
    if op == Op::Eq {
        return Some(Rewritten::Again(literal.map_or(TermId::FALSE, |literal| terms.eq(word, literal))));
    }
    let is_below = literal.map_or(TermId::from_bool(is_positive), |literal| binary(terms, WordOp::Ult, word, literal));
    Some(Rewritten::Again(if is_upper { is_below } else { terms.not(is_below) }))
}

/// Decides an equality by its polynomial, or reduces it to one between two unknowns, or an unknown and a literal.
fn solve(terms: &mut Terms, a: TermId, b: TermId) -> Option<TermId> {
    let (difference, width) = (WordPolynomial::difference(terms, a, b)?, terms.width(a));
    if let Some(holds) = difference.is_zero() {
        return Some(TermId::from_bool(holds));
    }
    let (constant, summands) = difference.linear()?;
    let is_unit = |factor: &UBig| factor.is_one() || *factor == value::ones(width);
    match summands[..] {
        [(word, factor)] if is_unit(factor) => {
            let value = terms.word(width, if factor.is_one() { value::negate(&constant, width) } else { constant });
            Some(terms.eq(word, value))
        }
        [(x, ours), (y, theirs)] if constant.is_zero() && is_unit(ours) && *theirs == value::negate(ours, width) => {
            Some(terms.eq(x, y))
        }
        _ => None,
    }
}
