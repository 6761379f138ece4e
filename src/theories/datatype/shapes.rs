//! Formulas that are really statements about the label of one term.

use crate::term::{CtorId, Op, TermId, Terms, any_op};

/// `formula` as a tester, if it is one or compares a term with a constant constructor.
pub(super) fn as_tester(terms: &Terms, formula: TermId) -> Option<(TermId, CtorId)> {
    let constant = |term| {
        if let Op::Ctor(ctor) = terms.op(term)
            && terms.args(term).is_empty()
        {
            Some(ctor)
        } else {
            None
        }
    };
    match (terms.op(formula), terms.args(formula)) {
        (Op::Is(ctor), &[term]) => Some((term, ctor)),
        (Op::Eq, &[a, b]) => constant(b).map(|ctor| (a, ctor)).or_else(|| Some((b, constant(a)?))),
        (any_op!(), _) => None,
    }
}

/// In a sort with no more constructors than this, two testers stay a clause. In a wider one, deciding them before
/// Split 2 has its say would spoil the order of the colouring.
const NARROW: usize = 8;

/// The term that `formula` is about, if it is a disjunction of testers on that term.
pub(crate) fn as_domain(terms: &Terms, formula: TermId) -> Option<TermId> {
    let args = terms.args(formula);
    if terms.op(formula) != Op::Or || args.len() < 2 {
        return None;
    }
    let (term, _) = as_tester(terms, args[0])?;
    (args.len() > 2 || terms.sorts.ctors(terms.sort(term)).len() > NARROW).then_some(())?;
    args.iter().all(|&arg| as_tester(terms, arg).is_some_and(|(other, _)| other == term)).then_some(term)
}
