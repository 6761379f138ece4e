//! The core as its callers see it.

use super::config::{Config, Stats};
use super::foreign;
use super::formula::Role;
use super::formula::trace::{Trace, TraceStep};
use super::learning::exchange::Exchange;
use super::outcome::Outcome;
use super::search::driver::{Driver, SearchEvent};
use super::search::state::SearchState;
use super::search::{cdcl, look_ahead};
use crate::budget::{Budget, Unknown};
use theory::ids::Id;
use theory::{Host, Lit, Rule, Theory, Var};

/// The core. Every call that takes a theory must be given the same one.
#[derive(Clone, Default)]
pub(crate) struct Sat {
    state: SearchState,
}

impl Sat {
    pub fn new(config: Config) -> Self {
        Self { state: SearchState { config, ..SearchState::default() } }
    }

    pub fn config_mut(&mut self) -> &mut Config {
        &mut self.state.config
    }

    /// A new seed also reorders the variables that there are already, at the next search.
    pub fn set_seed(&mut self, seed: u64) {
        self.state.reseeded |= std::mem::replace(&mut self.state.config.seed, seed) != seed;
    }

    /// Joins or leaves a group of copies, and takes on a way of searching that differs from the others'.
    pub fn set_exchange(&mut self, exchange: Option<Exchange>) {
        if let Some(exchange) = &exchange {
            exchange.vary(&mut self.state.config);
        }
        self.state.exchange = exchange;
    }

    pub fn stats(&self) -> &Stats {
        &self.state.stats
    }

    /// Starts logging. The log is a proof only if this comes before the first clause.
    pub fn start_trace(&mut self) {
        self.state.formula.start_trace();
    }

    pub fn trace_mut(&mut self) -> Option<&mut Trace> {
        self.state.formula.trace_mut()
    }

    /// A variable that the theory never hears of.
    pub fn new_var(&mut self) -> Var {
        self.state.formula.add_var(Role::Plain)
    }

    pub fn var_count(&self) -> usize {
        self.state.formula.var_count()
    }

