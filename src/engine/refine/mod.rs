//! The loop around the search that decides measures, recursive functions and quantifiers.
//!
//! The search takes measures and calls as uninterpreted, and each quantified formula as a Boolean constant. Whenever
//! its model gets one of them wrong, it is told a fact that rules the mistake out. Every such fact holds in all real
//! models, so `unsat` is right; `sat` needs a model in which the formulas have been evaluated.

mod calls;
mod eliminate;
mod evaluate;
mod quantifiers;
mod request;
mod sizes;
mod termination;
mod universes;

pub(super) use eliminate::quantifier_free;
pub(super) use evaluate::Solution;
pub(super) use request::{Effort, Request};
pub(super) use termination::doubt;
pub(super) use universes::decide;

use super::search::Search;
use crate::budget::Unknown;
use crate::model::Model;
use crate::narrow::Narrower;
use crate::size::Axiom;
use crate::term::{TermId, Terms};

/// The conflicts between two turns of narrowing.
const SLICE: u64 = 1000;
/// The steps of narrowing that take about as long as a propagation does, and a round for each node.
const NARROWING_SHARE: u64 = 24;
/// The rounds that a search inside another may spend on recursive functions.
const INNER_ROUNDS: u64 = 64;

/// What the recursive functions that are not measures mean to a search.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Calls {
    Uninterpreted,
    Terminating,
    /// They are unfolded, but a model proves nothing, for this reason.
    Doubtful(Unknown),
}

pub(super) enum Verdict {
    Sat(Box<Model>),
    /// With the positions of assumptions that suffice for it.
    Unsat(Vec<usize>),
}

/// What has been added to one search, which every method must be given.
pub(super) struct Refiner {
    mode: Calls,
    /// What a model must satisfy, with constants for the quantified formulas.
    roots: Vec<TermId>,
    sizes: sizes::Sizes,
    unfolder: calls::Unfolder,
    quantifiers: quantifiers::Quantifiers,
}

impl Refiner {
    /// `known` has been asserted to `search` already.
    pub fn new(
        request: &Request,
        terms: &mut Terms,
        search: &mut Search,
        known: Vec<TermId>,
        mode: Calls,
    ) -> Result<Self, Unknown> {
        if mode != Calls::Uninterpreted {
            // No constant in a body may be solved for a call, which could depend on it.
            for constant in calls::constants_in_bodies(terms) {
                search.simplify_term(terms, constant, request.budget)?;
            }
        }
        let (sizes, unfolder, quantifiers) = Default::default();
        Ok(Self { mode, roots: known, sizes, unfolder, quantifiers })
    }

    pub fn into_axioms(self) -> Vec<Axiom> {
        self.sizes.axioms
    }

    pub fn assert(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        search: &mut Search,
        formulas: &[TermId],
    ) -> Result<(), Unknown> {
        let mut plain = Vec::new();
        for &formula in formulas {
            let formula = self.quantifiers.hide(terms, formula, quantifiers::POSITIVE, &mut plain)?;
            plain.push(formula);
        }
        self.roots.extend(&plain);
        for formula in search.simplify(terms, &plain, request.budget)? {
            self.note_calls(request, terms, search, formula, TermId::TRUE)?;
            search.encode(terms, formula, request.budget)?;
        }
        Ok(())
    }

    /// `term` as the search is to see it. `reached` holds wherever its value matters.
    fn prepare(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        search: &mut Search,
        (term, polarity): (TermId, u8),
        reached: TermId,
    ) -> Result<[TermId; 2], Unknown> {
        let mut witnesses = Vec::new();
        let plain = self.quantifiers.hide(terms, term, polarity, &mut witnesses)?;
        if !witnesses.is_empty() {
            self.assert(request, terms, search, &witnesses)?;
        }
        let simple = search.simplify_term(terms, plain, request.budget)?;
        self.note_calls(request, terms, search, simple, reached)?;
        Ok([plain, simple])
    }

