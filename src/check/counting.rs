//! The direct check of a cardinality lemma: it names more pairwise different terms than their sort has values.

use super::canonical::{self, Canonical};
use super::classes::position;
use crate::budget::{Budget, Unknown};
use crate::term::{Cardinality, Op, TermId, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

/// The disequalities that some literals state outright.
#[derive(Default)]
pub(super) struct StatedDisequalities {
    /// The older term comes first.
    pairs: FxHashSet<(TermId, TermId)>,
    /// For each term, the true `distinct` formulas that list it.
    lists: FxHashMap<TermId, Vec<TermId>>,
    /// Whether one of the literals is false by itself.
    pub is_absurd: bool,
}

pub(super) fn is_constant(terms: &Terms, term: TermId) -> bool {
    position(terms, term).is_some() && terms.args(term).is_empty()
}

impl StatedDisequalities {
    pub fn new(terms: &mut Terms, literals: &[(TermId, bool)]) -> Self {
        let (mut found, mut seen) = (Self::default(), FxHashSet::default());
        for &(formula, value) in literals.iter().filter(|&&literal| seen.insert(literal)) {
            match canonical::literal(terms, formula, value) {
                (Canonical::True, value) => found.is_absurd |= !value,
                (Canonical::Equal(a, b), false) => _ = found.pairs.insert((a, b)),
                (Canonical::Is(ctor, term), value) if !value || terms.sorts.ctors(terms.sort(term)).len() == 2 => {
                    let excluded = if value { terms.sorts.nth_ctor(terms.sort(term), 1) } else { ctor };
                    if terms.sorts.fields(excluded).len() == 0 {
                        let constant = terms.make(Op::Ctor(excluded), &[]);
                        found.pairs.insert((term.min(constant), term.max(constant)));
                    }
                }
                (Canonical::Other(list), true) if terms.op(list) == Op::Distinct => {
                    terms.args(list).iter().for_each(|&member| found.lists.entry(member).or_default().push(list));
                }
                _ => {}
            }
        }
        found
    }

    /// The sides of the single disequalities, in no order.
    pub fn paired(&self) -> impl Iterator<Item = TermId> {
        self.pairs.iter().flat_map(|&(a, b)| [a, b])
    }

    /// The members of the lists, in no order.
    pub fn listed(&self) -> impl Iterator<Item = TermId> {
        self.lists.keys().copied()
    }

    pub fn lists(&self, term: TermId) -> &[TermId] {
        self.lists.get(&term).map_or(&[], Vec::as_slice)
    }

    /// Whether `a` and `b`, two terms of one sort, have different values.
    pub fn separate(&self, terms: &Terms, a: TermId, b: TermId) -> bool {
        self.pairs.contains(&(a.min(b), a.max(b)))
            || (is_constant(terms, a) && is_constant(terms, b))
            || self.lists(a).iter().any(|list| self.lists(b).contains(list))
    }
}

/// Whether `literals` make the terms of `clique` pairwise different, and their sort has fewer values.
pub(super) fn refutes(
    terms: &mut Terms,
    literals: &[(TermId, bool)],
    clique: &[TermId],
    budget: &Budget,
) -> Result<bool, Unknown> {
    let known = StatedDisequalities::new(terms, literals);
    let Some(&first) = clique.first() else { return Ok(known.is_absurd) };
    let sort = terms.sort(first);
    let is_too_large =
        matches!(terms.sorts.sort(sort).cardinality, Cardinality::Finite(values) if values < clique.len() as u64);
    if !is_too_large || canonical::has_repeat(clique) || clique.iter().any(|&term| terms.sort(term) != sort) {
        return Ok(false);
    }
    if known.lists(first).iter().any(|list| clique.iter().all(|&term| known.lists(term).contains(list))) {
        return Ok(true);
    }
    for (at, &a) in clique.iter().enumerate() {
        budget.check()?;
        if !clique[..at].iter().all(|&b| known.separate(terms, a, b)) {
            return Ok(false);
        }
    }
    Ok(true)
}
