//! E-matching: instances of quantified formulas at the terms that match their patterns, modulo the equalities of the
//! search's e-graph.
//!
//! **Soundness.** Every fact is an instance of a formula under its constant, a witness for a formula that has one, or
//! says that a term with some constructor is built by it. Nothing here accepts a model: when the matches run out, that
//! is for the model-based check to do. So patterns, relevancy and limits only decide which refutations are found.
//!
//! A round finds the relevant terms, indexes them, matches from those that changed, and adds the instances of the
//! earliest generations. Before it says that nothing is left, it matches from all of them.

mod axioms;
mod conflict;
mod index;
mod infer;
mod instances;
mod machine;
mod program;
mod relevancy;
mod resolve;
mod view;

use crate::budget::Unknown;
use crate::encode::Encoder;
use crate::refiner::{Context, NewFormula, Registered, implication};
use crate::term::{Args, Inference, Op, TermId, Terms};
use axioms::Axioms;
use index::Index;
use instances::{AxiomId, InstanceId, InstanceSource, Instances};
use machine::{MatchingMachine, Proposal};
use relevancy::Relevancy;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use theory::ids::IdVec;
use view::View;

/// The instances that a round may add, however few are active.
const BATCH: usize = 1000;
/// The instances that a round may add of each quantifier, however many of earlier generations others have.
const SHARE: usize = 50;
/// How often one check looks beyond the relevant terms.
const WIDE_ROUNDS: u32 = 8;
/// A quantifier that comes up this often in one chain of instances is part of a matching loop.
const LOOP_TURNS: usize = 3;

/// How far one check may go.
#[derive(Clone, Copy, Debug)]
pub(super) struct MatchingLimits {
    pub generation: u32,
    /// In one assignment.
    pub active: usize,
}

/// What a round came to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum RoundOutcome {
    Instantiated,
    /// Every match has its instance.
    Saturated,
    /// The matches that are left are beyond the limits. These are the names of the quantifiers that keep feeding them.
    Stopped(Vec<String>),
}

struct Scope {
    axioms: usize,
    compiled: usize,
    roots: usize,
    instances: instances::InstancesMark,
}

#[derive(Default)]
pub(super) struct Matching {
    axioms: Axioms,
    /// The axioms whose patterns are compiled, oldest first.
    compiled: Vec<AxiomId>,
    instances: Instances,
    /// The formulas of the search that are no instances, each with its guard.
    roots: Vec<(TermId, TermId)>,
    /// The same for the assumptions of this check, and of the one that is about to start.
    assumptions: Vec<(TermId, TermId)>,
    next_assumptions: Vec<(TermId, TermId)>,
    /// The instances that are on their way to the search, as they were handed over.
    unregistered: VecDeque<(TermId, InstanceId)>,
    relevancy: Relevancy,
    index: Index,
    round: u32,
    /// In this check.
    wide_rounds: u32,
    /// For each axiom, the last round in which all its matches got their instances.
    exhausted: IdVec<AxiomId, u32>,
    scopes: Vec<Scope>,
}

impl Matching {
    /// `proxy` is true if `quantified` has a witness.
    pub fn add_axiom(&mut self, terms: &Terms, quantified: TermId, proxy: TermId) {
        self.axioms.add(terms, quantified, proxy);
    }

    /// Whether the formula with this proxy has been relevant, and has turned out to have no pattern.
    pub fn is_unmatchable(&self, proxy: TermId) -> bool {
        self.axioms.of_proxy(proxy).is_some_and(|id| self.axioms.get(id).is_unmatchable())
    }

    pub fn register(&mut self, formula: Registered) {
        match self.unregistered.pop_front_if(|(given, _)| *given == formula.given) {
            Some((_, instance)) => self.instances.set_formula(instance, formula.simplified),
            None if formula.is_assumed => self.next_assumptions.push((formula.simplified, TermId::TRUE)),
            None => self.roots.push((formula.simplified, formula.guard)),
        }
    }

    pub fn start_check(&mut self) {
        self.assumptions = std::mem::take(&mut self.next_assumptions);
        self.wide_rounds = 0;
    }

    /// Adds instances for a partial assignment, and says whether there were any.
    pub fn instantiate_early(
        &mut self,
        cx: &mut Context,
        encoder: &mut Encoder,
        limits: MatchingLimits,
    ) -> Result<bool, Unknown> {
        self.relevancy.set_wide(false);
        Ok(self.advance(cx, encoder, limits)? == RoundOutcome::Instantiated)
    }

