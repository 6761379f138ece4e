//! The steps of CDCL(T) (Nieuwenhuis, Oliveras and Tinelli, 2006), each of which keeps core and theory together.
//!
//! Unless it is muted, the theory is always at the core's level, and has been given the atoms on the trail up to `delivered`. No
//! level opens before clauses and theory both have nothing left to say. Assumption `i` is the decision of level
//! `i + 1`, which is empty if the assumption already held.

use super::host::Call;
use super::state::SearchState;
use crate::budget::{Budget, Unknown};
use crate::sat::formula::Role;
use crate::sat::formula::arena::ClauseRef;
use crate::sat::formula::clauses::Work;
use crate::sat::formula::trace::TraceStep;
use crate::sat::formula::trail::Reason;
use crate::sat::outcome::Outcome;
use std::cmp::Reverse;
use theory::{Lit, Theory, Var};

/// A longer backjump is not made: the literal is asserted above its level, which keeps the work in between.
const MAX_JUMP: u64 = 100;

/// Where the false clause in `SearchState::scratch` came from.
#[derive(Clone, Copy)]
pub(crate) enum ConflictSource {
    Stored(ClauseRef),
    Theory,
}

/// What interrupts the making of decisions.
pub(crate) enum SearchEvent {
    Conflict(ConflictSource),
    Done(Outcome),
}

impl From<Unknown> for SearchEvent {
    fn from(why: Unknown) -> Self {
        SearchEvent::Done(Outcome::Unknown(why))
    }
}

/// A core coupled to its theory.
pub(crate) struct Driver<'a, T> {
    pub state: &'a mut SearchState,
    pub theory: &'a mut T,
}

impl<'a, T: Theory> Driver<'a, T> {
    pub fn new(state: &'a mut SearchState, theory: &'a mut T) -> Self {
        Self { state, theory }
    }

    pub fn level(&self) -> u32 {
        self.state.formula.trail.level()
    }

    /// Goes back to level 0, and takes in what the theory has done since the last search.
    pub fn reset(&mut self) {
        self.state.adopt_query();
        self.set_muted(false);
        if let Some(from) = self.state.hosted_from.take() {
            self.state.formula.log_root_explanations(from, self.theory);
        }
        self.state.drain_inbox_at_root();
    }

    /// Goes back to level 0, where the theory can be left out or brought back in.
    pub fn set_muted(&mut self, is_muted: bool) {
        self.backtrack(0);
        self.state.is_muted = is_muted;
    }

    /// Propagates at level 0, in the theory too, as far as the budget goes.
    pub fn settle(&mut self, budget: &Budget) {
        if let Err(SearchEvent::Conflict(conflict)) = self.propagate(budget) {
            self.learn(conflict);
        }
    }

    /// Runs the clauses and the theory to their common fixed point.
    pub fn propagate(&mut self, budget: &Budget) -> Result<(), SearchEvent> {
        loop {
            self.state.update_charge(budget);
            budget.poll()?;
            if !self.state.inbox.is_empty() {
                self.drain_inbox(budget)?;
            }
            let state = &mut *self.state;
            if state.formula.is_refuted() {
                return Err(SearchEvent::Done(Outcome::Unsat));
            }
            if state.formula.is_full() {
                return Err(Unknown::MemoryLimit.into());
            }
            let mut work = Work::default();
            let conflict = state.formula.propagate(&mut work);
            state.stats.propagations += work.propagations;
            state.stats.ticks += work.ticks;
            if let Some(clause) = conflict {
                return Err(self.conflict_on(clause));
            }
            if self.state.is_muted {
                return Ok(());
            }
            self.deliver();
            let ((), changed) = self.call(budget, |theory, host| theory.propagate(host))?;
            if !changed {
                return Ok(());
            }
        }
    }

    pub fn conflict_on(&mut self, clause: ClauseRef) -> SearchEvent {
        self.state.scratch.clear();
        self.state.scratch.extend_from_slice(self.state.formula.lits(clause));
        SearchEvent::Conflict(ConflictSource::Stored(clause))
    }