    /// Lets the theory make atoms and queue lemmas between searches, at level 0.
    pub fn host(&mut self) -> impl Host + '_ {
        self.state.host()
    }

    /// Makes decisions on this variable try `lit` first.
    pub fn set_phase(&mut self, lit: Lit) {
        self.state.adopt_phases();
        self.state.phases.set_initial(lit);
    }

    /// Adds a clause of the problem, at level 0.
    pub fn add_clause(&mut self, lits: &[Lit]) {
        self.state.formula.log(TraceStep::Input(lits));
        self.state.add_logged(lits);
        // The older variables that a query mentions belong at the front with its new ones.
        for var in lits.iter().map(|lit| lit.var()) {
            if var.index() < self.state.order.var_count() && !self.state.formula.trail.is_assigned(var) {
                self.state.order.promote(var);
            }
        }
    }

    /// Adds a clause that is valid in the theory, at level 0.
    pub fn add_lemma(&mut self, lits: &[Lit], rule: Rule) {
        self.state.formula.log(TraceStep::Lemma(lits, rule));
        self.state.add_logged(lits);
    }

    /// Takes the core and the theory back to level 0.
    pub fn reset(&mut self, theory: &mut impl Theory) {
        Driver::new(&mut self.state, theory).reset();
    }

    /// Searches for a model in which the assumptions hold, for at most `max_conflicts` further conflicts.
    /// After [`Outcome::Sat`], the assignment and the theory stay as they are until the next reset.
    pub fn solve(
        &mut self,
        theory: &mut impl Theory,
        assumptions: &[Lit],
        max_conflicts: Option<u64>,
        budget: &Budget,
    ) -> Outcome {
        self.reset(theory);
        self.state.failed.clear();
        self.state.extension.start_model();
        self.state.restore(assumptions);
        for lit in assumptions {
            let role = &mut self.state.formula.roles[lit.var()];
            if *role == Role::Plain {
                *role = Role::Assumed;
            }
        }
        if self.state.formula.is_refuted() {
            self.state.formula.refute();
            return Outcome::Unsat;
        }
        if let Err(why) = self.check_room() {
            return Outcome::Unknown(why);
        }
        let limit = max_conflicts.map_or(u64::MAX, |more| self.state.stats.conflicts.saturating_add(more));
        let foreign = foreign::solve(&mut self.state, theory, assumptions, limit, budget);
        // A foreign refutation leaves nothing in the trace, so our own search derives it again from the lemmas.
        let outcome = foreign.filter(|outcome| *outcome != Outcome::Unsat || self.trace_mut().is_none());
        let outcome =
            outcome.unwrap_or_else(|| cdcl::run(Driver::new(&mut self.state, theory), assumptions, limit, budget));
        if self.state.formula.is_refuted() {
            self.state.formula.refute();
            self.state.failed.clear();
            return Outcome::Unsat;
        }
        if outcome != Outcome::Unknown(Unknown::ConflictLimit) {
            self.state.schedule.answered(&self.state.stats);
            self.state.phases.reset_records();
            self.state.muting = Default::default();
            self.state.muting.start_turn(&self.state.stats);
        }
        outcome
    }

    /// Assigns `assumptions` and what follows from them, until the next reset. Says whether that gives no conflict.
    pub fn propagate(&mut self, theory: &mut impl Theory, assumptions: &[Lit], budget: &Budget) -> bool {
        self.reset(theory);
        self.state.restore(assumptions);
        let mut driver = Driver::new(&mut self.state, theory);
        let result = assumptions.iter().try_for_each(|&lit| driver.propagate(budget).and_then(|()| driver.assume(lit)));
        let result = result.and_then(|()| driver.propagate(budget));
        let is_consistent = result.is_ok();
        if let Err(SearchEvent::Conflict(conflict)) = result {
            driver.learn(conflict);
        }
        is_consistent
    }

    /// The decisions of the current assignment, assumptions included.
    pub fn level(&self) -> u32 {
        self.state.formula.trail.level()
    }

    /// Whether `lit` is assigned, and true.
    pub fn is_true(&self, lit: Lit) -> bool {
        self.state.formula.trail.is_true(lit)
    }

    /// The value of `lit` in the model just found.
    pub fn model_value(&mut self, lit: Lit) -> bool {
        self.state.extension.value(&self.state.formula, lit)
    }

    /// The value of `lit` and the decision level at which it got it. Without one, the value that it had last, which
    /// comes after all levels.
    #[inline]
    pub fn latest_value(&mut self, lit: Lit) -> (bool, u32) {
        let (formula, var) = (&self.state.formula, lit.var());
        match formula.trail.value(lit) {
            Some(value) => (value, formula.trail.level_of(var)),
            None if formula.roles[var] == Role::Eliminated => (self.model_value(lit), u32::MAX),
            None => (self.state.phases.get(var, false) == lit.is_positive(), u32::MAX),
        }
    }

    /// After [`Outcome::Unsat`], assumptions that cannot hold together.
    pub fn failed_assumptions(&self) -> &[Lit] {
        &self.state.failed
    }

    /// Lets the theory work off what holds at level 0. Before a push, that saves doing it again in every scope.
    pub fn settle(&mut self, theory: &mut impl Theory, budget: &Budget) {
        self.reset(theory);
        Driver::new(&mut self.state, theory).settle(budget);
    }

    /// Opens a scope, in the theory too, and returns its selector: a literal that holds until the scope closes,
    /// provided that searches assume the [`selectors`](Self::selectors).
    pub fn push(&mut self, theory: &mut impl Theory) -> Lit {
        self.reset(theory);
        self.state.prepare_scope();
        Driver::new(&mut self.state, theory).deliver();
        theory.push_scope();
        self.state.push_scope()
    }

    /// The selectors that do not hold by themselves. There are few, however many scopes are open.
    pub fn selectors(&self) -> &[Lit] {
        self.state.scopes.assumed()
    }

    /// Closes the innermost scope, in the theory too. The indices of its variables will be used again.
    pub fn pop(&mut self, theory: &mut impl Theory) {
        Driver::new(&mut self.state, theory).abandon();
        self.reset(theory);
        self.state.pop_scope();
        theory.pop_scope();
        Driver::new(&mut self.state, theory).deliver();
    }

    /// Fails once the clauses have outgrown the space that the core can address.
    #[inline]
    pub fn check_room(&self) -> Result<(), Unknown> {
        if self.state.formula.is_full() { Err(Unknown::MemoryLimit) } else { Ok(()) }
    }

    /// The variables that are left, those in most short learnt clauses first.
    pub fn by_importance(&self) -> Vec<Var> {
        look_ahead::by_importance(&self.state.formula)
    }

    /// The best of `candidates` to split on under `cube`. There is none if propagation refutes the cube or leaves no choice.
    pub fn look_ahead(
        &mut self,
        theory: &mut impl Theory,
        cube: &[Lit],
        candidates: &[Var],
        budget: &Budget,
    ) -> Option<Var> {
        look_ahead::best_split(Driver::new(&mut self.state, theory), cube, candidates, budget)
    }

    #[cfg(test)]
    pub(super) fn arena(&mut self) -> &mut super::formula::arena::Arena {
        &mut self.state.formula.clauses.arena
    }
}
