//! What the refiners have done, for statistics.

use std::cell::{Cell, RefCell};
use std::cmp::Reverse;
use std::collections::BTreeMap;

#[derive(Debug, Default)]
pub(crate) struct Counts {
    pub size_axioms: Cell<u64>,
    pub unfoldings: Cell<u64>,
    pub projections: Cell<u64>,
    pub instances: Cell<u64>,
    pub matching_rounds: Cell<u64>,
    pub product_lemmas: Cell<u64>,
    pub induction_lemmas: Cell<u64>,
    /// The text of the last proof by induction.
    pub induction_proof: RefCell<String>,
    /// The names of the quantifiers in the last matching loop.
    pub matching_loop: RefCell<Vec<String>>,
    by_quantifier: RefCell<BTreeMap<String, u64>>,
}

impl Counts {
    pub fn statistics(&self) -> [(&'static str, u64); 7] {
        [
            ("size-axioms", self.size_axioms.get()),
            ("unfoldings", self.unfoldings.get()),
            ("projections", self.projections.get()),
            ("instances", self.instances.get()),
            ("matching-rounds", self.matching_rounds.get()),
            ("product-lemmas", self.product_lemmas.get()),
            ("induction-lemmas", self.induction_lemmas.get()),
        ]
    }

    pub fn note_instance(&self, quantifier: &str) {
        self.instances.update(|count| count + 1);
        let mut counts = self.by_quantifier.borrow_mut();
        match counts.get_mut(quantifier) {
            Some(count) => *count += 1,
            None => _ = counts.insert(quantifier.into(), 1),
        }
    }

    /// The names of quantifiers with the numbers of their instances, most first.
    pub fn instances_by_quantifier(&self) -> Vec<(String, u64)> {
        let mut ranking = Vec::from_iter(self.by_quantifier.borrow().clone());
        ranking.sort_by_key(|&(_, count)| Reverse(count));
        ranking
    }
}
