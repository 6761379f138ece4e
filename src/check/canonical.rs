//! One form for the formulas that plainly say the same thing, or the opposite.

use crate::term::{CtorId, Op, SortId, TermId, Terms, non_boolean_op};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Canonical {
    True,
    /// The older term comes first, and neither is a constant constructor.
    Equal(TermId, TermId),
    /// The datatype has several constructors. If it has two, this is the first.
    Is(CtorId, TermId),
    Other(TermId),
}

/// That `formula` has `value`, said of an atom.
pub(super) fn literal(terms: &Terms, mut formula: TermId, mut value: bool) -> (Canonical, bool) {
    while terms.op(formula) == Op::Not {
        (formula, value) = (terms.args(formula)[0], !value);
    }
    let (atom, sign) = match (terms.op(formula), terms.args(formula)) {
        (Op::True, _) => (Canonical::True, true),
        (Op::False, _) => (Canonical::True, false),
        (Op::Is(ctor), &[term]) => tester(terms, ctor, term),
        (Op::Eq, &[a, b]) => equality(terms, a, b),
        (Op::Distinct, &[a, b]) => {
            let (atom, sign) = equality(terms, a, b);
            (atom, !sign)
        }
        (Op::Distinct, members) if terms.sort(members[0]) == SortId::BOOL || has_repeat(members) => {
            (Canonical::True, false)
        }
        (Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct | Op::Ite | non_boolean_op!(), _) => {
            (Canonical::Other(formula), true)
        }
    };
    (atom, sign == value)
}

pub(super) fn has_repeat(members: &[TermId]) -> bool {
    let mut seen = FxHashSet::default();
    !members.iter().all(|&member| seen.insert(member))
}

/// The constructor that `term` is, if it has no fields.
pub(super) fn constant(terms: &Terms, term: TermId) -> Option<CtorId> {
    if let Op::Ctor(ctor) = terms.op(term)
        && terms.args(term).is_empty()
    {
        Some(ctor)
    } else {
        None
    }
}

pub(super) fn equality(terms: &Terms, a: TermId, b: TermId) -> (Canonical, bool) {
    match (constant(terms, a), constant(terms, b)) {
        _ if a == b => (Canonical::True, true),
        // Stored certificates take a comparison of two string literals as its truth value.
        _ if [a, b].iter().all(|&side| matches!(terms.op(side), Op::String(_))) => (Canonical::True, false),
        (_, Some(ctor)) => tester(terms, ctor, a),
        (Some(ctor), _) => tester(terms, ctor, b),
        _ => (Canonical::Equal(a.min(b), a.max(b)), true),
    }
}

fn tester(terms: &Terms, ctor: CtorId, term: TermId) -> (Canonical, bool) {
    let sort = terms.sort(term);
    match (constant(terms, term), terms.sorts.ctors(sort).len()) {
        (Some(own), _) => (Canonical::True, own == ctor),
        (_, 1) => (Canonical::True, true),
        (_, 2) => (Canonical::Is(terms.sorts.nth_ctor(sort, 0), term), terms.sorts.ctor(ctor).index == 0),
        _ => (Canonical::Is(ctor, term), true),
    }
}
