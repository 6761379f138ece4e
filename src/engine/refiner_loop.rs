//! The loop that runs the refiners around a search.
//!
//! **Why `unsat` is right.** The search holds the assertions, with constants for their abstracted parts, and the
//! refiners' facts. Any model of the assertions extends to one of all these, so a refutation of them is one of the
//! assertions. Hypotheses are assumptions, and a refutation counts only if it uses none. Facts about quantifiers may
//! take uninterpreted sorts to be large; they say how large, and `quantifier::universes` decides the other sizes.
//!
//! **Why `sat` is right.** A model counts only after every goal has been evaluated in it, with measures and recursive
//! functions run by their definitions. That leaves two things to trust. The constants that stand for quantified formulas
//! must have values that the formulas bear out, and the recursive definitions must have a solution. The quantifier and
//! the recursion refiner accept a model only then, and nobody proposes a model past them where either is in doubt.

use super::search::Search;
use super::techniques::Techniques;
use crate::budget::{Budget, Unknown};
use crate::induction::Induction;
use crate::model::Model;
use crate::nonlinear::Products;
use crate::quantifier::{self, Instantiation, Quantifiers};
use crate::recursion::{self, Recursion};
use crate::refiner::{
    Calls, Candidate, Context, Counts, Goals, NewFormula, Polarity, Refiner, Registered, Request, Review, Round,
};
use crate::refiner::{Subsolver, implication};
use crate::sat::Outcome;
use crate::size::{SizeAxiom, Sizes};
use crate::term::{TermId, Terms};
use std::ops::Range;
use theory::Lit;

/// A model, or the positions of assumptions that rule one out.
type Verdict = Result<Box<Model>, Vec<usize>>;

/// The one list of refiners.
struct Refiners {
    quantifiers: Quantifiers,
    sizes: Sizes,
    recursion: Recursion,
    products: Products,
    induction: Induction,
}

impl Refiners {
    fn each(&mut self) -> [&mut dyn Refiner; 5] {
        [&mut self.quantifiers, &mut self.sizes, &mut self.recursion, &mut self.products, &mut self.induction]
    }
}

struct Scope {
    given: usize,
    assertions: usize,
    definitions: usize,
    lemmas: usize,
}

/// A search with its refiners, scoped together.
pub(super) struct RefinerLoop {
    search: Search,
    refiners: Refiners,
    calls: Calls,
    /// The assertions, and the assumptions of the running check, as they were given.
    given: [Vec<TermId>; 2],
    /// The assertions after abstraction.
    assertions: Vec<TermId>,
    /// The assumptions of the running check after abstraction.
    assumptions: Vec<TermId>,
    /// How many definitions have had their constants kept from being solved.
    definitions: usize,
    /// How many lemmas about collections the refiners have heard of.
    lemmas: usize,
    facts: Vec<NewFormula>,
    /// The newest model that was not accepted.
    candidate: Option<Box<Model>>,
    /// Whether a formula has been taken in only in part.
    is_broken: bool,
    scopes: Vec<Scope>,
}

/// A request whose inner searches use `techniques`.
pub(super) fn request<'a>(
    budget: &'a Budget,
    counts: &'a Counts,
    mut techniques: Techniques,
    max_conflicts: Option<u64>,
) -> Request<'a> {
    // Inner searches are there to evaluate and to eliminate, but patterns that must be obeyed are obeyed there too.
    techniques.instantiation.is_matching &= !techniques.instantiation.model_based;
    techniques.induction = false;
    let subsolver = move |terms: &Terms, calls| Box::new(RefinerLoop::new(terms, techniques, calls)) as _;
    Request::new(budget, counts, max_conflicts, Box::new(subsolver))
}

/// The context of a refiner's step, which borrows neither the refiners nor the search.
macro_rules! context {
    ($this:ident, $request:ident, $terms:ident) => {
        &mut Context { request: $request, terms: $terms, calls: &$this.calls, facts: &mut $this.facts }
    };
}

impl RefinerLoop {
    pub fn new(terms: &Terms, techniques: Techniques, calls: Calls) -> Self {
        let (quantifiers, sizes) = (Quantifiers::new(techniques.instantiation), Sizes::default());
        let (recursion, products) = (Recursion::new(techniques.narrow), Products::default());
        // Induction would instantiate quantifiers that are left to their patterns.
        let Instantiation { model_based, is_matching, .. } = techniques.instantiation;
        let induction = Induction::new(techniques.induction && (model_based || !is_matching));
        Self {
            given: Default::default(),
            search: Search::new(terms, techniques),
            refiners: Refiners { quantifiers, sizes, recursion, products, induction },
            calls,
            assertions: Vec::new(),
            assumptions: Vec::new(),
            definitions: 0,
            lemmas: 0,
            facts: Vec::new(),
            candidate: None,
            is_broken: false,
            scopes: Vec::new(),
        }
    }

