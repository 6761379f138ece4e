//! The refiner for measures (Zhang, Sipma and Manna): which can occur together, how many values have them, and which.
//!
//! Several measures of one value are correlated, so all of this goes through the number of times that the value uses
//! each constructor, its Parikh image. Every measure is a weighted sum of those numbers.
//!
//! **Soundness.** Its facts are the axioms of `axiom.rs`, each of which holds in every model for some values of its new
//! constants. The values that it chooses for a model are checked by evaluation.

mod axiom;
mod candidate;
mod context;
mod grammar;
mod parikh;
mod stated;
mod values;

pub(crate) use axiom::{SizeAxiom, SizeRule};
pub(crate) use grammar::{Derivation, TreeGrammar};
pub(crate) use values::MAX_CONSTRUCTORS;

use crate::budget::Unknown;
use crate::model::{Assignment, Model};
use crate::refiner::{Candidate, Context, NewFormula, Refiner, Restriction, Review, Round};
use crate::term::TermId;
use candidate::Shortages;
use rustc_hash::FxHashMap;
use stated::Stated;

#[derive(Default)]
pub(crate) struct Sizes {
    stated: Stated,
    shortages: Shortages,
}

impl Sizes {
    pub fn axioms(&self) -> &[SizeAxiom] {
        self.stated.axioms()
    }
}

impl Refiner for Sizes {
    fn start_round(&mut self, _: &mut Context, round: Round) -> Result<Option<Model>, Unknown> {
        if round.number == 0 {
            self.shortages = Shortages::default();
        }
        Ok(None)
    }

    fn restriction(&mut self, _: &mut Context) -> Restriction {
        Restriction { hypotheses: self.shortages.remedies.clone(), conflicts: None }
    }

    fn relax(&mut self, _: &mut Context, failed: &[usize]) -> Result<(), Unknown> {
        self.shortages.remedies.remove(failed[failed.len() - 1]);
        Ok(())
    }

    fn review_assignment(&mut self, cx: &mut Context, candidate: &mut Candidate) -> Result<Review, Unknown> {
        let (terms, known, mut verdicts) = (&mut *cx.terms, self.axioms().len(), FxHashMap::default());
        let mut is_measure = |op| *verdicts.entry(op).or_insert_with(|| terms.is_measure(op));
        let nodes = candidate.encoder.nodes().keys().iter().copied();
        let measured: Vec<TermId> =
            nodes.filter(|&term| terms.needs_refiner(term) && is_measure(terms.op(term))).collect();
        if measured.is_empty() {
            return Ok(Review::Accept);
        }
        measured.iter().for_each(|&term| self.stated.note(terms, terms.op(term), terms.sort(terms.args(term)[0])));
        let state = (&mut self.stated, &mut self.shortages);
        let model = candidate::model(state, terms, candidate.encoder, &measured, cx.request.budget);
        let new = &self.axioms()[known..];
        cx.request.counts.size_axioms.update(|count| count + new.len() as u64);
        cx.facts.extend(new.iter().map(|axiom| NewFormula::Lemma(axiom.formula)));
        Ok(model?.map(|model| candidate.set_model(model)).map_or(Review::Reject, |()| Review::Accept))
    }

    fn push(&mut self) {
        self.stated.push();
    }

    fn pop(&mut self) {
        self.stated.pop();
    }
}
