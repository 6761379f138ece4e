//! The assertion stack, and the search that is kept in step with it.
//!
//! Asserting and pushing only take note. A check simplifies and encodes what is new, scope by scope. The search
//! can be dropped at any time, as when an option changes, and the next check builds it again from the stack.
//!
//! What the refiners add during a check stays in the innermost scope, so the next check starts from it. Only a check
//! whose assumptions need a refiner has a scope of its own.

use super::equations::DefinedByEquations;
use super::refiner_loop::{self, RefinerLoop};
use super::search::Search;
use super::split::{Cube, split};
use super::techniques::Techniques;
use crate::budget::{Budget, Unknown};
use crate::model::Model;
use crate::quantifier::{self, Instantiation, Solution};
use crate::recursion::Termination;
use crate::refiner::{Calls, Counts, Subsolver};
use crate::sat::{Core, Outcome};
use crate::term::{Args, Definition, FieldKey, FuncId, Op, SelectorSemantics, SortId, TermId, Terms, TermsMark};
use theory::ids::Id;

struct Scope {
    /// How many assertions lie outside it.
    assertions: usize,
    /// How many recursive definitions lie outside it.
    definitions: usize,
    /// How many functions were declared outside it.
    functions: usize,
    /// What a pop frees. It moves up when terms that must outlive the scope are made inside it.
    terms: TermsMark,
    /// The designated terms that it replaced.
    designated: Vec<(FieldKey, Option<TermId>)>,
}

/// A model that outlasts later checks. Its terms must not be freed.
pub(crate) struct SavedModel {
    solution: Solution,
    /// What the functions that equations define mean in it. The solution has no table for them.
    definitions: Vec<(FuncId, Definition)>,
}

#[derive(Default)]
pub(crate) struct Engine {
    pub terms: Terms,
    /// Whether recursive definitions are taken to terminate without a check.
    pub assume_terminating: bool,
    techniques: Techniques,
    assertions: Vec<TermId>,
    /// The position of the first assertion that the search alone cannot decide.
    first_for_refiners: Option<usize>,
    counts: Counts,
    termination: Termination,
    /// What is defined by equations while the last model lasts.
    equations: DefinedByEquations,
    /// How many functions were declared, and how many defined, at the last check.
    checked: (usize, usize),
    scopes: Vec<Scope>,
    search: Option<RefinerLoop>,
    /// The statistics of the searches that were dropped.
    spent: Vec<(&'static str, u64)>,
    /// The last check's assumptions, and the positions of those that failed.
    assumptions: Vec<TermId>,
    failed: Vec<usize>,
    /// Whether the last check said `Sat` and nothing has changed since. After `Unknown`, there may still be a `model`.
    has_model: bool,
    /// Built when it is first asked for.
    model: Option<Solution>,
}

impl Engine {
    pub const TECHNIQUES: &[&str] = Techniques::NAMES;

    pub fn set_semantics(&mut self, semantics: SelectorSemantics) {
        if std::mem::replace(&mut self.terms.selectors.semantics, semantics) != semantics {
            self.forget_conclusions();
        }
    }

    pub fn set_designated(&mut self, field: FieldKey, term: TermId) {
        let old = self.terms.selectors.designated.insert(field, term);
        if let Some(scope) = self.scopes.last_mut() {
            scope.designated.push((field, old));
        }
        self.forget_conclusions();
    }

    /// Says whether there is such a technique.
    pub fn set_technique(&mut self, name: &str, on: bool) -> bool {
        let before = self.techniques;
        let is_known = self.techniques.set(name, on);
        if self.techniques != before {
            self.drop_search();
        }
        is_known
    }

    pub fn set_threads(&mut self, threads: usize) {
        self.techniques.threads = threads;
        self.search.iter_mut().for_each(|search| search.search_mut().threads = threads);
    }

    pub fn split(&mut self, formulas: &[TermId], count: usize, budget: &Budget) -> Result<Vec<Cube>, Unknown> {
        split(&mut self.terms, self.techniques, formulas, count, budget)
    }

    pub fn set_seed(&mut self, seed: u64) {
        self.techniques.seed = seed;
        self.search.iter_mut().for_each(|search| search.search_mut().encoder_mut().sat.set_seed(seed));
    }

    pub fn set_instantiation(&mut self, change: impl FnOnce(&mut Instantiation)) {
        let before = self.techniques.instantiation;
        change(&mut self.techniques.instantiation);
        if self.techniques.instantiation != before {
            self.drop_search();
        }
    }

    /// The search is set up for matching from the first formula that needs it on, and stays so.
    fn prepare_to_match(&mut self, formula: TermId) {
        let Instantiation { is_matching, e_matching, .. } = self.techniques.instantiation;
        if e_matching && !is_matching && quantifier::needs_matching(&self.terms, formula) {
            self.set_instantiation(|instantiation| instantiation.is_matching = true);
        }
    }

