//! The engine with its limits, its tracked assertions and the state of its last answer.
//!
//! The public [`Solver`](crate::Solver) and the readers both drive this. It speaks in bare ids, which
//! the caller knows to be alive. A tracked assertion is an assumption of every check in its scope.

use super::certify::with_refutation;
use super::premises::used_axioms;
use super::stack::{Engine, SavedModel};
use crate::budget::{Account, Budget, StopCondition, Unknown};
use crate::check::{Failure, Refutation};
use crate::error::Error;
use crate::quantifier::Instantiation;
use crate::refiner::Counts;
use crate::sat::{Core, Outcome};
use crate::term::{
    Args, FieldKey, Op, SelectorSemantics, SortId, TermId, Terms, arith_op, boolean_op, subterms, word_op,
};
use crate::theories::build;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// The result of a check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The assertions have a model.
    Sat,
    /// The assertions have no model.
    Unsat,
    /// The check ended without an answer, for this reason.
    Unknown(Unknown),
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.word())
    }
}

impl Answer {
    pub(crate) fn word(&self) -> &'static str {
        match self {
            Answer::Sat => "sat",
            Answer::Unsat => "unsat",
            Answer::Unknown(_) => "unknown",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    /// For one request, however many searches it takes.
    pub time: Option<Duration>,
    /// For all requests together.
    pub deadline: Option<Instant>,
    /// For the whole process.
    pub memory: Option<usize>,
    pub own_memory: Option<Account>,
    /// For one search.
    pub conflicts: Option<u64>,
    /// For one check.
    pub resources: Option<u64>,
    /// Stays set until it has ended a request.
    pub interrupt: Arc<AtomicBool>,
    /// Counts conflicts for someone who watches.
    pub progress: Option<Arc<AtomicU64>>,
}

#[derive(Debug, Default)]
enum LastAnswer {
    #[default]
    Nothing,
    Model,
    /// After `Unknown`: the last model that the search tried, or else any.
    Candidate,
    /// Positions in `Session::assumed`, in order.
    Core(Vec<usize>),
}

#[derive(Default)]
pub(crate) struct Session {
    pub limits: Limits,
    /// Whether a check that ends without an answer leaves a candidate model.
    pub offers_candidates: bool,
    pub stop_condition: Option<StopCondition>,
    engine: Engine,
    resources_spent: Arc<AtomicU64>,
    /// The tracked assertions, then the assumptions of the last check.
    assumed: Vec<TermId>,
    tracked: usize,
    /// For each open scope, how many assertions were tracked before it.
    scopes: Vec<usize>,
    last_answer: LastAnswer,
}

impl Session {
    pub const TECHNIQUES: &[&str] = Engine::TECHNIQUES;

    #[inline]
    pub fn terms(&self) -> &Terms {
        &self.engine.terms
    }

    #[inline]
    pub fn terms_mut(&mut self) -> &mut Terms {
        &mut self.engine.terms
    }

    /// Turns off one of [`Session::TECHNIQUES`].
    pub fn disable(&mut self, technique: &str) {
        self.engine.set_technique(technique, false);
    }

    pub fn set_threads(&mut self, threads: usize) {
        self.engine.set_threads(threads);
    }

    /// Up to `count` conjunctions, each formula in them with its value, of which every assignment satisfies one.
    pub fn split(&mut self, count: usize) -> Result<Vec<Vec<(TermId, bool)>>, Error> {
        let (formulas, budget) = (self.assertions().collect::<Vec<_>>(), self.budget());
        self.engine.split(&formulas, count, &budget).map_err(|reason| self.gave_up(reason).into())
    }

    pub fn set_seed(&mut self, seed: u64) {
        self.engine.set_seed(seed);
    }

    pub fn set_instantiation(&mut self, change: impl FnOnce(&mut Instantiation)) {
        self.forget_answer();
        self.engine.set_instantiation(change);
    }

    /// The work of all checks so far, in the unit of [`Limits::resources`].
    pub fn resources_spent(&self) -> u64 {
        self.resources_spent.load(Ordering::Relaxed)
    }

