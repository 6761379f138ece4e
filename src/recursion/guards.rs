//! The conditions under which evaluation reaches a call.

use crate::term::{Args, Op, TermId, Terms, any_op, subterms};
use rustc_hash::FxHashMap;

/// The calls in `root`, each with the condition under which its value matters if that of `root` does under `reached`.
///
/// An operand of `and` or `or` matters only if those before it leave the result open. They come in their order if
/// `as_written`, and else those without calls come first.
pub(super) fn guarded_calls(
    terms: &mut Terms,
    root: TermId,
    reached: TermId,
    as_written: bool,
) -> Vec<(TermId, TermId)> {
    let mut ways = FxHashMap::from_iter([(root, Args::from_slice(&[reached]))]);
    let mut found = Vec::new();
    let both = |terms: &mut Terms, a, b| if a == TermId::TRUE { b } else { terms.make(Op::And, &[a, b]) };
    for term in subterms(terms, &[root], |part| terms.needs_refiner(part)).into_iter().rev() {
        let mut condition = match &ways.remove(&term).unwrap_or_default()[..] {
            [only] => *only,
            several if several.contains(&TermId::TRUE) => TermId::TRUE,
            several => terms.make(Op::Or, several),
        };
        found.extend(terms.callee(term).map(|_| (term, condition)));
        let (op, mut args) = (terms.op(term), Args::from_slice(terms.args(term)));
        if matches!(op, Op::And | Op::Or) && !as_written {
            args.sort_by_key(|&arg| terms.needs_refiner(arg));
        }
        for (position, &arg) in args.iter().enumerate() {
            let guard = match (op, position) {
                (Op::And, 1..) => Some(args[position - 1]),
                (Op::Or, 1..) => Some(terms.not(args[position - 1])),
                (Op::Ite, 1) => Some(args[0]),
                (Op::Ite, 2) => Some(terms.not(args[0])),
                (any_op!(), _) => None,
            };
            let own = guard.map_or(condition, |guard| both(terms, condition, guard));
            condition = if op == Op::Ite { condition } else { own };
            let known = ways.entry(arg).or_default();
            known.extend((known.last() != Some(&own)).then_some(own));
        }
    }
    found
}