    /// Adds instances for a complete assignment. Once the relevant terms give none, those in the disjuncts that it does
    /// without get a few turns: which disjunct makes a clause true is often an accident.
    pub fn instantiate(
        &mut self,
        cx: &mut Context,
        encoder: &mut Encoder,
        limits: MatchingLimits,
    ) -> Result<RoundOutcome, Unknown> {
        self.relevancy.set_wide(false);
        let progress = self.advance(cx, encoder, limits)?;
        if progress != RoundOutcome::Saturated || self.wide_rounds == WIDE_ROUNDS {
            return Ok(progress);
        }
        self.wide_rounds += 1;
        self.relevancy.set_wide(true);
        let limits = MatchingLimits { active: limits.active.min(2 * self.relevancy.active().len() + BATCH), ..limits };
        Ok(if self.advance(cx, encoder, limits)? == RoundOutcome::Instantiated {
            RoundOutcome::Instantiated
        } else {
            progress
        })
    }

    fn advance(
        &mut self,
        cx: &mut Context,
        encoder: &mut Encoder,
        limits: MatchingLimits,
    ) -> Result<RoundOutcome, Unknown> {
        let (mut view, mut is_thorough) = (View::new(encoder), false);
        loop {
            let known = self.instances.len();
            let mut proposals = self.propose(cx, &mut view)?;
            let taken = self.select(cx.terms, &view, &mut proposals, limits);
            for proposal in proposals.drain(..taken) {
                self.adopt(cx, proposal)?;
            }
            // What is left must be found again, although nothing about it changes.
            for proposal in &proposals {
                match proposal.source {
                    InstanceSource::Body(axiom) => self.exhausted[axiom] = 0,
                    InstanceSource::Witness(_) | InstanceSource::Expansion(_) => {}
                }
            }
            if self.instances.len() > known {
                return Ok(RoundOutcome::Instantiated);
            } else if taken > 0 {
                is_thorough = false;
            } else if !std::mem::replace(&mut is_thorough, true) {
                self.index.forget();
            } else {
                return Ok(proposals.first().map_or(RoundOutcome::Saturated, |next| self.stopped(cx.terms, next)));
            }
        }
    }

    fn propose(&mut self, cx: &mut Context, view: &mut View) -> Result<Vec<Proposal>, Unknown> {
        let budget = cx.request.budget;
        self.relevancy.update(
            (cx.terms, view),
            [&self.roots, &self.assumptions],
            (&self.axioms, &self.instances),
            budget,
        )?;
        for &(axiom, has_witness) in self.relevancy.axioms() {
            if !has_witness && self.axioms.compile(cx.terms, axiom, budget)? {
                self.compiled.push(axiom);
            }
        }
        self.index.update(cx.terms, view, self.relevancy.nodes(), &self.axioms);
        self.round += 1;
        cx.request.counts.matching_rounds.update(|count| count + 1);
        let mut machine =
            MatchingMachine::new((cx.terms, view), (&self.index, &self.relevancy), &self.instances, budget);
        for &(id, has_witness) in self.relevancy.axioms() {
            let axiom = self.axioms.get(id);
            if has_witness || axiom.compiled().binder.vars.is_empty() {
                let source = if has_witness { InstanceSource::Witness(id) } else { InstanceSource::Body(id) };
                let latest = (self.relevancy.generation(axiom.proxy), axiom.proxy);
                machine.propose(source, Args::new(), &[axiom.proxy], latest);
                continue;
            }
            let last = std::mem::replace(self.exhausted.slot(id), self.round);
            let starts = if last != 0 && last + 1 == self.round { Index::changed } else { Index::applications };
            for program in &axiom.compiled().programs {
                machine.run((InstanceSource::Body(id), axiom.proxy), program, starts(&self.index, program.head))?;
            }
        }
        let (proposals, is_complete) = machine.finish();
        if !is_complete {
            self.index.forget();
        }
        Ok(proposals)
    }

    fn generation(&self, proposal: &Proposal) -> u32 {
        proposal.latest.0.saturating_add(self.axioms.weight(proposal.source))
    }

