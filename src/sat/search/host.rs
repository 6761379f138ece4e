//! The core as the theory sees it. Atoms and implied literals take effect at once; clauses wait in an inbox,
//! since adding them may backtrack, which the theory cannot do in the middle of a call.

use crate::budget::{Budget, Unknown};
use crate::sat::formula::trace::TraceStep;
use crate::sat::formula::trail::Reason;
use crate::sat::formula::{Formula, Role};
use std::collections::VecDeque;
use theory::{Host, Lit, Rule, Var};

/// Logged clauses that wait to be added.
#[derive(Clone, Default)]
pub(crate) struct Inbox {
    lits: VecDeque<Lit>,
    lens: VecDeque<u32>,
}

impl Inbox {
    pub fn is_empty(&self) -> bool {
        self.lens.is_empty()
    }

    pub fn push(&mut self, clause: &[Lit]) {
        self.lits.extend(clause);
        self.lens.push_back(clause.len() as u32);
    }

    /// Moves the oldest clause to `clause`, if there is one.
    pub fn pop_into(&mut self, clause: &mut Vec<Lit>) -> bool {
        let Some(len) = self.lens.pop_front() else { return false };
        clause.clear();
        clause.extend(self.lits.drain(..len as usize));
        true
    }
}

/// One call of the theory.
pub(crate) struct Call<'a> {
    pub formula: &'a mut Formula,
    pub inbox: &'a mut Inbox,
    pub lemmas: &'a mut u64,
    /// Where a conflict goes, and the limits. Between searches there are neither.
    pub search: Option<(&'a mut Vec<Lit>, &'a Budget)>,
    pub conflicting: bool,
    pub stopped: Option<Unknown>,
}

impl Host for Call<'_> {
    #[inline]
    fn value(&self, lit: Lit) -> Option<bool> {
        self.formula.trail.value(lit)
    }

    fn new_atom(&mut self) -> Var {
        self.formula.add_var(Role::Atom)
    }

    #[inline]
    fn imply(&mut self, lit: Lit) {
        debug_assert_ne!(self.formula.roles[lit.var()], Role::Eliminated);
        self.formula.trail.assign(lit, Reason::Theory);
    }

    fn conflict(&mut self, clause: &[Lit], rule: Rule) {
        debug_assert!(clause.iter().all(|&lit| self.formula.trail.is_false(lit)));
        let Some((conflict, _)) = &mut self.search else { return self.lemma(clause, rule) };
        if !std::mem::replace(&mut self.conflicting, true) {
            self.formula.log(TraceStep::Lemma(clause, rule));
            conflict.clear();
            conflict.extend_from_slice(clause);
        }
    }

    fn lemma(&mut self, clause: &[Lit], rule: Rule) {
        *self.lemmas += 1;
        self.formula.log(TraceStep::Lemma(clause, rule));
        self.inbox.push(clause);
    }

    #[inline]
    fn should_stop(&mut self) -> bool {
        if let Some((_, budget)) = self.search
            && let Err(why) = budget.poll()
        {
            self.stopped = Some(why);
        }
        self.stopped.is_some()
    }

    fn should_stop_now(&mut self) -> bool {
        self.stopped = self.stopped.take().or_else(|| self.search.as_ref()?.1.check().err());
        self.stopped.is_some()
    }
}
