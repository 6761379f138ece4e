//! Words in certificates. A literal is `bv#WIDTH:VALUE`, and an operator `bv#NAME` with `:INDEX` for each index. No symbol of
//! the input is written with a `#` before a letter or a colon.

use crate::term::{MAX_WIDTH, Op, SortId, TermId, Terms, WordOp};
use crate::theories::word::syntax::{indices, name};
use dashu_int::UBig;
use dashu_int::ops::BitTest;

/// How the operator of `term` is written, if it is one of words.
pub(super) fn head(terms: &Terms, term: TermId) -> Option<String> {
    let Op::Word(op) = terms.op(term) else {
        return Some(format!("bv#{}:{}", terms.width(term), terms.as_word(term)?));
    };
    Some(indices(op).iter().fold(format!("bv#{}", name(op)), |text, index| format!("{text}:{index}")))
}

/// The term that applies `head` to `args`, if that is a well-sorted word or operator of words.
pub(super) fn apply(terms: &mut Terms, head: &str, args: &[TermId]) -> Option<TermId> {
    use WordOp::*;
    let mut parts = head.strip_prefix("bv#")?.split(':');
    let (given, numbers) = (parts.next()?, parts.map(|part| part.parse().ok()).collect::<Option<Vec<UBig>>>()?);
    if let (Ok(width @ 1..=MAX_WIDTH), [value], []) = (given.parse(), &numbers[..], args) {
        return (value.bit_len() <= width).then(|| terms.word(width, value.clone()));
    }
    let numbers: Vec<usize> = numbers.iter().map(|number| number.try_into().ok()).collect::<Option<_>>()?;
    let [first, last] = [numbers.first(), numbers.last()].map(|index| index.copied().unwrap_or(0) as u16);
    let plain = [Not, And, Or, Xor, Add, Sub, Mul, Udiv, Urem, Shl, Lshr, Ashr, Ult, Slt, Concat, ToInt];
    let indexed = [Extract(first, last), SignExtend(first), FromInt(first.wrapping_sub(1)), Bit(first)];
    let op = plain.into_iter().chain(indexed).find(|&op| name(op) == given && indices(op) == numbers)?;
    let fits = match (op, &args.iter().map(|&arg| terms.width(arg)).collect::<Vec<_>>()[..]) {
        (FromInt(_), [_]) => terms.sort(args[0]) == SortId::INT,
        (_, widths) if widths.contains(&0) => false,
        (Not | ToInt, [_]) => true,
        (And | Or | Xor | Add | Sub | Mul | Udiv | Urem | Shl | Lshr | Ashr | Ult | Slt, [a, b]) => a == b,
        (Concat, [high, low]) => high + low <= MAX_WIDTH,
        (Extract(high, low), &[width]) => low <= high && usize::from(high) < width,
        (SignExtend(more), [width]) => width + usize::from(more) <= MAX_WIDTH,
        (Bit(at), &[width]) => usize::from(at) < width,
        _ => false,
    };
    fits.then(|| terms.make(Op::Word(op), args))
}