    pub fn search(&self) -> &Search {
        &self.search
    }

    pub fn search_mut(&mut self) -> &mut Search {
        &mut self.search
    }

    /// Sets whether the definitions are known to terminate. Calls cannot become uninterpreted, or cease to be.
    pub fn set_calls(&mut self, calls: Calls) {
        debug_assert_eq!(calls == Calls::Uninterpreted, self.calls == Calls::Uninterpreted);
        self.calls = calls;
    }

    /// Whether a failure has left it unfit for another check.
    pub fn is_broken(&self) -> bool {
        self.is_broken
    }

    /// Whether the last check has added instances by matching.
    pub fn has_matched(&self) -> bool {
        self.refiners.quantifiers.has_matched()
    }

    /// After a failure of [`Subsolver::solve`]: the last model that the search found, if it found any.
    pub fn take_candidate(&mut self) -> Option<Box<Model>> {
        self.candidate.take()
    }

    pub fn size_axioms(&self) -> &[SizeAxiom] {
        self.refiners.sizes.axioms()
    }

    /// Runs `work`, and adds the facts that it leaves. If `work` takes formulas in, its failure breaks the search.
    fn step<T>(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        work: impl FnOnce(&mut Self, &mut Terms) -> Result<T, Unknown>,
    ) -> Result<T, Unknown> {
        let result = work(self, terms);
        if !self.is_broken {
            self.is_broken = true;
            self.add_facts(request, terms)?;
            self.is_broken = false;
        }
        result
    }

    fn add_facts(&mut self, request: &Request, terms: &mut Terms) -> Result<(), Unknown> {
        while !self.facts.is_empty() {
            let mut assertions = Vec::new();
            for fact in std::mem::take(&mut self.facts) {
                match fact {
                    NewFormula::Assertion(formula) => assertions.push(formula),
                    NewFormula::Guarded { guard, formula } => {
                        let [_, simple] = self.prepare(request, terms, formula, (guard, false))?;
                        let clause = implication(terms, guard, simple);
                        self.search.encode(terms, clause, request.budget)?;
                    }
                    NewFormula::Lemma(formula) => self.search.encode(terms, formula, request.budget)?,
                }
            }
            if !assertions.is_empty() {
                self.take_in(request, terms, &assertions)?;
            }
        }
        Ok(())
    }

    fn abstraction(&mut self, request: &Request, terms: &mut Terms, formula: TermId) -> Result<TermId, Unknown> {
        let cx = context!(self, request, terms);
        let mut refiners = self.refiners.each().into_iter();
        refiners.try_fold(formula, |formula, refiner| refiner.abstraction(cx, formula, Polarity::POSITIVE))
    }

    fn register(&mut self, request: &Request, terms: &mut Terms, formula: Registered) -> Result<(), Unknown> {
        let cx = context!(self, request, terms);
        self.refiners.each().into_iter().try_for_each(|refiner| refiner.register(cx, formula))
    }

    /// `formula` after abstraction, and after simplification too. Its value matters wherever `guard` holds.
    fn prepare(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        formula: TermId,
        (guard, is_assumed): (TermId, bool),
    ) -> Result<[TermId; 2], Unknown> {
        let abstracted = self.abstraction(request, terms, formula)?;
        let simple = self.search.simplify_term(terms, abstracted, request.budget)?;
        self.register(request, terms, Registered { given: formula, simplified: simple, guard, is_assumed })?;
        Ok([abstracted, simple])
    }

    fn take_in(&mut self, request: &Request, terms: &mut Terms, formulas: &[TermId]) -> Result<(), Unknown> {
        let start = self.assertions.len();
        for &formula in formulas {
            let abstracted = self.abstraction(request, terms, formula)?;
            self.assertions.push(abstracted);
        }
        for formula in self.search.simplify(terms, &self.assertions[start..], request.budget)? {
            self.register(
                request,
                terms,
                Registered { given: TermId::TRUE, simplified: formula, guard: TermId::TRUE, is_assumed: false },
            )?;
            self.search.encode(terms, formula, request.budget)?;
        }
        Ok(())
    }

    /// No constant in a body may be solved for a call, which could depend on it.
    fn freeze_definitions(&mut self, request: &Request, terms: &mut Terms) -> Result<(), Unknown> {
        let known = std::mem::replace(&mut self.definitions, terms.definitions.functions().len());
        if self.calls != Calls::Uninterpreted {
            for constant in recursion::constants_in_bodies(terms, known) {
                self.search.simplify_term(terms, constant, request.budget)?;
            }
        }
        Ok(())
    }

