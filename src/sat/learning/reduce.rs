//! Forgetting learnt clauses, by glue (Audemard and Simon, 2009) in three tiers (Oh, 2015): the lower its glue,
//! the longer a clause may go unused.

use crate::sat::config::Stats;
use crate::sat::formula::Formula;
use crate::sat::formula::arena::MAX_LIFE;
use std::cmp::Reverse;

pub(crate) const CORE_GLUE: u32 = 2;
const MIDDLE_GLUE: u32 = 6;

/// Deletes the worse three quarters of the learnt clauses that no tier protects.
pub(crate) fn reduce(formula: &mut Formula, stats: &mut Stats) {
    let mut candidates = Vec::new();
    for clause in formula.clauses.learnt() {
        let arena = &mut formula.clauses.arena;
        let (glue, life) = (arena.glue(clause), arena.life(clause));
        arena.set_life(clause, life.saturating_sub(1));
        let protected = (glue <= CORE_GLUE && life > 0) || (glue <= MIDDLE_GLUE && life >= MAX_LIFE - 1);
        if !protected && !formula.is_reason(clause) {
            candidates.push((Reverse((glue, formula.lits(clause).len())), clause));
        }
    }
    candidates.sort_unstable();
    candidates.truncate(candidates.len() * 3 / 4);
    stats.reduced += candidates.len() as u64;
    for (_, clause) in candidates {
        formula.delete(clause);
    }
    formula.collect_garbage();
}
