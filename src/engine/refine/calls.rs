//! Calls of recursive functions, unfolded on demand (Suter, Köksal and Kuncak, 2011).
//!
//! Each call has a Boolean constant that is true wherever evaluation reaches it. Until the call is unfolded, the
//! search assumes that it is false, so a model depends on no call that was left open. Each refutation under these
//! assumptions names a call that a given model needs, if there is one, and so every finite model is found in the end.

use crate::term::{Args, Op, SortId, TermId, Terms, subterms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeSet, VecDeque};

#[derive(Default)]
pub(super) struct Unfolder {
    /// The constant of each call.
    reached: FxHashMap<TermId, TermId>,
    blocked: BTreeSet<TermId>,
    /// The constants that are known to be true, and the calls among theirs that may still be blocked.
    certain: FxHashSet<TermId>,
    certain_calls: VecDeque<TermId>,
}

impl Unfolder {
    /// Takes note of the calls in `term`, which is evaluated if `reached` holds. Returns what says when they are.
    pub fn note(&mut self, terms: &mut Terms, term: TermId, reached: TermId) -> Vec<TermId> {
        let reached = if self.certain.contains(&reached) { TermId::TRUE } else { reached };
        let mut links = Vec::new();
        for (call, condition) in guarded_calls(terms, term, reached, false) {
            if !terms.is_call(call) {
                continue;
            }
            let own = *self.reached.entry(call).or_insert_with(|| {
                self.blocked.insert(call);
                terms.fresh_constant(SortId::BOOL)
            });
            if condition == TermId::TRUE && self.certain.insert(own) {
                self.certain_calls.push_back(call);
            }
            links.push(implication(terms, condition, own));
        }
        links
    }

    pub fn has_blocked(&self) -> bool {
        !self.blocked.is_empty()
    }

    /// The calls that are not unfolded, oldest first, with their constants.
    pub fn blocked(&self) -> Vec<(TermId, TermId)> {
        self.blocked.iter().map(|call| (*call, self.reached[call])).collect()
    }

    /// The constant of `call`, if it was blocked.
    pub fn unblock(&mut self, call: TermId) -> Option<TermId> {
        self.blocked.remove(&call).then(|| self.reached[&call])
    }

    pub fn next_certain(&mut self) -> Option<TermId> {
        self.certain_calls.pop_front()
    }
}

pub(super) fn implication(terms: &mut Terms, premise: TermId, conclusion: TermId) -> TermId {
    let denied = terms.not(premise);
    terms.make(Op::Or, &[denied, conclusion])
}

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
    for term in subterms(terms, &[root], |part| terms.is_refined(part)).into_iter().rev() {
        let mut condition = match &ways.remove(&term).unwrap_or_default()[..] {
            [only] => *only,
            several if several.contains(&TermId::TRUE) => TermId::TRUE,
            several => terms.make(Op::Or, several),
        };
        found.extend(terms.callee(term).map(|_| (term, condition)));
        let (op, mut args) = (terms.op(term), Args::from_slice(terms.args(term)));
        if matches!(op, Op::And | Op::Or) && !as_written {
            args.sort_by_key(|&arg| terms.is_refined(arg));
        }
        for (position, &arg) in args.iter().enumerate() {
            let guard = match (op, position) {
                (Op::And, 1..) => Some(args[position - 1]),
                (Op::Or, 1..) => Some(terms.not(args[position - 1])),
                (Op::Ite, 1) => Some(args[0]),
                (Op::Ite, 2) => Some(terms.not(args[0])),
                _ => None,
            };
            let own = guard.map_or(condition, |guard| both(terms, condition, guard));
            condition = if op == Op::Ite { condition } else { own };
            let known = ways.entry(arg).or_default();
            known.extend((known.last() != Some(&own)).then_some(own));
        }
    }
    found
}

/// The declared constants that the definitions mention.
pub(super) fn constants_in_bodies(terms: &Terms) -> Vec<TermId> {
    let definitions = terms.definitions.functions().iter().filter_map(|&func| terms.definitions.get(func));
    let bodies: Vec<TermId> = definitions.map(|definition| definition.body).collect();
    subterms(terms, &bodies, |part| !terms.is_value(part)).into_iter().filter(|&part| terms.is_constant(part)).collect()
}
