//! The assertion stack, and the search that is kept in step with it.
//!
//! Asserting and pushing only take note. A check simplifies and encodes what is new, scope by scope. The search
//! can be dropped at any time, as when an option changes, and the next check builds it again from the stack.
//!
//! Assertions with quantifiers, measures or recursive functions stay out of it. Each check adds them in a scope of its
//! own, which goes with all that was needed to decide them.

use super::refine::{self, Calls, Effort, NON_LINEAR, Refiner, Request, Solution};
use super::search::Search;
use super::split::{Cube, split};
use super::techniques::Techniques;
use crate::budget::{Budget, Unknown};
use crate::sat::{Core, Outcome};
use crate::term::{Args, FieldKey, Op, SelectorSemantics, SortId, TermId, Terms, TermsMark};

struct Scope {
    /// How many assertions lie outside it.
    assertions: usize,
    /// How many recursive definitions lie outside it.
    definitions: usize,
    /// What a pop frees. It moves up when terms that must outlive the scope are made inside it.
    terms: TermsMark,
    /// The designated terms that it replaced.
    designated: Vec<(FieldKey, Option<TermId>)>,
}

#[derive(Default)]
pub(crate) struct Engine {
    pub terms: Terms,
    /// Whether recursive definitions are taken to terminate without a check.
    pub assume_terminating: bool,
    techniques: Techniques,
    assertions: Vec<TermId>,
    /// The position of the first assertion that the search alone cannot decide.
    first_refined: Option<usize>,
    effort: Effort,
    scopes: Vec<Scope>,
    search: Option<Search>,
    /// The statistics of the searches that were dropped.
    spent: Vec<(&'static str, u64)>,
    /// The last check's assumptions, and the positions of those that failed.
    assumptions: Vec<TermId>,
    failed: Vec<usize>,
    /// Whether the last check said `Sat` and nothing has changed since.
    has_model: bool,
    /// Built when it is first asked for.
    model: Option<Solution>,
}

impl Engine {
    pub const TECHNIQUES: &[&str] = Techniques::NAMES;

    pub fn set_semantics(&mut self, semantics: SelectorSemantics) {
        if std::mem::replace(&mut self.terms.selectors.semantics, semantics) != semantics {
            self.drop_search();
        }
    }

    pub fn set_designated(&mut self, field: FieldKey, term: TermId) {
        let old = self.terms.selectors.designated.insert(field, term);
        if let Some(scope) = self.scopes.last_mut() {
            scope.designated.push((field, old));
        }
        self.drop_search();
    }

    /// Says whether there is such a technique.
    pub fn set_technique(&mut self, name: &str, on: bool) -> bool {
        let Some(switch) = self.techniques.switch(name) else { return false };
        if std::mem::replace(switch, on) != on {
            self.drop_search();
        }
        true
    }

    pub fn set_threads(&mut self, threads: usize) {
        self.techniques.threads = threads;
        self.search.iter_mut().for_each(|search| search.threads = threads);
    }

    pub fn split(&mut self, formulas: &[TermId], count: usize, budget: &Budget) -> Result<Vec<Cube>, Unknown> {
        split(&mut self.terms, self.techniques, formulas, count, budget)
    }

    pub fn set_seed(&mut self, seed: u64) {
        self.techniques.seed = seed;
        self.search.iter_mut().for_each(|search| search.encoder_mut().sat.set_seed(seed));
    }

    pub fn set_core(&mut self, core: Core) {
        self.techniques.core = core;
        self.drop_search();
    }

    /// Frees everything but the settings, and the sorts, symbols and terms if `keep_terms` is set. No scope is open.
    pub fn clear(&mut self, keep_terms: bool) {
        let Self { terms, assume_terminating, techniques, .. } = std::mem::take(self);
        self.terms.selectors.semantics = terms.selectors.semantics;
        (self.assume_terminating, self.techniques) = (assume_terminating, techniques);
        if keep_terms {
            self.terms = terms;
        }
    }

    fn drop_search(&mut self) {
        self.forget_model();
        if self.search.is_some() {
            self.spent = self.search_statistics();
            self.search = None;
        }
    }

    fn forget_model(&mut self) {
        (self.has_model, self.model) = (false, None);
    }

    pub fn assert(&mut self, formula: TermId) {
        self.forget_model();
        if self.terms.is_refined(formula) {
            self.first_refined.get_or_insert(self.assertions.len());
        }
        self.assertions.push(formula);
    }

    pub fn techniques(&self) -> Techniques {
        self.techniques
    }

    pub fn assertions(&self) -> &[TermId] {
        &self.assertions
    }

