//! A CDCL SAT core that drives any [`Theory`], with assumptions and scopes.
//!
//! A scope owns the variables made in it, and closing it deletes them with every clause that mentions one. All
//! else that was derived stays. That is sound as long as a scope's clauses say nothing about the older variables
//! alone: each is a definition, valid in the theory, or guarded by a variable of the scope.

mod analyze;
mod arena;
mod clauses;
mod config;
mod eliminate;
mod exchange;
mod extension;
mod formula;
mod gates;
mod host;
mod inprocess;
#[cfg(any(feature = "varisat", feature = "splr"))]
mod lazy;
mod look_ahead;
mod occurrences;
mod order;
mod phases;
mod probe;
mod reduce;
mod schedule;
mod search;
#[cfg(feature = "splr")]
mod splr_core;
mod subsume;
#[cfg(test)]
mod tests;
pub(crate) mod trace;
mod trail;
#[cfg(feature = "varisat")]
mod varisat_core;
mod vivify;
mod vmtf;
mod vsids;

pub(crate) use config::{Config, Core, Stats};
pub(crate) use exchange::Exchange;
pub(crate) use trace::{Step, Trace};

use crate::budget::{Budget, Unknown};
use analyze::Analyzer;
use extension::Extension;
use formula::{Formula, Role};
use host::{Call, Inbox};
use inprocess::Inprocessor;
use order::Order;
use phases::Phases;
use schedule::Schedule;
use search::Search;
use theory::ids::Id;
use theory::{Host, Lit, Rule, Theory, Var};

/// The answer of [`Sat::solve`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Sat,
    Unsat,
    Unknown(Unknown),
}

/// The sizes of the variable table and of the root trail when a scope opened.
#[derive(Clone)]
struct Scope {
    vars: usize,
    root: usize,
}

/// The core. Every call that takes a theory must be given the same one.
#[derive(Clone, Default)]
pub(crate) struct Sat {
    config: Config,
    stats: Stats,
    formula: Formula,
    analyzer: Analyzer,
    order: Order,
    phases: Phases,
    schedule: Schedule,
    inprocessor: Inprocessor,
    extension: Extension,
    inbox: Inbox,
    /// While copies of this core search at the same time.
    exchange: Option<Exchange>,
    scopes: Vec<Scope>,
    /// The theory has been given the atoms on the trail before this position.
    delivered: usize,
    /// The length of the trail when [`host`](Self::host) was first called after a reset.
    hosted_from: Option<usize>,
    failed: Vec<Lit>,
    /// The clause being added or analysed.
    scratch: Vec<Lit>,
}

impl Sat {
    pub fn new(config: Config) -> Self {
        Self { config, ..Self::default() }
    }

    pub fn config_mut(&mut self) -> &mut Config {
        &mut self.config
    }

    /// Joins or leaves a group of copies, and takes on a way of searching that differs from the others'.
    pub fn set_exchange(&mut self, exchange: Option<Exchange>) {
        if let Some(exchange) = &exchange {
            exchange.vary(&mut self.config);
        }
        self.exchange = exchange;
    }

    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// Starts logging. The log is a proof only if this comes before the first clause.
    pub fn start_trace(&mut self) {
        self.formula.start_trace();
    }

    pub fn trace_mut(&mut self) -> Option<&mut Trace> {
        self.formula.trace_mut()
    }

    /// A variable that the theory never hears of.
    pub fn new_var(&mut self) -> Var {
        self.formula.add_var(Role::Plain)
    }

    pub fn var_count(&self) -> usize {
        self.formula.var_count()
    }