    /// Puts the proposals to adopt first, and returns how many they are.
    ///
    /// They go by whole generations, so that the choice does not depend on the order in which they were found, unless one
    /// generation is too large by itself. Those that conflict, and the earliest few of each quantifier, go ahead of their
    /// turn, so that a matching loop starves no other quantifier. They never go in place of earlier ones.
    fn select(&self, terms: &Terms, view: &View, proposals: &mut [Proposal], limits: MatchingLimits) -> usize {
        proposals.sort_by_key(|proposal| self.generation(proposal));
        let active = self.relevancy.active().len();
        let allowed = proposals.partition_point(|proposal| self.generation(proposal) <= limits.generation);
        let room = if active < limits.active { BATCH.max(active / 2) } else { 0 };
        if proposals.len() <= allowed.min(room) {
            return allowed;
        }
        let earliest = match proposals[..allowed].get(room) {
            None => allowed,
            Some(left) => match proposals.partition_point(|other| self.generation(other) < self.generation(left)) {
                0 => room,
                whole => whole,
            },
        };
        let mut counts = FxHashMap::<InstanceSource, usize>::default();
        let mut is_early = Vec::with_capacity(allowed);
        for generation in proposals[..allowed].chunk_by(|a, b| self.generation(a) == self.generation(b)) {
            generation.iter().for_each(|proposal| *counts.entry(proposal.source).or_default() += 1);
            is_early.extend(generation.iter().map(|proposal| room > 0 && counts[&proposal.source] <= SHARE));
        }
        let conflicts = |proposal: &Proposal| match proposal.source {
            InstanceSource::Body(axiom) => {
                conflict::is_conflicting(terms, view, &self.index, self.axioms.get(axiom), &proposal.binding)
            }
            InstanceSource::Witness(_) | InstanceSource::Expansion(_) => false,
        };
        let (mut taken, tested) = (earliest, if active < 2 * limits.active { earliest + 4 * BATCH } else { 0 });
        for later in earliest..proposals.len() {
            if is_early.get(later) == Some(&true) || (later < tested && conflicts(&proposals[later])) {
                proposals.swap(taken, later);
                taken += 1;
            }
        }
        taken
    }

    fn adopt(&mut self, cx: &mut Context, Proposal { source, binding, triggers, .. }: Proposal) -> Result<(), Unknown> {
        cx.request.budget.poll()?;
        let instance = match self.instances.find(source, &binding) {
            Some(known) => known,
            None => {
                let (guard, formula) = self.fact(cx, source, &binding)?;
                let instance = self.instances.add(source, binding);
                cx.facts.push(NewFormula::Guarded { guard, formula });
                self.unregistered.push_back((formula, instance));
                instance
            }
        };
        self.instances.add_match(instance, &triggers);
        Ok(())
    }

    /// The guard and the formula of an instance.
    fn fact(&self, cx: &mut Context, source: InstanceSource, binding: &[TermId]) -> Result<(TermId, TermId), Unknown> {
        let terms = &mut *cx.terms;
        Ok(match source {
            InstanceSource::Body(id) => {
                let axiom = self.axioms.get(id);
                cx.request.counts.note_instance(&axiom.name(terms));
                let values = axiom.compiled().complete(terms, binding)?;
                (terms.not(axiom.proxy), cx.request.conclude(Inference::instance(terms, axiom.quantified, &values)?))
            }
            InstanceSource::Witness(id) => {
                let axiom = self.axioms.get(id);
                (axiom.proxy, cx.request.conclude(Inference::witness(terms, axiom.quantified)?))
            }
            InstanceSource::Expansion(ctor) => {
                let fields: Args = terms.sorts.fields(ctor).map(|sel| terms.make(Op::Sel(sel), binding)).collect();
                let (tested, built) = (terms.make(Op::Is(ctor), binding), terms.make(Op::Ctor(ctor), &fields));
                let equal = terms.eq(binding[0], built);
                (TermId::TRUE, implication(terms, tested, equal))
            }
        })
    }

    fn stopped(&self, terms: &Terms, next: &Proposal) -> RoundOutcome {
        let (mut turns, mut names) = (FxHashMap::<String, usize>::default(), Vec::new());
        let chain = self.relevancy.ancestors(next.latest.1).map(|instance| self.instances.get(instance).source);
        for source in chain.chain([next.source]) {
            let InstanceSource::Body(axiom) = source else { continue };
            let name = self.axioms.get(axiom).name(terms).into_owned();
            let count = turns.entry(name.clone()).or_default();
            *count += 1;
            names.extend((*count == LOOP_TURNS).then_some(name));
        }
        names.sort_unstable();
        RoundOutcome::Stopped(names)
    }

    pub fn push(&mut self) {
        let (axioms, instances) = (self.axioms.len(), self.instances.mark());
        self.scopes.push(Scope { axioms, compiled: self.compiled.len(), roots: self.roots.len(), instances });
    }

    pub fn pop(&mut self) {
        let scope = self.scopes.pop().expect("a scope is open");
        self.compiled.drain(scope.compiled..).for_each(|axiom| self.axioms.forget_programs(axiom));
        self.axioms.truncate(scope.axioms);
        self.roots.truncate(scope.roots);
        self.instances.truncate(scope.instances);
        self.next_assumptions.clear();
        self.index.forget();
    }
}
