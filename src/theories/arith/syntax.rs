//! The names and sort rules of integers and reals.

use crate::error::Error;
use crate::term::{Args, Op, SortId, SortPattern, TermId, Terms, non_arith_op};
use crate::theories::syntax::Arity::{AtLeast, Exactly};
use crate::theories::syntax::{
    Builtin, BuiltinSort, Syntax, chain, common_sort, fit, fit_all, left_associative, uniform, wrong_sort,
};
use dashu_ratio::RBig;
use std::borrow::Cow;
use std::fmt::Write;

pub(crate) const SYNTAX: Syntax = Syntax {
    sorts: &[
        BuiltinSort { name: "Int", indices: 0, arity: 0, pattern: |_, _| Ok(SortPattern::Known(SortId::INT)) },
        BuiltinSort { name: "Real", indices: 0, arity: 0, pattern: |_, _| Ok(SortPattern::Known(SortId::REAL)) },
    ],
    operators: &[ADD, SUB, MUL, DIV, INT_DIV, MOD, ABS, LE, LT, GE, GT, TO_REAL, TO_INT, IS_INT, DIVISIBLE],
};

pub(crate) const ADD: Builtin = Builtin::new("+", AtLeast(1), |terms, of| combine(terms, Op::Add, of.args));
pub(crate) const MUL: Builtin = Builtin::new("*", AtLeast(1), |terms, of| combine(terms, Op::Mul, of.args));
pub(crate) const DIV: Builtin =
    Builtin::new("/", AtLeast(2), |terms, of| left_associative(terms, Op::Div, of.args, SortId::REAL));
pub(crate) const INT_DIV: Builtin =
    Builtin::new("div", AtLeast(2), |terms, of| left_associative(terms, Op::IntDiv, of.args, SortId::INT));
pub(crate) const MOD: Builtin =
    Builtin::new("mod", Exactly(2), |terms, of| uniform(terms, Op::Mod, of.args, SortId::INT));
pub(crate) const LE: Builtin = Builtin::new("<=", AtLeast(2), |terms, of| compare(terms, Op::Le, false, of.args));
pub(crate) const LT: Builtin = Builtin::new("<", AtLeast(2), |terms, of| compare(terms, Op::Lt, false, of.args));
pub(crate) const GE: Builtin = Builtin::new(">=", AtLeast(2), |terms, of| compare(terms, Op::Le, true, of.args));
pub(crate) const GT: Builtin = Builtin::new(">", AtLeast(2), |terms, of| compare(terms, Op::Lt, true, of.args));
pub(crate) const TO_REAL: Builtin =
    Builtin::new("to_real", Exactly(1), |terms, of| fit(terms, of.args[0], SortId::REAL, 0));
pub(crate) const TO_INT: Builtin =
    Builtin::new("to_int", Exactly(1), |terms, of| uniform(terms, Op::ToInt, of.args, SortId::REAL));

pub(crate) const SUB: Builtin = Builtin::new("-", AtLeast(1), |terms, of| {
    let mut summands = Args::from_slice(&numbers(terms, of.args)?);
    if let [only] = summands[..] {
        return Ok(negate(terms, only));
    }
    summands[1..].iter_mut().for_each(|summand| *summand = negate(terms, *summand));
    Ok(terms.make(Op::Add, &summands))
});

pub(crate) const ABS: Builtin = Builtin::new("abs", Exactly(1), |terms, of| {
    let number = numbers(terms, of.args)?[0];
    let zero = terms.number(terms.sort(number), RBig::ZERO);
    let (negative, negated) = (terms.make(Op::Lt, &[number, zero]), negate(terms, number));
    Ok(terms.make(Op::Ite, &[negative, negated, number]))
});

pub(crate) const IS_INT: Builtin = Builtin::new("is_int", Exactly(1), |terms, of| {
    let number = fit(terms, of.args[0], SortId::REAL, 0)?;
    let floor = terms.make(Op::ToInt, &[number]);
    let floor = terms.make(Op::ToReal, &[floor]);
    Ok(terms.eq(floor, number))
});

const DIVISIBLE: Builtin = Builtin::new("divisible", Exactly(1), |terms, of| {
    if of.indices[0].is_zero() {
        return Err(Error::Invalid("expected a positive numeral".into()));
    }
    let [divisor, zero] = [of.indices[0].clone().into(), RBig::ZERO].map(|value| terms.number(SortId::INT, value));
    let remainder = uniform(terms, Op::Mod, &[of.args[0], divisor], SortId::INT)?;
    Ok(terms.eq(remainder, zero))
})
.indexed(1);

/// `args`, all as `Int` or all as `Real`.
fn numbers<'a>(terms: &mut Terms, args: &'a [TermId]) -> Result<Cow<'a, [TermId]>, Error> {
    match common_sort(terms, args) {
        sort if sort.is_numeric() => fit_all(terms, args, sort),
        _ => Err(wrong_sort(terms, args[0], 0, "Int or Real")),
    }
}

fn combine(terms: &mut Terms, op: Op, args: &[TermId]) -> Result<TermId, Error> {
    let args = numbers(terms, args)?;
    Ok(if let [only] = args[..] { only } else { terms.make(op, &args) })
}

fn compare(terms: &mut Terms, op: Op, is_reversed: bool, args: &[TermId]) -> Result<TermId, Error> {
    let args = numbers(terms, args)?;
    Ok(chain(terms, &args, |terms, a, b| terms.make(op, &if is_reversed { [b, a] } else { [a, b] })))
}

/// The negation of a literal is a literal: SMT-LIB has no other way to write one.
fn negate(terms: &mut Terms, term: TermId) -> TermId {
    let sort = terms.sort(term);
    if let Some(value) = terms.as_number(term).cloned() {
        return terms.number(sort, -value);
    }
    let minus_one = terms.number(sort, RBig::NEG_ONE);
    terms.make(Op::Mul, &[minus_one, term])
}

pub(crate) fn name(op: Op) -> &'static str {
    match op {
        Op::Number(_) => "",
        Op::Add => ADD.name,
        Op::Mul => MUL.name,
        Op::Div => DIV.name,
        Op::IntDiv => INT_DIV.name,
        Op::Mod => MOD.name,
        Op::ToReal => TO_REAL.name,
        Op::ToInt => TO_INT.name,
        Op::Le => LE.name,
        Op::Lt => LT.name,
        non_arith_op!() => unreachable!("{op:?} is of another theory"),
    }
}

/// Writes the operator of `term`.
pub(crate) fn write_head(out: &mut String, terms: &Terms, term: TermId) {
    match terms.as_number(term) {
        Some(value) => write_number(out, value, terms.sort(term)),
        None => out.push_str(name(terms.op(term))),
    }
}

fn write_number(out: &mut String, value: &RBig, sort: SortId) {
    let (negative, point) = (*value < RBig::ZERO, if sort == SortId::REAL { ".0" } else { "" });
    let numerator = value.numerator().to_string();
    let (numerator, denominator) = (numerator.trim_start_matches('-'), value.denominator());
    out.push_str(if negative { "(- " } else { "" });
    let _ = if denominator.is_one() {
        write!(out, "{numerator}{point}")
    } else {
        write!(out, "(/ {numerator}.0 {denominator}.0)")
    };
    out.push_str(if negative { ")" } else { "" });
}
