//! Backward subsumption and self-subsuming resolution (Eén and Biere, 2005).
//!
//! The subsuming clause has no variable that its victim lacks, so no scope can take it away and leave the victim
//! missed. A learnt clause that subsumes an irredundant one becomes irredundant.

use super::occurrences::Occurrences;
use crate::sat::config::Stats;
use crate::sat::formula::arena::{ClauseRef, Flag};
use crate::sat::learning::reduce::MIDDLE_GLUE;
use theory::Lit;
use theory::ids::IdVec;

/// A clause is not tried if even its rarest variable occurs more often than this.
const MAX_OCCURRENCES: usize = 1000;
const MAX_LEN: usize = 100;

/// Tries each clause that has not been tried before against the irredundant clauses.
pub(crate) fn subsume(occurrences: &mut Occurrences, stats: &mut Stats) {
    let arena = &occurrences.formula.clauses.arena;
    let fresh: Vec<_> = (arena.live())
        .filter(|&clause| !arena.is(clause, Flag::Compared) && arena.glue(clause) <= MIDDLE_GLUE)
        .collect();
    let mut marks = IdVec::filled(2 * occurrences.formula.var_count(), false);
    let (mut lits, mut others) = (Vec::new(), Vec::new());
    for clause in fresh {
        if occurrences.should_stop() {
            return;
        }
        occurrences.formula.clauses.arena.set(clause, Flag::Compared, true);
        let formula = &*occurrences.formula;
        lits.clear();
        lits.extend_from_slice(formula.lits(clause));
        let unusable = lits.len() > MAX_LEN || lits.iter().any(|lit| formula.trail.is_assigned(lit.var()));
        let frequency = |lit: Lit| occurrences.count(lit) + occurrences.count(!lit);
        let rarest = lits.iter().copied().min_by_key(|&lit| frequency(lit)).expect("stored clauses have literals");
        if unusable || formula.is(clause, Flag::Deleted) || frequency(rarest) > MAX_OCCURRENCES {
            continue;
        }
        lits.iter().for_each(|&lit| marks[lit] = true);
        for lit in [rarest, !rarest] {
            occurrences.read(lit, &mut others);
            for &other in others.iter().filter(|&&other| other != clause) {
                compare(occurrences, clause, other, &marks, stats);
            }
        }
        lits.iter().for_each(|&lit| marks[lit] = false);
        occurrences.propagate();
    }
}

/// Deletes or strengthens `other` if `clause`, whose literals are marked, allows it.
fn compare(
    occurrences: &mut Occurrences,
    clause: ClauseRef,
    other: ClauseRef,
    marks: &IdVec<Lit, bool>,
    stats: &mut Stats,
) {
    let formula = &*occurrences.formula;
    let (len, lits) = (formula.lits(clause).len(), formula.lits(other));
    if lits.len() < len || lits.len() > MAX_LEN {
        return;
    }
    let shared = lits.iter().filter(|&&lit| marks[lit]).count();
    if shared == len {
        stats.subsumed += 1;
        if formula.is(clause, Flag::Redundant) {
            occurrences.list(clause);
        }
        occurrences.delete(other);
    } else if shared + 1 == len
        && let Some(&clashing) = lits.iter().find(|&&lit| marks[!lit])
    {
        stats.strengthened += 1;
        occurrences.strengthen(other, clashing);
    }
}
