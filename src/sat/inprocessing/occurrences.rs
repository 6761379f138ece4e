//! Full occurrence lists of the irredundant clauses, for elimination at level 0.
//!
//! Between two changes no listed clause has an assigned literal: units are propagated through the lists. Deleted
//! clauses leave a list when it is next read. Watches are not used until the lists are dropped.

use crate::budget::Budget;
use crate::sat::formula::Formula;
use crate::sat::formula::arena::{ClauseRef, Flag};
use crate::sat::formula::trace::TraceStep;
use theory::ids::IdVec;
use theory::{Lit, Var};

pub(crate) struct Occurrences<'a> {
    pub formula: &'a mut Formula,
    lists: IdVec<Lit, Vec<ClauseRef>>,
    /// The live clauses in each list.
    counts: IdVec<Lit, u32>,
    /// The variables whose clauses have changed since they were last asked about.
    touched: IdVec<Var, bool>,
    /// The root literals before this position have been propagated through the lists.
    head: usize,
    /// The clause visits left.
    effort: u64,
    budget: &'a Budget,
}

impl<'a> Occurrences<'a> {
    pub fn new(formula: &'a mut Formula, effort: u64, budget: &'a Budget) -> Self {
        let vars = formula.var_count();
        let mut counts = IdVec::filled(2 * vars, 0);
        let mut clauses: Vec<_> = formula.clauses.arena.live().collect();
        clauses.retain(|&clause| {
            let satisfied = formula.is_satisfied(clause);
            if satisfied {
                formula.delete(clause);
            }
            !satisfied && !formula.is(clause, Flag::Redundant)
        });
        clauses.iter().flat_map(|&clause| formula.lits(clause)).for_each(|&lit| counts[lit] += 1);
        let mut lists = IdVec::default();
        for &count in counts.iter() {
            lists.push(Vec::with_capacity(count as usize));
        }
        for clause in clauses {
            formula.lits(clause).iter().for_each(|&lit| lists[lit].push(clause));
        }
        let mut this = Self { formula, lists, counts, touched: IdVec::filled(vars, true), head: 0, effort, budget };
        this.propagate();
        this
    }

    pub fn spend(&mut self, visits: usize) {
        self.effort = self.effort.saturating_sub(visits as u64);
    }

    pub fn should_stop(&self) -> bool {
        self.effort == 0 || self.formula.is_refuted() || self.formula.is_full() || self.budget.poll().is_err()
    }

    pub fn count(&self, lit: Lit) -> usize {
        self.counts[lit] as usize
    }

    /// Replaces the contents of `clauses` by the clauses that hold `lit`.
    pub fn read(&mut self, lit: Lit, clauses: &mut Vec<ClauseRef>) {
        let list = &mut self.lists[lit];
        if list.len() > self.counts[lit] as usize {
            list.retain(|&clause| !self.formula.is(clause, Flag::Deleted));
        }
        clauses.clone_from(list);
        self.spend(clauses.len());
    }

    /// Whether the clauses of `var` have changed since [`untouch`](Self::untouch).
    pub fn is_touched(&self, var: Var) -> bool {
        self.touched[var]
    }

    pub fn untouch(&mut self, var: Var) {
        self.touched[var] = false;
    }

    /// Lists an irredundant clause without assigned literals.
    fn list(&mut self, clause: ClauseRef) {
        for &lit in self.formula.lits(clause) {
            self.lists[lit].push(clause);
            self.counts[lit] += 1;
        }
    }

    fn unlist(&mut self, clause: ClauseRef) {
        for &lit in self.formula.lits(clause) {
            self.counts[lit] -= 1;
            self.touched[lit.var()] = true;
        }
    }

    /// Adds a consequence of the clauses. [`propagate`](Self::propagate) must follow.
    pub fn derive(&mut self, lits: &mut Vec<Lit>) {
        let trail = &self.formula.trail;
        if self.formula.is_refuted() || lits.iter().any(|&lit| trail.is_true(lit)) {
            return;
        }
        lits.retain(|&lit| !trail.is_false(lit));
        self.formula.log(TraceStep::Learnt(lits));
        if let Some(clause) = self.formula.add_at_root(lits, None) {
            self.list(clause);
        }
    }

    /// Deletes a listed clause that the others imply.
    pub fn delete(&mut self, clause: ClauseRef) {
        self.unlist(clause);
        self.formula.delete(clause);
    }

    /// Takes out a listed clause that may come back, so the trace keeps it.
    pub fn withdraw(&mut self, clause: ClauseRef) {
        self.unlist(clause);
        self.formula.clauses.delete(clause);
    }

    /// Replaces a listed clause by its consequence without `lit`. [`propagate`](Self::propagate) must follow.
    pub fn strengthen(&mut self, clause: ClauseRef, lit: Lit) {
        self.derive(&mut self.formula.lits(clause).iter().copied().filter(|&other| other != lit).collect());
        self.delete(clause);
    }

    pub fn propagate(&mut self) {
        while let Some(&unit) = self.formula.trail.lits().get(self.head) {
            self.head += 1;
            for lit in [unit, !unit] {
                for clause in std::mem::take(&mut self.lists[lit]) {
                    match (self.formula.is(clause, Flag::Deleted), lit == unit) {
                        (true, _) => {}
                        (false, true) => self.delete(clause),
                        (false, false) => self.strengthen(clause, lit),
                    }
                }
            }
        }
    }
}
