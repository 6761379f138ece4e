//! The operators of words on values. A word is the number from 0 to `2^width - 1` that its bits spell.

use crate::term::{SortId, TermId, Terms, WordOp};
use dashu_int::ops::{BitTest, RemEuclid};
use dashu_int::{IBig, UBig};

/// The word with all bits set.
pub(crate) fn ones(width: usize) -> UBig {
    (UBig::ONE << width) - UBig::ONE
}

pub(crate) fn truncate(mut value: UBig, width: usize) -> UBig {
    value.clear_high_bits(width);
    value
}

pub(crate) fn negate(value: &UBig, width: usize) -> UBig {
    truncate((UBig::ONE << width) - value, width)
}

/// The word that is congruent to `number`.
pub(crate) fn wrap(number: &IBig, width: usize) -> UBig {
    number.rem_euclid(IBig::ONE << width)
}

/// `op` on its first and last argument, each with its width. A truth value is 0 or 1.
pub(crate) fn apply(op: WordOp, (a, width): (&UBig, usize), (b, last_width): (&UBig, usize)) -> UBig {
    let shift = || usize::try_from(b).map_or(width, |shift| shift.min(width));
    let is_negative = |word: &UBig| word.bit(width - 1);
    match op {
        WordOp::Not => ones(width) ^ a,
        WordOp::And => a & b,
        WordOp::Or => a | b,
        WordOp::Xor => a ^ b,
        WordOp::Add => truncate(a + b, width),
        WordOp::Sub => truncate(a + negate(b, width), width),
        WordOp::Mul => truncate(a * b, width),
        WordOp::Udiv if b.is_zero() => ones(width),
        WordOp::Udiv => a / b,
        WordOp::Urem if b.is_zero() => a.clone(),
        WordOp::Urem => a % b,
        WordOp::Shl => truncate(a << shift(), width),
        WordOp::Ashr if is_negative(a) => ((ones(width) ^ a) >> shift()) ^ ones(width),
        WordOp::Lshr | WordOp::Ashr => a >> shift(),
        WordOp::Slt if is_negative(a) != is_negative(b) => u8::from(is_negative(a)).into(),
        WordOp::Ult | WordOp::Slt => u8::from(a < b).into(),
        WordOp::Concat => (a << last_width) | b,
        WordOp::Extract(high, low) => truncate(a >> usize::from(low), usize::from(high - low) + 1),
        WordOp::SignExtend(more) if is_negative(a) => (ones(more.into()) << width) | a,
        WordOp::SignExtend(_) | WordOp::ToInt => a.clone(),
        WordOp::FromInt(high) => truncate(a.clone(), usize::from(high) + 1),
        WordOp::Bit(position) => u8::from(a.bit(position.into())).into(),
    }
}

/// The value of `op` on `args`, if they are literals.
pub(crate) fn calculate(terms: &mut Terms, op: WordOp, args: &[TermId]) -> Option<TermId> {
    let [first, last] = [args[0], args[args.len() - 1]];
    let width = op.width(terms.width(first), terms.width(last));
    let value = if let WordOp::FromInt(_) = op {
        wrap(terms.as_number(first)?.numerator(), width?)
    } else {
        apply(op, (terms.as_word(first)?, terms.width(first)), (terms.as_word(last)?, terms.width(last)))
    };
    Some(match width {
        Some(width) => terms.word(width, value),
        None if op == WordOp::ToInt => terms.number(SortId::INT, value.into()),
        None => TermId::from_bool(value.is_one()),
    })
}
