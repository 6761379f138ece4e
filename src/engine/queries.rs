//! Questions about terms. Most are answered by asking for models (Barrett, Shikanian and Tinelli, 6.2 and 6.3).

use super::session::{Answer, Session};
use crate::budget::{Budget, Unknown};
use crate::error::Error;
use crate::model::{Model, Stuck};
use crate::simplify::normalise;
use crate::term::{
    Op, SortId, TermId, arith_op, boolean_op, datatype_op, definedness, quantifier_op, subterms, word_op,
};
use crate::theories::build;
use rustc_hash::{FxHashMap, FxHashSet};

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
        let values = session.values(terms, &budget)?;
        leaders = first_with_same(leaders.into_iter().zip(values));
    }
    session.forget_answer();
    let mut groups = vec![Vec::new(); terms.len()];
    leaders.into_iter().enumerate().for_each(|(position, leader)| groups[leader].push(position));
    groups.retain(|group| !group.is_empty());
    Ok(groups)
}

/// A term that has one value in all models in which some assumptions hold.
pub(crate) struct Forced {
    /// Its position among the terms.
    pub term: usize,
    pub value: TermId,
    /// The positions of assumptions that suffice.
    pub reasons: Vec<usize>,
}

/// Those of `terms` that have the same value in every model of `assumptions`. Nothing if there is no model, and then the
/// session has a core.
///
/// Each model that gives some terms other values than the first one did rules these out.
pub(crate) fn consequences(
    session: &mut Session,
    assumptions: &[TermId],
    terms: &[TermId],
) -> Result<Option<Vec<Forced>>, Error> {
    let budget = session.budget();
    match session.check(assumptions, &budget)? {
        Answer::Sat => {}
        Answer::Unsat => return Ok(None),
        Answer::Unknown(reason) => return Err(reason.into()),
    }
    let (values, first) = (session.values(terms, &budget)?, session.take_model()?);
    // Another name would do as well for a value of an uninterpreted sort.
    let store = session.terms();
    let is_named = |&at: &usize| {
        subterms(store, &[values[at]], |_| true).iter().all(|&part| !matches!(store.op(part), Op::Abstract(_)))
    };
    let (mut open, mut forced): (Vec<usize>, _) = ((0..terms.len()).filter(is_named).rev().collect(), Vec::new());
    while let Some(term) = open.pop() {
        let same = session.terms_mut().eq(terms[term], values[term]);
        let differs = session.terms_mut().not(same);
        match session.check(&[assumptions, &[differs]].concat(), &budget)? {
            Answer::Unknown(reason) => return Err(reason.into()),
            Answer::Unsat => {
                let reasons = session.failed_assumptions()?.into_iter().filter(|&at| at < assumptions.len()).collect();
                forced.push(Forced { term, value: values[term], reasons });
            }
            Answer::Sat => {
                let mut others =
                    session.values(&Vec::from_iter(open.iter().map(|&at| terms[at])), &budget)?.into_iter();
                open.retain(|&at| others.next() == Some(values[at]));
            }
        }
    }
    session.restore_model(first, assumptions, true);
    Ok(Some(forced))
}

/// A term that equals `term` in every model: its value if it needs no model for that, and else what rewriting makes of it.
pub(crate) fn simplified(session: &mut Session, term: TermId) -> Result<TermId, Error> {
    let (budget, terms) = (session.budget(), session.terms_mut());
    let term = normalise(terms, term, &budget).map_err(|reason| session.gave_up(reason))?;
    let terms = session.terms_mut();
    let (mut roots, mut seen) = (vec![term], FxHashSet::default());
    while let Some(root) = roots.pop() {
        for part in subterms(terms, &[root], |part| seen.insert(part)) {
            match terms.op(part) {
                Op::App(func) if let Some(definition) = terms.definitions.get(func) => roots.push(definition.body),
                Op::App(_) => return Ok(term),
                Op::Array(_) if terms.mapped_symbol(part).is_some() => return Ok(term),
                // Which collections are equal depends on the size of an uninterpreted sort.
                Op::Array(_) if !terms.sorts.infinite_atoms([terms.sort(part)]).is_empty() => return Ok(term),
                Op::Array(_) if terms.array_op(part).is_some_and(|op| op.is_chosen()) => return Ok(term),
                Op::Abstract(_) | Op::String(_) | Op::Array(_) => {}
                boolean_op!() | datatype_op!() | arith_op!() | word_op!() | quantifier_op!() => {}
            }
        }
    }
    if !terms.needs_refiner(term) || !terms.selectors.designated.is_empty() {
        return Ok(term);
    }
    let mut model = Model::default();
    match model.evaluate(terms, term, &budget).map_err(Stuck::reason) {
        Ok(value) if !model.has_chosen() => Ok(value),
        Ok(_) | Err(Unknown::Incomplete(_)) => Ok(term),
        Err(reason) => Err(session.gave_up(reason).into()),
    }
}

/// For each key, the position of its first occurrence.
fn first_with_same<K: std::hash::Hash + Eq>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    let mut first = FxHashMap::default();
    keys.enumerate().map(|(position, key)| *first.entry(key).or_insert(position)).collect()
}
