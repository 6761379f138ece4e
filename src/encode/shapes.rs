//! Formulas that are really statements about the label of one term.

use crate::term::{CtorId, Op, TermId, Terms};

/// `formula` as a tester, if it is one or compares a term with a constant constructor.
pub(super) fn as_tester(terms: &Terms, formula: TermId) -> Option<(TermId, CtorId)> {
    let constant = |term| match terms.op(term) {
        Op::Ctor(ctor) if terms.args(term).is_empty() => Some(ctor),
        _ => None,
    };
    match (terms.op(formula), terms.args(formula)) {
        (Op::Is(ctor), &[term]) => Some((term, ctor)),
        (Op::Eq, &[a, b]) => constant(b).map(|ctor| (a, ctor)).or_else(|| Some((b, constant(a)?))),
        _ => None,
    }
}

/// The term that `formula` is about, if it is a disjunction of three or more testers on that term.
pub(super) fn as_domain(terms: &Terms, formula: TermId) -> Option<TermId> {
    let args = terms.args(formula);
    if terms.op(formula) != Op::Or || args.len() < 3 {
        return None;
    }
    let (term, _) = as_tester(terms, args[0])?;
    args.iter().all(|&arg| as_tester(terms, arg).is_some_and(|(other, _)| other == term)).then_some(term)
}
