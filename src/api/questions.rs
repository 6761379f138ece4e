//! All solutions, and what a choice forces.

use super::handles::Term;
use super::solver::Solver;
use crate::engine::{Answer, enumerate, queries};
use crate::error::Error;
use crate::optimize;
use crate::term::Args;

/// A term that has one value in every model in which some assumptions hold.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Consequence {
    /// One of the terms that were asked about.
    pub term: Term,
    /// Its value.
    pub value: Term,
    /// Assumptions that suffice for it.
    pub reasons: Vec<Term>,
}

/// The values of some terms in each model, from [`Solver::solutions`]. It ends after an error.
#[derive(Debug)]
pub struct Solutions<'a> {
    /// Its session has a scope for the solutions that are ruled out.
    pub(super) solver: &'a mut Solver,
    terms: Args,
    has_ended: bool,
}

impl Iterator for Solutions<'_> {
    type Item = Result<Vec<Term>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let budget = self.solver.session.budget();
        let next = enumerate::next_solution(&mut self.solver.session, &self.terms, &budget).transpose();
        self.has_ended = !matches!(next, Some(Ok(_)));
        next.map(|values| values.map(|values| self.solver.handles(&values)))
    }
}

impl Drop for Solutions<'_> {
    fn drop(&mut self) {
        self.solver.session.pop_keeping_terms();
    }
}

/// # Solutions and consequences
///
/// Solutions that differ only by a renaming of the values of uninterpreted sorts count as one.
impl Solver {
    /// Each combination of values that `terms` can have, once. With objectives, only the models count that are as good as
    /// that of a check. The limits hold for each step.
    /// Afterwards the assertions are as before, and the values stay usable.
    pub fn solutions(&mut self, terms: &[Term]) -> Result<Solutions<'_>, Error> {
        let (terms, mut optimal) = (self.scopes.term_ids(terms)?, Vec::new());
        if !self.objectives.is_empty() {
            match self.check() {
                Answer::Sat => optimal = optimize::as_good_as_the_model(&mut self.session, &self.objectives)?,
                Answer::Unsat => {}
                Answer::Unknown(reason) => return Err(reason.into()),
            }
        }
        self.session.push();
        let solutions = Solutions { solver: self, terms, has_ended: false };
        optimal.into_iter().try_for_each(|formula| solutions.solver.session.assert(formula, false))?;
        Ok(solutions)
    }

    /// Asserts that `terms` do not all have the values that they have in the model.
    pub fn block_values(&mut self, terms: &[Term]) -> Result<(), Error> {
        let budget = self.session.budget();
        enumerate::block_values(&mut self.session, &self.scopes.term_ids(terms)?, &budget).map(drop)
    }

    /// Those of `terms` that have the same value in every model in which `assumptions` hold. Objectives do not count. This is
    /// a check: it leaves a model, or gives nothing and leaves a core.
    pub fn consequences(&mut self, assumptions: &[Term], terms: &[Term]) -> Result<Option<Vec<Consequence>>, Error> {
        let (assumed, asked) = (self.scopes.term_ids(assumptions)?, self.scopes.term_ids(terms)?);
        let found = queries::consequences(&mut self.session, &assumed, &asked)?;
        self.optima.clear();
        let consequence = |forced: queries::Forced| Consequence {
            term: terms[forced.term],
            value: self.scopes.term(forced.value),
            reasons: forced.reasons.into_iter().map(|position| assumptions[position]).collect(),
        };
        Ok(found.map(|found| found.into_iter().map(consequence).collect()))
    }

    /// A term that equals `term` whatever is asserted, and is often simpler.
    pub fn simplify(&mut self, term: Term) -> Result<Term, Error> {
        Ok(self.scopes.term(queries::simplified(&mut self.session, self.scopes.term_id(term)?)?))
    }
}
