//! Names for the large terms that occur more than once, which keep the text in proportion to the term graph.
//!
//! The inside of a quantifier is left to the printer's `let`. The outcome depends on the shape of the formulas alone,
//! and not on the order in which their terms were made.

use crate::term::{Args, FuncId, Op, TermId, Terms};
use rustc_hash::FxHashMap;

/// A term with at most this many nodes is written out wherever it occurs.
const SMALL: usize = 24;

/// Returns new constants with the terms that they stand for, each after those in it, and `formulas` in terms of them.
pub(super) fn name_shared_terms(terms: &mut Terms, formulas: &[TermId]) -> (Vec<(FuncId, TermId)>, Vec<TermId>) {
    let is_opaque =
        |terms: &Terms, term| terms.args(term).is_empty() || matches!(terms.op(term), Op::Forall | Op::Exists);
    let (mut uses, mut order) = (FxHashMap::<TermId, usize>::default(), Vec::new());
    let mut stack = Vec::from_iter(formulas.iter().rev().map(|&formula| (formula, false)));
    while let Some((term, is_finished)) = stack.pop() {
        if is_finished {
            order.push(term);
        } else if !is_opaque(terms, term) && *uses.entry(term).and_modify(|count| *count += 1).or_insert(1) == 1 {
            stack.push((term, true));
            stack.extend(terms.args(term).iter().rev().map(|&arg| (arg, false)));
        }
    }
    // What each term has become, with its size.
    let (mut done, mut named) = (FxHashMap::<TermId, (TermId, usize)>::default(), Vec::new());
    for term in order {
        let parts = terms.args(term).iter().map(|&arg| done.get(&arg).copied().unwrap_or((arg, 1)));
        let (args, size) =
            (Args::from_iter(parts.clone().map(|part| part.0)), 1 + parts.map(|part| part.1).sum::<usize>());
        let mut result = (terms.with_args(term, &args), size);
        if size > SMALL && uses[&term] > 1 {
            let func = terms.declare(Box::default(), &[], terms.sort(term));
            named.push((func, result.0));
            result = (terms.make(Op::App(func), &[]), 1);
        }
        done.insert(term, result);
    }
    (named, formulas.iter().map(|formula| done.get(formula).map_or(*formula, |result| result.0)).collect())
}