    pub fn counts(&self) -> &Counts {
        self.engine.counts()
    }

    pub fn set_core(&mut self, core: Core) {
        self.engine.set_core(core);
    }

    /// Sets whether recursive definitions are taken to terminate without a check, and returns the old setting.
    pub fn assume_terminating(&mut self, assume: bool) -> bool {
        std::mem::replace(&mut self.engine.assume_terminating, assume)
    }

    pub fn set_semantics(&mut self, semantics: SelectorSemantics) {
        self.forget_answer();
        self.engine.set_semantics(semantics);
    }

    pub fn set_designated(&mut self, field: FieldKey, term: TermId) -> Result<(), Error> {
        let term = build::fit(self.terms_mut(), term, field.3, 0)?;
        let terms = self.terms();
        let allowed = |&part: &TermId| match terms.mapped_symbol(part).unwrap_or(terms.op(part)) {
            Op::Sel(_) | Op::Var(_) => false,
            _ if terms.needs_refiner(part) => false,
            Op::App(_) => terms.args(part).is_empty(),
            Op::Ctor(_) | Op::Is(_) | Op::Below | Op::Size | Op::Length => true,
            Op::Forall | Op::Exists | Op::Attribute(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) => true,
            boolean_op!() | arith_op!() | word_op!() => true,
        };
        if !subterms(terms, &[term], |_| true).iter().all(allowed) {
            return Err(Error::Invalid("a designated term cannot hold selectors, quantifiers or functions".into()));
        }
        self.forget_answer();
        self.engine.set_designated(field, term);
        Ok(())
    }

    pub fn assert(&mut self, formula: TermId, tracked: bool) -> Result<(), Error> {
        build::fit(self.terms_mut(), formula, SortId::BOOL, 0)?;
        self.forget_answer();
        if tracked {
            self.assumed.push(formula);
            self.tracked += 1;
        } else {
            self.engine.assert(formula);
        }
        Ok(())
    }

    pub fn tracked(&self) -> &[TermId] {
        &self.assumed[..self.tracked]
    }

    /// The plain assertions, then the tracked ones.
    pub fn assertions(&self) -> impl Iterator<Item = TermId> {
        self.engine.assertions().iter().chain(self.tracked()).copied()
    }

    pub fn push(&mut self) {
        self.forget_answer();
        self.scopes.push(self.tracked);
        self.engine.push();
    }

    pub fn pop(&mut self) -> Result<(), Error> {
        self.tracked = self.scopes.pop().ok_or(Error::NoScope)?;
        self.forget_answer();
        self.engine.pop();
        Ok(())
    }

    /// Closes the innermost scope, which is open. Its terms now belong to the scope around it.
    pub fn pop_keeping_terms(&mut self) {
        self.engine.hand_terms_outward();
        self.pop().expect("a scope is open");
    }

    /// Makes every sort, symbol and term so far outlive its scope.
    pub fn keep_terms(&mut self) {
        self.engine.keep_terms();
    }

    /// Closes every scope and removes every assertion. The limits, the techniques and the selector semantics
    /// stay, and so do the sorts, symbols and terms of the outermost scope if `keep_terms` is set.
    pub fn clear(&mut self, keep_terms: bool) {
        while self.pop().is_ok() {}
        self.engine.clear(keep_terms);
        self.tracked = 0;
        self.forget_answer();
    }

    /// Drops the model or the core of the last check.
    pub fn forget_answer(&mut self) {
        self.assumed.truncate(self.tracked);
        self.last_answer = LastAnswer::Nothing;
    }

    /// What one request may spend, from now.
    pub fn budget(&self) -> Budget {
        let own = self.limits.time.and_then(|time| Instant::now().checked_add(time));
        let deadline = own.into_iter().chain(self.limits.deadline).min();
        Budget::new(deadline, self.limits.memory, self.limits.interrupt.clone())
            .within(self.limits.own_memory.clone())
            .stopped_by(self.stop_condition.clone())
            .watched(self.limits.progress.clone())
    }

