//! The names and sort rules of words, and their literals.

use super::build::{self, binary};
use super::value;
use crate::error::Error;
use crate::term::{MAX_WIDTH, Op, SortId, SortKind, SortPattern, TermId, Terms, WordOp};
use crate::theories::syntax::Arity::{AtLeast, Exactly};
use crate::theories::syntax::{Application, Builtin, BuiltinSort, Syntax, fit, fit_all, left_associative, wrong_sort};
use dashu_int::UBig;
use std::fmt::Write;

/// An operator on two or more words of one width, grouped to the left.
macro_rules! grouped {
    ($name:literal, $op:ident) => {
        Builtin::new($name, AtLeast(2), |terms, of| {
            width_of(terms, of.args, 0)?;
            left_associative(terms, Op::Word(WordOp::$op), of.args, terms.sort(of.args[0]))
        })
    };
}

/// An operator on one word, or on two of one width.
macro_rules! on_words {
    ($name:literal, $op:ident) => {
        on_words!($name, |terms, a, b| binary(terms, WordOp::$op, a, b))
    };
    ($name:literal, |$terms:ident, $a:ident| $result:expr) => {
        Builtin::new($name, Exactly(1), |$terms, of| {
            let ($a, _) = (of.args[0], width_of($terms, of.args, 0)?);
            Ok($result)
        })
    };
    ($name:literal, |$terms:ident, $a:ident, $b:ident| $result:expr) => {
        Builtin::new($name, Exactly(2), |$terms, of| {
            width_of($terms, of.args, 0)?;
            let ($a, $b) = (of.args[0], fit_all($terms, of.args, $terms.sort(of.args[0]))?[1]);
            Ok($result)
        })
    };
}

pub(crate) const SYNTAX: Syntax = Syntax {
    sorts: &[BuiltinSort { name: "BitVec", indices: 1, arity: 0, pattern: sort }],
    operators: &[
        on_words!("bvnot", |terms, a| build::not(terms, a)),
        on_words!("bvneg", |terms, a| build::negate(terms, a)),
        grouped!("bvand", And),
        grouped!("bvor", Or),
        grouped!("bvxor", Xor),
        grouped!("bvadd", Add),
        grouped!("bvsub", Sub),
        grouped!("bvmul", Mul),
        on_words!("bvnand", |terms, a, b| inverted(terms, WordOp::And, a, b)),
        on_words!("bvnor", |terms, a, b| inverted(terms, WordOp::Or, a, b)),
        on_words!("bvxnor", |terms, a, b| inverted(terms, WordOp::Xor, a, b)),
        on_words!("bvudiv", Udiv),
        on_words!("bvurem", Urem),
        on_words!("bvsdiv", |terms, a, b| build::signed_quotient(terms, a, b)),
        on_words!("bvsrem", |terms, a, b| build::signed_remainder(terms, a, b)),
        on_words!("bvsmod", |terms, a, b| build::signed_modulus(terms, a, b)),
        on_words!("bvshl", Shl),
        on_words!("bvlshr", Lshr),
        on_words!("bvashr", Ashr),
        on_words!("bvult", Ult),
        on_words!("bvslt", Slt),
        on_words!("bvugt", |terms, a, b| binary(terms, WordOp::Ult, b, a)),
        on_words!("bvsgt", |terms, a, b| binary(terms, WordOp::Slt, b, a)),
        on_words!("bvule", |terms, a, b| not_less(terms, WordOp::Ult, b, a)),
        on_words!("bvsle", |terms, a, b| not_less(terms, WordOp::Slt, b, a)),
        on_words!("bvuge", |terms, a, b| not_less(terms, WordOp::Ult, a, b)),
        on_words!("bvsge", |terms, a, b| not_less(terms, WordOp::Slt, a, b)),
        on_words!("bvcomp", |terms, a, b| as_bit(terms, |terms| terms.eq(a, b))),
        on_words!("bvredand", |terms, a| as_bit(terms, |terms| build::is_ones(terms, a))),
        on_words!("bvredor", |terms, a| {
            let none = as_bit(terms, |terms| build::is_zero(terms, a));
            build::not(terms, none)
        }),
        on_words!("bvnego", |terms, a| build::is_least(terms, a)),
        on_words!("bvuaddo", |terms, a, b| {
            let room = build::not(terms, a);
            binary(terms, WordOp::Ult, room, b)
        }),
        on_words!("bvusubo", Ult),
        on_words!("bvsaddo", |terms, a, b| build::sum_overflows(terms, WordOp::Add, a, b)),
        on_words!("bvssubo", |terms, a, b| build::sum_overflows(terms, WordOp::Sub, a, b)),
        on_words!("bvumulo", |terms, a, b| product_overflows(terms, a, b, false)?),
        on_words!("bvsmulo", |terms, a, b| product_overflows(terms, a, b, true)?),
        on_words!("bvsdivo", |terms, a, b| {
            let parts = [build::is_least(terms, a), build::is_ones(terms, b)];
            terms.make(Op::And, &parts)
        }),
        Builtin::new("concat", AtLeast(1), concat),
        Builtin::new("extract", Exactly(1), extract).indexed(2),
        Builtin::new("zero_extend", Exactly(1), |terms, of| extend(terms, of, false)).indexed(1),
        Builtin::new("sign_extend", Exactly(1), |terms, of| extend(terms, of, true)).indexed(1),
        Builtin::new("repeat", Exactly(1), repeat).indexed(1),
        Builtin::new("rotate_left", Exactly(1), |terms, of| rotate(terms, of, true)).indexed(1),
        Builtin::new("rotate_right", Exactly(1), |terms, of| rotate(terms, of, false)).indexed(1),
        on_words!("ext_rotate_left", |terms, a, b| build::rotate_by(terms, a, b, [WordOp::Shl, WordOp::Lshr])),
        on_words!("ext_rotate_right", |terms, a, b| build::rotate_by(terms, a, b, [WordOp::Lshr, WordOp::Shl])),
        on_words!("ubv_to_int", |terms, a| build::to_int(terms, a)),
        on_words!("bv2nat", |terms, a| build::to_int(terms, a)),
        on_words!("bv2int", |terms, a| build::to_int(terms, a)),
        on_words!("sbv_to_int", |terms, a| build::to_signed_int(terms, a)),
        Builtin::new("int_to_bv", Exactly(1), from_int).indexed(1),
        Builtin::new("int2bv", Exactly(1), from_int).indexed(1),
        Builtin::new("nat2bv", Exactly(1), from_int).indexed(1),
    ],
};

