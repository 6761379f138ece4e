//! All solutions, by ruling out each in turn.
//!
//! Values of an uninterpreted sort have no identity of their own, so two solutions that differ only by a renaming of
//! these count as one.

use super::session::{Answer, Session};
use crate::budget::Budget;
use crate::error::Error;
use crate::term::{Args, Op, SortId, TermId, Terms, subterms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The formula that `subjects` have `values`, up to a renaming.
fn solution(terms: &mut Terms, subjects: &[TermId], values: &[TermId]) -> TermId {
    let mut holds_abstract = FxHashSet::default();
    for part in subterms(terms, values, |_| true) {
        let is_through_field =
            matches!(terms.op(part), Op::Ctor(_)) && terms.args(part).iter().any(|arg| holds_abstract.contains(arg));
        if is_through_field || matches!(terms.op(part), Op::Abstract(_)) {
            holds_abstract.insert(part);
        }
    }
    let mut open: Vec<(TermId, TermId)> = subjects.iter().copied().zip(values.iter().copied()).rev().collect();
    let (mut facts, mut first_with) = (Vec::new(), FxHashMap::default());
    let mut different = BTreeMap::<SortId, Args>::new();
    while let Some((subject, value)) = open.pop() {
        if !holds_abstract.contains(&value) {
            facts.push(terms.eq(subject, value));
        } else if let Some(&first) = first_with.get(&value) {
            facts.push(terms.eq(subject, first));
        } else if let Op::Ctor(ctor) = terms.op(value) {
            facts.push(terms.make(Op::Is(ctor), &[subject]));
            let fields = terms.sorts.fields(ctor).zip(Args::from_slice(terms.args(value)));
            open.extend(fields.map(|(sel, field)| (terms.make(Op::Sel(sel), &[subject]), field)));
        } else {
            different.entry(terms.sort(value)).or_default().push(subject);
        }
        first_with.entry(value).or_insert(subject);
    }
    facts.extend(different.values().filter(|group| group.len() > 1).map(|group| terms.make(Op::Distinct, group)));
    terms.make(Op::And, &facts)
}

/// Asserts that `subjects` do not all have the values that they have in the model, and returns those.
pub(crate) fn block_values(session: &mut Session, subjects: &[TermId], budget: &Budget) -> Result<Vec<TermId>, Error> {
    let (values, terms) = (session.values(subjects, budget)?, session.terms_mut());
    let same = solution(terms, subjects, &values);
    let other = terms.not(same);
    session.assert(other, false).map(|()| values)
}

/// The values of `subjects` in one more model, which is then ruled out. Nothing if there is none.
pub(crate) fn next_solution(
    session: &mut Session,
    subjects: &[TermId],
    budget: &Budget,
) -> Result<Option<Vec<TermId>>, Error> {
    match session.check(&[], budget)? {
        Answer::Sat => block_values(session, subjects, budget).map(Some),
        Answer::Unsat => Ok(None),
        Answer::Unknown(reason) => Err(reason.into()),
    }
}