    /// Lets the theory make atoms and queue lemmas between searches, at level 0.
    pub fn host(&mut self) -> impl Host + '_ {
        debug_assert_eq!(self.formula.trail.level(), 0);
        self.hosted_from.get_or_insert(self.formula.trail.lits().len());
        Call {
            formula: &mut self.formula,
            inbox: &mut self.inbox,
            lemmas: &mut self.stats.theory_lemmas,
            search: None,
            conflicting: false,
            stopped: None,
        }
    }

    /// Makes decisions on this variable try `lit` first.
    pub fn set_phase(&mut self, lit: Lit) {
        self.adopt_phases();
        self.phases.set_initial(lit);
    }

    /// Adds a clause of the problem, at level 0.
    pub fn add_clause(&mut self, lits: &[Lit]) {
        self.formula.log(Step::Input(lits));
        self.add_logged(lits);
        // The older variables that a query mentions belong at the front with its new ones.
        for var in lits.iter().map(|lit| lit.var()) {
            if var.index() < self.order.var_count() && !self.formula.trail.is_assigned(var) {
                self.order.promote(var);
            }
        }
    }

    /// Adds a clause that is valid in the theory, at level 0.
    pub fn add_lemma(&mut self, lits: &[Lit], rule: Rule) {
        self.formula.log(Step::Lemma(lits, rule));
        self.add_logged(lits);
    }

    fn add_logged(&mut self, lits: &[Lit]) {
        assert_eq!(self.formula.trail.level(), 0, "clauses are added after a reset");
        // A literal that the theory has implied may shorten a clause only once the trace holds its reason.
        if let Some(from) = self.hosted_from
            && self.formula.trace_mut().is_some()
        {
            let trail = &self.formula.trail;
            if trail.lits()[from..].iter().any(|lit| *trail.reason(lit.var()) == trail::Reason::Theory) {
                return self.inbox.push(lits);
            }
            self.hosted_from = None;
        }
        let mut clause = std::mem::take(&mut self.scratch);
        clause.clear();
        clause.extend_from_slice(lits);
        self.add_at_root(&mut clause);
        self.scratch = clause;
    }

    fn add_at_root(&mut self, lits: &mut Vec<Lit>) {
        self.restore(lits);
        self.formula.add_logged_at_root(lits);
    }

    fn restore(&mut self, lits: &[Lit]) {
        if self.stats.eliminated > self.stats.restored {
            for var in self.extension.restore(&mut self.formula, lits) {
                self.order.offer(var);
                self.stats.restored += 1;
            }
        }
    }

    fn drain_inbox_at_root(&mut self) {
        let mut clause = std::mem::take(&mut self.scratch);
        while self.inbox.pop_into(&mut clause) {
            self.add_at_root(&mut clause);
        }
        self.scratch = clause;
    }

    fn adopt_phases(&mut self) {
        let seed = self.config.seed;
        for index in self.phases.var_count()..self.var_count() {
            self.phases.add_var(seed != 0 && fastrand::Rng::with_seed(seed.rotate_left(32) ^ index as u64).bool());
        }
    }

    /// Extends the heuristics' tables to the variables made since the last call, which come last in the order.
    fn adopt_vars(&mut self) {
        self.adopt_phases();
        self.order.grow(self.var_count());
        self.analyzer.resize(self.var_count());
    }

    /// Adopts the variables made between two searches, and puts them first: a query can then be refuted before
    /// anything in its standing context is decided.
    fn adopt_query(&mut self) {
        let known = self.order.var_count();
        self.adopt_vars();
        let fresh = (known..self.var_count()).rev().map(Var::from_index);
        if self.config.seed != 0 {
            let mut fresh: Vec<_> = fresh.collect();
            fastrand::Rng::with_seed(self.config.seed).shuffle(&mut fresh);
            fresh.into_iter().for_each(|var| self.order.promote(var));
        } else if known > 0 {
            fresh.for_each(|var| self.order.promote(var));
        }
    }

    /// Takes the core and the theory back to level 0.
    pub fn reset(&mut self, theory: &mut impl Theory) {
        Search::new(self, theory).reset();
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
        self.failed.clear();
        self.extension.start_model();
        self.restore(assumptions);
        for lit in assumptions {
            let role = &mut self.formula.roles[lit.var()];
            if *role == Role::Plain {
                *role = Role::Assumed;
            }
        }
        if self.formula.is_refuted() {
            self.formula.refute();
            return Outcome::Unsat;
        }
        let limit = max_conflicts.map_or(u64::MAX, |more| self.stats.conflicts.saturating_add(more));
        let foreign = match self.config.core {
            Core::Native => None,
            #[cfg(feature = "varisat")]
            Core::Varisat => {
                Some(lazy::solve(self, theory, varisat_core::Varisat::new(budget), assumptions, limit, budget))
            }
            #[cfg(feature = "splr")]
            Core::Splr => Some(lazy::solve(self, theory, splr_core::Splr::new(budget), assumptions, limit, budget)),
        };
        // A foreign refutation leaves nothing in the trace, so our own search derives it again from the lemmas.
        let outcome = foreign.filter(|outcome| *outcome != Outcome::Unsat || self.trace_mut().is_none());
        let outcome = outcome.unwrap_or_else(|| Search::new(self, theory).run(assumptions, limit, budget));
        if self.formula.is_refuted() {
            self.formula.refute();
            self.failed.clear();
            return Outcome::Unsat;
        }
        if outcome != Outcome::Unknown(Unknown::ConflictLimit) {
            self.schedule.answered(&self.stats);
            self.phases.reset_records();
        }
        outcome
    }

    /// The value of `lit` in the model just found.
    pub fn model_value(&mut self, lit: Lit) -> bool {
        self.extension.value(&self.formula, lit)
    }

    /// After [`Outcome::Unsat`], assumptions that cannot hold together.
    pub fn failed_assumptions(&self) -> &[Lit] {
        &self.failed
    }

    /// Lets the theory work off what holds at level 0. Before a push, that saves doing it again in every scope.
    pub fn settle(&mut self, theory: &mut impl Theory, budget: &Budget) {
        self.reset(theory);
        Search::new(self, theory).settle(budget);
    }

    /// Opens a scope, in the theory too.
    pub fn push(&mut self, theory: &mut impl Theory) {
        self.reset(theory);
        // What the outer clauses imply is found here once, and not again in every scope.
        if !self.formula.is_refuted() && self.formula.propagate(&mut clauses::Work::default()).is_some() {
            self.formula.refute();
        }
        Search::new(self, theory).deliver();
        theory.push_scope();
        self.formula.log(Step::Push);
        self.formula.clauses.push_scope();
        self.scopes.push(Scope { vars: self.var_count(), root: self.delivered });
    }

    /// Closes the innermost scope, in the theory too. The indices of its variables will be used again.
    pub fn pop(&mut self, theory: &mut impl Theory) {
        Search::new(self, theory).abandon();
        self.reset(theory);
        let Scope { vars, root } = self.scopes.pop().expect("a scope is open");
        self.formula.pop_scope(vars, root);
        self.order.truncate(vars);
        self.phases.truncate(vars);
        self.extension.truncate(vars);
        self.analyzer.resize(vars);
        self.failed.clear();
        theory.pop_scope();
        self.delivered = root;
        Search::new(self, theory).deliver();
    }
}
