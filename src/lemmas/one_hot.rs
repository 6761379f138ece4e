//! Matching for assignments that are written as clauses, with a literal for each choice.
//!
//! Take asserted clauses that share no literal, and divide their literals into groups in which the binary clauses allow
//! at most one to be true. Each clause needs a true literal of its own, and so a group of its own. If no matching
//! gives it one, the assertions have no model, which resolution takes exponentially many steps to show (Haken, 1985).
//! A certificate has only those steps, so its search does without this.

use crate::budget::{Budget, Unknown};
use crate::term::{Op, TermId, Terms, non_boolean_op};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most parts of one clause, and the most steps of the matching.
const MAX_PARTS: usize = 1000;
const MATCHING_EFFORT: usize = 2_000_000;

/// A formula with the value that is asked of it.
type SignedFormula = (TermId, bool);

/// The literals of `formula` as a clause, unless it is too long.
fn clause(terms: &Terms, formula: TermId) -> Option<Vec<SignedFormula>> {
    let (mut open, mut literals) = (vec![(formula, true)], Vec::new());
    for _ in 0..MAX_PARTS {
        let Some((part, value)) = open.pop() else {
            literals.sort_unstable();
            literals.dedup();
            return Some(literals);
        };
        let args = terms.args(part).iter();
        match (terms.op(part), value) {
            (Op::Not, _) => open.extend(args.map(|&arg| (arg, !value))),
            (Op::Or, true) | (Op::And, false) => open.extend(args.map(|&arg| (arg, value))),
            (Op::False | Op::True | Op::And | Op::Or | Op::Eq | Op::Distinct | Op::Ite | non_boolean_op!(), _) => {
                literals.push((part, value))
            }
        }
    }
    None
}

/// Whether `assertions` ask for more true literals than they allow.
pub(super) fn refutes(terms: &Terms, assertions: &[TermId], budget: &Budget) -> Result<bool, Unknown> {
    let (mut clauses, mut rivals) = (Vec::new(), FxHashMap::<SignedFormula, Vec<SignedFormula>>::default());
    for &formula in assertions {
        budget.poll()?;
        clauses.extend(clause(terms, formula));
    }
    for clause in &clauses {
        if let &[(a, first), (b, second)] = &clause[..] {
            rivals.entry((a, !first)).or_default().push((b, !second));
            rivals.entry((b, !second)).or_default().push((a, !first));
        }
    }
    rivals.values_mut().for_each(|rivals| rivals.sort_unstable());
    // Of the two sides of an assignment, the one with too many members has the shorter clauses.
    clauses.sort_by_key(Vec::len);
    let (mut demands, mut owners) = (Vec::new(), FxHashMap::<SignedFormula, usize>::default());
    for clause in clauses {
        if clause.iter().all(|literal| rivals.contains_key(literal) && !owners.contains_key(literal)) {
            owners.extend(clause.iter().map(|&literal| (literal, demands.len())));
            demands.push(clause);
        }
    }
    let (mut options, mut groups) = (vec![Vec::new(); demands.len()], 0);
    for first in demands.iter().flatten() {
        let Some(owner) = owners.remove(first) else { continue };
        let (mut members, mut served) = (vec![first], FxHashSet::from_iter([owner]));
        for rival in &rivals[first] {
            budget.poll()?;
            if let Some(&owner) = owners.get(rival).filter(|owner| !served.contains(owner))
                && members.iter().all(|member| rivals[member].binary_search(rival).is_ok())
            {
                owners.remove(rival);
                served.insert(owner);
                members.push(rival);
            }
        }
        served.into_iter().for_each(|owner| options[owner].push(groups));
        groups += 1;
    }
    Ok(lacks_matching(&options, groups))
}

/// Whether it is certain that the demands cannot each get a different one of their `options`, which are below `groups`.
fn lacks_matching(options: &[Vec<usize>], groups: usize) -> bool {
    let (mut holders, mut held, mut effort) = (vec![None; groups], vec![None; options.len()], 0);
    for demand in 0..options.len() {
        let (mut open, mut wanted_by, mut free) = (vec![demand], FxHashMap::default(), None);
        while free.is_none() {
            let Some(seeker) = open.pop() else { return true };
            effort += options[seeker].len();
            if effort > MATCHING_EFFORT {
                return false;
            }
            for &group in &options[seeker] {
                if *wanted_by.entry(group).or_insert(seeker) == seeker {
                    open.extend(holders[group]);
                    free = free.or(holders[group].is_none().then_some(group));
                }
            }
        }
        while let Some(group) = free {
            holders[group] = Some(wanted_by[&group]);
            free = held[wanted_by[&group]].replace(group);
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::lacks_matching;

    #[test]
    fn a_matching_is_lacking_exactly_when_halls_condition_fails() {
        let bits = |set: u32| (0..4).filter(move |index| set >> index & 1 == 1);
        for code in (0..1u32 << 16).step_by(7) {
            let row = |demand: usize| code >> (4 * demand) & 15;
            let options: Vec<Vec<usize>> = (0..4).map(|demand| bits(row(demand)).collect()).collect();
            let is_short =
                |set: u32| bits(set).fold(0, |all, demand| all | row(demand)).count_ones() < set.count_ones();
            assert_eq!(lacks_matching(&options, 4), (0..16).any(is_short), "{options:?}");
        }
    }
}
