//! What all the searches of one request share: limits, counts, and the way to start another search.

use super::counts::Counts;
use crate::budget::{Budget, Unknown};
use crate::model::Model;
use crate::term::{Inference, TermId, Terms};
use std::cell::{Cell, RefCell};

/// The deepest nesting of searches, each of which takes some stack.
const MAX_DEPTH: usize = 100;

/// What the recursive functions that are not measures mean to a search.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Calls {
    Uninterpreted,
    Terminating,
    /// They are unfolded, but a model proves nothing, for this reason.
    Doubtful(Unknown),
}

/// A search of its own with all refiners, for a question that comes up inside another.
pub(crate) trait Subsolver {
    fn assert(&mut self, request: &Request, terms: &mut Terms, formulas: &[TermId]) -> Result<(), Unknown>;

    /// A model of the assertions and `assumptions`, or the positions of assumptions that rule one out.
    fn solve(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        assumptions: &[TermId],
    ) -> Result<Result<Box<Model>, Vec<usize>>, Unknown>;

    /// Opens a scope of assertions. A new subsolver costs time in proportion to all terms, and a scope does not.
    fn push(&mut self, budget: &Budget);

    /// Closes it, unless a call in it has failed.
    fn pop(&mut self);
}

type NewSubsolver<'a> = Box<dyn Fn(&Terms, Calls) -> Box<dyn Subsolver> + 'a>;

pub(crate) struct Request<'a> {
    pub budget: &'a Budget,
    pub counts: &'a Counts,
    /// The facts so far hold if the uninterpreted sorts that are taken as infinite have more values than this.
    pub sort_size_bound: Cell<usize>,
    /// The inferences of the outermost search, if they are wanted for a certificate.
    pub log: Option<RefCell<Vec<Inference>>>,
    new_subsolver: NewSubsolver<'a>,
    /// Each round counts as one too, so that this ends any loop.
    conflicts_left: Cell<u64>,
    depth: Cell<usize>,
    /// Once the nesting has been too deep, no level tries another way down: there are exponentially many.
    is_too_deep: Cell<bool>,
}

impl<'a> Request<'a> {
    pub fn new(
        budget: &'a Budget,
        counts: &'a Counts,
        max_conflicts: Option<u64>,
        new_subsolver: NewSubsolver<'a>,
    ) -> Self {
        let conflicts_left = Cell::new(max_conflicts.unwrap_or(u64::MAX));
        let (sort_size_bound, depth, is_too_deep) = Default::default();
        Self { budget, counts, sort_size_bound, log: None, new_subsolver, conflicts_left, depth, is_too_deep }
    }

    /// A new search in which `formulas` are asserted.
    pub fn subsolver(
        &self,
        terms: &mut Terms,
        calls: Calls,
        formulas: &[TermId],
    ) -> Result<Box<dyn Subsolver>, Unknown> {
        let mut subsolver = (self.new_subsolver)(terms, calls);
        subsolver.assert(self, terms, formulas).map(|()| subsolver)
    }

    /// A model from a search that runs inside another.
    pub fn nested_model(
        &self,
        subsolver: &mut dyn Subsolver,
        terms: &mut Terms,
        assumptions: &[TermId],
    ) -> Result<Option<Box<Model>>, Unknown> {
        self.nested(|| subsolver.solve(self, terms, assumptions)).map(Result::ok)
    }

    /// Runs `work`, which may recurse, one level further down.
    pub fn nested<T>(&self, work: impl FnOnce() -> Result<T, Unknown>) -> Result<T, Unknown> {
        self.budget.check()?;
        if self.depth.get() == MAX_DEPTH || self.is_too_deep.get() {
            self.is_too_deep.set(true);
            return Err(Unknown::Incomplete(format!("quantifiers alternate more than {MAX_DEPTH} times")));
        }
        self.depth.update(|depth| depth + 1);
        let result = work();
        self.depth.update(|depth| depth - 1);
        result
    }

    /// The conclusion of `inference`, which the caller is about to use.
    pub fn conclude(&self, inference: Inference) -> TermId {
        let conclusion = inference.conclusion;
        if let Some(log) = self.log.as_ref().filter(|_| !self.is_nested()) {
            log.borrow_mut().push(inference);
        }
        conclusion
    }

    pub fn is_nested(&self) -> bool {
        self.depth.get() > 0
    }

    /// The conflicts that the next search may take.
    pub fn conflicts_left(&self) -> Result<u64, Unknown> {
        self.budget.check()?;
        Some(self.conflicts_left.get()).filter(|&left| left > 0).ok_or(Unknown::ConflictLimit)
    }

    /// Accounts for one search.
    pub fn spend(&self, conflicts: u64) {
        self.conflicts_left.update(|left| left.saturating_sub(1 + conflicts));
    }
}
