//! From the search's trace to a proof: keeps the clauses that the refutation uses, and gives lemmas their witnesses.

use super::failure::Failure;
use super::proof::{self, ClauseOrigin, Proof};
use super::propagate::ClauseId;
use super::witness;
use crate::budget::Budget;
use crate::sat::{Trace, TraceStep};
use crate::size::SizeAxiom;
use crate::term::{Inference, TermId, Terms};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use std::hash::BuildHasher;
use theory::ids::IdVec;
use theory::{Lit, Var};

/// What a search leaves behind when it refutes a query.
pub(crate) struct Refutation {
    pub trace: Trace,
    pub definitions: IdVec<Var, Option<TermId>>,
    /// The facts about measures that it had besides the query.
    pub axioms: Vec<SizeAxiom>,
    /// The same for quantified formulas and calls.
    pub inferences: Vec<Inference>,
}

/// Builds a proof from steps that name a deleted clause by its literals.
#[derive(Default)]
pub(super) struct ProofBuilder {
    pub proof: Proof,
    /// The live clauses by the hash of their sets of literals. A false match can only get the proof rejected.
    live: FxHashMap<u64, SmallVec<[ClauseId; 2]>>,
    sorted: Vec<Lit>,
}

impl ProofBuilder {
    pub fn record(&mut self, step: TraceStep, line: usize) {
        let (origin, lits) = match step {
            TraceStep::Input(lits) => (Some(ClauseOrigin::Input), lits),
            TraceStep::Lemma(lits, rule) => (Some(ClauseOrigin::Lemma(rule)), lits),
            TraceStep::Learnt(lits) => (Some(ClauseOrigin::Learnt), lits),
            TraceStep::Delete(lits) => (None, lits),
            TraceStep::Push | TraceStep::Pop { .. } => unreachable!("a search that is certified has no scopes"),
        };
        lits.clone_into(&mut self.sorted);
        self.sorted.sort_unstable();
        self.sorted.dedup();
        let twins = self.live.entry(FxBuildHasher.hash_one(&self.sorted)).or_default();
        match origin {
            Some(origin) => twins.push(self.proof.add(origin, &self.sorted, line)),
            None => _ = twins.pop().map(|id| self.proof.delete(id)),
        }
    }
}

/// The used part of `trace`, whose learnt clauses have been checked, with its variables numbered afresh.
pub(super) fn trim(
    terms: &mut Terms,
    Refutation { trace, definitions, .. }: &Refutation,
    budget: &Budget,
) -> Result<(Proof, IdVec<Var, TermId>), Failure> {
    let mut recorder = ProofBuilder::default();
    for step in trace.steps() {
        budget.poll()?;
        recorder.record(step, 0);
    }
    let whole = recorder.proof;
    let used = whole.check_learnt(false, budget)?;
    let (mut proof, mut kept) = (Proof::default(), IdVec::default());
    let mut new_vars: IdVec<Var, Option<Var>> = IdVec::default();
    let mut new_ids: IdVec<ClauseId, Option<ClauseId>> = IdVec::filled(used.len(), None);
    let needed = used.as_ref().iter().rposition(|&used| used).map_or(0, |last| last + 1);
    for id in whole.ids().take(needed) {
        whole.deleted_before(id).filter_map(|old| new_ids[old]).for_each(|old| _ = proof.delete(old));
        if !used[id] {
            continue;
        }
        let rename = |lit: &Lit| {
            let formula = (*definitions.get(lit.var())?)?;
            Some(new_vars.slot(lit.var()).get_or_insert_with(|| kept.push(formula)).lit(lit.is_positive()))
        };
        let lits: Option<Vec<Lit>> = whole.lits(id).iter().map(rename).collect();
        let lits = lits.ok_or_else(|| Failure::Uncovered("variables that stand for no formula".into()))?;
        let new = proof.add(whole.origin(id), &lits, 0);
        new_ids[id] = Some(new);
        if let ClauseOrigin::Lemma(rule) = whole.origin(id) {
            proof.set_witness(new, witness::find(terms, &proof::denial(&lits, &kept), rule, budget)?);
        }
    }
    proof.add(ClauseOrigin::Learnt, &[], 0);
    Ok((proof, kept))
}
