//! The contract between a SAT core and a theory.
//!
//! Every clause that a theory hands over is valid in the theory on its own, whatever has been
//! asserted. A core may therefore keep it for good, or forget it.

use crate::{Lit, Rule, Var};

/// What a SAT core offers to the theory that it drives.
pub trait Host {
    /// The current value of `lit`. It may be ahead of what [`Theory::assign`] has delivered.
    fn value(&self, lit: Lit) -> Option<bool>;

    /// A new unassigned variable. The core reports its assignments to the theory, assigns it before
    /// any final check, and never eliminates it.
    fn new_atom(&mut self) -> Var;

    /// Assigns the unassigned `lit` at once, at the current level. The core later delivers it through
    /// [`Theory::assign`] like any other literal, and may ask [`Theory::explain`] for its reason.
    fn imply(&mut self, lit: Lit);

    /// Reports a valid clause whose literals are all false now, perhaps all at earlier levels. It may be
    /// empty or repeat a literal. The theory then returns, and the core backtracks or gives up the problem.
    fn conflict(&mut self, clause: &[Lit], rule: Rule);

    /// Queues a valid clause whose literals may have any values. The core adds it once the theory has
    /// returned, backtracking as far as it needs to, and keeps it while its variables exist.
    fn lemma(&mut self, clause: &[Lit], rule: Rule);

    /// Whether a limit has been reached. Long loops poll this, and return early with their work still queued.
    fn should_stop(&mut self) -> bool;

    /// The same, for a loop whose every step may be slow. It looks at the limits each time.
    fn should_stop_now(&mut self) -> bool {
        self.should_stop()
    }
}

/// What a theory makes of a complete assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FinalCheck {
    /// The assignment has a model in the theory.
    Consistent,
    /// Decide this unassigned literal next.
    Decide(Lit),
    /// The theory has reported a conflict, or added atoms, implied literals or lemmas: go on searching.
    Continue,
    /// The theory cannot tell, for this reason.
    GiveUp(&'static str),
}

/// An incremental, backtrackable decision procedure for conjunctions of literals.
pub trait Theory {
    /// Queues a literal over one of the theory's atoms that has become true.
    fn assign(&mut self, lit: Lit);

    /// Works off the queue. The core calls this when unit propagation is done, and at least once before
    /// each new level and final check, also if nothing was assigned since a backtrack or a new atom.
    fn propagate(&mut self, host: &mut impl Host);

    /// Appends to `clause` the negations of the literals from which `lit` was implied, all of them
    /// assigned before it. `lit` is still assigned. A literal may repeat.
    fn explain(&mut self, lit: Lit, clause: &mut Vec<Lit>) -> Rule;

    /// Judges an assignment that is complete and fully propagated.
    fn final_check(&mut self, host: &mut impl Host) -> FinalCheck;

    /// The value that the theory would like a decision to give to one of its atoms.
    fn preferred_value(&self, _atom: Var) -> Option<bool> {
        None
    }

    /// Opens a decision level. Level 0 is always open.
    fn open_level(&mut self);

    /// Undoes the levels above `level`, of which there is at least one, and drops the queue.
    /// Atoms outlive the level at which they were made.
    fn backtrack(&mut self, level: usize);

    /// Opens a scope, at level 0. Literals still queued belong to the enclosing scope.
    fn push_scope(&mut self);

    /// At level 0, forgets every atom made and every literal delivered since the matching
    /// [`push_scope`](Self::push_scope). The core delivers again those that still hold.
    fn pop_scope(&mut self);
}

/// The theory of plain propositional logic: it has no atoms.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoTheory;

impl Theory for NoTheory {
    fn assign(&mut self, _: Lit) {}

    fn propagate(&mut self, _: &mut impl Host) {}

    fn explain(&mut self, lit: Lit, _: &mut Vec<Lit>) -> Rule {
        unreachable!("{lit:?} was not implied by this theory")
    }

    fn final_check(&mut self, _: &mut impl Host) -> FinalCheck {
        FinalCheck::Consistent
    }

    fn open_level(&mut self) {}

    fn backtrack(&mut self, _: usize) {}

    fn push_scope(&mut self) {}

    fn pop_scope(&mut self) {}
}
