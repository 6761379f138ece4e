//! Everything that the core keeps between calls, and the changes to it that involve no theory.

use super::host::{Call, Inbox};
use super::muting::Muting;
use super::schedule::SearchSchedule;
use super::scopes::{Scope, Scopes};
use crate::budget::{Budget, Charge};
use crate::sat::branching::order::DecisionOrder;
use crate::sat::branching::phases::Phases;
use crate::sat::config::{Config, Stats};
use crate::sat::formula::trace::TraceStep;
use crate::sat::formula::trail::Reason;
use crate::sat::formula::{Formula, Role};
use crate::sat::inprocessing::Inprocessor;
use crate::sat::inprocessing::extension::Extension;
use crate::sat::learning::analyze::Analyzer;
use crate::sat::learning::exchange::Exchange;
use theory::ids::Id;
use theory::{Host, Lit, Var};

/// Scopes deeper than this are rooted.
const ASSUMED_SCOPES: u64 = 32;

#[derive(Clone, Default)]
pub(crate) struct SearchState {
    pub config: Config,
    pub stats: Stats,
    pub formula: Formula,
    pub charge: Charge,
    pub analyzer: Analyzer,
    pub order: DecisionOrder,
    pub phases: Phases,
    pub schedule: SearchSchedule,
    pub muting: Muting,
    /// Whether the theory stays at level 0, and hears of nothing.
    pub is_muted: bool,
    pub inprocessor: Inprocessor,
    pub extension: Extension,
    pub inbox: Inbox,
    /// While copies of this core search at the same time.
    pub exchange: Option<Exchange>,
    pub scopes: Scopes,
    /// The theory has been given the atoms on the trail before this position.
    pub delivered: usize,
    /// The length of the trail when the theory was first hosted after a reset.
    pub hosted_from: Option<usize>,
    /// Whether the seed has changed since the last search.
    pub reseeded: bool,
    pub failed: Vec<Lit>,
    /// The clause being added or analysed.
    pub scratch: Vec<Lit>,
}

impl SearchState {
    /// Tells the budget how large the clauses and variables have grown.
    #[inline]
    pub fn update_charge(&mut self, budget: &Budget) {
        /// With its watches, its binary clauses and a theory's atom, as is typical.
        const VARIABLE_BYTES: usize = 400;
        /// A word of the arena, with its share of the watches and of the copy that collecting garbage makes.
        const WORD_BYTES: usize = 10;
        self.charge.join(budget.account());
        self.charge.set(|| VARIABLE_BYTES * self.formula.var_count() + WORD_BYTES * self.formula.clauses.arena.size());
    }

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

