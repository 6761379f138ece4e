//! Selector-path lemmas: literals for what a list holds, carried across the equalities between lists.
//!
//! In bounded model checking each step equates a list with the last one, its tail, or a cell on top of it. Clauses
//! over those equalities alone can only rule out one run at a time. These lemmas add literals that runs have in
//! common: how long a list is, what its cells hold, and which of the problem's list values it ends in. They are
//! valid, so the theory still has the last word, and they are added only once the search has stalled.

mod lemmas;
mod observe;

use super::Encoder;
use crate::term::{Op, SortId, TermId, TermMap, Terms};
use lemmas::{Lemmas, Vocabulary};
use observe::{List, Observer};
use std::collections::BTreeMap;
use theory::ids::IdVec;
use theory::{Lit, Node, Predicate, Rule};

/// The most clauses that one round may add.
const MAX_CLAUSES: usize = 3_000_000;

/// What a round of lemmas speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    /// Lengths, first cells, and the values that a list ends in.
    Outline,
    /// The cells after the first.
    Cells,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Paths {
    /// The literals of the observations. Most are plain variables that the theory never hears of, so they must
    /// not stand for an assertion's atoms.
    pub observations: TermMap<Lit>,
    /// Each round so far, with the number of the theory's atoms then.
    rounds: Vec<(Detail, usize)>,
}

impl Paths {
    pub fn mark(&self) -> (usize, usize) {
        (self.observations.keys().len(), self.rounds.len())
    }

    pub fn truncate(&mut self, (observations, rounds): (usize, usize)) {
        self.observations.truncate(observations);
        self.rounds.truncate(rounds);
    }
}

#[derive(Default)]
struct Found {
    values: Vec<TermId>,
    others: Vec<TermId>,
    equalities: Vec<(Lit, TermId, TermId)>,
}

/// Adds the lemmas of `detail` for the equalities that have none yet. Says whether the problem has such lemmas.
pub(crate) fn add_lemmas(encoder: &mut Encoder, terms: &mut Terms, detail: Detail) -> bool {
    encoder.reset();
    let mut lists: BTreeMap<SortId, Found> = BTreeMap::new();
    for &term in encoder.nodes.keys().iter().filter(|&&term| List::of(terms, terms.sort(term)).is_some()) {
        let found = lists.entry(terms.sort(term)).or_default();
        if !terms.is_value(term) {
            found.others.push(term);
        } else if !terms.args(term).is_empty() {
            found.values.push(term);
        }
    }
    lists.retain(|_, found| found.values.len() > 1);
    if lists.is_empty() {
        return false;
    }
    let mut term_of: IdVec<Node, Option<TermId>> = IdVec::default();
    for &term in encoder.nodes.keys() {
        *term_of.slot(encoder.node(term)) = Some(term);
    }
    for found in lists.values() {
        name_known_equalities(encoder, found);
    }
    let done = encoder.paths.rounds.iter().rev().find(|round| round.0 == detail).map(|round| round.1);
    for (position, &var) in encoder.theory.atoms().iter().enumerate() {
        let term = |node| term_of.get(node).copied().flatten();
        let formula = match encoder.theory.predicate(var) {
            Some(Predicate::Equal(a, b)) if let (Some(a), Some(b)) = (term(a), term(b)) => {
                if let Some(found) = lists.get_mut(&terms.sort(a)).filter(|_| position >= done.unwrap_or(0)) {
                    found.equalities.push((var.lit(true), a, b));
                }
                terms.eq(a.min(b), a.max(b))
            }
            Some(Predicate::Member(node, indices))
                if let (Some(subject), &[index]) = (term(node), &indices[..])
                    && terms.sorts.is_datatype(terms.sort(subject)) =>
            {
                terms.make(Op::Is(terms.sorts.nth_ctor(terms.sort(subject), index as usize)), &[subject])
            }
            _ => continue,
        };
        if encoder.paths.observations.get(formula).is_none() {
            encoder.paths.observations.insert(formula, var.lit(true));
        }
    }
    let mut applies = done.is_some();
    for (sort, found) in lists {
        let list = List::of(terms, sort).expect("only lists were collected");
        let vocabulary = Vocabulary::new(terms, list, &found.values, detail);
        if found.equalities.is_empty() || found.equalities.len() * vocabulary.clauses_per_equality() > MAX_CLAUSES {
            continue;
        }
        let observer = Observer::new(terms, &mut encoder.sat, &mut encoder.paths.observations, encoder.truth, list);
        let added = Lemmas::new(observer, vocabulary).add(&found.equalities);
        encoder.counts.add(Rule::SelectorPath, added);
        applies = true;
    }
    encoder.paths.rounds.push((detail, encoder.theory.atoms().len()));
    applies
}

/// Makes atoms for the equalities that hold already, as by congruence, so that the lemmas cross them too.
fn name_known_equalities(encoder: &mut Encoder, found: &Found) {
    let mut first_in_class: BTreeMap<Node, Node> = BTreeMap::new();
    for &term in found.values.iter().chain(&found.others) {
        let node = encoder.node(term);
        let first = *first_in_class.entry(encoder.theory.root(node)).or_insert(node);
        if first != node {
            encoder.theory.equality(first, node, &mut encoder.sat.host());
        }
    }
}