    /// `budget` with the limit on resources, counted from now.
    pub fn metered(&self, budget: &Budget) -> Budget {
        budget.metered(self.resources_spent.clone(), self.limits.resources)
    }

    pub fn check(&mut self, assumptions: &[TermId], budget: &Budget) -> Result<Answer, Error> {
        for (index, &assumption) in assumptions.iter().enumerate() {
            build::fit(self.terms_mut(), assumption, SortId::BOOL, index)?;
        }
        self.forget_answer();
        self.assumed.extend_from_slice(assumptions);
        self.terms_mut().charge_to(budget.account());
        let budget = self.metered(budget);
        Ok(match self.engine.check(&self.assumed, self.limits.conflicts, &budget) {
            Outcome::Sat => {
                self.last_answer = LastAnswer::Model;
                Answer::Sat
            }
            Outcome::Unsat => {
                let mut core = self.engine.failed_assumptions().to_vec();
                core.sort_unstable();
                core.dedup();
                self.last_answer = LastAnswer::Core(core);
                Answer::Unsat
            }
            Outcome::Unknown(reason) => {
                if self.offers_candidates {
                    self.last_answer = LastAnswer::Candidate;
                }
                Answer::Unknown(self.gave_up(reason))
            }
        })
    }

    /// `reason` as the end of a request, which uses up an interrupt.
    pub fn gave_up(&self, reason: Unknown) -> Unknown {
        if reason == Unknown::Interrupted {
            self.limits.interrupt.store(false, Ordering::Relaxed);
        }
        reason
    }

    /// The tracked assertions, then the assumptions of the last check.
    pub fn assumed(&self) -> &[TermId] {
        &self.assumed
    }

    /// The positions in [`Session::assumed`] of formulas that contradict the plain assertions.
    pub fn core(&self) -> Result<&[usize], Error> {
        if let LastAnswer::Core(core) = &self.last_answer { Ok(core) } else { Err(Error::NoCore) }
    }

    /// The positions, among the assumptions of the last check, of those in the core.
    pub fn failed_assumptions(&self) -> Result<Vec<usize>, Error> {
        Ok(self.core()?.iter().filter_map(|position| position.checked_sub(self.tracked)).collect())
    }

    /// Shrinks the core until none of its members can be left out. A failure leaves it as it was.
    pub fn minimize_core(&mut self) -> Result<(), Error> {
        let (mut needed, mut untried, budget) = (Vec::new(), self.core()?.to_vec(), self.budget());
        while let Some(candidate) = untried.pop() {
            let rest: Vec<TermId> = untried.iter().chain(&needed).map(|&position| self.assumed[position]).collect();
            match self.engine.check(&rest, self.limits.conflicts, &budget) {
                Outcome::Sat => needed.push(candidate),
                Outcome::Unsat => {
                    let mut used = vec![false; rest.len()];
                    self.engine.failed_assumptions().iter().for_each(|&index| used[index] = true);
                    let mut used = used.into_iter();
                    untried.retain(|_| used.next() == Some(true));
                }
                Outcome::Unknown(reason) => return Err(self.gave_up(reason).into()),
            }
        }
        needed.reverse();
        self.last_answer = LastAnswer::Core(needed);
        Ok(())
    }

    /// Hands `examine` a refutation of the plain assertions together with the core.
    pub fn with_refutation<T>(
        &mut self,
        budget: &Budget,
        examine: impl FnOnce(&mut Terms, &Refutation) -> Result<T, Failure>,
    ) -> Result<T, Error> {
        let core: Vec<TermId> = self.core()?.iter().map(|&position| self.assumed[position]).collect();
        with_refutation(&mut self.engine, &core, budget, examine).map_err(|failure| self.failed(failure))
    }

