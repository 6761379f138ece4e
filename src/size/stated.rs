//! The measures in use and the axioms that the search has been given, which last for their scope.

use super::axiom::{SizeAxiom, SizeRule};
use super::grammar::TreeGrammar;
use crate::budget::{Budget, Unknown};
use crate::refiner::ScopedMap;
use crate::term::{Op, SortId, TermId, Terms};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The measures in use on one sort.
pub(super) struct Family {
    pub measures: Vec<Op>,
    pub grammar: TreeGrammar,
}

#[derive(Default)]
pub(super) struct Stated {
    families: ScopedMap<SortId, Arc<Family>>,
    axioms: Vec<SizeAxiom>,
    /// The place in `axioms` of each one that was asked for, if it holds.
    positions: ScopedMap<(SizeRule, Vec<TermId>), Option<usize>>,
    /// The rests of repetitions, each with the context that it does not start with, around the least value.
    rests: ScopedMap<(TermId, TermId), ()>,
    /// How many axioms there were when each scope opened.
    scopes: Vec<usize>,
}

impl Stated {
    pub fn axioms(&self) -> &[SizeAxiom] {
        &self.axioms
    }

    pub fn family(&self, sort: SortId) -> Arc<Family> {
        self.families[&sort].clone()
    }

    /// Adds `measure` to the family of `sort`, and so on for its fields.
    pub fn note(&mut self, terms: &Terms, measure: Op, sort: SortId) {
        let (mut open, mut seen) = (vec![(measure, sort)], FxHashSet::default());
        let mut grown = BTreeMap::<SortId, Vec<Op>>::new();
        while let Some((measure, sort)) = open.pop() {
            let known = self.families.get(&sort).map_or(&[][..], |family| &family.measures);
            if !known.contains(&measure) && seen.insert((measure, sort)) {
                grown.entry(sort).or_insert_with(|| known.to_vec()).push(measure);
                for ctor in terms.sorts.ctors(sort) {
                    let fields = terms.case(measure, ctor).fields.into_iter().zip(terms.sorts.field_sorts(ctor));
                    open.extend(fields.filter_map(|(measure, sort)| Some((measure?, sort))));
                }
            }
        }
        for (sort, measures) in grown {
            self.families
                .insert(sort, Arc::new(Family { grammar: TreeGrammar::new(terms, sort, &measures), measures }));
        }
    }

    /// The position of the axiom, if there is one.
    pub fn state(
        &mut self,
        terms: &mut Terms,
        kind: SizeRule,
        subject: Vec<TermId>,
        budget: &Budget,
    ) -> Result<Option<usize>, Unknown> {
        let key = (kind, subject);
        if let Some(&position) = self.positions.get(&key) {
            return Ok(position);
        }
        let axiom = SizeAxiom::new(terms, kind, key.1.clone(), budget)?;
        let position = axiom.is_some().then_some(self.axioms.len());
        self.axioms.extend(axiom);
        self.positions.insert(key, position);
        Ok(position)
    }

    /// Remembers the rests in the [`SizeRule::Repeat`] axiom at `position`, which do not start with `shape`.
    pub fn note_rests(&mut self, position: usize, shape: TermId) {
        for &rest in self.axioms[position].constants.iter().skip(1).step_by(2) {
            self.rests.insert((rest, shape), ());
        }
    }

    pub fn is_rest(&self, term: TermId, shape: TermId) -> bool {
        self.rests.contains_key(&(term, shape))
    }

    pub fn push(&mut self) {
        self.families.push();
        self.positions.push();
        self.rests.push();
        self.scopes.push(self.axioms.len());
    }

    pub fn pop(&mut self) {
        self.families.pop();
        self.positions.pop();
        self.rests.pop();
        self.axioms.truncate(self.scopes.pop().expect("a scope is open"));
    }
}