    /// Hands the theory the atoms that it has not seen assigned.
    pub fn deliver(&mut self) {
        let formula = &self.state.formula;
        for &lit in &formula.trail.lits()[self.state.delivered..] {
            if formula.roles[lit.var()] == Role::Atom {
                self.theory.assign(lit);
            }
        }
        self.state.delivered = formula.trail.lits().len();
    }

    /// Calls the theory, and tells whether it made atoms, implications or lemmas.
    #[inline]
    pub fn call<R>(
        &mut self,
        budget: &Budget,
        f: impl FnOnce(&mut T, &mut Call) -> R,
    ) -> Result<(R, bool), SearchEvent> {
        let state = &mut *self.state;
        let (vars, assigned) = (state.formula.var_count(), state.formula.trail.lits().len());
        let mut host = Call {
            formula: &mut state.formula,
            inbox: &mut state.inbox,
            lemmas: &mut state.stats.theory_lemmas,
            search: Some((&mut state.scratch, budget)),
            conflicting: false,
            stopped: None,
        };
        let result = f(self.theory, &mut host);
        let Call { conflicting, stopped, .. } = host;
        let implied = state.formula.trail.lits().len() - assigned;
        let changed = implied > 0 || state.formula.var_count() > vars || !state.inbox.is_empty();
        if changed {
            state.stats.theory_propagations += implied as u64;
            state.adopt_vars();
            state.formula.log_root_explanations(assigned, self.theory);
        }
        if conflicting {
            state.stats.theory_conflicts += 1;
            return Err(SearchEvent::Conflict(ConflictSource::Theory));
        }
        stopped.map_or(Ok((result, changed)), |why| Err(why.into()))
    }

    fn drain_inbox(&mut self, budget: &Budget) -> Result<(), SearchEvent> {
        let mut lits = Vec::new();
        while self.state.inbox.pop_into(&mut lits) {
            if lits.iter().any(|lit| self.state.formula.roles[lit.var()] == Role::Eliminated) {
                self.backtrack(0);
            }
            if self.level() == 0 {
                self.state.add_at_root(&mut lits);
            } else {
                self.state.scopes.note(&lits);
                if self.state.formula.normalise(&mut lits) && self.state.formula.admits_clause() {
                    self.add_during_search(&mut lits)?;
                }
            }
            budget.poll()?;
        }
        Ok(())
    }

    /// Adds a normalised clause whose literals may have any values.
    fn add_during_search(&mut self, lits: &mut [Lit]) -> Result<(), SearchEvent> {
        let trail = &self.state.formula.trail;
        let false_at = |lit: Lit| if trail.is_false(lit) { trail.level_of(lit.var()) } else { u32::MAX };
        lits.sort_by_key(|&lit| Reverse((false_at(lit), trail.is_true(lit))));
        let Some(&first) = lits.first() else {
            self.state.formula.refute();
            return Err(SearchEvent::Done(Outcome::Unsat));
        };
        let second_level = lits.get(1).map_or(0, |&second| false_at(second));
        if second_level == u32::MAX || (trail.is_true(first) && lits.len() > 1) {
            self.state.formula.clauses.add(lits, None);
        } else if second_level == false_at(first) {
            let clause = self.state.formula.clauses.add(lits, None);
            return Err(self.conflict_on(clause));
        } else {
            let free_at = if trail.value(first).is_some() { trail.level_of(first.var()) - 1 } else { trail.level() };
            self.backjump(free_at, second_level);
            self.state.formula.add_asserting(lits, None);
        }
        Ok(())
    }

    /// Backtracks to assert a literal that is unassigned at level `highest` and implied at level `lowest`.
    fn backjump(&mut self, highest: u32, lowest: u32) {
        let far = u64::from(highest - lowest) > self.state.config.period(MAX_JUMP);
        self.backtrack(if far { highest } else { lowest });
    }