    pub fn set_core(&mut self, core: Core) {
        self.techniques.core = core;
        self.drop_search();
    }

    /// Frees everything but the settings, and the sorts, symbols and terms if `keep_terms` is set. No scope is open.
    pub fn clear(&mut self, keep_terms: bool) {
        self.forget_model();
        let Self { terms, assume_terminating, techniques, .. } = std::mem::take(self);
        self.terms.selectors.semantics = terms.selectors.semantics;
        (self.assume_terminating, self.techniques) = (assume_terminating, techniques);
        self.techniques.instantiation.is_matching = false;
        if keep_terms {
            self.terms = terms;
        }
    }

    /// Drops all that was derived, when the terms that it is about change their meaning.
    fn forget_conclusions(&mut self) {
        self.termination = Termination::default();
        self.drop_search();
    }

    /// Whether a definition from number `first` on is of one of the oldest `functions`.
    fn defines_older(&self, first: usize, functions: usize) -> bool {
        self.terms.definitions.functions().iter().skip(first).any(|func| func.index() < functions)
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
        if self.equations.len() > 0 {
            self.equations.retract(&mut self.terms);
        }
    }

    pub fn assert(&mut self, formula: TermId) {
        self.forget_model();
        if self.terms.needs_refiner(formula) {
            self.first_for_refiners.get_or_insert(self.assertions.len());
        }
        self.prepare_to_match(formula);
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
            functions: self.terms.func_count(),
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
            self.forget_conclusions();
        }
        if self.defines_older(scope.definitions, scope.functions) {
            self.forget_conclusions();
        }
        if let Some(search) = self.search.as_mut().filter(|search| search.search().depth() > self.scopes.len()) {
            search.pop();
            search.search_mut().taken = scope.assertions;
        }
        self.assertions.truncate(scope.assertions);
        self.first_for_refiners.take_if(|first| *first >= scope.assertions);
        self.terms.definitions.truncate(scope.definitions);
        self.termination.truncate(scope.definitions);
        self.terms.truncate(scope.terms);
        self.checked = (self.checked.0.min(self.terms.func_count()), self.checked.1.min(scope.definitions));
    }

