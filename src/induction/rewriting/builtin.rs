//! What the built-in operators come to when their arguments are in normal form.
//!
//! An equation has the side that is to be rewritten first. A comparison of integers reads `sum <= 0`.

use super::order::PathOrder;
use super::workspace::Workspace;
use crate::term::{Args, Linear, Op, Polynomial, SortId, TermId, Terms, any_op, non_boolean_op};
use dashu_ratio::RBig;

/// A literal as a formula that is no negation, and the value that it gives to that.
pub(crate) fn atom_of(terms: &Terms, literal: TermId) -> (TermId, bool) {
    if terms.op(literal) == Op::Not { (terms.args(literal)[0], false) } else { (literal, true) }
}

pub(crate) fn negation(terms: &mut Terms, formula: TermId) -> TermId {
    match atom_of(terms, formula) {
        (atom, false) => atom,
        _ if terms.is_value(formula) => TermId::from_bool(formula == TermId::FALSE),
        _ => terms.not(formula),
    }
}

/// Formulas that hold together just when `formula` does, in its order.
pub(crate) fn conjuncts(terms: &mut Terms, formula: TermId) -> Vec<TermId> {
    let (mut found, mut open, mut seen) = (Vec::new(), vec![formula], rustc_hash::FxHashSet::default());
    while let Some(formula) = open.pop() {
        let (atom, holds) = atom_of(terms, formula);
        let args = Args::from_slice(terms.args(atom));
        match (terms.op(atom), holds) {
            (Op::True, true) => {}
            (Op::And, true) | (Op::Or | Op::Not, false) if !seen.insert(formula) => {}
            (Op::And, true) | (Op::Not, false) => open.extend(args.iter().rev()),
            (Op::Or, true) if args.len() == 1 => open.push(args[0]),
            (Op::Or, false) => open.extend(args.iter().rev().map(|&arg| negation(terms, arg))),
            (any_op!(), _) => found.push(formula),
        }
    }
    found
}

