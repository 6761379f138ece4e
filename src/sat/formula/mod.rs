//! Clauses, assignment and trace together: the state that search and inprocessing share.
//!
//! Every change to the set of clauses goes through here, which keeps the trace in step with it.

pub(super) mod arena;
pub(super) mod clauses;
mod prefetch;
pub(super) mod trace;
pub(super) mod trail;

use arena::{ClauseRef, Flag};
use clauses::{Clauses, Work};
use theory::ids::{Id, IdVec};
use theory::{Lit, Theory, Var};
use trace::{Trace, TraceStep};
use trail::{Reason, Trail};

/// What a variable is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    /// A plain variable that has been an assumption, so it is likely to be one again.
    Assumed,
    /// Its assignments go to the theory.
    Atom,
    /// It is in no clause and stays unassigned.
    Eliminated,
}

#[derive(Clone, Default)]
pub(crate) struct Formula {
    pub trail: Trail,
    pub clauses: Clauses,
    pub roles: IdVec<Var, Role>,
    /// How many of them are [`Role::Eliminated`].
    eliminated: usize,
    /// The antecedents of each variable whose reason is [`Reason::Explained`].
    explanations: IdVec<Var, Vec<Lit>>,
    refuted: bool,
    /// Whether a clause was dropped for lack of room. A refutation still holds then, but no model does.
    overflowed: bool,
    trace: Option<Trace>,
    /// The root literals before this position are unit clauses in the trace.
    logged_units: usize,
}

impl Formula {
    pub fn add_var(&mut self, role: Role) -> Var {
        self.clauses.add_var();
        self.roles.push(role);
        self.trail.add_var()
    }

    pub fn var_count(&self) -> usize {
        self.trail.var_count()
    }

    /// The one way into and out of [`Role::Eliminated`].
    pub fn set_role(&mut self, var: Var, role: Role) {
        self.eliminated += usize::from(role == Role::Eliminated);
        self.eliminated -= usize::from(std::mem::replace(&mut self.roles[var], role) == Role::Eliminated);
    }

    /// Whether every variable that is left has a value. It spares each complete assignment a walk over them all.
    #[inline]
    pub fn is_complete(&self) -> bool {
        let is_complete = self.trail.lits().len() + self.eliminated == self.var_count();
        let is_settled = |var| self.trail.is_assigned(var) != (self.roles[var] == Role::Eliminated);
        debug_assert!(!is_complete || self.roles.ids().take(1000).all(is_settled));
        is_complete
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        self.clauses.arena.lits(clause)
    }

    #[inline]
    pub fn is(&self, clause: ClauseRef, flag: Flag) -> bool {
        self.clauses.arena.is(clause, flag)
    }

    /// Whether a clause that is not inline is the reason of a literal above level 0.
    pub fn is_reason(&self, clause: ClauseRef) -> bool {
        let var = self.lits(clause)[0].var();
        self.trail.is_assigned(var) && self.trail.level_of(var) > 0 && *self.trail.reason(var) == Reason::Clause(clause)
    }

    /// Whether a clause is true at level 0.
    pub fn is_satisfied(&self, clause: ClauseRef) -> bool {
        self.lits(clause).iter().any(|&lit| self.trail.fixed(lit) == Some(true))
    }

    #[inline]
    pub fn propagate(&mut self, work: &mut Work) -> Option<ClauseRef> {
        self.clauses.propagate(&mut self.trail, work)
    }

    pub fn collect_garbage(&mut self) {
        self.clauses.collect_garbage(&mut self.trail);
    }

    /// Whether the empty clause has been derived.
    pub fn is_refuted(&self) -> bool {
        self.refuted
    }

    /// Whether the clauses have outgrown the arena, so that no search can go on.
    pub fn is_full(&self) -> bool {
        self.overflowed || self.clauses.arena.is_full()
    }

    /// Whether there is room for a clause. If not, the caller drops it and the formula stays full for good.
    pub fn admits_clause(&mut self) -> bool {
        self.overflowed |= self.clauses.arena.is_full();
        !self.overflowed
    }

    /// Derives the empty clause.
    pub fn refute(&mut self) {
        self.refuted = true;
        if self.trace.as_ref().is_some_and(|trace| !trace.ends_with_empty_clause()) {
            self.log(TraceStep::Learnt(&[]));
        }
    }

    pub fn start_trace(&mut self) {
        self.trace.get_or_insert_default();
    }

    pub fn trace_mut(&mut self) -> Option<&mut Trace> {
        self.trace.as_mut()
    }

    #[inline]
    pub fn log(&mut self, step: TraceStep) {
        if let Some(trace) = &mut self.trace {
            trace.log(step);
        }
    }

    /// Makes the root literals independent of their reasons, which may be about to go.
    fn log_units(&mut self) {
        let Some(trace) = &mut self.trace else { return };
        let root = &self.trail.lits()[..self.trail.end_of(0)];
        for &lit in &root[self.logged_units..] {
            if *self.trail.reason(lit.var()) != Reason::None {
                trace.log(TraceStep::Learnt(&[lit]));
            }
        }
        self.logged_units = root.len();
    }