    /// The literals of `assumptions`.
    fn assume(&mut self, request: &Request, terms: &mut Terms, assumptions: &[TermId]) -> Result<Vec<Lit>, Unknown> {
        self.is_broken = true;
        self.assumptions.clear();
        self.given[1] = assumptions.to_vec();
        let mut lits = Vec::new();
        for &assumption in assumptions {
            let [abstracted, simple] = self.prepare(request, terms, assumption, (TermId::TRUE, true))?;
            self.assumptions.push(abstracted);
            lits.push(self.search.literal(terms, simple, request.budget)?);
        }
        self.is_broken = false;
        Ok(lits)
    }

    /// A model that a refiner has found without the search.
    fn start_round(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        (number, work): (u64, u64),
    ) -> Result<Option<Model>, Unknown> {
        let goals = Goals { assertions: &self.assertions, assumptions: &self.assumptions };
        let given = Goals { assertions: &self.given[0], assumptions: &self.given[1] };
        let round = Round { number, goals, given, is_abstracted: !self.refiners.quantifiers.is_empty(), work };
        for refiner in self.refiners.each() {
            if let Some(mut model) = refiner.start_round(context!(self, request, terms), round)?
                && satisfies(request, terms, &mut model, goals)?
            {
                return Ok(Some(model));
            }
        }
        Ok(None)
    }

    /// Whether a refiner has found facts with which a check that was incomplete can go on.
    fn last_resort(&mut self, request: &Request, terms: &mut Terms, number: u64) -> Result<bool, Unknown> {
        let goals = Goals { assertions: &self.assertions, assumptions: &self.assumptions };
        let given = Goals { assertions: &self.given[0], assumptions: &self.given[1] };
        let round = Round { number, goals, given, is_abstracted: !self.refiners.quantifiers.is_empty(), work: 0 };
        let cx = context!(self, request, terms);
        self.refiners.each().into_iter().try_fold(false, |found, refiner| Ok(found || refiner.last_resort(cx, round)?))
    }

    /// One search under the refiners' restrictions, and what they make of its outcome.
    fn search_once(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        assumed: &[Lit],
    ) -> Result<Option<Verdict>, Unknown> {
        let (mut lits, mut owners, mut slice) = (assumed.to_vec(), Vec::new(), request.conflicts_left()?);
        for refiner in self.refiners.each() {
            let (restriction, start) = (refiner.restriction(context!(self, request, terms)), lits.len());
            for hypothesis in restriction.hypotheses {
                lits.push(self.search.literal(terms, hypothesis, request.budget)?);
            }
            owners.push(start..lits.len());
            slice = slice.min(restriction.conflicts.unwrap_or(u64::MAX));
        }
        let before = self.search.encoder().sat.stats().conflicts;
        let outcome = self.search.solve(terms, &lits, Some(slice), request.budget);
        request.spend(self.search.encoder().sat.stats().conflicts - before);
        while let Some(&lemma) = self.search.collection_lemmas().get(self.lemmas) {
            self.lemmas += 1;
            let lemma = Registered { given: TermId::TRUE, simplified: lemma, guard: TermId::TRUE, is_assumed: false };
            self.register(request, terms, lemma)?;
        }
        match outcome {
            Outcome::Sat => Ok(self.review(request, terms)?.map(Ok)),
            Outcome::Unsat => Ok(self.relax(request, terms, self.search.failed(&lits), &owners)?.map(Err)),
            Outcome::Unknown(Unknown::ConflictLimit) => {
                let (cx, encoder) = (context!(self, request, terms), self.search.encoder_mut());
                self.refiners
                    .each()
                    .into_iter()
                    .try_for_each(|refiner| refiner.review_pause(cx, encoder))
                    .map(|()| None)
            }
            Outcome::Unknown(reason) => Err(reason),
        }
    }

    /// `failed` back, if it has no hypothesis. Else the first refiner that owns one has to give way.
    fn relax(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        failed: Vec<usize>,
        owners: &[Range<usize>],
    ) -> Result<Option<Vec<usize>>, Unknown> {
        for (refiner, owned) in self.refiners.each().into_iter().zip(owners) {
            let own: Vec<usize> = failed.iter().filter(|at| owned.contains(at)).map(|at| at - owned.start).collect();
            if !own.is_empty() {
                return refiner.relax(context!(self, request, terms), &own).map(|()| None);
            }
        }
        Ok(Some(failed))
    }