/// `width`, if a word can have it.
pub(crate) fn checked_width(width: &UBig) -> Result<usize, Error> {
    match usize::try_from(width) {
        Ok(0) => Err(Error::Invalid("a bit-vector has at least one bit".into())),
        Ok(width @ ..=MAX_WIDTH) => Ok(width),
        _ => Err(Error::TooLarge(format!("this bit-vector is beyond the limit of {MAX_WIDTH} bits"))),
    }
}

fn sort(indices: &[UBig], _: Vec<SortPattern>) -> Result<SortPattern, Error> {
    Ok(SortPattern::Builtin(SortKind::BitVec(checked_width(&indices[0])? as u32), Vec::new()))
}

/// The width of argument number `argument`, which must be a word.
fn width_of(terms: &Terms, args: &[TermId], argument: usize) -> Result<usize, Error> {
    let width = terms.sorts.width(terms.sort(args[argument]));
    width.ok_or_else(|| wrong_sort(terms, args[argument], argument, "a bit-vector"))
}

fn inverted(terms: &mut Terms, op: WordOp, a: TermId, b: TermId) -> TermId {
    let plain = binary(terms, op, a, b);
    build::not(terms, plain)
}

fn not_less(terms: &mut Terms, op: WordOp, a: TermId, b: TermId) -> TermId {
    let less = binary(terms, op, a, b);
    terms.not(less)
}

fn as_bit(terms: &mut Terms, formula: impl FnOnce(&mut Terms) -> TermId) -> TermId {
    let formula = formula(terms);
    build::from_bool(terms, formula)
}

fn product_overflows(terms: &mut Terms, a: TermId, b: TermId, is_signed: bool) -> Result<TermId, Error> {
    checked_width(&(2 * terms.width(a)).into())?;
    Ok(build::product_overflows(terms, a, b, is_signed))
}

fn concat(terms: &mut Terms, of: &Application) -> Result<TermId, Error> {
    let widths = (0..of.args.len()).map(|argument| width_of(terms, of.args, argument));
    checked_width(&widths.sum::<Result<usize, Error>>()?.into())?;
    Ok(of.args[1..].iter().fold(of.args[0], |high, &low| binary(terms, WordOp::Concat, high, low)))
}

fn extract(terms: &mut Terms, of: &Application) -> Result<TermId, Error> {
    let width = width_of(terms, of.args, 0)?;
    match [0, 1].map(|position| usize::try_from(&of.indices[position])) {
        [Ok(high), Ok(low)] if low <= high && high < width => Ok(build::extract(terms, of.args[0], high, low)),
        _ => Err(Error::Invalid(format!("expected a high bit below {width}, and then a low bit that is not above it"))),
    }
}

fn extend(terms: &mut Terms, of: &Application, is_signed: bool) -> Result<TermId, Error> {
    let width = width_of(terms, of.args, 0)?;
    Ok(build::extend(terms, of.args[0], checked_width(&(&of.indices[0] + width))? - width, is_signed))
}