    fn note_calls(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        search: &mut Search,
        term: TermId,
        reached: TermId,
    ) -> Result<(), Unknown> {
        if self.mode == Calls::Uninterpreted {
            return Ok(());
        }
        let links = self.unfolder.note(terms, term, reached);
        links.into_iter().try_for_each(|link| search.encode(terms, link, request.budget))
    }

    /// Unfolds `calls`, and up to `allowance` more that are reached whatever happens.
    fn unfold(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        search: &mut Search,
        mut calls: Vec<TermId>,
        allowance: u64,
    ) -> Result<(), Unknown> {
        let mut allowance = 0..allowance;
        while let Some(call) = calls.pop().or_else(|| allowance.next().and_then(|_| self.unfolder.next_certain())) {
            let Some(reached) = self.unfolder.unblock(call) else { continue };
            let body = terms.unfold(call)?;
            let [_, body] = self.prepare(request, terms, search, (body, quantifiers::BOTH), reached)?;
            let equation = terms.eq(call, body);
            let equation = calls::implication(terms, reached, equation);
            search.encode(terms, equation, request.budget)?;
            request.effort.unfoldings.update(|count| count + 1);
        }
        Ok(())
    }

    pub fn solve(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        search: &mut Search,
        assumptions: &[TermId],
    ) -> Result<Verdict, Unknown> {
        let (mut assumed, mut lits) = (Vec::new(), Vec::new());
        for &assumption in assumptions {
            let [plain, simple] =
                self.prepare(request, terms, search, (assumption, quantifiers::POSITIVE), TermId::TRUE)?;
            assumed.push(plain);
            lits.push(search.literal(terms, simple, request.budget)?);
        }
        let may_narrow = request.techniques.narrow && self.mode == Calls::Terminating && self.quantifiers.is_empty();
        let goals = (may_narrow && self.unfolder.has_blocked()).then(|| [&self.roots[..], &assumed].concat());
        let mut narrower = goals.and_then(|goals| Narrower::new(terms, &goals));
        let (mut narrowed, mut unbounded_at) = (search.encoder().sat.stats().propagations, 0);
        for round in 0.. {
            if self.unfolder.has_blocked() && request.depth.get() > 0 && round > INNER_ROUNDS {
                return Err(Unknown::Incomplete("a quantified variable stands under a recursive function".into()));
            }
            self.unfold(request, terms, search, Vec::new(), 16 << round.min(6))?;
            if let Some(narrower) = &mut narrower {
                let propagations = search.encoder().sat.stats().propagations;
                let spent = propagations - std::mem::replace(&mut narrowed, propagations);
                let steps = NARROWING_SHARE * (spent + search.encoder().theory.datatypes.node_count() as u64 + 1000);
                if let Some(mut model) = narrower.run(terms, steps, request.budget)?
                    && self.is_satisfied(request, terms, &mut model, &assumed)?
                {
                    return Ok(Verdict::Sat(Box::new(model)));
                }
            }
            // Now and then the bound is lifted, since a refutation that uses it may not need it.
            let is_bounded = self.unfolder.has_blocked() && round < unbounded_at;
            unbounded_at = if is_bounded { unbounded_at } else { round + 2 + round / 2 };
            let blocked = if is_bounded { self.unfolder.blocked() } else { Vec::new() };
            lits.truncate(assumptions.len());
            for &(_, reached) in &blocked {
                lits.push(!search.literal(terms, reached, request.budget)?);
            }
            let wished_from = lits.len();
            for &wish in &self.sizes.wishes {
                lits.push(search.literal(terms, wish, request.budget)?);
            }
            match request.search(terms, search, &lits, if self.unfolder.has_blocked() { SLICE } else { u64::MAX })? {
                None => {}
                Some(false) => {
                    let failed = search.failed(&lits);
                    if let Some(wish) = failed.last().and_then(|position| position.checked_sub(wished_from)) {
                        self.sizes.wishes.remove(wish);
                        continue;
                    }
                    let bounds = failed.iter().filter_map(|position| position.checked_sub(assumptions.len()));
                    let calls: Vec<TermId> = bounds.map(|position| blocked[position].0).collect();
                    if calls.is_empty() {
                        return Ok(Verdict::Unsat(failed));
                    }
                    self.unfold(request, terms, search, calls, 0)?;
                }
                Some(true) if self.unfolder.has_blocked() && !is_bounded => {
                    _ = self.sized_model(request, terms, search, &assumed)?
                }
                Some(true) => {
                    if let Some(model) = self.real_model(request, terms, search, &assumed)? {
                        return Ok(Verdict::Sat(Box::new(model)));
                    }
                }
            }
        }
        unreachable!("the rounds do not end")
    }

