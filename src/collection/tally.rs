//! Sums over indices that count each value once, although several terms may have it.

use super::graph::{StoreGraph, ValueKey};
use super::lemmas::Lemmas;
use crate::term::{Op, TermId, Terms};
use dashu_ratio::RBig;

impl Lemmas<'_> {
    /// For each of `indices`: its amount if its condition holds and it equals no earlier one, else zero.
    pub fn tally(
        &mut self,
        indices: &[TermId],
        mut summand: impl FnMut(&mut Self, TermId) -> (TermId, TermId),
    ) -> Vec<TermId> {
        let (zero, mut summands) = (self.int(0), Vec::new());
        for (position, &index) in indices.iter().enumerate() {
            let (condition, amount) = summand(self, index);
            let mut conditions = vec![condition];
            for &earlier in &indices[..position] {
                if !self.terms.is_value(index) || !self.terms.is_value(earlier) {
                    conditions.push(self.unequal(earlier, index));
                }
            }
            let counts = self.terms.make(Op::And, &conditions);
            summands.push(self.terms.make(Op::Ite, &[counts, amount, zero]));
        }
        summands
    }

    /// `0 + 0 + summands`, which is well-formed however few they are.
    pub fn sum(&mut self, summands: &[TermId]) -> TermId {
        let zero = self.int(0);
        self.terms.make(Op::Add, &[&[zero, zero], summands].concat())
    }
}

/// The number that `key` stands for. Every numeric term with a node has one.
pub(super) fn number(terms: &Terms, key: ValueKey) -> RBig {
    let ValueKey::Value(value) = key else { unreachable!("arithmetic gives every term a value") };
    terms.as_number(value).expect("the term is numeric").clone()
}

/// The value of a numeric term, unless the search has not seen it.
pub(super) fn value(graph: &StoreGraph, terms: &Terms, term: TermId) -> Option<RBig> {
    Some(number(terms, graph.key_of_node(graph.node(term)?)))
}
