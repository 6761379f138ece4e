//! The limits and counts that all the searches of one request share.

use crate::budget::{Budget, Unknown};
use crate::engine::search::Search;
use crate::engine::techniques::Techniques;
use crate::project::Cones;
use crate::sat::Outcome;
use crate::term::Terms;
use std::cell::{Cell, RefCell};
use theory::Lit;

/// The deepest nesting of searches, each of which takes some stack.
const MAX_DEPTH: usize = 100;

/// Counts of the facts that were added, by kind.
#[derive(Debug, Default)]
pub(in crate::engine) struct Effort {
    pub(super) size_axioms: Cell<u64>,
    pub(super) unfoldings: Cell<u64>,
    pub(super) projections: Cell<u64>,
    pub(super) instances: Cell<u64>,
}

impl Effort {
    pub fn statistics(&self) -> [(&'static str, u64); 4] {
        [
            ("size-axioms", self.size_axioms.get()),
            ("unfoldings", self.unfoldings.get()),
            ("projections", self.projections.get()),
            ("instances", self.instances.get()),
        ]
    }
}

/// What all the searches of one request share.
pub(in crate::engine) struct Request<'a> {
    pub budget: &'a Budget,
    pub techniques: Techniques,
    pub effort: &'a Effort,
    /// Each round counts as one too, so that this ends any loop.
    conflicts_left: Cell<u64>,
    /// The facts so far hold if the uninterpreted sorts that are taken as infinite have more values than this.
    pub(super) crowd: Cell<usize>,
    pub(super) cones: RefCell<Cones>,
    pub(super) depth: Cell<usize>,
}

impl<'a> Request<'a> {
    pub fn new(budget: &'a Budget, techniques: Techniques, effort: &'a Effort, max_conflicts: Option<u64>) -> Self {
        let conflicts_left = Cell::new(max_conflicts.unwrap_or(u64::MAX));
        Self {
            budget,
            techniques,
            effort,
            conflicts_left,
            crowd: Cell::new(0),
            cones: RefCell::default(),
            depth: Cell::new(0),
        }
    }

    pub(super) fn nested<T>(&self, work: impl FnOnce() -> Result<T, Unknown>) -> Result<T, Unknown> {
        if self.depth.get() == MAX_DEPTH {
            return Err(Unknown::Incomplete(format!("quantifiers alternate more than {MAX_DEPTH} times")));
        }
        self.depth.update(|depth| depth + 1);
        let result = work();
        self.depth.update(|depth| depth - 1);
        result
    }

    /// Whether there is an assignment, unless that takes more than `slice` conflicts to tell.
    pub(super) fn search(
        &self,
        terms: &mut Terms,
        search: &mut Search,
        lits: &[Lit],
        slice: u64,
    ) -> Result<Option<bool>, Unknown> {
        self.budget.check()?;
        let (left, before) = (self.conflicts_left.get(), search.encoder().sat.stats().conflicts);
        if left == 0 {
            return Err(Unknown::ConflictLimit);
        }
        let outcome = search.solve(terms, lits, Some(slice.min(left)), self.budget);
        self.conflicts_left.set(left.saturating_sub(1 + search.encoder().sat.stats().conflicts - before));
        match outcome {
            Outcome::Unknown(Unknown::ConflictLimit) => Ok(None),
            Outcome::Unknown(reason) => Err(reason),
            answer => Ok(Some(answer == Outcome::Sat)),
        }
    }
}
