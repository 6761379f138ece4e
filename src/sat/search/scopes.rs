//! The open scopes, and what closing each must undo.
//!
//! The selector of an outer scope is an assumption of every search, so what is learnt in the scope can outlive it.
//! That costs each search a decision for each such scope. Deeper scopes are therefore *rooted*: while one is open, all
//! selectors are true at level 0, and what follows from them is worked out once. Anything derived since may depend on
//! a selector without naming it, so closing a rooted scope rolls all of it back. The clauses that were *given* in the
//! meantime and mention only older variables are then added again, since callers and theories count on them.

use theory::Lit;
use theory::ids::Id;

/// The state when a scope opened.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    pub vars: usize,
    /// The length of the root trail.
    pub root: usize,
    pub refuted: bool,
    pub is_rooted: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Scopes {
    /// Outermost first, each with the number of `given` clauses before it.
    open: Vec<(Scope, usize)>,
    /// The selectors of the scopes that are not rooted, which are the outer ones.
    assumed: Vec<Lit>,
    /// The clauses that must outlive the rooted scope in which they were given.
    given: Vec<Vec<Lit>>,
}

impl Scopes {
    /// The selectors that do not hold at level 0.
    pub fn assumed(&self) -> &[Lit] {
        if self.is_rooted() { &[] } else { &self.assumed }
    }

    /// Whether the innermost scope is rooted.
    pub fn is_rooted(&self) -> bool {
        self.open.len() > self.assumed.len()
    }

    /// The first variable of each scope.
    pub fn first_vars(&self) -> Vec<usize> {
        self.open.iter().map(|(scope, _)| scope.vars).collect()
    }

    pub fn push(&mut self, scope: Scope, selector: Lit) {
        self.open.push((scope, self.given.len()));
        if !scope.is_rooted {
            self.assumed.push(selector);
        }
    }

    /// Takes note of a clause as it was given, before root literals shorten it.
    #[inline]
    pub fn note(&mut self, clause: &[Lit]) {
        if let Some((scope, _)) = self.open.last()
            && scope.is_rooted
            && clause.iter().all(|lit| lit.var().index() < scope.vars)
        {
            self.given.push(clause.to_vec());
        }
    }

    /// The innermost scope, and the clauses to add again.
    pub fn pop(&mut self) -> (Scope, Vec<Vec<Lit>>) {
        let (scope, given) = self.open.pop().expect("a scope is open");
        self.assumed.truncate(self.open.len());
        (scope, self.given.split_off(given))
    }
}