    /// Logs why the theory implied the root literals from position `from` on. Analysis never asks about them.
    pub fn log_root_explanations(&mut self, from: usize, theory: &mut impl Theory) {
        if self.trace.is_some() {
            for position in from..self.trail.end_of(0) {
                self.explain(self.trail.lits()[position], theory);
            }
        }
    }

    /// Makes [`antecedents`](Self::antecedents) available for the true literal `lit`.
    #[inline]
    pub fn explain(&mut self, lit: Lit, theory: &mut impl Theory) {
        if *self.trail.reason(lit.var()) == Reason::Theory {
            self.ask(lit, theory);
        }
    }

    fn ask(&mut self, lit: Lit, theory: &mut impl Theory) {
        let clause = self.explanations.slot(lit.var());
        clause.clear();
        let rule = theory.explain(lit, clause);
        debug_assert!(clause.iter().all(|&other| self.trail.is_false(other) && other != !lit));
        if let Some(trace) = &mut self.trace {
            clause.push(lit);
            trace.log(TraceStep::Lemma(clause, rule));
            clause.pop();
        }
        self.trail.set_reason(lit.var(), Reason::Explained);
    }

    /// The false literals that forced `var`, which is assigned above level 0.
    #[inline]
    pub fn antecedents(&self, var: Var) -> &[Lit] {
        match self.trail.reason(var) {
            Reason::None => &[],
            Reason::Inline(others) => others,
            Reason::Clause(clause) => &self.lits(*clause)[1..],
            Reason::Explained => &self.explanations[var],
            Reason::Theory => unreachable!("{var:?} has not been explained"),
        }
    }

    /// Sorts a logged clause and drops repeats and root-false literals. Returns false if it always holds.
    pub fn normalise(&mut self, lits: &mut Vec<Lit>) -> bool {
        let given = lits.len();
        lits.sort_unstable();
        lits.dedup();
        if lits.windows(2).any(|pair| pair[0] == !pair[1])
            || lits.iter().any(|&lit| self.trail.fixed(lit) == Some(true))
        {
            return false;
        }
        lits.retain(|&lit| self.trail.fixed(lit).is_none());
        if lits.len() < given && !lits.is_empty() {
            self.log(TraceStep::Learnt(lits));
        }
        true
    }

    /// At level 0, adds any logged clause over variables that are not eliminated, as irredundant.
    pub fn add_logged_at_root(&mut self, lits: &mut Vec<Lit>) {
        if !self.refuted && self.normalise(lits) && self.admits_clause() {
            self.add_at_root(lits, None);
        }
    }

    /// At level 0, adds a logged clause whose literals are distinct and unassigned.
    pub fn add_at_root(&mut self, lits: &[Lit], glue: Option<u32>) -> Option<ClauseRef> {
        debug_assert!(self.trail.level() == 0 && lits.iter().all(|lit| !self.trail.is_assigned(lit.var())));
        match *lits {
            [] => self.refute(),
            [unit] => self.trail.assign_unit(unit),
            _ => return Some(self.clauses.add(lits, glue)),
        }
        None
    }

    /// Adds a logged clause whose first literal is unassigned and whose others are false, the second at the
    /// highest level, and assigns the first.
    pub fn add_asserting(&mut self, lits: &[Lit], glue: Option<u32>) {
        if let [unit] = *lits {
            return self.trail.assign_unit(unit);
        }
        let clause = self.clauses.add(lits, glue);
        let inline = Reason::Inline([lits[1], lits[lits.len() - 1]]);
        self.trail.assign(lits[0], if self.is(clause, Flag::Inline) { inline } else { Reason::Clause(clause) });
    }

    pub fn delete(&mut self, clause: ClauseRef) {
        self.log_units();
        if let Some(trace) = &mut self.trace {
            trace.log(TraceStep::Delete(self.clauses.arena.lits(clause)));
        }
        self.clauses.delete(clause);
    }

    /// At level 0, keeps the first `vars` variables. `root` is the length of the trail when the scope opened.
    pub fn pop_scope(&mut self, vars: usize, root: usize) {
        self.log_units();
        self.log(TraceStep::Pop { vars });
        self.trail.truncate(vars, root);
        self.logged_units = self.trail.lits().len();
        self.clauses.pop_scope(vars, |lits| lits.iter().all(|lit| lit.var().index() < vars));
        self.truncate(vars);
    }

    /// Like [`pop_scope`](Self::pop_scope), but forgets every clause and root literal of the scope. There is no trace.
    pub fn roll_back_scope(&mut self, vars: usize, root: usize, refuted: bool) {
        self.trail.retract_root(root);
        self.trail.truncate(vars, root);
        self.clauses.pop_scope(vars, |_| false);
        self.refuted = refuted;
        self.truncate(vars);
    }

    fn truncate(&mut self, vars: usize) {
        self.eliminated -= self.roles.iter().skip(vars).filter(|&&role| role == Role::Eliminated).count();
        self.roles.truncate(vars);
        self.explanations.truncate(vars);
        self.collect_garbage();
    }
}
