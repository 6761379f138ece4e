//! The operators of datatypes on values.

use crate::term::{Op, TermId, Terms, non_datatype_op};

/// A term with the value that `term` has when its arguments have `values`, unless the model chooses that.
pub(crate) fn evaluate(terms: &mut Terms, term: TermId, values: &[TermId]) -> Option<TermId> {
    Some(match terms.op(term) {
        Op::Is(ctor) => TermId::from_bool(terms.op(values[0]) == Op::Ctor(ctor)),
        Op::Ctor(_) => terms.with_args(term, values),
        op @ Op::Sel(sel) if is_unspecified(terms, op, values) => terms.wrong_selector(sel, values[0])?,
        Op::Sel(sel) => terms.args(values[0])[terms.sorts.sel(sel).index],
        op @ (Op::Size | Op::Length) => terms.measure_by_fields(op, values[0]),
        op @ (Op::Below | non_datatype_op!()) => unreachable!("{op:?} has no value here"),
    })
}

/// Whether `op` is a selector that meets another constructor in `values`.
pub(crate) fn is_unspecified(terms: &Terms, op: Op, values: &[TermId]) -> bool {
    matches!(op, Op::Sel(sel) if terms.op(values[0]) != Op::Ctor(terms.sorts.sel(sel).ctor))
}
