//! What the encoder keeps, scope by scope, for the lemmas that a hard check gets.

use crate::term::{TermId, TermMap};
use theory::Lit;
use theory::ids::Id;

/// One addition of selector-path lemmas.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PathRound {
    pub detail: u32,
    /// The theory's atoms, and the encoded formulas, that it has covered.
    pub atoms: usize,
    pub formulas: usize,
}

/// A literal under which symmetry is broken, and the only problem for which it may be assumed.
#[derive(Clone, Debug)]
pub(crate) struct SymmetryGuard {
    /// `None` if that problem has no symmetry.
    pub lit: Option<Lit>,
    pub assertions: usize,
    pub assumptions: Vec<Lit>,
}

/// How far the search for the current answer has come, however it is cut into calls.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LemmaClock {
    /// The pauses so far.
    pub pauses: u32,
    /// The core's counters at the last pause or answer.
    pub conflicts: u64,
    pub theory_conflicts: u64,
    pub muted_conflicts: u64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct LemmaMark {
    assertions: usize,
    observations: usize,
    lifted: usize,
    rounds: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct LemmaState {
    /// The formulas that were asserted in the open scopes.
    pub assertions: Vec<TermId>,
    /// The literals of the formulas that only lemmas speak of. Most are plain variables that the theory never hears
    /// of, so they must not stand for an assertion's atoms.
    pub observations: TermMap<Lit>,
    /// The comparisons that have been lifted.
    pub lifted: TermMap<()>,
    pub rounds: Vec<PathRound>,
    pub guard: Option<SymmetryGuard>,
    pub progress: LemmaClock,
}

impl LemmaState {
    pub(super) fn mark(&self) -> LemmaMark {
        LemmaMark {
            assertions: self.assertions.len(),
            observations: self.observations.keys().len(),
            lifted: self.lifted.keys().len(),
            rounds: self.rounds.len(),
        }
    }

    /// Goes back to `mark`, after a pop that has left `vars` variables.
    pub(super) fn truncate(&mut self, mark: LemmaMark, vars: usize) {
        self.assertions.truncate(mark.assertions);
        self.observations.truncate(mark.observations);
        self.lifted.truncate(mark.lifted);
        self.rounds.truncate(mark.rounds);
        self.guard.take_if(|guard| guard.lit.is_none_or(|lit| lit.var().index() >= vars));
    }
}