    /// Lets the sorts, symbols and terms of the innermost scope pass to the one around it when it is popped.
    pub fn hand_terms_outward(&mut self) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.terms = self.terms.mark();
        }
    }

    /// Lets every sort, symbol and term made so far outlive the open scopes.
    pub fn keep_terms(&mut self) {
        let kept = (self.terms.mark(), self.definitions());
        self.scopes.iter_mut().for_each(|scope| (scope.terms, scope.definitions) = kept);
    }

    /// How many recursive definitions the user has made.
    fn definitions(&self) -> usize {
        self.terms.definitions.functions().len() - self.equations.len()
    }

    /// Encodes the new assertions, each in its own scope.
    fn catch_up(&mut self, search: &mut RefinerLoop, budget: &Budget) -> Result<(), Unknown> {
        let (mut encoded, request) = (false, refiner_loop::request(budget, &self.counts, self.techniques, None));
        loop {
            let (inner, taken) = (self.scopes.get_mut(search.search().depth()), search.search().taken);
            let end = inner.as_ref().map_or(self.assertions.len(), |scope| scope.assertions);
            if taken < end {
                search.assert(&request, &mut self.terms, &self.assertions[taken..end])?;
                (search.search_mut().taken, encoded) = (end, true);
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
        assumptions.iter().for_each(|&assumption| self.prepare_to_match(assumption));
        // A function that an earlier check took as uninterpreted may have got a definition since.
        if self.defines_older(self.checked.1, self.checked.0) {
            self.forget_conclusions();
        }
        let new_search = || RefinerLoop::new(&self.terms, self.techniques, Calls::Terminating);
        let mut search = self.search.take().unwrap_or_else(new_search);
        let result = self.catch_up(&mut search, budget).and_then(|()| match self.needs_refiner() {
            true => match self.by_equations(max_conflicts, budget) {
                Some(outcome) => Ok(outcome),
                None => self.run_refiners(&mut search, None, max_conflicts, budget),
            },
            false => match self.search(search.search_mut(), max_conflicts, budget)? {
                // The model of a search that takes products as unknowns may be wrong.
                Outcome::Sat if search.search().approximation().is_some() => {
                    self.run_refiners(&mut search, None, max_conflicts, budget)
                }
                outcome => Ok(outcome),
            },
        });
        self.search = Some(search);
        self.checked = (self.terms.func_count(), self.definitions());
        let outcome = result.unwrap_or_else(|reason| {
            self.drop_search();
            Outcome::Unknown(reason)
        });
        // A core that has run out of room stays so, whatever is popped.
        if outcome == Outcome::Unknown(Unknown::MemoryLimit) {
            self.drop_search();
        }
        self.has_model = outcome == Outcome::Sat;
        if self.has_model
            && self.model.is_none()
            && let Err(reason) = self.confirm(max_conflicts, budget)
        {
            _ = self.solution();
            self.has_model = false;
            return Outcome::Unknown(reason);
        }
        outcome
    }

    /// Whether the check needs the refiners.
    fn needs_refiner(&self) -> bool {
        self.first_for_refiners.is_some() || self.assumptions.iter().any(|&term| self.terms.needs_refiner(term))
    }

    /// A check that the search decides alone. After an error, the search must be dropped.
    fn search(&mut self, search: &mut Search, max_conflicts: Option<u64>, budget: &Budget) -> Result<Outcome, Unknown> {
        let lits = search.literals(&mut self.terms, &self.assumptions, budget)?;
        let outcome = search.decide(&mut self.terms, &lits, max_conflicts, budget);
        if outcome == Outcome::Unsat {
            self.failed = search.failed(&lits);
        }
        Ok(outcome)
    }

    /// What `Sat` from the search alone leaves open: definitions that nothing calls.
    fn confirm(&mut self, max_conflicts: Option<u64>, budget: &Budget) -> Result<(), Unknown> {
        if let Calls::Doubtful(reason) = self.calls(max_conflicts, budget) {
            return Err(reason);
        }
        if cfg!(debug_assertions) {
            let falsified = self.falsified(&Budget::default());
            assert!(!matches!(falsified, Ok(Some(_))), "the model falsifies {falsified:?}");
        }
        Ok(())
    }

    /// What the definitions mean to a check.
    fn calls(&mut self, max_conflicts: Option<u64>, budget: &Budget) -> Calls {
        if self.assume_terminating || self.terms.definitions.functions().is_empty() {
            return Calls::Terminating;
        }
        let request = refiner_loop::request(budget, &self.counts, self.techniques, max_conflicts);
        self.termination
            .doubt(&request, &mut self.terms)
            .unwrap_or_else(Some)
            .map_or(Calls::Terminating, Calls::Doubtful)
    }

    /// The check with a search of its own, if the assertions define functions by equations and that settles it.
    fn by_equations(&mut self, max_conflicts: Option<u64>, budget: &Budget) -> Option<Outcome> {
        let request = refiner_loop::request(budget, &self.counts, self.techniques, max_conflicts);
        let problem = [&self.assertions[..], &self.assumptions];
        let prepared = self.equations.define(&request, &mut self.terms, problem, self.techniques).transpose()?;
        let prepared = prepared.and_then(|(rest, techniques)| {
            let mut search = RefinerLoop::new(&self.terms, techniques, Calls::Terminating);
            search.assert(&request, &mut self.terms, &rest).map(|()| (search, rest))
        });
        drop(request);
        let result =
            prepared.and_then(|(mut search, rest)| self.run_refiners(&mut search, Some(&rest), max_conflicts, budget));
        let outcome = result.unwrap_or_else(Outcome::Unknown);
        if outcome != Outcome::Sat {
            self.forget_model();
        }
        Some(outcome).filter(|outcome| !matches!(outcome, Outcome::Unknown(Unknown::Incomplete(_))))
    }

    /// A check with the refiners. `rest` stands for the assertions when equations have become definitions. After an
    /// error, the search must be dropped.
    fn run_refiners(
        &mut self,
        search: &mut RefinerLoop,
        rest: Option<&[TermId]>,
        max_conflicts: Option<u64>,
        budget: &Budget,
    ) -> Result<Outcome, Unknown> {
        let calls = if rest.is_some() { Calls::Terminating } else { self.calls(max_conflicts, budget) };
        let (mark, assertions) = (self.terms.mark(), rest.unwrap_or(&self.assertions));
        let request = refiner_loop::request(budget, &self.counts, self.techniques, max_conflicts);
        let has_own_scope = self.assumptions.iter().any(|&term| self.terms.needs_refiner(term));
        search.set_calls(calls.clone());
        if has_own_scope {
            search.push(budget);
        }
        let (problem, instantiation) = ([assertions, &self.assumptions], self.techniques.instantiation);
        let result = quantifier::decide(&request, &mut self.terms, problem, (&calls, instantiation), |terms| {
            match search.solve(&request, terms, &self.assumptions) {
                // Instances from matching can hide a model that is found without them.
                Err(reason @ Unknown::Incomplete(_)) if instantiation.model_based && search.has_matched() => {
                    let mut fresh = request.subsolver(terms, calls.clone(), assertions)?;
                    let result = fresh.solve(&request, terms, &self.assumptions);
                    result.map_err(|other| if matches!(other, Unknown::Incomplete(_)) { reason } else { other })
                }
                result => result,
            }
        });
        let candidate = search.take_candidate();
        if let (Err(reason), true) = (&result, search.is_broken()) {
            return Err(reason.clone());
        }
        if has_own_scope {
            search.pop();
        }
        Ok(match result {
            Ok(Ok(solution)) => {
                self.model = Some(solution);
                Outcome::Sat
            }
            Ok(Err(failed)) => {
                if has_own_scope {
                    self.terms.truncate(mark);
                }
                self.failed = failed;
                Outcome::Unsat
            }
            Err(reason) => {
                self.model = candidate.map(|model| Solution { model, ..Solution::default() });
                Outcome::Unknown(reason)
            }
        })
    }

    /// A formula without quantifiers that equals `formula` in every model.
    pub fn eliminate(
        &mut self,
        formula: TermId,
        max_conflicts: Option<u64>,
        budget: &Budget,
    ) -> Result<TermId, Unknown> {
        let request = refiner_loop::request(budget, &self.counts, self.techniques, max_conflicts);
        quantifier::quantifier_free(&request, &mut self.terms, formula)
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

    /// The model, and the terms that it is about. After `Unknown` it is a candidate, of which nothing is promised.
    fn solution(&mut self) -> (&mut Solution, &mut Terms, &Counts) {
        let build = || {
            let model = match self.search.as_mut().map(RefinerLoop::search_mut) {
                Some(search) if self.has_model => search.model(&mut self.terms),
                Some(search) => Model::default().with_solved(search.solved()),
                None => Model::default(),
            };
            Solution { model: Box::new(model), ..Solution::default() }
        };
        (self.model.get_or_insert_with(build), &mut self.terms, &self.counts)
    }

    /// After `Sat`: the model, which no longer depends on the search.
    pub fn take_model(&mut self) -> SavedModel {
        let solution = std::mem::take(self.solution().0);
        let definitions = self.equations.retract(&mut self.terms);
        self.forget_model();
        SavedModel { solution, definitions }
    }

    /// Makes `saved` the result of a check under `assumptions`.
    pub fn restore_model(&mut self, saved: SavedModel, assumptions: &[TermId]) {
        self.equations.replace(&mut self.terms, saved.definitions);
        (self.has_model, self.model, self.assumptions) = (true, Some(saved.solution), assumptions.to_vec());
    }

    pub fn value_in(&mut self, saved: &mut SavedModel, term: TermId, budget: &Budget) -> Result<TermId, Unknown> {
        let present = self.equations.replace(&mut self.terms, std::mem::take(&mut saved.definitions));
        let request = refiner_loop::request(budget, &self.counts, self.techniques, None);
        let value = saved.solution.value(&request, &mut self.terms, term);
        saved.definitions = self.equations.replace(&mut self.terms, present);
        value
    }

    /// An engine with copies of the model and the terms, and nothing else.
    pub fn copy_model(&mut self) -> Engine {
        let (model, mut terms) = (Some(self.solution().0.clone()), self.terms.clone());
        terms.charge_to(None);
        Engine { terms, model, techniques: self.techniques, ..Engine::default() }
    }

    /// After `Sat`: the value of `term`.
    pub fn value(&mut self, term: TermId, budget: &Budget) -> Result<TermId, Unknown> {
        let techniques = self.techniques;
        let (solution, terms, counts) = self.solution();
        solution.value(&refiner_loop::request(budget, counts, techniques, None), terms, term)
    }

    /// After `Sat`: the points at which the model chooses the result of `op`. Elsewhere it is the least value.
    pub fn interpretation(&mut self, op: Op) -> Result<Vec<(Args, TermId)>, Unknown> {
        let (solution, terms, _) = self.solution();
        Ok(solution.points(terms, op))
    }

    /// After `Sat`: the selectors and divisions that the problem applies outside their domain.
    pub fn partial_ops(&mut self) -> Result<Vec<Op>, Unknown> {
        // A check with refiners has evaluated all that it needed.
        if !self.needs_refiner() {
            self.falsified(&Budget::default())?;
        }
        Ok(self.solution().0.model.partial_ops().to_vec())
    }

    /// After `Sat`: the uninterpreted sorts that are finite in the model, with their sizes.
    pub fn finite_sorts(&self) -> Vec<(SortId, usize)> {
        self.model.iter().flat_map(|solution| solution.universes.sizes()).collect()
    }

    pub fn counts(&self) -> &Counts {
        &self.counts
    }

    /// Counts since the engine was made.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.search_statistics().into_iter().chain(self.counts.statistics()).collect()
    }

    fn search_statistics(&self) -> Vec<(&'static str, u64)> {
        let mut counts = match &self.search {
            Some(search) => search.search().statistics(),
            None => Search::new(&self.terms, self.techniques).statistics(),
        };
        counts.iter_mut().zip(&self.spent).for_each(|(count, spent)| count.1 += spent.1);
        counts
    }
}