/// A term that equals `term` and is nearer to its normal form, or else `term`.
pub(crate) fn simplify(space: &mut Workspace, order: &PathOrder, term: TermId) -> TermId {
    let args = Args::from_slice(space.args(term));
    let is_integer = args.first().is_some_and(|&arg| space.sort(arg) == SortId::INT);
    match (space.op(term), &args[..]) {
        (Op::Not, &[formula]) => negation(space, formula),
        (op @ (Op::And | Op::Or), _) => junction(space, op, &args),
        (Op::Ite, &[_, a, b]) if a == b => a,
        (Op::Ite, &[condition, a, b]) if a.min(b) <= TermId::TRUE => {
            let (test, other) = if a < b { (condition, b) } else { (negation(space, condition), a) };
            let parts = [if a.min(b) == TermId::TRUE { test } else { negation(space, test) }, other];
            space.make(if a.min(b) == TermId::TRUE { Op::Or } else { Op::And }, &parts)
        }
        (Op::Distinct, _) if args.len() <= 8 => {
            let pairs = (0..args.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
            let same: Args = pairs.map(|(first, second)| space.eq(args[first], args[second])).collect();
            let any = space.make(Op::Or, &same);
            space.not(any)
        }
        (Op::Eq, &[a, b]) if is_integer => integer_equation(space, order, a, b),
        (Op::Eq, &[a, b]) => equation(space, order, a, b),
        (Op::Is(ctor), &[arg]) if space.is_built(arg) => TermId::from_bool(space.op(arg) == Op::Ctor(ctor)),
        (Op::Sel(sel), &[arg]) if space.op(arg) == Op::Ctor(space.sorts.sel(sel).ctor) => {
            space.args(arg)[space.sorts.sel(sel).index]
        }
        (op @ (Op::Size | Op::Length), &[arg]) if space.is_built(arg) => space.measure_by_fields(op, arg),
        (Op::Add | Op::Mul, _) if is_integer => {
            space.spend(8);
            Polynomial::of(space, term).map_or(term, |polynomial| polynomial.to_term(space, SortId::INT))
        }
        (op @ (Op::Le | Op::Lt), &[a, b]) if is_integer => {
            let mut sum = Linear::of(space, a, Some(b));
            sum.constant += RBig::from(u8::from(op == Op::Lt));
            let sides = [sum.to_term(space, SortId::INT), space.int(0)];
            if sum.summands.is_empty() {
                TermId::from_bool(sum.constant <= RBig::ZERO)
            } else {
                space.make(Op::Le, &sides)
            }
        }
        (op @ (Op::IntDiv | Op::Mod), &[a, b]) => {
            let small = |term| i64::try_from(space.as_number(term)?.numerator()).ok();
            let divide = if op == Op::Mod { i64::checked_rem_euclid } else { i64::checked_div_euclid };
            small(a).zip(small(b)).and_then(|(a, b)| divide(a, b)).map_or(term, |value| space.int(value))
        }
        (Op::False | Op::True | Op::Not | Op::Eq | Op::Distinct | Op::Ite | non_boolean_op!(), _) => term,
    }
}

fn junction(space: &mut Workspace, op: Op, args: &[TermId]) -> TermId {
    let (neutral, mut kept) = (TermId::from_bool(op == Op::And), Args::new());
    for arg in args {
        for &part in if space.op(*arg) == op { space.args(*arg) } else { std::slice::from_ref(arg) } {
            let is_opposite = |&other: &TermId| other != part && atom_of(space, other).0 == atom_of(space, part).0;
            if (part != neutral && space.is_value(part)) || kept.iter().any(is_opposite) {
                return TermId::from_bool(op == Op::Or);
            }
            kept.extend((part != neutral && !kept.contains(&part)).then_some(part));
        }
    }
    match kept[..] {
        [] => neutral,
        [only] => only,
        _ => space.make(op, &kept),
    }
}

fn equation(space: &mut Workspace, order: &PathOrder, a: TermId, b: TermId) -> TermId {
    fn is_inside(space: &Workspace, part: TermId, whole: TermId) -> bool {
        space.is_built(whole) && space.args(whole).iter().any(|&arg| arg == part || is_inside(space, part, arg))
    }
    match [a, b].map(|side| space.is_built(side)) {
        _ if a == b => TermId::TRUE,
        _ if a.min(b) == TermId::TRUE => a.max(b),
        _ if a.min(b) == TermId::FALSE => negation(space, a.max(b)),
        [true, true] if space.op(a) == space.op(b) => {
            let pairs: Vec<_> = space.args(a).iter().copied().zip(space.args(b).iter().copied()).collect();
            let fields: Args = pairs.into_iter().map(|(a, b)| space.eq(a, b)).collect();
            space.make(Op::And, &fields)
        }
        [true, true] => TermId::FALSE,
        _ if is_inside(space, a, b) || is_inside(space, b, a) => TermId::FALSE,
        [false, true] => space.eq(a, b),
        [true, false] => space.eq(b, a),
        _ if order.is_above(space, b, a, true) => space.eq(b, a),
        _ => space.eq(a, b),
    }
}

/// `a = b`, solved for its greatest summand or a multiple of it.
fn integer_equation(space: &mut Workspace, order: &PathOrder, a: TermId, b: TermId) -> TermId {
    let mut sum = Linear::of(space, a, Some(b));
    let above = |best: usize, at: usize| order.is_above(space, sum.summands[at].0, sum.summands[best].0, true);
    let Some(greatest) = (0..sum.summands.len()).reduce(|best, at| if above(best, at) { at } else { best }) else {
        return TermId::from_bool(sum.constant.is_zero());
    };
    let (solved, factor) = sum.summands.remove(greatest);
    let scale = if factor > RBig::ZERO { RBig::NEG_ONE } else { RBig::ONE };
    let left = Linear { summands: vec![(solved, -factor * &scale)], constant: RBig::ZERO }.to_term(space, SortId::INT);
    let right = sum.scaled(&scale).to_term(space, SortId::INT);
    space.eq(left, right)
}

/// Lists of formulas, none of which can hold together if `denial` cannot. Only conclusions are taken apart.
pub(crate) fn clauses(terms: &mut Terms, denial: TermId) -> Vec<Vec<TermId>> {
    const MAX_CLAUSES: usize = 16;
    let (mut open, mut found) = (vec![conjuncts(terms, denial)], Vec::new());
    while let Some(literals) = open.pop() {
        let Some((&last, others)) = literals.split_last() else { continue };
        let conclusion = negation(terms, last);
        match &conjuncts(terms, conclusion)[..] {
            parts @ [_, _, ..] if open.len() + found.len() + parts.len() <= MAX_CLAUSES => {
                for &part in parts.iter().rev() {
                    let denial = negation(terms, part);
                    open.push([others, &conjuncts(terms, denial)].concat());
                }
            }
            _ => found.push(literals),
        }
    }
    found
}
