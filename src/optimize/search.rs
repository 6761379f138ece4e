//! A session in the scope of one optimisation, with the best model so far.

use crate::budget::{Budget, Unknown};
use crate::engine::{Answer, SavedModel, Session};
use crate::error::Error;
use crate::term::{TermId, Terms};
use dashu_ratio::RBig;
use std::time::{Duration, Instant};

/// How long the value of a cost may take once the budget is spent.
const GRACE: Duration = Duration::from_millis(200);

pub(super) struct CostSearch<'a> {
    session: &'a mut Session,
    budget: &'a Budget,
    /// It satisfies all that is asserted, in this scope too.
    best: SavedModel,
}

impl<'a> CostSearch<'a> {
    /// `session` has a model of `assumptions`.
    pub fn start(session: &'a mut Session, assumptions: &[TermId], budget: &'a Budget) -> Result<Self, Error> {
        let best = session.take_model()?;
        session.push();
        assumptions.iter().try_for_each(|&assumption| session.assert(assumption, false))?;
        Ok(Self { session, budget, best })
    }

    /// Closes the scope, and leaves the best model as that of a check under `assumptions`.
    pub fn finish(self, assumptions: &[TermId], is_optimal: bool) {
        self.session.pop_keeping_terms();
        self.session.restore_model(self.best, assumptions, is_optimal);
    }

    /// Runs `work` in a scope of its own.
    pub fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.session.push();
        let result = work(self);
        self.session.pop_keeping_terms();
        result
    }

    pub fn terms(&mut self) -> &mut Terms {
        self.session.terms_mut()
    }

    pub fn budget(&self) -> &'a Budget {
        self.budget
    }

    pub fn assertions(&self) -> Vec<TermId> {
        self.session.assertions().collect()
    }

    /// `formula` holds in the best model.
    pub fn assert(&mut self, formula: TermId) -> Result<(), Error> {
        self.session.assert(formula, false)
    }

    /// Asserts `formulas` and starts again from a model of them, if there is one. Says whether there is.
    pub fn restrict(&mut self, formulas: &[TermId]) -> Result<bool, Error> {
        if self.refute(formulas)?.is_some() {
            return Ok(false);
        }
        self.best = self.session.take_model()?;
        formulas.iter().try_for_each(|&formula| self.assert(formula)).map(|()| true)
    }

    /// The positions of `assumptions` that cannot all hold, or nothing if there is a model.
    pub fn refute(&mut self, assumptions: &[TermId]) -> Result<Option<Vec<usize>>, Error> {
        match self.session.check(assumptions, self.budget)? {
            Answer::Sat => Ok(None),
            Answer::Unsat => Ok(Some(self.session.failed_assumptions()?)),
            Answer::Unknown(reason) => Err(reason.into()),
        }
    }

    /// The same, but also nothing if that takes more than `conflicts`.
    pub fn refute_within(&mut self, assumptions: &[TermId], conflicts: u64) -> Result<Option<Vec<usize>>, Error> {
        let usual = self.session.limits.conflicts;
        self.session.limits.conflicts = Some(usual.map_or(conflicts, |usual| usual.min(conflicts)));
        let result = self.refute(assumptions);
        self.session.limits.conflicts = usual;
        match result {
            Err(Error::Unknown(Unknown::ConflictLimit | Unknown::Incomplete(_))) => Ok(None),
            result => result,
        }
    }

    /// Makes the model of the last check the best one, if `cost` is less in it. Returns the cost of the best one.
    pub fn keep_if_better(&mut self, cost: TermId) -> Result<RBig, Error> {
        let (old, new) = (self.number(cost)?, self.session.value(cost, self.budget)?);
        let new = self.as_number(new);
        if new < old {
            self.best = self.session.take_model()?;
        }
        Ok(new.min(old))
    }

    /// In the best model.
    pub fn value(&mut self, term: TermId) -> Result<TermId, Error> {
        self.session.value_in(&mut self.best, term, self.budget)
    }

    /// In the best model.
    pub fn number(&mut self, term: TermId) -> Result<RBig, Error> {
        self.value(term).map(|value| self.as_number(value))
    }

    /// In the best model, whatever is left of the budget.
    pub fn value_at_leisure(&mut self, cost: TermId) -> Option<RBig> {
        let budget = Budget::new(Some(Instant::now() + GRACE), None, Default::default());
        self.session.value_in(&mut self.best, cost, &budget).ok().map(|value| self.as_number(value))
    }

    fn as_number(&self, value: TermId) -> RBig {
        self.session.terms().as_number(value).expect("the term is numeric").clone()
    }

    /// `formula` without quantifiers, if they can be eliminated.
    pub fn quantifier_free(&mut self, formula: TermId) -> Result<Option<TermId>, Error> {
        match self.session.eliminate_within(formula, self.budget) {
            Err(Error::Unknown(Unknown::ConflictLimit | Unknown::Incomplete(_))) => Ok(None),
            result => result.map(Some),
        }
    }
}
