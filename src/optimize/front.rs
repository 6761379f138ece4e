//! The Pareto front, a point at a time.
//!
//! Take the models that are better than each known point in some cost. With a model they include all that dominate it,
//! so a lexicographic optimum among them is a new point of the front.

use crate::term::{Op, TermId, Terms};
use dashu_ratio::RBig;

/// The points that have been reported. It must be dropped when terms are freed.
#[derive(Debug, Default)]
pub(super) struct Front {
    /// The formulas and the costs that they belong to.
    problem: (Vec<TermId>, Vec<TermId>),
    /// For each point, the formula that some cost is less than there.
    escapes: Vec<TermId>,
}

impl Front {
    /// What a model of `formulas` must satisfy to lead to a new point.
    pub fn escapes(&mut self, formulas: Vec<TermId>, costs: Vec<TermId>) -> &[TermId] {
        let problem = (formulas, costs);
        if self.problem != problem {
            *self = Self { problem, escapes: Vec::new() };
        }
        &self.escapes
    }

    /// `point` has a value for each cost.
    pub fn add(&mut self, terms: &mut Terms, point: Vec<RBig>) {
        let is_less = |(&cost, value): (&TermId, RBig)| {
            let value = terms.number(terms.sort(cost), value);
            terms.make(Op::Lt, &[cost, value])
        };
        let cases: Vec<TermId> = self.problem.1.iter().zip(point).map(is_less).collect();
        self.escapes.push(terms.make(Op::Or, &cases));
    }
}
