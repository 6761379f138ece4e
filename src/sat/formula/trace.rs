//! A log of the clauses that the core adds and deletes, from which proofs are made.
//!
//! Every [`Step::Learnt`] follows by reverse unit propagation (Goldberg and Novikov, 2003) from the clauses
//! that are live before it. Each unsatisfiable answer ends with such a step: the empty clause, or the
//! negations of the failed assumptions. Any clause may repeat a literal or repeat a live clause.

use theory::{Lit, Rule};

/// One event. A clause is live from its step until a `Delete` or a `Pop` takes it away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step<'a> {
    /// A clause of the problem, exactly as it was given.
    Input(&'a [Lit]),
    /// A clause that is valid in the theory.
    Lemma(&'a [Lit], Rule),
    /// A consequence of the live clauses.
    Learnt(&'a [Lit]),
    /// Takes away one live clause with these literals, in any order. It is never a unit, and whatever it
    /// propagated at the root has been logged as a unit.
    Delete(&'a [Lit]),
    /// Opens a scope.
    Push,
    /// Closes a scope: only the first `vars` variables remain, and every clause that mentions another goes.
    Pop { vars: usize },
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Input,
    Lemma(Rule),
    Learnt,
    Delete,
    Push,
    Pop { vars: u32 },
}

/// The steps since the last [`clear`](Self::clear).
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    /// Each step with the number of its literals.
    steps: Vec<(Kind, u32)>,
    lits: Vec<Lit>,
}

impl Trace {
    pub(crate) fn log(&mut self, step: Step) {
        let (kind, lits) = match step {
            Step::Input(lits) => (Kind::Input, lits),
            Step::Lemma(lits, rule) => (Kind::Lemma(rule), lits),
            Step::Learnt(lits) => (Kind::Learnt, lits),
            Step::Delete(lits) => (Kind::Delete, lits),
            Step::Push => (Kind::Push, &[][..]),
            Step::Pop { vars } => (Kind::Pop { vars: vars as u32 }, &[][..]),
        };
        self.steps.push((kind, lits.len() as u32));
        self.lits.extend_from_slice(lits);
    }

    /// The steps, oldest first.
    pub fn steps(&self) -> impl Iterator<Item = Step<'_>> {
        let mut rest = &self.lits[..];
        self.steps.iter().map(move |&(kind, len)| {
            let lits;
            (lits, rest) = rest.split_at(len as usize);
            match kind {
                Kind::Input => Step::Input(lits),
                Kind::Lemma(rule) => Step::Lemma(lits, rule),
                Kind::Learnt => Step::Learnt(lits),
                Kind::Delete => Step::Delete(lits),
                Kind::Push => Step::Push,
                Kind::Pop { vars } => Step::Pop { vars: vars as usize },
            }
        })
    }

    /// Drops the steps that have been read. Later steps may still depend on them.
    #[cfg(test)]
    pub fn clear(&mut self) {
        self.steps.clear();
        self.lits.clear();
    }

    pub(crate) fn ends_with_empty_clause(&self) -> bool {
        matches!(self.steps.last(), Some((Kind::Learnt, 0)))
    }
}