    pub fn push(&mut self) {
        self.forget_model();
        let definitions = self.terms.definitions.functions().len();
        self.scopes.push(Scope {
            assertions: self.assertions.len(),
            definitions,
            terms: self.terms.mark(),
            designated: Vec::new(),
        });
    }

    /// Closes the innermost scope, if there is one, and frees the sorts, symbols and terms made in it.
    pub fn pop(&mut self) {
        let Some(scope) = self.scopes.pop() else { return };
        self.forget_model();
        for (field, old) in scope.designated.into_iter().rev() {
            match old {
                Some(term) => self.terms.selectors.designated.insert(field, term),
                None => self.terms.selectors.designated.remove(&field),
            };
            self.drop_search();
        }
        if let Some(search) = self.search.as_mut().filter(|search| search.depth() > self.scopes.len()) {
            search.pop();
            search.taken = scope.assertions;
        }
        self.assertions.truncate(scope.assertions);
        self.first_refined.take_if(|first| *first >= scope.assertions);
        self.terms.definitions.truncate(scope.definitions);
        self.terms.truncate(scope.terms);
    }

    /// Lets every sort, symbol and term made so far outlive the open scopes.
    pub fn keep_terms(&mut self) {
        let kept = (self.terms.mark(), self.terms.definitions.functions().len());
        self.scopes.iter_mut().for_each(|scope| (scope.terms, scope.definitions) = kept);
    }

    /// Encodes the new assertions, each in its own scope.
    fn catch_up(&mut self, search: &mut Search, budget: &Budget) -> Result<(), Unknown> {
        let mut encoded = false;
        loop {
            let inner = self.scopes.get_mut(search.depth());
            let end = inner.as_ref().map_or(self.assertions.len(), |scope| scope.assertions);
            if search.taken < end {
                let mut plain = self.assertions[search.taken..end].to_vec();
                plain.retain(|&formula| !self.terms.is_refined(formula));
                search.assert(&mut self.terms, &plain, budget)?;
                (search.taken, encoded) = (end, true);
            }
            let Some(inner) = inner else { return Ok(()) };
            search.push(budget);
            if encoded {
                inner.terms = self.terms.mark();
            }
        }
    }

    pub fn check(&mut self, assumptions: &[TermId], max_conflicts: Option<u64>, budget: &Budget) -> Outcome {
        self.forget_model();
        self.failed.clear();
        self.assumptions.clear();
        self.assumptions.extend_from_slice(assumptions);
        let mut search = self.search.take().unwrap_or_else(|| Search::new(&self.terms, self.techniques));
        let is_refined = self.first_refined.is_some() || assumptions.iter().any(|&term| self.terms.is_refined(term));
        let result = self.catch_up(&mut search, budget).and_then(|()| match is_refined {
            true => self.refine(&mut search, max_conflicts, budget),
            false => self.search(&mut search, max_conflicts, budget),
        });
        let needs_evaluation = !is_refined && search.is_non_linear();
        self.search = Some(search);
        let outcome = result.unwrap_or_else(|reason| {
            self.drop_search();
            Outcome::Unknown(reason)
        });
        // A core that has run out of room stays so, whatever is popped.
        if outcome == Outcome::Unknown(Unknown::MemoryLimit) {
            self.drop_search();
        }
        self.has_model = outcome == Outcome::Sat;
        if self.has_model && needs_evaluation {
            let reason = match self.falsified(budget) {
                Ok(None) => return outcome,
                Ok(Some(_)) => Unknown::Incomplete(NON_LINEAR.into()),
                Err(reason) => reason,
            };
            self.forget_model();
            return Outcome::Unknown(reason);
        }
        if cfg!(debug_assertions) && self.has_model && !is_refined {
            let falsified = self.falsified(&Budget::default());
            assert!(!matches!(falsified, Ok(Some(_))), "the model falsifies {falsified:?}");
        }
        outcome
    }

    /// A check that the search decides alone. After an error, the search must be dropped.
    fn search(&mut self, search: &mut Search, max_conflicts: Option<u64>, budget: &Budget) -> Result<Outcome, Unknown> {
        let lits = search.literals(&mut self.terms, &self.assumptions, budget)?;
        let outcome = search.solve(&mut self.terms, &lits, max_conflicts, budget);
        if outcome == Outcome::Unsat {
            self.failed = search.failed(&lits);
        } else if outcome == Outcome::Sat
            && let Calls::Doubtful(reason) = self.calls(max_conflicts, budget)
        {
            return Ok(Outcome::Unknown(reason));
        }
        Ok(outcome)
    }

