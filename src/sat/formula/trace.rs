//! A log of the clauses that the core adds and deletes, from which proofs are made.
//!
//! Every [`TraceStep::Learnt`] follows by reverse unit propagation (Goldberg and Novikov, 2003) from the clauses
//! that are live before it. Each unsatisfiable answer ends with such a step: the empty clause, or the
//! negations of the failed assumptions. Any clause may repeat a literal or repeat a live clause.

use theory::{Lit, Rule};

/// One event. A clause is live from its step until a `Delete` or a `Pop` takes it away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TraceStep<'a> {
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
enum StepKind {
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
    steps: Vec<(StepKind, u32)>,
    lits: Vec<Lit>,
}

impl Trace {
    pub(crate) fn log(&mut self, step: TraceStep) {
        let (kind, lits) = match step {
            TraceStep::Input(lits) => (StepKind::Input, lits),
            TraceStep::Lemma(lits, rule) => (StepKind::Lemma(rule), lits),
            TraceStep::Learnt(lits) => (StepKind::Learnt, lits),
            TraceStep::Delete(lits) => (StepKind::Delete, lits),
            TraceStep::Push => (StepKind::Push, &[][..]),
            TraceStep::Pop { vars } => (StepKind::Pop { vars: vars as u32 }, &[][..]),
        };
        self.steps.push((kind, lits.len() as u32));
        self.lits.extend_from_slice(lits);
    }

    /// The steps, oldest first.
    pub fn steps(&self) -> impl Iterator<Item = TraceStep<'_>> {
        let mut rest = &self.lits[..];
        self.steps.iter().map(move |&(kind, len)| {
            let lits;
            (lits, rest) = rest.split_at(len as usize);
            match kind {
                StepKind::Input => TraceStep::Input(lits),
                StepKind::Lemma(rule) => TraceStep::Lemma(lits, rule),
                StepKind::Learnt => TraceStep::Learnt(lits),
                StepKind::Delete => TraceStep::Delete(lits),
                StepKind::Push => TraceStep::Push,
                StepKind::Pop { vars } => TraceStep::Pop { vars: vars as usize },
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
        matches!(self.steps.last(), Some((StepKind::Learnt, 0)))
    }
}