fn repeat(terms: &mut Terms, of: &Application) -> Result<TermId, Error> {
    let width = width_of(terms, of.args, 0)?;
    Ok(build::repeat(terms, of.args[0], checked_width(&(&of.indices[0] * width))? / width))
}

fn rotate(terms: &mut Terms, of: &Application, is_left: bool) -> Result<TermId, Error> {
    let width = width_of(terms, of.args, 0)?;
    let by = &of.indices[0] % width;
    Ok(build::rotate_left(terms, of.args[0], if is_left { by } else { (width - by) % width }))
}

fn from_int(terms: &mut Terms, of: &Application) -> Result<TermId, Error> {
    let number = fit(terms, of.args[0], SortId::INT, 0)?;
    Ok(build::from_int(terms, number, checked_width(&of.indices[0])?))
}

/// The literal `#b...` or `#x...`.
pub(crate) fn literal(terms: &mut Terms, text: &str) -> Result<TermId, Error> {
    let malformed = || Error::Invalid("expected binary digits after #b, or hexadecimal ones after #x".into());
    let (bits, digits) = match text.split_at_checked(2) {
        Some(("#b", digits)) => (1, digits),
        Some(("#x", digits)) => (4, digits),
        _ => return Err(malformed()),
    };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(1 << bits)) {
        return Err(malformed());
    }
    let width = checked_width(&(bits * digits.len()).into())?;
    Ok(terms.word(width, UBig::from_str_radix(digits, 1 << bits).map_err(|_| malformed())?))
}

/// The digits in the name of the literal `(_ bvN WIDTH)`.
pub(crate) fn decimal_digits(name: &str) -> Option<&str> {
    name.strip_prefix("bv").filter(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

/// The literal with these [`decimal_digits`]. A number that is too large wraps round.
pub(crate) fn decimal_literal(terms: &mut Terms, digits: &str, width: &UBig) -> Result<TermId, Error> {
    let width = checked_width(width)?;
    // Ten to the power of the width is a multiple of two to that power.
    let value = digits[digits.len().saturating_sub(width)..].parse().expect("these are digits");
    Ok(terms.word(width, value::truncate(value, width)))
}

/// The name of `op`, without its indices.
pub(crate) fn name(op: WordOp) -> &'static str {
    match op {
        WordOp::Not => "bvnot",
        WordOp::And => "bvand",
        WordOp::Or => "bvor",
        WordOp::Xor => "bvxor",
        WordOp::Add => "bvadd",
        WordOp::Sub => "bvsub",
        WordOp::Mul => "bvmul",
        WordOp::Udiv => "bvudiv",
        WordOp::Urem => "bvurem",
        WordOp::Shl => "bvshl",
        WordOp::Lshr => "bvlshr",
        WordOp::Ashr => "bvashr",
        WordOp::Ult => "bvult",
        WordOp::Slt => "bvslt",
        WordOp::Concat => "concat",
        WordOp::Extract(..) => "extract",
        WordOp::SignExtend(_) => "sign_extend",
        WordOp::ToInt => "bv2nat",
        WordOp::FromInt(_) => "int2bv",
        WordOp::Bit(_) => "bit",
    }
}

/// The numerals after the name of `op`.
pub(crate) fn indices(op: WordOp) -> Vec<usize> {
    match op {
        WordOp::Extract(high, low) => vec![high.into(), low.into()],
        WordOp::SignExtend(index) | WordOp::Bit(index) => vec![index.into()],
        WordOp::FromInt(high) => vec![usize::from(high) + 1],
        WordOp::Not | WordOp::And | WordOp::Or | WordOp::Xor | WordOp::Add | WordOp::Sub | WordOp::Mul => Vec::new(),
        WordOp::Udiv | WordOp::Urem | WordOp::Shl | WordOp::Lshr | WordOp::Ashr => Vec::new(),
        WordOp::Ult | WordOp::Slt | WordOp::Concat | WordOp::ToInt => Vec::new(),
    }
}

/// Writes the operator of `term`.
pub(crate) fn write_head(out: &mut String, terms: &Terms, term: TermId) {
    let Op::Word(op) = terms.op(term) else {
        let (value, width) = (terms.as_word(term).expect("it is a literal"), terms.width(term));
        let _ = match width % 4 {
            0 => write!(out, "#x{value:0digits$x}", digits = width / 4),
            _ => write!(out, "#b{value:0width$b}"),
        };
        return;
    };
    match &indices(op)[..] {
        [] => out.push_str(name(op)),
        indices => {
            out.extend(["(_ ", name(op)]);
            indices.iter().for_each(|index| _ = write!(out, " {index}"));
            out.push(')');
        }
    }
}
