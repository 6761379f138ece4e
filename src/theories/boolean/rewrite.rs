//! Rules for the connectives. The arguments are rewritten already.

use crate::term::{Args, Op, SortId, TermId, Terms, non_boolean_op};
use crate::theories::Rewritten;
use smallvec::SmallVec;

/// A `distinct` up to this long becomes its pairs, which propagate better.
const MAX_PAIRWISE: usize = 12;
/// A nested junction up to this long is merged into its parent. Merging all would be quadratic on shared chains.
const MAX_MERGED: usize = 12;

pub(crate) fn not(terms: &mut Terms, formula: TermId) -> TermId {
    match terms.op(formula) {
        Op::True => TermId::FALSE,
        Op::False => TermId::TRUE,
        Op::Not => terms.args(formula)[0],
        Op::And | Op::Or | Op::Eq | Op::Distinct | Op::Ite | non_boolean_op!() => terms.not(formula),
    }
}

fn negated(terms: &Terms, formula: TermId) -> Option<TermId> {
    (terms.op(formula) == Op::Not).then(|| terms.args(formula)[0])
}

/// `op` is `And` or `Or`. The arguments of the result are sorted and different.
pub(crate) fn junction(terms: &mut Terms, op: Op, args: &[TermId]) -> TermId {
    let (neutral, absorbing) = (TermId::from_bool(op == Op::And), TermId::from_bool(op != Op::And));
    let mut kept: SmallVec<[TermId; 16]> = SmallVec::new();
    for &arg in args {
        if arg == absorbing {
            return absorbing;
        } else if terms.op(arg) == op && terms.args(arg).len() <= MAX_MERGED {
            kept.extend_from_slice(terms.args(arg));
        } else if arg != neutral {
            kept.push(arg);
        }
    }
    kept.sort_unstable();
    kept.dedup();
    if kept.iter().filter_map(|&arg| negated(terms, arg)).any(|opposite| kept.binary_search(&opposite).is_ok()) {
        return absorbing;
    }
    match kept[..] {
        [] => neutral,
        [only] => only,
        _ => terms.make(op, &kept),
    }
}

pub(crate) fn iff(terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    let [(a, a_negated), (b, b_negated)] =
        [a, b].map(|side| negated(terms, side).map_or((side, false), |inner| (inner, true)));
    let same = match (a.min(b), a.max(b)) {
        _ if a == b => TermId::TRUE,
        (TermId::FALSE, other) => not(terms, other),
        (TermId::TRUE, other) => other,
        (a, b) => terms.eq(a, b),
    };
    if a_negated == b_negated { same } else { not(terms, same) }
}

/// Rules for an `ite` of any sort.
pub(crate) fn ite(terms: &mut Terms, term: TermId, args: &[TermId]) -> Option<Rewritten> {
    let &[condition, then, otherwise] = args else { unreachable!("ite has three arguments") };
    if condition == TermId::TRUE || then == otherwise {
        return Some(Rewritten::Done(then));
    }
    if condition == TermId::FALSE {
        return Some(Rewritten::Done(otherwise));
    }
    if let Some(opposite) = negated(terms, condition) {
        return Some(Rewritten::Again(terms.make(Op::Ite, &[opposite, otherwise, then])));
    }
    let under = |branch, side: usize| {
        if let (Op::Ite, inner) = (terms.op(branch), terms.args(branch))
            && inner[0] == condition
        {
            inner[side]
        } else if branch == condition {
            TermId::from_bool(side == 1)
        } else {
            branch
        }
    };
    let branches = [under(then, 1), under(otherwise, 2)];
    if branches != [then, otherwise] {
        return Some(Rewritten::Again(terms.make(Op::Ite, &[condition, branches[0], branches[1]])));
    }
    if terms.sort(term) != SortId::BOOL {
        return None;
    }
    let (op, value, other) = match branches {
        [TermId::TRUE, other] => (Op::Or, true, other),
        [TermId::FALSE, other] => (Op::And, false, other),
        [other, TermId::TRUE] => (Op::Or, false, other),
        [other, TermId::FALSE] => (Op::And, true, other),
        _ => return None,
    };
    let condition = if value { condition } else { not(terms, condition) };
    Some(Rewritten::Done(junction(terms, op, &[condition, other])))
}

pub(crate) fn distinct(terms: &mut Terms, args: &[TermId]) -> Rewritten {
    if let &[a, b] = args {
        let same = terms.eq(a, b);
        return Rewritten::Again(terms.not(same));
    }
    if args.len() > MAX_PAIRWISE {
        return Rewritten::Done(terms.make(Op::Distinct, args));
    }
    let pairs = (0..args.len()).flat_map(|second| (0..second).map(move |first| (args[first], args[second])));
    let equalities: Args = pairs.map(|(a, b)| terms.eq(a, b)).collect();
    let some_equal = terms.make(Op::Or, &equalities);
    Rewritten::Again(terms.not(some_equal))
}

/// Rewrites `original`, whose sides have become `a` and `b`, by what holds in every sort.
pub(crate) fn equal(terms: &mut Terms, original: TermId, a: TermId, b: TermId) -> TermId {
    if a == b || (terms.is_value(a) && terms.is_value(b)) {
        TermId::from_bool(a == b)
    } else if terms.args(original) == [a, b] {
        // The e-graph gives both orders one atom, so an equality that is unchanged need not be turned around.
        original
    } else {
        terms.eq(a.min(b), a.max(b))
    }
}
