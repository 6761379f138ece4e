//! When a formula has a truth value although selectors are partial (Barrett, Shikanian and Tinelli, 6.2).
//!
//! The connectives are Kleene's: one false conjunct decides a conjunction, whatever the others are. An `ite`
//! needs its condition and the branch that it takes. Everything else needs all its arguments. The condition
//! is linear in the formula, and its truth does not depend on what wrong selectors give. The map of a selector needs
//! every element of its array to fit.

use super::op::{arith_op, word_op};
use super::{
    Args, ArrayOp, CtorId, Op, Pointwise, SortId, SortKind, SortPattern, TermId, Terms, TooLarge, substitute, subterms,
};
use rustc_hash::FxHashMap;

/// The formula that holds exactly where `term` is defined.
pub(crate) fn definedness(terms: &mut Terms, term: TermId) -> Result<TermId, TooLarge> {
    Ok(conditions(terms, term, |_| true)?[&term])
}

/// That formula for each subterm of `term`, where only the selectors on an argument that `matters` are partial.
pub(crate) fn conditions(
    terms: &mut Terms,
    term: TermId,
    matters: impl Fn(TermId) -> bool,
) -> Result<FxHashMap<TermId, TermId>, TooLarge> {
    let mut conditions: FxHashMap<TermId, TermId> = FxHashMap::default();
    for sub in subterms(terms, &[term], |_| true) {
        let (op, args) = (terms.op(sub), Args::from_slice(terms.args(sub)));
        let mut needs: Args = args.iter().map(|arg| conditions[arg]).collect();
        let condition = match op {
            Op::Sel(sel) => {
                let ctor = terms.sorts.sel(sel).ctor;
                if terms.sorts.ctors(terms.sort(args[0])).len() > 1 && matters(args[0]) {
                    needs.push(terms.make(Op::Is(ctor), &args));
                }
                all(terms, &needs)
            }
            Op::Array(_) if let Some(Op::Sel(sel)) = terms.mapped_symbol(sub) => {
                let ctor = terms.sorts.sel(sel).ctor;
                if terms.sorts.ctors(terms.sorts.ctor(ctor).sort).len() > 1 && matters(args[0]) {
                    needs.push(is_everywhere(terms, ctor, args[0])?);
                }
                all(terms, &needs)
            }
            _ if needs.iter().all(|&need| need == TermId::TRUE) => TermId::TRUE,
            Op::Ite => {
                let branch = terms.make(Op::Ite, &[args[0], needs[1], needs[2]]);
                all(terms, &[needs[0], branch])
            }
            Op::And | Op::Or => {
                let decides = |(&arg, &need)| decides(terms, arg, need, op == Op::Or);
                let mut ways: Args = args.iter().zip(&needs).map(decides).collect();
                ways.push(all(terms, &needs));
                terms.make(Op::Or, &ways)
            }
            Op::Forall | Op::Exists => {
                let last = args.len() - 1;
                let witness = decides(terms, args[last], needs[last], op == Op::Exists);
                let mut close = |quantifier, body| {
                    let closed = terms.make(quantifier, &[&args[..last], &[body]].concat());
                    substitute(terms, closed, &[], &[])
                };
                let ways = [close(Op::Exists, witness)?, close(Op::Forall, needs[last])?];
                terms.make(Op::Or, &ways)
            }
            Op::False | Op::True | Op::Not | Op::Eq | Op::Distinct => all(terms, &needs),
            Op::Ctor(_) | Op::Is(_) | Op::Below | Op::Size | Op::Length => all(terms, &needs),
            Op::Var(_) | Op::Attribute(_) => all(terms, &needs),
            Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) => all(terms, &needs),
            arith_op!() | word_op!() => all(terms, &needs),
        };
        conditions.insert(sub, condition);
    }
    Ok(conditions)
}

/// That `formula` is defined and has the truth value `value`.
fn decides(terms: &mut Terms, formula: TermId, defined: TermId, value: bool) -> TermId {
    let has_value = if value { formula } else { terms.not(formula) };
    all(terms, &[defined, has_value])
}

fn all(terms: &mut Terms, formulas: &[TermId]) -> TermId {
    match formulas.iter().copied().filter(|&formula| formula != TermId::TRUE).collect::<Args>().as_slice() {
        [] => TermId::TRUE,
        [only] => *only,
        several => terms.make(Op::And, several),
    }
}

/// The formula that every element of `array` has the constructor `ctor`.
fn is_everywhere(terms: &mut Terms, ctor: CtorId, array: TermId) -> Result<TermId, TooLarge> {
    let parts = [terms.sorts.parts(terms.sort(array)).0, SortId::BOOL].map(SortPattern::Known);
    let sort =
        terms.sorts.instantiate(&SortPattern::Builtin(SortKind::Array, parts.into()), &[]).map_err(|_| TooLarge)?;
    if terms.sorts.recurs_through_index(sort) {
        // All sets of this sort are finite, so none has every index.
        let index = terms.fresh_var(terms.sorts.parts(sort).0);
        let element = terms.select(array, index);
        let fits = terms.make(Op::Is(ctor), &[element]);
        return Ok(terms.make(Op::Forall, &[index, fits]));
    }
    let fitting = terms.array(ArrayOp::Map(Pointwise::Is(ctor)), sort, &[array]);
    let everywhere = terms.array(ArrayOp::Const, sort, &[TermId::TRUE]);
    Ok(terms.eq(fitting, everywhere))
}
