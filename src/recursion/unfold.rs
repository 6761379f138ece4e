//! Calls of recursive functions, unfolded on demand (Suter, Köksal and Kuncak, 2011).
//!
//! Each call has a Boolean constant that is true wherever evaluation reaches it. Until the call is unfolded, the
//! search assumes that it is false, so a model depends on no call that was left open. Each refutation under these
//! assumptions names a call that a given model needs, if there is one, and so every finite model is found in the end.

use super::guards::guarded_calls;
use crate::budget::Unknown;
use crate::refiner::{Context, NewFormula, ScopedMap, implication};
use crate::term::{Inference, SortId, TermId};
use std::collections::VecDeque;

#[derive(Default)]
pub(super) struct Unfolder {
    /// The constant of each call.
    reached: ScopedMap<TermId, TermId>,
    folded: ScopedMap<TermId, ()>,
    /// The constants that are known to be true, and the calls among theirs that may still be folded.
    certain: ScopedMap<TermId, ()>,
    certain_calls: VecDeque<TermId>,
    /// How many more of those this round may unfold.
    allowance: u64,
}

impl Unfolder {
    /// Takes note of the calls in `term`, which is evaluated if `guard` holds, and says when they are.
    pub fn note(&mut self, cx: &mut Context, term: TermId, guard: TermId) -> Result<(), Unknown> {
        let guard = if self.certain.contains_key(&guard) { TermId::TRUE } else { guard };
        for (call, condition) in guarded_calls(cx.terms, term, guard, false) {
            if !cx.terms.is_call(call) {
                continue;
            }
            if !self.reached.contains_key(&call) {
                self.reached.insert(call, cx.terms.fresh_constant(SortId::BOOL));
                self.folded.insert(call, ());
            }
            let reached = self.reached[&call];
            if condition == TermId::TRUE && self.certain.insert(reached, ()) {
                self.certain_calls.push_back(call);
            }
            cx.facts.push(NewFormula::Lemma(implication(cx.terms, condition, reached)));
        }
        self.unfold_certain(cx, self.allowance)
    }

    pub fn knows(&self, call: TermId) -> bool {
        self.reached.contains_key(&call)
    }

    pub fn has_folded(&self) -> bool {
        !self.folded.is_empty()
    }

    /// The calls that are not unfolded, oldest first, with their constants.
    pub fn folded(&self) -> impl Iterator<Item = (TermId, TermId)> {
        self.folded.keys().map(|call| (*call, self.reached[call]))
    }

    pub fn unfold(&mut self, cx: &mut Context, call: TermId) -> Result<(), Unknown> {
        if self.folded.contains_key(&call) {
            let formula = cx.request.conclude(Inference::unfolding(cx.terms, call)?);
            self.folded.remove(call);
            cx.facts.push(NewFormula::Guarded { guard: self.reached[&call], formula });
            cx.request.counts.unfoldings.update(|count| count + 1);
        }
        Ok(())
    }

    /// Unfolds up to `allowance` calls that are reached whatever happens, those that this brings up included.
    pub fn unfold_certain(&mut self, cx: &mut Context, allowance: u64) -> Result<(), Unknown> {
        self.allowance = allowance;
        while self.allowance > 0
            && let Some(call) = self.certain_calls.pop_front()
        {
            self.allowance -= 1;
            self.unfold(cx, call)?;
        }
        Ok(())
    }

    pub fn push(&mut self) {
        self.reached.push();
        self.folded.push();
        self.certain.push();
    }

    pub fn pop(&mut self) {
        self.reached.pop();
        self.folded.pop();
        self.certain.pop();
        while self.certain_calls.pop_back_if(|call| !self.folded.contains_key(call)).is_some() {}
        self.allowance = 0;
    }
}