    /// What the definitions mean to a check.
    fn calls(&mut self, max_conflicts: Option<u64>, budget: &Budget) -> Calls {
        if self.assume_terminating || self.terms.definitions.functions().is_empty() {
            return Calls::Terminating;
        }
        let request = Request::new(budget, self.techniques, &self.effort, max_conflicts);
        refine::doubt(&request, &mut self.terms).unwrap_or_else(Some).map_or(Calls::Terminating, Calls::Doubtful)
    }

    /// Any other check. After an error, the search must be dropped.
    fn refine(&mut self, search: &mut Search, max_conflicts: Option<u64>, budget: &Budget) -> Result<Outcome, Unknown> {
        let (mode, mark) = (self.calls(max_conflicts, budget), self.terms.mark());
        let request = Request::new(budget, self.techniques, &self.effort, max_conflicts);
        let (refined, plain): (Vec<_>, _) =
            self.assertions.iter().partition(|&&formula| self.terms.is_refined(formula));
        search.push(budget);
        let result = refine::decide(&request, &mut self.terms, [&self.assertions, &self.assumptions], &mode, |terms| {
            let mut refiner = Refiner::new(&request, terms, search, plain, mode.clone())?;
            refiner.assert(&request, terms, search, &refined)?;
            refiner.solve(&request, terms, search, &self.assumptions)
        });
        search.pop();
        match result? {
            Ok(solution) => self.model = Some(solution),
            Err(failed) => {
                self.terms.truncate(mark);
                self.failed = failed;
            }
        }
        Ok(if self.model.is_some() { Outcome::Sat } else { Outcome::Unsat })
    }

    /// A formula without quantifiers that equals `formula` in every model.
    pub fn eliminate(
        &mut self,
        formula: TermId,
        max_conflicts: Option<u64>,
        budget: &Budget,
    ) -> Result<TermId, Unknown> {
        let request = Request::new(budget, self.techniques, &self.effort, max_conflicts);
        refine::quantifier_free(&request, &mut self.terms, formula)
    }

    /// After `Unsat`: the positions of assumptions that suffice for it.
    pub fn failed_assumptions(&self) -> &[usize] {
        &self.failed
    }

    /// After `Sat`: an assertion or assumption, as it was given, that is false in the model. There should be none.
    pub fn falsified(&mut self, budget: &Budget) -> Result<Option<TermId>, Unknown> {
        for formula in [&self.assertions[..], &self.assumptions].concat() {
            if self.value(formula, budget)? != TermId::TRUE {
                return Ok(Some(formula));
            }
        }
        Ok(None)
    }

    /// The model, and the terms that it is about.
    fn solution(&mut self) -> Result<(&mut Solution, &mut Terms, &Effort), Unknown> {
        let search = self.search.as_mut().filter(|_| self.has_model);
        let search = search.ok_or_else(|| Unknown::Incomplete("there is no model".into()))?;
        let build = || Solution { model: Box::new(search.model(&mut self.terms)), ..Solution::default() };
        Ok((self.model.get_or_insert_with(build), &mut self.terms, &self.effort))
    }

    /// After `Sat`: the value of `term`.
    pub fn value(&mut self, term: TermId, budget: &Budget) -> Result<TermId, Unknown> {
        let techniques = self.techniques;
        let (solution, terms, effort) = self.solution()?;
        solution.value(&Request::new(budget, techniques, effort, None), terms, term)
    }

    /// After `Sat`: the points at which the model chooses the result of `op`. Elsewhere it is the least value.
    pub fn interpretation(&mut self, op: Op) -> Result<Vec<(Args, TermId)>, Unknown> {
        let (solution, terms, _) = self.solution()?;
        Ok(solution.points(terms, op))
    }

    /// After `Sat`: the selectors and divisions that the problem applies outside their domain.
    pub fn partial_ops(&mut self) -> Result<Vec<Op>, Unknown> {
        // A refined check has evaluated all that it needed.
        if self.first_refined.is_none() && !self.assumptions.iter().any(|&term| self.terms.is_refined(term)) {
            self.falsified(&Budget::default())?;
        }
        Ok(self.solution()?.0.model.partial_ops().to_vec())
    }

    /// After `Sat`: the uninterpreted sorts that are finite in the model, with their sizes.
    pub fn finite_sorts(&self) -> Vec<(SortId, usize)> {
        self.model.iter().flat_map(|solution| solution.universes.sizes()).collect()
    }

    /// Counts since the engine was made.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.search_statistics().into_iter().chain(self.effort.statistics()).collect()
    }

    fn search_statistics(&self) -> Vec<(&'static str, u64)> {
        let mut counts = match &self.search {
            Some(search) => search.statistics(),
            None => Search::new(&self.terms, self.techniques).statistics(),
        };
        counts.iter_mut().zip(&self.spent).for_each(|(count, spent)| count.1 += spent.1);
        counts
    }
}