    /// Adds a logged clause between searches.
    pub fn add_logged(&mut self, lits: &[Lit]) {
        assert_eq!(self.formula.trail.level(), 0, "clauses are added after a reset");
        // A literal that the theory has implied may shorten a clause only once the trace holds its reason.
        if let Some(from) = self.hosted_from
            && self.formula.trace_mut().is_some()
        {
            let trail = &self.formula.trail;
            if trail.lits()[from..].iter().any(|lit| *trail.reason(lit.var()) == Reason::Theory) {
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

    pub fn add_at_root(&mut self, lits: &mut Vec<Lit>) {
        self.scopes.note(lits);
        self.restore(lits);
        self.formula.add_logged_at_root(lits);
    }

    /// Brings back the eliminated variables among `lits`.
    pub fn restore(&mut self, lits: &[Lit]) {
        if self.stats.eliminated > self.stats.restored {
            for var in self.extension.restore(&mut self.formula, lits) {
                self.order.offer(var);
                self.stats.restored += 1;
            }
        }
    }

    pub fn drain_inbox_at_root(&mut self) {
        let mut clause = std::mem::take(&mut self.scratch);
        while self.inbox.pop_into(&mut clause) {
            self.add_at_root(&mut clause);
        }
        self.scratch = clause;
    }

    pub fn adopt_phases(&mut self) {
        let seed = self.config.seed;
        for index in self.phases.var_count()..self.formula.var_count() {
            let is_random = seed != 0 && self.formula.roles[Var::from_index(index)] != Role::Atom;
            self.phases.add_var(is_random && fastrand::Rng::with_seed(seed.rotate_left(32) ^ index as u64).bool());
        }
    }

    /// Extends the heuristics' tables to the variables made since the last call, which come last in the order.
    pub fn adopt_vars(&mut self) {
        self.adopt_phases();
        self.order.grow(self.formula.var_count());
        self.analyzer.resize(self.formula.var_count());
    }

    /// Adopts the variables made between two searches, and puts them first: a query can then be refuted before
    /// anything in its standing context is decided.
    pub fn adopt_query(&mut self) {
        let known = if std::mem::take(&mut self.reseeded) { 0 } else { self.order.var_count() };
        self.adopt_vars();
        let fresh = (known..self.formula.var_count()).rev().map(Var::from_index);
        if self.config.seed != 0 {
            let mut fresh: Vec<_> = fresh.collect();
            fastrand::Rng::with_seed(self.config.seed).shuffle(&mut fresh);
            fresh.into_iter().for_each(|var| self.order.promote(var));
        } else if known > 0 {
            fresh.for_each(|var| self.order.promote(var));
        }
    }

    /// Whether the next scope is to be rooted. A trace cannot take back what follows from a selector.
    fn roots_next_scope(&mut self) -> bool {
        let is_deep = self.scopes.assumed().len() as u64 >= self.config.period(ASSUMED_SCOPES);
        self.scopes.is_rooted() || (is_deep && self.formula.trace_mut().is_none())
    }

    /// At level 0, does what belongs to the enclosing scope. What its clauses imply is found once, and not again in
    /// every inner scope. An eliminated variable must not come back in a rooted scope, which would take its clauses.
    pub fn prepare_scope(&mut self) {
        if self.roots_next_scope() && self.stats.eliminated > self.stats.restored {
            self.restore(&self.formula.roles.ids().map(|var| var.lit(true)).collect::<Vec<_>>());
            self.stats.restored = self.stats.eliminated;
        }
        if !self.formula.is_refuted() && self.formula.propagate(&mut Default::default()).is_some() {
            self.formula.refute();
        }
    }

    /// Opens a scope, once the theory has been given the whole trail, and returns its selector.
    pub fn push_scope(&mut self) -> Lit {
        let is_rooted = self.roots_next_scope();
        let formula = &mut self.formula;
        let scope = Scope { vars: formula.var_count(), root: self.delivered, refuted: formula.is_refuted(), is_rooted };
        formula.log(TraceStep::Push);
        formula.clauses.push_scope();
        let selector = formula.add_var(Role::Assumed).lit(true);
        if is_rooted {
            for &lit in self.scopes.assumed().iter().chain([&selector]) {
                match formula.trail.value(lit) {
                    None => formula.trail.assign_unit(lit),
                    Some(false) => formula.refute(),
                    Some(true) => {}
                }
            }
        }
        self.scopes.push(scope, selector);
        selector
    }

    /// At level 0, closes the innermost scope.
    pub fn pop_scope(&mut self) {
        let (Scope { vars, root, refuted, is_rooted }, given) = self.scopes.pop();
        if is_rooted {
            self.formula.trail.lits()[root..].iter().for_each(|lit| self.order.offer(lit.var()));
            self.formula.roll_back_scope(vars, root, refuted);
        } else {
            self.formula.pop_scope(vars, root);
        }
        self.order.truncate(vars);
        self.phases.truncate(vars);
        self.extension.truncate(vars);
        self.analyzer.resize(vars);
        self.failed.clear();
        self.delivered = root;
        given.into_iter().for_each(|mut clause| self.add_at_root(&mut clause));
    }
}
