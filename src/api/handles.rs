//! `Copy` handles that know the scope in which they were made.
//!
//! Every scope of every solver gets a number that is never used again, so one comparison finds both a handle
//! of a popped scope and a handle of another solver.

use crate::error::Error;
use crate::term::{Args, DeclId, SortId, TermId, Terms};
use crate::theories::build::{Callee, Domain, Operator};
use std::sync::atomic::{AtomicU64, Ordering};
use theory::ids::Id;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stamp {
    depth: usize,
    epoch: u64,
}

/// The stamp of what all solvers share.
const EVERYWHERE: Stamp = Stamp { depth: 0, epoch: 0 };

#[derive(Clone, Copy, Debug)]
struct Scope {
    epoch: u64,
    /// How many terms and sorts there were when the scope opened.
    terms: usize,
    sorts: usize,
}

/// The open scopes of one solver, outermost first.
///
/// A term or sort is stamped with the scope that made it, not the one that asked for it, so it has one handle.
#[derive(Debug)]
pub(super) struct Scopes(Vec<Scope>);

impl Default for Scopes {
    fn default() -> Self {
        Self(vec![Scope { epoch: new_epoch(), terms: 0, sorts: 0 }])
    }
}

fn new_epoch() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Scopes {
    pub fn push(&mut self, terms: &Terms) {
        self.0.push(Scope { epoch: new_epoch(), terms: terms.len(), sorts: terms.sorts.len() });
    }

    pub fn pop(&mut self) {
        self.0.pop();
    }

    /// How many scopes have been pushed.
    pub fn depth(&self) -> usize {
        self.0.len() - 1
    }

    pub fn check(&self, stamp: Stamp) -> Result<(), Error> {
        let is_open = self.0.get(stamp.depth).is_some_and(|scope| scope.epoch == stamp.epoch);
        if is_open || stamp == EVERYWHERE { Ok(()) } else { Err(Error::StaleHandle) }
    }

    pub fn term_id(&self, term: Term) -> Result<TermId, Error> {
        self.check(term.stamp).map(|()| term.id)
    }

    pub fn term_ids(&self, terms: &[Term]) -> Result<Args, Error> {
        terms.iter().map(|&term| self.term_id(term)).collect()
    }

    pub fn sort_id(&self, sort: Sort) -> Result<SortId, Error> {
        self.check(sort.stamp).map(|()| sort.id)
    }

    pub fn sort_ids(&self, sorts: &[Sort]) -> Result<Domain, Error> {
        sorts.iter().map(|&sort| self.sort_id(sort)).collect()
    }

    pub fn innermost(&self) -> Stamp {
        self.last_where(|_| true)
    }

    pub fn term(&self, id: TermId) -> Term {
        let stamp = if id <= TermId::TRUE { EVERYWHERE } else { self.last_where(|scope| scope.terms <= id.index()) };
        Term { id, stamp }
    }

    pub fn sort(&self, id: SortId) -> Sort {
        let stamp = if id <= SortId::REAL { EVERYWHERE } else { self.last_where(|scope| scope.sorts <= id.index()) };
        Sort { id, stamp }
    }

    fn last_where(&self, holds: impl Fn(&Scope) -> bool) -> Stamp {
        let depth = self.0.partition_point(holds) - 1;
        Stamp { depth, epoch: self.0[depth].epoch }
    }
}

/// A sort. It lives until the scope in which it was made is popped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sort {
    pub(super) id: SortId,
    pub(super) stamp: Stamp,
}

impl Sort {
    /// The sort of formulas.
    pub const BOOL: Sort = Sort { id: SortId::BOOL, stamp: EVERYWHERE };
    /// The integers.
    pub const INT: Sort = Sort { id: SortId::INT, stamp: EVERYWHERE };
    /// The real numbers.
    pub const REAL: Sort = Sort { id: SortId::REAL, stamp: EVERYWHERE };
}

/// A declared datatype, from which [`Solver::instance`](crate::Solver::instance) makes sorts.
/// It lives until the scope in which it was declared is popped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Datatype {
    pub(super) id: DeclId,
    pub(super) stamp: Stamp,
}

/// A term or a formula. It lives until the scope in which it was first built is popped.
///
/// Two live handles are equal exactly when their terms are written alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub(super) id: TermId,
    pub(super) stamp: Stamp,
}

impl Term {
    /// The formula `true`.
    pub const TRUE: Term = Term { id: TermId::TRUE, stamp: EVERYWHERE };
    /// The formula `false`.
    pub const FALSE: Term = Term { id: TermId::FALSE, stamp: EVERYWHERE };
}

impl From<bool> for Term {
    fn from(value: bool) -> Term {
        if value { Term::TRUE } else { Term::FALSE }
    }
}

/// What [`Solver::apply`](crate::Solver::apply) applies: an [`Operator`], a declared function, or a
/// constructor, selector, tester or updater. It lives as long as its declaration or its sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Function {
    pub(super) callee: Callee,
    pub(super) stamp: Stamp,
}

impl From<Operator> for Function {
    fn from(operator: Operator) -> Function {
        Function { callee: Callee::Operator(operator), stamp: EVERYWHERE }
    }
}
