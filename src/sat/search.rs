//! The CDCL(T) loop (Nieuwenhuis, Oliveras and Tinelli, 2006).
//!
//! The theory is always at the core's level, and has been given the atoms on the trail up to `delivered`. No
//! level opens before clauses and theory both have nothing left to say. Assumption `i` is the decision of level
//! `i + 1`, which is empty if the assumption already held.

use super::arena::ClauseRef;
use super::clauses::Work;
use super::formula::Role;
use super::host::Call;
use super::reduce::reduce;
use super::trace::Step;
use super::trail::Reason;
use super::{Exchange, Outcome, Sat};
use crate::budget::{Budget, Unknown};
use std::cmp::Reverse;
use theory::{FinalCheck, Lit, Theory, Var};

/// A longer backjump is not made: the literal is asserted above its level, which keeps the work in between.
const MAX_JUMP: u64 = 100;

/// Where the false clause in `Sat::scratch` came from.
#[derive(Clone, Copy)]
pub(super) enum Conflict {
    Stored(ClauseRef),
    Theory,
}

/// What interrupts the making of decisions.
pub(super) enum Event {
    Conflict(Conflict),
    Done(Outcome),
}

impl From<Unknown> for Event {
    fn from(why: Unknown) -> Self {
        Event::Done(Outcome::Unknown(why))
    }
}

/// A core coupled to its theory.
pub(super) struct Search<'a, T> {
    sat: &'a mut Sat,
    theory: &'a mut T,
}

impl<'a, T: Theory> Search<'a, T> {
    pub fn new(sat: &'a mut Sat, theory: &'a mut T) -> Self {
        Self { sat, theory }
    }

    fn level(&self) -> u32 {
        self.sat.formula.trail.level()
    }

    /// Goes back to level 0, and takes in what the theory has done since the last search.
    pub fn reset(&mut self) {
        self.sat.adopt_query();
        self.backtrack(0);
        if let Some(from) = self.sat.hosted_from.take() {
            self.sat.formula.log_root_explanations(from, self.theory);
        }
        self.sat.drain_inbox_at_root();
    }

    pub fn run(&mut self, assumptions: &[Lit], conflict_limit: u64, budget: &Budget) -> Outcome {
        loop {
            let Err(event) = self.descend(assumptions, budget);
            match event {
                Event::Done(outcome) => return outcome,
                Event::Conflict(conflict) => self.learn(conflict),
            }
            budget.note_conflict();
            if self.sat.formula.is_refuted() {
                return Outcome::Unsat;
            }
            if self.sat.formula.clauses.arena.is_nearly_full() {
                return Outcome::Unknown(Unknown::MemoryLimit);
            }
            if self.sat.stats.conflicts >= conflict_limit {
                return Outcome::Unknown(Unknown::ConflictLimit);
            }
        }
    }

    /// Propagates at level 0, in the theory too, as far as the budget goes.
    pub fn settle(&mut self, budget: &Budget) {
        if let Err(Event::Conflict(conflict)) = self.propagate(budget) {
            self.learn(conflict);
        }
    }

