//! Vivification (Luo et al., 2017): falsify the literals of a learnt clause one at a time, and keep only those
//! that a conflict, or another of its literals, turns out to depend on.
//!
//! Frequent literals come first and clauses are sorted, so that neighbours share decisions. The theory and the
//! heuristics never see these levels: the run starts and ends at level 0.

use crate::budget::Budget;
use crate::sat::config::Stats;
use crate::sat::formula::Formula;
use crate::sat::formula::arena::{ClauseRef, Flag};
use crate::sat::formula::clauses::Work;
use crate::sat::formula::trace::TraceStep;
use crate::sat::formula::trail::Reason;
use crate::sat::learning::analyze::Analyzer;
use crate::sat::learning::reduce::{CORE_GLUE, MIDDLE_GLUE};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use theory::{Lit, NoTheory};

/// Spends about `effort` ticks on the learnt clauses of low glue, those not tried before first.
pub(crate) fn vivify(formula: &mut Formula, analyzer: &mut Analyzer, stats: &mut Stats, effort: u64, budget: &Budget) {
    let mut candidates = formula.clauses.learnt();
    candidates.retain(|&clause| formula.clauses.arena.glue(clause) <= MIDDLE_GLUE);
    let mut counts = FxHashMap::<Lit, u32>::default();
    for &lit in candidates.iter().flat_map(|&clause| formula.lits(clause)) {
        *counts.entry(lit).or_default() += 1;
    }
    let mut queue: Vec<_> = (candidates.into_iter())
        .map(|clause| {
            let mut lits: Vec<_> = formula.lits(clause).iter().map(|&lit| (Reverse(counts[&lit]), lit)).collect();
            lits.sort_unstable();
            (formula.is(clause, Flag::Vivified), formula.clauses.arena.glue(clause) > CORE_GLUE, lits, clause)
        })
        .collect();
    queue.sort_unstable();
    let mut vivifier = Vivifier { formula, analyzer, stats, work: Work::default() };
    for (tried, _, lits, clause) in queue {
        if vivifier.work.ticks > if tried { effort / 4 } else { effort }
            || vivifier.formula.is_refuted()
            || vivifier.formula.is_full()
            || budget.poll().is_err()
        {
            break;
        }
        vivifier.vivify(clause, lits.into_iter().map(|(_, lit)| lit));
    }
    vivifier.backtrack(0);
}

struct Vivifier<'a> {
    formula: &'a mut Formula,
    analyzer: &'a mut Analyzer,
    stats: &'a mut Stats,
    work: Work,
}

/// Where falsifying a clause ends.
enum Obstacle {
    True(Lit),
    Conflict(ClauseRef),
}

impl Vivifier<'_> {
    fn backtrack(&mut self, level: u32) {
        self.formula.trail.backtrack(level, |_| {});
    }

    fn falsify(&mut self, clause: ClauseRef, lits: impl Iterator<Item = Lit>) -> Obstacle {
        let mut depth = 0;
        for lit in lits {
            let trail = &self.formula.trail;
            match trail.value(lit).filter(|_| trail.level_of(lit.var()) <= depth) {
                Some(true) => return Obstacle::True(lit),
                Some(false) => continue,
                None => depth += 1,
            }
            if depth > trail.level() || trail.decision(depth) != !lit {
                self.backtrack(depth - 1);
                self.formula.trail.open_level();
                self.formula.trail.assign(!lit, Reason::None);
                if let Some(conflict) = self.formula.propagate(&mut self.work) {
                    return Obstacle::Conflict(conflict);
                }
            }
        }
        Obstacle::Conflict(clause)
    }

    fn vivify(&mut self, clause: ClauseRef, lits: impl Iterator<Item = Lit>) {
        if self.formula.is_satisfied(clause) {
            return self.delete(clause);
        }
        self.formula.clauses.arena.set(clause, Flag::Vivified, true);
        let obstacle = self.falsify(clause, lits);
        let (falsified, implied, by_itself) = match obstacle {
            Obstacle::True(lit) => (vec![!lit], Some(lit), self.formula.is_reason(clause)),
            Obstacle::Conflict(conflict) => (self.formula.lits(conflict).to_vec(), None, conflict == clause),
        };
        let decisions = self.analyzer.decisions_behind(self.formula, &mut NoTheory, &falsified);
        let mut kept: Vec<_> = decisions.into_iter().map(|lit| !lit).chain(implied).collect();
        let trail = &self.formula.trail;
        kept.sort_unstable_by_key(|lit| Reverse(trail.level_of(lit.var())));
        let watchable_at = kept.get(1).map_or(0, |lit| trail.level_of(lit.var()) - 1);
        if implied.is_none() {
            self.backtrack(self.formula.trail.level().saturating_sub(1));
        }
        let glue = self.formula.clauses.arena.glue(clause);
        if kept.len() < self.formula.lits(clause).len() {
            self.stats.vivified += 1;
            self.backtrack(watchable_at);
            self.replace(clause, &kept, glue);
        } else if !by_itself && glue > CORE_GLUE {
            self.delete(clause);
        }
    }

    fn replace(&mut self, clause: ClauseRef, lits: &[Lit], glue: u32) {
        self.formula.log(TraceStep::Learnt(lits));
        self.delete(clause);
        if lits.len() >= 2 {
            let shorter = self.formula.clauses.add(lits, Some(glue.min(lits.len() as u32 - 1)));
            let arena = &mut self.formula.clauses.arena;
            arena.set(shorter, Flag::Vivified, true);
            arena.set_life(shorter, arena.life(clause));
        } else {
            self.formula.add_at_root(lits, None);
            if self.formula.propagate(&mut self.work).is_some() {
                self.formula.refute();
            }
        }
    }

    fn delete(&mut self, clause: ClauseRef) {
        if self.formula.is_reason(clause) {
            let level = self.formula.trail.level_of(self.formula.lits(clause)[0].var());
            self.backtrack(level - 1);
        }
        self.formula.delete(clause);
    }
}
