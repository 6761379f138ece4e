//! A clausal proof, and the check of its learnt clauses: backwards from the conflict, so that it also finds the
//! clauses that matter (Heule, Hunt and Wetzler, "Trimming while checking clausal proofs", 2013).

use super::failure::Failure;
use super::propagate::{ClauseId, UnitPropagator};
use crate::budget::Budget;
use crate::term::TermId;
use rustc_hash::FxHashMap;
use theory::ids::{Id, IdVec};
use theory::{Lit, Rule, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ClauseOrigin {
    Input,
    Lemma(Rule),
    Learnt,
}

/// The terms that a direct checker needs besides the lemma.
pub(super) type Witness = [TermId];

struct Clause {
    origin: ClauseOrigin,
    lits: std::ops::Range<usize>,
    /// The line that it was read from, or zero.
    line: usize,
    /// The literal on which it may be RAT, if it need not follow from the clauses before it.
    pivot: Option<Lit>,
    /// The clause just before which it is deleted.
    deleted_at: Option<ClauseId>,
}

#[derive(Default)]
pub(super) struct Proof {
    vars: usize,
    clauses: IdVec<ClauseId, Clause>,
    lits: Vec<Lit>,
    witnesses: FxHashMap<ClauseId, Vec<TermId>>,
    /// In order: a clause, and an older one that is deleted just before it is added.
    deletions: Vec<(ClauseId, ClauseId)>,
}

/// The truth values that make `clause` false.
pub(super) fn denial(clause: &[Lit], definitions: &IdVec<Var, TermId>) -> Vec<(TermId, bool)> {
    clause.iter().map(|lit| (definitions[lit.var()], !lit.is_positive())).collect()
}

impl Proof {
    pub fn add(&mut self, origin: ClauseOrigin, lits: &[Lit], line: usize) -> ClauseId {
        self.vars = lits.iter().fold(self.vars, |vars, lit| vars.max(lit.var().index() + 1));
        let start = self.lits.len();
        self.lits.extend_from_slice(lits);
        self.clauses.push(Clause { origin, lits: start..self.lits.len(), line, pivot: None, deleted_at: None })
    }

    /// Lets the newest clause be RAT on `pivot`, one of its literals. Such a clause keeps the clauses satisfiable
    /// but can change their models, so no variable of the proof may stand for a formula.
    pub fn allow_rat(&mut self, pivot: Lit) {
        let newest = self.ids().next_back().expect("a clause was added");
        self.clauses[newest].pivot = Some(pivot);
    }

    pub fn set_witness(&mut self, id: ClauseId, witness: Vec<TermId>) {
        if !witness.is_empty() {
            self.witnesses.insert(id, witness);
        }
    }

    /// Says whether there was such a clause to delete.
    pub fn delete(&mut self, id: ClauseId) -> bool {
        let is_live = self.clauses.get(id).is_some_and(|clause| clause.deleted_at.is_none());
        if is_live {
            self.clauses[id].deleted_at = Some(self.clauses.next_id());
            self.deletions.push((self.clauses.next_id(), id));
        }
        is_live
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = ClauseId> + ExactSizeIterator + use<> {
        self.clauses.ids()
    }

    pub fn origin(&self, id: ClauseId) -> ClauseOrigin {
        self.clauses[id].origin
    }

    pub fn lits(&self, id: ClauseId) -> &[Lit] {
        &self.lits[self.clauses[id].lits.clone()]
    }

    pub fn witness(&self, id: ClauseId) -> &Witness {
        self.witnesses.get(&id).map_or(&[], Vec::as_slice)
    }

    /// The clauses that are deleted just before `id` is added.
    pub fn deleted_before(&self, id: ClauseId) -> impl Iterator<Item = ClauseId> {
        let first = self.deletions.partition_point(|deletion| deletion.0 < id);
        self.deletions[first..].iter().take_while(move |deletion| deletion.0 == id).map(|deletion| deletion.1)
    }

    pub fn reject(&self, id: ClauseId, complaint: &str) -> Failure {
        Failure::Rejected(match self.clauses[id].line {
            0 => format!("this {complaint}: {:?}", &self.lits(id)[..self.lits(id).len().min(20)]),
            line => format!("line {line}, column 1: this {complaint}"),
        })
    }

    /// Checks that the clauses end in a conflict, and that the learnt ones follow from those before them: `all`, or
    /// those that the conflict rests on. Says for each clause whether it does.
    pub fn check_learnt(&self, all: bool, budget: &Budget) -> Result<IdVec<ClauseId, bool>, Failure> {
        let mut propagator = UnitPropagator::default();
        (0..self.vars).for_each(|_| _ = propagator.new_var());
        let mut added = 0;
        for id in self.ids() {
            budget.poll()?;
            if propagator.is_refuted() {
                break;
            }
            self.deleted_before(id).for_each(|old| propagator.delete(old));
            propagator.add(self.lits(id));
            added += 1;
        }
        let mut occurrences = None;
        let mut used = IdVec::filled(self.clauses.len(), false);
        if !propagator.implies(&[], |id| used[id] = true) {
            return Err(Failure::Rejected("the clauses do not end in a contradiction".into()));
        }
        for id in self.ids().take(added).rev() {
            budget.poll()?;
            propagator.retract(id);
            let is_due = self.origin(id) == ClauseOrigin::Learnt && (all || used[id]);
            if is_due && !propagator.implies(self.lits(id), |id| used[id] = true) {
                let complaint = "learnt clause does not follow by unit propagation";
                let Some(pivot) = self.clauses[id].pivot else { return Err(self.reject(id, complaint)) };
                let others = &occurrences.get_or_insert_with(|| self.occurrences())[!pivot];
                if !self.is_rat(id, pivot, others, &mut propagator, |id| used[id] = true, budget)? {
                    return Err(self.reject(id, &format!("{complaint}, and is not RAT on its first literal")));
                }
            }
            self.deleted_before(id).for_each(|old| propagator.restore(old));
        }
        Ok(used)
    }

    /// The clauses that hold each literal, oldest first.
    fn occurrences(&self) -> IdVec<Lit, Vec<ClauseId>> {
        let mut occurrences = IdVec::filled(2 * self.vars, Vec::new());
        self.ids().for_each(|id| self.lits(id).iter().for_each(|&lit| occurrences[lit].push(id)));
        occurrences
    }

    /// Whether each resolvent of clause `id` on `pivot`, with those of `others` that are live before it, follows by
    /// propagation. An assigned literal outlives the deletion of its reason, so it counts as a unit clause.
    fn is_rat(
        &self,
        id: ClauseId,
        pivot: Lit,
        others: &[ClauseId],
        propagator: &mut UnitPropagator,
        mut used: impl FnMut(ClauseId),
        budget: &Budget,
    ) -> Result<bool, Failure> {
        let older = others.iter().take_while(|&&other| other < id);
        for &other in older.filter(|&&other| self.clauses[other].deleted_at.is_none_or(|at| at > id)) {
            budget.poll()?;
            let rest = self.lits(other).iter().filter(|&&lit| lit != !pivot);
            if !propagator.implies(&Vec::from_iter(self.lits(id).iter().chain(rest).copied()), &mut used) {
                return Ok(false);
            }
        }
        Ok(!propagator.holds(!pivot))
    }
}