    /// Propagates and decides until something happens.
    fn descend(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<std::convert::Infallible, Event> {
        self.propagate(budget)?;
        self.maintain(assumptions.len() as u32, budget)?;
        let mut requested = None;
        loop {
            if let Some(&assumption) = assumptions.get(self.level() as usize) {
                self.assume(assumption)?;
            } else if let Some(lit) = requested.take().or_else(|| self.pick()) {
                if self.sat.formula.trail.value(lit).is_none() {
                    self.sat.stats.decisions += 1;
                    self.open_level();
                    self.sat.formula.trail.assign(lit, Reason::None);
                }
            } else {
                self.sat.stats.final_checks += 1;
                match self.call(budget, |theory, host| theory.final_check(host))? {
                    (FinalCheck::Consistent, false) => return Err(Event::Done(Outcome::Sat)),
                    (FinalCheck::Consistent | FinalCheck::Continue, _) => {}
                    (FinalCheck::Decide(lit), _) => requested = Some(lit),
                    (FinalCheck::GiveUp(why), _) => return Err(Unknown::Incomplete(why.to_owned()).into()),
                }
            }
            self.propagate(budget)?;
        }
    }

    /// Runs the clauses and the theory to their common fixed point.
    pub fn propagate(&mut self, budget: &Budget) -> Result<(), Event> {
        loop {
            budget.poll()?;
            if !self.sat.inbox.is_empty() {
                self.drain_inbox(budget)?;
            }
            let sat = &mut *self.sat;
            if sat.formula.is_refuted() {
                return Err(Event::Done(Outcome::Unsat));
            }
            let mut work = Work::default();
            let conflict = sat.formula.propagate(&mut work);
            sat.stats.propagations += work.propagations;
            sat.stats.ticks += work.ticks;
            if let Some(clause) = conflict {
                return Err(self.conflict_on(clause));
            }
            self.deliver();
            let ((), changed) = self.call(budget, |theory, host| theory.propagate(host))?;
            if !changed {
                return Ok(());
            }
        }
    }

    fn conflict_on(&mut self, clause: ClauseRef) -> Event {
        self.sat.scratch.clear();
        self.sat.scratch.extend_from_slice(self.sat.formula.lits(clause));
        Event::Conflict(Conflict::Stored(clause))
    }

    /// Hands the theory the atoms that it has not seen assigned.
    pub fn deliver(&mut self) {
        let formula = &self.sat.formula;
        for &lit in &formula.trail.lits()[self.sat.delivered..] {
            if formula.roles[lit.var()] == Role::Atom {
                self.theory.assign(lit);
            }
        }
        self.sat.delivered = formula.trail.lits().len();
    }

    /// Calls the theory, and tells whether it made atoms, implications or lemmas.
    #[inline]
    pub fn call<R>(&mut self, budget: &Budget, f: impl FnOnce(&mut T, &mut Call) -> R) -> Result<(R, bool), Event> {
        let sat = &mut *self.sat;
        let (vars, assigned) = (sat.formula.var_count(), sat.formula.trail.lits().len());
        let mut host = Call {
            formula: &mut sat.formula,
            inbox: &mut sat.inbox,
            lemmas: &mut sat.stats.theory_lemmas,
            search: Some((&mut sat.scratch, budget)),
            conflicting: false,
            stopped: None,
        };
        let result = f(self.theory, &mut host);
        let Call { conflicting, stopped, .. } = host;
        let implied = sat.formula.trail.lits().len() - assigned;
        let changed = implied > 0 || sat.formula.var_count() > vars || !sat.inbox.is_empty();
        if changed {
            sat.stats.theory_propagations += implied as u64;
            sat.adopt_vars();
            sat.formula.log_root_explanations(assigned, self.theory);
        }
        if conflicting {
            sat.stats.theory_conflicts += 1;
            return Err(Event::Conflict(Conflict::Theory));
        }
        stopped.map_or(Ok((result, changed)), |why| Err(why.into()))
    }

    fn drain_inbox(&mut self, budget: &Budget) -> Result<(), Event> {
        let mut lits = Vec::new();
        while self.sat.inbox.pop_into(&mut lits) {
            if lits.iter().any(|lit| self.sat.formula.roles[lit.var()] == Role::Eliminated) {
                self.backtrack(0);
            }
            if self.level() == 0 {
                self.sat.add_at_root(&mut lits);
            } else if self.sat.formula.normalise(&mut lits) {
                self.add_during_search(&mut lits)?;
            }
            budget.poll()?;
        }
        Ok(())
    }

    /// Adds a normalised clause whose literals may have any values.
    fn add_during_search(&mut self, lits: &mut [Lit]) -> Result<(), Event> {
        let trail = &self.sat.formula.trail;
        let false_at = |lit: Lit| if trail.is_false(lit) { trail.level_of(lit.var()) } else { u32::MAX };
        lits.sort_by_key(|&lit| Reverse((false_at(lit), trail.is_true(lit))));
        let Some(&first) = lits.first() else {
            self.sat.formula.refute();
            return Err(Event::Done(Outcome::Unsat));
        };
        let second_level = lits.get(1).map_or(0, |&second| false_at(second));
        if second_level == u32::MAX || (trail.is_true(first) && lits.len() > 1) {
            self.sat.formula.clauses.add(lits, None);
        } else if second_level == false_at(first) {
            let clause = self.sat.formula.clauses.add(lits, None);
            return Err(self.conflict_on(clause));
        } else {
            let free_at = if trail.value(first).is_some() { trail.level_of(first.var()) - 1 } else { trail.level() };
            self.backjump(free_at, second_level);
            self.sat.formula.add_asserting(lits, None);
        }
        Ok(())
    }

    /// Backtracks to assert a literal that is unassigned at level `highest` and implied at level `lowest`.
    fn backjump(&mut self, highest: u32, lowest: u32) {
        let far = u64::from(highest - lowest) > self.sat.config.period(MAX_JUMP);
        self.backtrack(if far { highest } else { lowest });
    }

    fn learn(&mut self, conflict: Conflict) {
        self.sat.stats.conflicts += 1;
        let trail = &self.sat.formula.trail;
        let level = self.sat.scratch.iter().map(|lit| trail.level_of(lit.var())).max().unwrap_or(0);
        if level == 0 {
            return self.sat.formula.refute();
        }
        self.backtrack(level);
        let sat = &mut *self.sat;
        let source = match conflict {
            Conflict::Stored(clause) => Some(clause),
            Conflict::Theory => None,
        };
        let glue = sat.analyzer.analyze(&mut sat.formula, self.theory, &sat.scratch, source);
        sat.order.bump(sat.analyzer.seen_mut());
        let trail = &sat.formula.trail;
        if sat.order.is_stable() {
            sat.phases.offer(&trail.lits()[..trail.end_of(level - 1)]);
        }
        sat.schedule.learnt(sat.order.is_stable(), glue);
        let lowest = sat.analyzer.clause().get(1).map_or(0, |lit| trail.level_of(lit.var()));
        self.backjump(level - 1, lowest);
        let sat = &mut *self.sat;
        let clause = sat.analyzer.clause();
        sat.stats.learnt_literals += clause.len() as u64;
        sat.formula.log(Step::Learnt(clause));
        if let Some(exchange) = &mut sat.exchange {
            exchange.offer(clause, glue);
        }
        sat.formula.add_asserting(clause, Some(glue));
    }

    pub fn open_level(&mut self) {
        self.sat.formula.trail.open_level();
        self.theory.open_level();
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
        let Sat { formula, order, phases, delivered, .. } = &mut *self.sat;
        let end = formula.trail.end_of(level);
        *delivered = end.min(*delivered);
        phases.backtracked(end);
        formula.trail.backtrack(level, |lit| {
            if save_phases {
                phases.save(lit);
            }
            order.offer(lit.var());
        });
        self.theory.backtrack(level as usize);
    }

    fn assume(&mut self, lit: Lit) -> Result<(), Event> {
        let sat = &mut *self.sat;
        if sat.formula.trail.is_false(lit) {
            sat.failed = sat.analyzer.decisions_behind(&mut sat.formula, self.theory, &[lit]);
            sat.failed.push(lit);
            sat.scratch.clear();
            sat.scratch.extend(sat.failed.iter().map(|&lit| !lit));
            sat.formula.log(Step::Learnt(&sat.scratch));
            return Err(Event::Done(Outcome::Unsat));
        }
        self.open_level();
        if !self.sat.formula.trail.is_true(lit) {
            self.sat.formula.trail.assign(lit, Reason::None);
        }
        Ok(())
    }

    fn best_var(&mut self) -> Option<Var> {
        let Sat { formula, order, .. } = &mut *self.sat;
        if formula.trail.lits().len() == formula.var_count() {
            return None;
        }
        order.best(|var| !formula.trail.is_assigned(var) && formula.roles[var] != Role::Eliminated)
    }

    fn pick(&mut self) -> Option<Lit> {
        let var = self.best_var()?;
        let sat = &*self.sat;
        let preferred = if sat.formula.roles[var] == Role::Atom { self.theory.preferred_value(var) } else { None };
        let use_target = sat.order.is_stable() && sat.config.target_phases;
        Some(var.lit(preferred.unwrap_or_else(|| sat.phases.get(var, use_target))))
    }

    /// Runs the periodic tasks that are due. It starts and ends at a fixed point of propagation.
    fn maintain(&mut self, assumed: u32, budget: &Budget) -> Result<(), Event> {
        self.import(budget)?;
        self.probe(assumed, budget)?;
        self.inprocess(budget)?;
        let (level, stable) = (self.level(), self.sat.order.is_stable());
        let Sat { schedule, config, stats, formula, .. } = &mut *self.sat;
        if schedule.reduce(config, stats) {
            reduce(formula, stats);
        }
        if schedule.switch_mode(stable, config, stats) {
            self.backtrack(assumed);
            self.sat.order.switch_mode();
        } else if stable && config.target_phases && schedule.rephase(config, stats) {
            self.backtrack(assumed);
            self.sat.phases.rephase();
        } else if level > assumed && schedule.restart(stable, level - assumed, config, stats) {
            self.restart(assumed);
        } else {
            return Ok(());
        }
        self.propagate(budget)
    }

    fn import(&mut self, budget: &Budget) -> Result<(), Event> {
        let Some(clauses) = self.sat.exchange.as_mut().and_then(Exchange::trade) else { return Ok(()) };
        self.backtrack(0);
        let formula = &mut self.sat.formula;
        for (mut lits, glue) in clauses {
            let is_usable =
                !formula.is_refuted() && lits.iter().all(|lit| formula.roles[lit.var()] != Role::Eliminated);
            if is_usable && formula.normalise(&mut lits) {
                formula.add_at_root(&lits, Some(glue));
            }
        }
        self.propagate(budget)
    }

    fn probe(&mut self, assumed: u32, budget: &Budget) -> Result<(), Event> {
        if self.level() < assumed || !self.sat.inprocessor.wants_to_probe(&self.sat.config, &self.sat.stats) {
            return Ok(());
        }
        self.settle_at(assumed, budget)?;
        let Sat { inprocessor, formula, analyzer, stats, .. } = &mut *self.sat;
        match inprocessor.probe(formula, analyzer, self.theory, stats, budget) {
            Some(clause) => Err(self.conflict_on(clause)),
            None => self.propagate(budget),
        }
    }

    fn inprocess(&mut self, budget: &Budget) -> Result<(), Event> {
        if self.sat.inprocessor.wants_to_simplify(&self.sat.formula, &self.sat.config, &self.sat.stats) {
            self.settle_at(0, budget)?;
            let Sat { inprocessor, formula, extension, scopes, config, stats, .. } = &mut *self.sat;
            let scopes: Vec<_> = scopes.iter().map(|scope| scope.vars).collect();
            inprocessor.simplify(formula, extension, &scopes, config, stats, budget);
            self.propagate(budget)?;
        }
        if self.sat.inprocessor.wants_to_vivify(&self.sat.config, &self.sat.stats) {
            self.settle_at(0, budget)?;
            let Sat { inprocessor, formula, analyzer, stats, .. } = &mut *self.sat;
            inprocessor.vivify(formula, analyzer, stats, budget);
            self.propagate(budget)?;
        }
        Ok(())
    }

    fn settle_at(&mut self, level: u32, budget: &Budget) -> Result<(), Event> {
        self.backtrack(level);
        self.propagate(budget)
    }

    /// Keeps the decisions that would be made again at once (van der Tak, Ramos and Heule, 2011).
    fn restart(&mut self, assumed: u32) {
        self.sat.stats.restarts += 1;
        let Some(next) = self.best_var() else { return };
        let Sat { formula, order, .. } = &*self.sat;
        let repeated = |&level: &u32| order.prefers(formula.trail.decision(level).var(), next);
        let keep = (assumed + 1..=self.level()).take_while(repeated).last().unwrap_or(assumed);
        self.backtrack(keep);
    }
}
