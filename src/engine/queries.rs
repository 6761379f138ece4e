//! Questions that are answered by asking for models (Barrett, Shikanian and Tinelli, 6.2 and 6.3).

use super::session::{Answer, Session};
use crate::budget::Budget;
use crate::error::Error;
use crate::term::{Op, SortId, TermId, definedness};
use crate::theories::build;
use rustc_hash::FxHashMap;

/// Whether the assertions have a model in which `assumption` holds.
pub(crate) fn is_possible(session: &mut Session, assumption: TermId, budget: &Budget) -> Result<bool, Error> {
    match session.check(&[assumption], budget)? {
        Answer::Sat => Ok(true),
        Answer::Unsat => {
            session.forget_answer();
            Ok(false)
        }
        Answer::Unknown(reason) => Err(reason.into()),
    }
}

/// Whether `formula` is defined in every model of the assertions. If not, the session's model is a witness.
pub(crate) fn is_defined(session: &mut Session, formula: TermId) -> Result<bool, Error> {
    let (budget, terms) = (session.budget(), session.terms_mut());
    build::fit(terms, formula, SortId::BOOL, 0)?;
    let defined = definedness(terms, formula)?;
    let undefined = terms.not(defined);
    Ok(!is_possible(session, undefined, &budget)?)
}

/// The positions of `terms`, grouped by equality in every model, in order of first appearance.
///
/// Starts with one group for each sort. Each model that tells two members of a group apart splits it.
pub(crate) fn implied_equalities(session: &mut Session, terms: &[TermId]) -> Result<Vec<Vec<usize>>, Error> {
    let budget = session.budget();
    let mut leaders = first_with_same(terms.iter().map(|&term| session.terms().sort(term)));
    loop {
        let store = session.terms_mut();
        let pairs = terms.iter().zip(&leaders).filter(|&(&term, &leader)| term != terms[leader]);
        let equalities: Vec<TermId> = pairs.map(|(&term, &leader)| store.eq(terms[leader], term)).collect();
        let all_hold = store.make(Op::And, &equalities);
        let one_fails = store.not(all_hold);
        if equalities.is_empty() || !is_possible(session, one_fails, &budget)? {
            break;
        }
        let values = terms.iter().map(|&term| session.value(term, &budget)).collect::<Result<Vec<_>, _>>()?;
        leaders = first_with_same(leaders.into_iter().zip(values));
    }
    session.forget_answer();
    let mut groups = vec![Vec::new(); terms.len()];
    leaders.into_iter().enumerate().for_each(|(position, leader)| groups[leader].push(position));
    groups.retain(|group| !group.is_empty());
    Ok(groups)
}

/// For each key, the position of its first occurrence.
fn first_with_same<K: std::hash::Hash + Eq>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    let mut first = FxHashMap::default();
    keys.enumerate().map(|(position, key)| *first.entry(key).or_insert(position)).collect()
}
