//! Rules for equality, constructors, selectors and testers. The arguments are rewritten already.
//!
//! None of them looks at a selector on the wrong constructor, so they hold under every selector semantics.

use crate::term::{CtorId, Op, SelId, TermId, Terms, any_op, non_datatype_op};
use crate::theories::Rewritten;
use rustc_hash::FxHashSet;

/// Lifting copies an `ite` once for each tester, so it is kept to datatypes with this many constructors.
const MAX_LIFTED_CONSTRUCTORS: usize = 32;

fn constructor(terms: &Terms, term: TermId) -> Option<CtorId> {
    if let Op::Ctor(ctor) = terms.op(term) { Some(ctor) } else { None }
}

pub(crate) fn equal(terms: &mut Terms, a: TermId, b: TermId) -> Option<Rewritten> {
    Some(match (constructor(terms, a), constructor(terms, b)) {
        _ if a == b || (terms.is_value(a) && terms.is_value(b)) => return None,
        (Some(first), Some(second)) if first != second => Rewritten::Done(TermId::FALSE),
        (Some(_), Some(_)) => Rewritten::Again(decompose(terms, a, b)),
        (Some(ctor), None) if terms.args(a).is_empty() => Rewritten::Again(terms.make(Op::Is(ctor), &[b])),
        (None, Some(ctor)) if terms.args(b).is_empty() => Rewritten::Again(terms.make(Op::Is(ctor), &[a])),
        _ => return None,
    })
}

/// Rewrites an application of the datatype operator `op`.
pub(crate) fn operation(terms: &mut Terms, op: Op, args: &[TermId], lift_ite: bool) -> Option<Rewritten> {
    match op {
        Op::Is(ctor) => Some(tester(terms, ctor, args[0], lift_ite)),
        Op::Sel(sel) => selector(terms, sel, args[0], lift_ite),
        Op::Ctor(_) | Op::Below | Op::Size | Op::Length | non_datatype_op!() => None,
    }
}

/// The equalities of the fields of two applications of one constructor, as deep as their constructors agree.
fn decompose(terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    let (mut pairs, mut equalities, mut opened) = (vec![(a, b)], Vec::new(), FxHashSet::default());
    while let Some((a, b)) = pairs.pop() {
        if constructor(terms, a).is_none() || terms.op(a) != terms.op(b) {
            equalities.push(terms.eq(a, b));
        // A pair can come up again only by way of one that is waiting.
        } else if a != b && (pairs.is_empty() || opened.insert((a, b))) {
            pairs.extend(terms.args(a).iter().copied().zip(terms.args(b).iter().copied()).rev());
        }
    }
    terms.make(Op::And, &equalities)
}

/// `op` applied inside both branches of `ite`.
fn lift(terms: &mut Terms, op: Op, ite: TermId) -> Rewritten {
    let [condition, then, otherwise] = [0, 1, 2].map(|position| terms.args(ite)[position]);
    let [then, otherwise] = [then, otherwise].map(|branch| terms.make(op, &[branch]));
    Rewritten::Again(terms.make(Op::Ite, &[condition, then, otherwise]))
}

fn tester(terms: &mut Terms, ctor: CtorId, arg: TermId, lift_ite: bool) -> Rewritten {
    let width = terms.sorts.ctors(terms.sort(arg)).len();
    match terms.op(arg) {
        Op::Ctor(actual) => Rewritten::Done(TermId::from_bool(actual == ctor)),
        _ if width == 1 => Rewritten::Done(TermId::TRUE),
        _ if width == 2 && terms.sorts.ctor(ctor).index == 1 => {
            let other = terms.make(Op::Is(terms.sorts.nth_ctor(terms.sort(arg), 0)), &[arg]);
            Rewritten::Again(terms.not(other))
        }
        Op::Ite if lift_ite && width <= MAX_LIFTED_CONSTRUCTORS => lift(terms, Op::Is(ctor), arg),
        Op::Sel(_) | Op::Is(_) | Op::Below | Op::Size | Op::Length | non_datatype_op!() => {
            Rewritten::Done(terms.make(Op::Is(ctor), &[arg]))
        }
    }
}

fn selector(terms: &mut Terms, sel: SelId, arg: TermId, lift_ite: bool) -> Option<Rewritten> {
    let field = terms.sorts.sel(sel);
    let fits = |term| terms.op(term) == Op::Ctor(field.ctor);
    match terms.op(arg) {
        _ if fits(arg) => Some(Rewritten::Done(terms.args(arg)[field.index])),
        Op::Ite if lift_ite && terms.args(arg)[1..].iter().any(|&branch| fits(branch)) => {
            Some(lift(terms, Op::Sel(sel), arg))
        }
        any_op!() => None,
    }
}
