//! The assertion stack, and the search that is kept in step with it.
//!
//! Asserting and pushing only take note. A check simplifies and encodes what is new, scope by scope. The search
//! can be dropped at any time, as when an option changes, and the next check builds it again from the stack.

pub(super) mod certify;
mod search;
mod stall;
mod techniques;

use crate::budget::{Budget, Unknown};
use crate::model::Model;
use crate::sat::Outcome;
use crate::term::{Args, FieldKey, Op, SelectorSemantics, TermId, Terms, TermsMark};
use search::Search;
use techniques::Techniques;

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
    techniques: Techniques,
    assertions: Vec<TermId>,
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
    model: Option<Model>,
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

    fn drop_search(&mut self) {
        self.forget_model();
        if self.search.is_some() {
            self.spent = self.statistics();
            self.search = None;
        }
    }

    fn forget_model(&mut self) {
        (self.has_model, self.model) = (false, None);
    }

    pub fn assert(&mut self, formula: TermId) {
        self.forget_model();
        self.assertions.push(formula);
    }

    pub fn assertions(&self) -> &[TermId] {
        &self.assertions
    }

    pub fn depth(&self) -> usize {
        self.scopes.len()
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
                search.assert(&mut self.terms, &self.assertions[search.taken..end], budget)?;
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
        let lits =
            self.catch_up(&mut search, budget).and_then(|()| search.literals(&mut self.terms, assumptions, budget));
        let search = self.search.insert(search);
        let outcome = match lits {
            Ok(lits) => {
                let outcome = search.solve(&mut self.terms, &lits, max_conflicts, budget);
                if matches!(outcome, Outcome::Unsat) {
                    self.failed = search.failed(&lits);
                }
                outcome
            }
            Err(reason) => {
                self.drop_search();
                Outcome::Unknown(reason)
            }
        };
        if matches!(outcome, Outcome::Sat) && !self.terms.definitions.functions().is_empty() {
            return Outcome::Unknown(Unknown::Incomplete("recursive functions are not unfolded".into()));
        }
        self.has_model = matches!(outcome, Outcome::Sat);
        if self.has_model && self.search.as_ref().is_some_and(Search::is_non_linear) {
            let reason = match self.falsified(budget) {
                Ok(None) => return outcome,
                Ok(Some(_)) => Unknown::Incomplete("non-linear arithmetic is not supported".into()),
                Err(reason) => reason,
            };
            self.forget_model();
            return Outcome::Unknown(reason);
        }
        if cfg!(debug_assertions) && self.has_model {
            let falsified = self.falsified(&Budget::default());
            assert!(!matches!(falsified, Ok(Some(_))), "the model falsifies {falsified:?}");
        }
        outcome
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

    fn model(&mut self) -> Result<(&mut Model, &mut Terms, &Search), Unknown> {
        let search = self.search.as_mut().filter(|_| self.has_model);
        let search = search.ok_or_else(|| Unknown::Incomplete("there is no model".into()))?;
        Ok((self.model.get_or_insert_with(|| search.model(&mut self.terms)), &mut self.terms, search))
    }

    /// After `Sat`: the value of `term`.
    pub fn value(&mut self, term: TermId, budget: &Budget) -> Result<TermId, Unknown> {
        let (model, terms, search) = self.model()?;
        model.evaluate(terms, search.solved(), term, budget)
    }

    /// After `Sat`: the points at which the model chooses the result of `op`. Elsewhere it is the least value.
    pub fn interpretation(&mut self, op: Op) -> Result<Vec<(Args, TermId)>, Unknown> {
        let (model, terms, _) = self.model()?;
        Ok(model.points(terms, op))
    }

    /// After `Sat`: the selectors and divisions that the problem applies outside their domain.
    pub fn partial_ops(&mut self) -> Result<Vec<Op>, Unknown> {
        self.falsified(&Budget::default())?;
        Ok(self.model()?.0.partial_ops().to_vec())
    }

    /// Counts since the engine was made.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        let mut counts = match &self.search {
            Some(search) => search.statistics(),
            None => Search::new(&self.terms, self.techniques).statistics(),
        };
        counts.iter_mut().zip(&self.spent).for_each(|(count, spent)| count.1 += spent.1);
        counts
    }
}
