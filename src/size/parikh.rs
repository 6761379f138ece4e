//! Linear constraints on how often a value uses each group of productions (Verma, Seidl and Schwentick, 2005).
//!
//! Counts belong to a value exactly if each state is derived as often as it is asked for, and each state that is used
//! can be reached from the start through groups that are used.

use super::grammar::TreeGrammar;
use crate::term::{Linear, Op, SortId, TermId, Terms};
use dashu_ratio::RBig;

fn weighted(terms: &mut Terms, parts: impl Iterator<Item = (TermId, i64)>, constant: i128) -> TermId {
    let summands = parts.filter(|part| part.1 != 0).map(|(term, factor)| (term, factor.into())).collect();
    Linear { summands, constant: constant.into() }.to_term(terms, SortId::INT)
}

impl TreeGrammar {
    /// Terms that are zero if `counts` make up this many whole values, and any number of contexts to put into them.
    pub fn imbalances(&self, terms: &mut Terms, counts: &[TermId], values: i128) -> Vec<TermId> {
        let imbalance = |state: usize| {
            let asked = self.groups.iter().map(|group| {
                group.children.iter().filter(|&&child| child == state).count() as i64 - i64::from(group.state == state)
            });
            weighted(terms, counts.iter().copied().zip(asked), if state == 0 { values } else { 0 })
        };
        (0..self.states.len()).filter(|&state| !self.states[state].is_silent).map(imbalance).collect()
    }

    /// What `counts` add to the measure at `position`, on top of `base`.
    pub fn total(&self, terms: &mut Terms, counts: &[TermId], position: usize, base: i128) -> TermId {
        let weights = self.groups.iter().map(|group| group.weights[position].into());
        weighted(terms, counts.iter().copied().zip(weights), base)
    }

    /// Formulas which say that every used state has a used parent that is nearer to the start. `distance` gives a
    /// new constant each time, for the states in order.
    pub(super) fn connected(
        &self,
        terms: &mut Terms,
        counts: &[TermId],
        mut distance: impl FnMut(&mut Terms) -> TermId,
    ) -> Vec<TermId> {
        let zero = terms.number(SortId::INT, RBig::ZERO);
        let mut distances: Vec<Option<TermId>> = vec![None; self.states.len()];
        let mut formulas = Vec::new();
        for state in (1..self.states.len()).filter(|&state| !self.states[state].is_silent) {
            let below = self.reachable([state], |_| true);
            let uses = self.groups.iter().zip(counts).map(|(group, &count)| (count, i64::from(group.state == state)));
            let uses = weighted(terms, uses, 0);
            let mut ways = vec![terms.make(Op::Le, &[uses, zero])];
            for (group, &count) in self.groups.iter().zip(counts) {
                if group.state == state || !group.children.contains(&state) {
                    continue;
                }
                let mut way = vec![terms.make(Op::Lt, &[zero, count])];
                if below[group.state] && group.state != 0 {
                    let ends = [group.state, state].map(|end| *distances[end].get_or_insert_with(|| distance(terms)));
                    way.push(terms.make(Op::Lt, &ends));
                }
                ways.push(terms.make(Op::And, &way));
            }
            formulas.push(terms.make(Op::Or, &ways));
        }
        formulas
    }
}