    /// The quantified formulas of the plain assertions and the core that a refutation needs. This takes a search.
    pub fn used_axioms(&mut self) -> Result<Vec<TermId>, Error> {
        let mut formulas = self.engine.assertions().to_vec();
        formulas.extend(self.core()?.iter().map(|&position| self.assumed[position]));
        let (techniques, budget) = (self.engine.techniques(), self.budget());
        used_axioms(&mut self.engine.terms, &formulas, techniques, &budget)
            .map_err(|reason| self.gave_up(reason).into())
    }

    /// `failure` as the end of a request.
    pub fn failed(&self, failure: Failure) -> Error {
        if let Failure::Stopped(reason) = failure { self.gave_up(reason).into() } else { failure.into() }
    }

    pub fn require_model(&self) -> Result<(), Error> {
        if matches!(self.last_answer, LastAnswer::Model | LastAnswer::Candidate) { Ok(()) } else { Err(Error::NoModel) }
    }

    /// A session with no assertions, in which a copy of the model gives values to a copy of the terms.
    pub fn copy_model(&mut self) -> Result<Session, Error> {
        self.require_model()?;
        let limits = Limits { time: self.limits.time, memory: self.limits.memory, ..Limits::default() };
        Ok(Session { limits, engine: self.engine.copy_model(), last_answer: LastAnswer::Model, ..Session::default() })
    }

    pub fn take_model(&mut self) -> Result<SavedModel, Error> {
        self.require_model()?;
        self.forget_answer();
        Ok(self.engine.take_model())
    }

    /// Makes `model` that of a check under `assumptions`, or else the candidate of one that gave no answer.
    pub fn restore_model(&mut self, model: SavedModel, assumptions: &[TermId], is_answer: bool) {
        self.forget_answer();
        self.assumed.extend_from_slice(assumptions);
        self.engine.restore_model(model, &self.assumed);
        self.last_answer = if is_answer { LastAnswer::Model } else { LastAnswer::Candidate };
    }

    pub fn value_in(&mut self, model: &mut SavedModel, term: TermId, budget: &Budget) -> Result<TermId, Error> {
        self.engine.value_in(model, term, budget).map_err(|reason| self.gave_up(reason).into())
    }

    /// The value of each of `terms`.
    pub fn values(&mut self, terms: &[TermId], budget: &Budget) -> Result<Vec<TermId>, Error> {
        self.require_model()?;
        terms.iter().map(|&term| self.value(term, budget)).collect()
    }

    pub fn value(&mut self, term: TermId, budget: &Budget) -> Result<TermId, Error> {
        self.require_model()?;
        self.engine.value(term, budget).map_err(|reason| self.gave_up(reason).into())
    }

    /// Where a function, a selector on wrong constructors or a division by zero has another value than the
    /// least of its sort.
    pub fn interpretation(&mut self, op: Op) -> Result<Vec<(Args, TermId)>, Error> {
        self.require_model()?;
        self.engine.interpretation(op).map_err(|reason| self.gave_up(reason).into())
    }

    /// The selectors and divisions that the model applies outside their domain.
    pub fn partial_ops(&mut self) -> Result<Vec<Op>, Error> {
        self.require_model()?;
        self.engine.partial_ops().map_err(|reason| self.gave_up(reason).into())
    }

    /// The uninterpreted sorts that are finite in the model, with their sizes.
    pub fn finite_sorts(&self) -> Vec<(SortId, usize)> {
        self.engine.finite_sorts()
    }

    /// A formula without quantifiers that equals `formula` in every model.
    pub fn eliminate(&mut self, formula: TermId) -> Result<TermId, Error> {
        self.eliminate_within(formula, &self.budget())
    }

    pub fn eliminate_within(&mut self, formula: TermId, budget: &Budget) -> Result<TermId, Error> {
        build::fit(self.terms_mut(), formula, SortId::BOOL, 0)?;
        self.engine.terms.charge_to(self.limits.own_memory.as_ref());
        let result = self.engine.eliminate(formula, self.limits.conflicts, budget);
        result.map_err(|reason| self.gave_up(reason).into())
    }

    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.engine.statistics()
    }
}