    pub fn learn(&mut self, conflict: ConflictSource) {
        self.state.stats.conflicts += 1;
        self.state.stats.muted_conflicts += u64::from(self.state.is_muted);
        let trail = &self.state.formula.trail;
        let level = self.state.scratch.iter().map(|lit| trail.level_of(lit.var())).max().unwrap_or(0);
        if level == 0 {
            return self.state.formula.refute();
        }
        self.backtrack(level);
        let state = &mut *self.state;
        let source = match conflict {
            ConflictSource::Stored(clause) => Some(clause),
            ConflictSource::Theory => None,
        };
        let glue = state.analyzer.analyze(&mut state.formula, self.theory, &state.scratch, source);
        state.order.bump(state.analyzer.seen_mut());
        let trail = &state.formula.trail;
        if state.order.is_stable() {
            state.phases.offer(&trail.lits()[..trail.end_of(level - 1)]);
        }
        state.schedule.learnt(state.order.is_stable(), glue);
        let lowest = state.analyzer.clause().get(1).map_or(0, |lit| trail.level_of(lit.var()));
        self.backjump(level - 1, lowest);
        let state = &mut *self.state;
        let clause = state.analyzer.clause();
        state.stats.learnt_literals += clause.len() as u64;
        state.formula.log(TraceStep::Learnt(clause));
        if let Some(exchange) = &mut state.exchange {
            exchange.offer(clause, glue);
        }
        state.formula.add_asserting(clause, Some(glue));
    }

    pub fn open_level(&mut self) {
        self.state.formula.trail.open_level();
        if !self.state.is_muted {
            self.theory.open_level();
        }
    }

    pub fn backtrack(&mut self, level: u32) {
        self.undo(level, true);
    }

    /// Drops an assignment that was made for a scope which is about to go. Its phases would only lead the next
    /// check towards the last one's assertions.
    pub fn abandon(&mut self) {
        self.undo(0, false);
    }

    #[inline]
    fn undo(&mut self, level: u32, save_phases: bool) {
        if level >= self.level() {
            return;
        }
        let SearchState { formula, order, phases, delivered, .. } = &mut *self.state;
        let end = formula.trail.end_of(level);
        *delivered = end.min(*delivered);
        phases.backtracked(end);
        formula.trail.backtrack(level, |lit| {
            if save_phases {
                phases.save(lit);
            }
            order.offer(lit.var());
        });
        if !self.state.is_muted {
            self.theory.backtrack(level as usize);
        }
    }

    pub fn assume(&mut self, lit: Lit) -> Result<(), SearchEvent> {
        let state = &mut *self.state;
        if state.formula.trail.is_false(lit) {
            state.failed = state.analyzer.decisions_behind(&mut state.formula, self.theory, &[lit]);
            state.failed.push(lit);
            state.scratch.clear();
            state.scratch.extend(state.failed.iter().map(|&lit| !lit));
            state.formula.log(TraceStep::Learnt(&state.scratch));
            return Err(SearchEvent::Done(Outcome::Unsat));
        }
        self.open_level();
        if !self.state.formula.trail.is_true(lit) {
            self.state.formula.trail.assign(lit, Reason::None);
        }
        Ok(())
    }

    pub fn best_var(&mut self) -> Option<Var> {
        let SearchState { formula, order, .. } = &mut *self.state;
        if formula.is_complete() {
            return None;
        }
        order.best(|var| !formula.trail.is_assigned(var) && formula.roles[var] != Role::Eliminated)
    }

    pub fn pick(&mut self) -> Option<Lit> {
        let var = self.best_var()?;
        let state = &*self.state;
        let preferred = if state.formula.roles[var] == Role::Atom && !state.is_muted {
            self.theory.preferred_value(var)
        } else {
            None
        };
        let use_target = state.order.is_stable() && state.config.target_phases;
        Some(var.lit(preferred.unwrap_or_else(|| state.phases.get(var, use_target))))
    }
}