    /// The model of the assignment, unless the search has to go on.
    fn review(&mut self, request: &Request, terms: &mut Terms) -> Result<Option<Box<Model>>, Unknown> {
        let (mut candidate, mut doubt) = (Candidate::new(self.search.encoder_mut()), None);
        for refiner in self.refiners.each() {
            match refiner.review_assignment(context!(self, request, terms), &mut candidate)? {
                Review::Accept => {}
                Review::Reject => return Ok(None),
                Review::GiveUp(reason) => _ = doubt.get_or_insert(reason),
            }
        }
        let mut model = candidate.into_model(terms).with_solved(self.search.solved());
        model.calls_are_free = self.calls != Calls::Terminating;
        let model = self.candidate.insert(Box::new(model));
        let goals = Goals { assertions: &self.assertions, assumptions: &self.assumptions };
        // A model may be right although the search lacks facts about it.
        if !self.facts.is_empty() && !satisfies(request, terms, model, goals)? {
            return Ok(None);
        }
        for refiner in self.refiners.each() {
            match refiner.review_model(context!(self, request, terms), model, goals)? {
                Review::Accept => {}
                Review::Reject => return Ok(None),
                Review::GiveUp(reason) => _ = doubt.get_or_insert(reason),
            }
        }
        doubt.map_or(Ok(()), Err)?;
        if satisfies(request, terms, model, goals)? {
            return Ok(self.candidate.take());
        }
        let reason = self.search.approximation();
        debug_assert!(
            reason.is_some() || !terms.definitions.functions().is_empty(),
            "the model that the refiners accept fails its check"
        );
        Err(Unknown::Incomplete(reason.unwrap_or("the model of the search fails its check").into()))
    }

    fn work_done(&self) -> u64 {
        self.search.encoder().sat.stats().propagations
    }
}

impl Subsolver for RefinerLoop {
    fn push(&mut self, budget: &Budget) {
        self.search.push(budget);
        self.refiners.each().into_iter().for_each(Refiner::push);
        self.scopes.push(Scope {
            given: self.given[0].len(),
            assertions: self.assertions.len(),
            definitions: self.definitions,
            lemmas: self.lemmas,
        });
    }

    fn pop(&mut self) {
        let scope = self.scopes.pop().expect("a scope is open");
        self.search.pop();
        self.refiners.each().into_iter().for_each(Refiner::pop);
        self.assertions.truncate(scope.assertions);
        self.given[0].truncate(scope.given);
        (self.definitions, self.lemmas, self.candidate) = (scope.definitions, scope.lemmas, None);
    }

    /// Plain formulas go first, so that their constants can be solved whatever the others hold. Matching must see them all.
    fn assert(&mut self, request: &Request, terms: &mut Terms, formulas: &[TermId]) -> Result<(), Unknown> {
        self.given[0].extend_from_slice(formulas);
        let is_matching = self.refiners.quantifiers.is_matching();
        let (for_refiners, plain): (Vec<_>, Vec<_>) =
            formulas.iter().partition(|&&formula| is_matching || terms.needs_refiner(formula));
        self.is_broken = true;
        if !plain.is_empty() {
            self.search.assert(terms, &plain, request.budget)?;
            self.assertions.extend(plain);
        }
        if !for_refiners.is_empty() {
            self.freeze_definitions(request, terms)?;
            self.take_in(request, terms, &for_refiners)?;
            self.add_facts(request, terms)?;
        }
        self.is_broken = false;
        Ok(())
    }

    fn solve(&mut self, request: &Request, terms: &mut Terms, assumptions: &[TermId]) -> Result<Verdict, Unknown> {
        self.candidate = None;
        self.freeze_definitions(request, terms).inspect_err(|_| self.is_broken = true)?;
        let assumed = self.step(request, terms, |this, terms| this.assume(request, terms, assumptions))?;
        let (mut number, mut worked) = (0, self.work_done());
        loop {
            let work = self.work_done() - std::mem::replace(&mut worked, self.work_done());
            let round = (number, work + self.search.encoder().theory.node_count() as u64);
            if let Some(model) = self.step(request, terms, |this, terms| this.start_round(request, terms, round))? {
                return Ok(Ok(Box::new(model)));
            }
            match self.step(request, terms, |this, terms| this.search_once(request, terms, &assumed)) {
                Ok(None) => {}
                Ok(Some(verdict)) => return Ok(verdict),
                Err(Unknown::Incomplete(_))
                    if !self.is_broken
                        && self.step(request, terms, |this, terms| this.last_resort(request, terms, number))? => {}
                Err(reason) => return Err(reason),
            }
            number += 1;
        }
    }
}

fn satisfies(request: &Request, terms: &mut Terms, model: &mut Model, goals: Goals) -> Result<bool, Unknown> {
    for goal in goals.iter() {
        if quantifier::value(request, terms, model, goal)? != TermId::TRUE {
            return Ok(false);
        }
    }
    Ok(true)
}