    /// The model of the assignment, unless the search had to be told more about measures first.
    fn sized_model(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        search: &mut Search,
        assumed: &[TermId],
    ) -> Result<Option<Model>, Unknown> {
        let (model, axioms) = self.sizes.model(terms, search.encoder_mut(), request.budget)?;
        request.effort.size_axioms.update(|count| count + axioms.len() as u64);
        axioms.iter().try_for_each(|&axiom| search.encode(terms, axiom, request.budget))?;
        let Some(mut model) = model.map(|model| model.with_solved(search.solved())) else { return Ok(None) };
        model.calls_are_free = self.mode != Calls::Terminating;
        let is_sound = axioms.is_empty() || self.is_satisfied(request, terms, &mut model, assumed)?;
        Ok(is_sound.then_some(model))
    }

    /// The same, unless it had to be told more about anything.
    fn real_model(
        &mut self,
        request: &Request,
        terms: &mut Terms,
        search: &mut Search,
        assumed: &[TermId],
    ) -> Result<Option<Model>, Unknown> {
        let Some(mut model) = self.sized_model(request, terms, search, assumed)? else { return Ok(None) };
        let lemmas = self.quantifiers.objections(request, terms, &mut model, &[&self.roots, assumed])?;
        if !lemmas.is_empty() {
            return self.assert(request, terms, search, &lemmas).map(|()| None);
        }
        if let Calls::Doubtful(reason) = &self.mode {
            return Err(reason.clone());
        }
        if self.is_satisfied(request, terms, &mut model, assumed)? {
            return Ok(Some(model));
        }
        let is_excused = search.is_non_linear() || !terms.definitions.functions().is_empty();
        debug_assert!(is_excused, "the refined model fails its check");
        let reason = if search.is_non_linear() { NON_LINEAR } else { "the model of the search fails its check" };
        Err(Unknown::Incomplete(reason.into()))
    }

    fn is_satisfied(
        &self,
        request: &Request,
        terms: &mut Terms,
        model: &mut Model,
        assumed: &[TermId],
    ) -> Result<bool, Unknown> {
        for &formula in self.roots.iter().chain(assumed) {
            if evaluate::value(request, terms, model, formula)? != TermId::TRUE {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

pub(super) const NON_LINEAR: &str = "non-linear arithmetic is not supported";

/// A search of its own, for a question that comes up inside another.
struct Inner<'a> {
    request: &'a Request<'a>,
    search: Search,
    refiner: Refiner,
}

impl<'a> Inner<'a> {
    fn new(
        request: &'a Request<'a>,
        terms: &mut Terms,
        mode: Calls,
        formulas: &[TermId],
    ) -> Result<Box<Self>, Unknown> {
        let mut search = Search::new(terms, request.techniques);
        let refiner = Refiner::new(request, terms, &mut search, Vec::new(), mode)?;
        let mut inner = Box::new(Self { request, search, refiner });
        inner.assert(terms, formulas).map(|()| inner)
    }

    fn assert(&mut self, terms: &mut Terms, formulas: &[TermId]) -> Result<(), Unknown> {
        self.refiner.assert(self.request, terms, &mut self.search, formulas)
    }

    fn model(&mut self, terms: &mut Terms, assumptions: &[TermId]) -> Result<Option<Box<Model>>, Unknown> {
        let verdict = self.request.nested(|| self.refiner.solve(self.request, terms, &mut self.search, assumptions))?;
        Ok(if let Verdict::Sat(model) = verdict { Some(model) } else { None })
    }
}
