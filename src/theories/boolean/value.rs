//! The connectives and equality on values.

use crate::term::{Op, TermId, Terms, non_boolean_op};
use rustc_hash::FxHashSet;

/// The value of `term` from those of its arguments. Of an `ite`, only the condition has one, and it gives a branch.
pub(crate) fn evaluate(terms: &Terms, term: TermId, values: &[TermId]) -> TermId {
    match terms.op(term) {
        Op::False | Op::True => term,
        Op::Not => TermId::from_bool(values[0] == TermId::FALSE),
        Op::And => TermId::from_bool(!values.contains(&TermId::FALSE)),
        Op::Or => TermId::from_bool(values.contains(&TermId::TRUE)),
        Op::Eq => TermId::from_bool(values[0] == values[1]),
        Op::Distinct => TermId::from_bool(values.iter().collect::<FxHashSet<_>>().len() == values.len()),
        Op::Ite => terms.args(term)[if values[0] == TermId::TRUE { 1 } else { 2 }],
        op @ non_boolean_op!() => unreachable!("{op:?} is of another theory"),
    }
}
