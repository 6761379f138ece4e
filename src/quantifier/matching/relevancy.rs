//! The terms on which the truth of the assertions rests in one assignment (de Moura and Bjørner, "Relevancy
//! Propagation", 2007). A true disjunction needs one disjunct, and an `ite` one branch.
//!
//! The *generation* of a term is the length of the shortest chain of active instances that makes it relevant.

use super::axioms::Axioms;
use super::instances::{AxiomId, InstanceId, InstanceSource, Instances, MatchId};
use super::view::View;
use crate::budget::{Budget, Unknown};
use crate::term::{Op, SortId, TermId, Terms};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use theory::ids::IdVec;

#[derive(Clone, Copy, Default)]
struct Relevance {
    /// The walk that last reached the term.
    walk: u32,
    generation: u32,
    origin: Option<InstanceId>,
}

/// The walks are numbered, so that none has to clear what the last one wrote.
#[derive(Default)]
pub(super) struct Relevancy {
    /// Whether all disjuncts count, as one last resort.
    is_wide: bool,
    walk: u32,
    terms: IdVec<TermId, Relevance>,
    instances: IdVec<InstanceId, Relevance>,
    /// For each match, the walk that last reached it, and how many of its terms that walk has reached.
    progress: IdVec<MatchId, (u32, u32)>,
    /// The relevant terms that have a node, by generation.
    nodes: Vec<TermId>,
    /// The relevant quantified formulas, with whether they have a witness.
    axioms: Vec<(AxiomId, bool)>,
    /// The same by axiom, valid for the relevant ones.
    has_witness: IdVec<AxiomId, Option<bool>>,
    active: Vec<InstanceId>,
    /// Terms to visit, with their values where the literal may be missing.
    stack: Vec<(TermId, Option<bool>)>,
    /// Instances to activate, with the instance that led to each.
    ready: BinaryHeap<Reverse<(u32, InstanceId, Option<InstanceId>)>>,
}

impl Relevancy {
    pub fn set_wide(&mut self, is_wide: bool) {
        self.is_wide = is_wide;
    }

    pub fn nodes(&self) -> &[TermId] {
        &self.nodes
    }

    pub fn axioms(&self) -> &[(AxiomId, bool)] {
        &self.axioms
    }

    pub fn active(&self) -> &[InstanceId] {
        &self.active
    }

    #[inline]
    fn is_relevant(&self, term: TermId) -> bool {
        self.terms.get(term).is_some_and(|visit| visit.walk == self.walk)
    }

    #[inline]
    pub fn generation(&self, term: TermId) -> u32 {
        self.terms.get(term).filter(|visit| visit.walk == self.walk).map_or(0, |visit| visit.generation)
    }

    /// The chain of instances that makes `term` relevant, last first.
    pub fn ancestors(&self, term: TermId) -> impl Iterator<Item = InstanceId> {
        let last = self.terms.get(term).filter(|visit| visit.walk == self.walk).and_then(|visit| visit.origin);
        std::iter::successors(last, |&instance| self.instances[instance].origin)
    }

    /// Finds what is relevant, given that each of `roots` is true where its guard is.
    pub fn update(
        &mut self,
        (terms, view): (&Terms, &mut View),
        roots: [&[(TermId, TermId)]; 2],
        (axioms, instances): (&Axioms, &Instances),
        budget: &Budget,
    ) -> Result<(), Unknown> {
        self.walk += 1;
        self.nodes.clear();
        self.axioms.clear();
        self.active.clear();
        self.ready.clear();
        self.stack.clear();
        for &(formula, guard) in roots.into_iter().flatten().rev() {
            if guard == TermId::TRUE || view.truth(guard).is_some_and(|(value, _)| value) {
                self.stack.push((formula, Some(true)));
            }
        }
        let mut visit = Relevance { walk: self.walk, generation: 0, origin: None };
        loop {
            while let Some((term, value)) = self.stack.pop() {
                if !self.is_relevant(term) {
                    budget.poll()?;
                    *self.terms.slot(term) = visit;
                    self.open(terms, view, axioms, term, value);
                    self.wake((axioms, instances), term, visit);
                }
            }
            let Some(Reverse((generation, instance, origin))) = self.ready.pop() else { return Ok(()) };
            if self.instances.slot(instance).walk != self.walk {
                self.instances[instance] = Relevance { walk: self.walk, generation, origin };
                self.active.push(instance);
                self.stack.push((instances.get(instance).formula, Some(true)));
                visit = Relevance { walk: self.walk, generation, origin: Some(instance) };
            }
        }
    }

    /// Stacks the arguments that the value of `term` rests on.
    #[inline]
    fn open(&mut self, terms: &Terms, view: &mut View, axioms: &Axioms, term: TermId, value: Option<bool>) {
        let (op, args) = (terms.op(term), terms.args(term));
        let is_formula = terms.sort(term) == SortId::BOOL;
        let value = value.or_else(|| is_formula.then(|| view.truth(term)).flatten().map(|(value, _)| value));
        if view.has_node(term) {
            self.nodes.push(term);
        }
        if op == Op::Not {
            self.stack.push((args[0], value.map(|value| !value)));
        } else if op == Op::And || op == Op::Or {
            if value == Some(op == Op::And) {
                self.stack.extend(args.iter().rev().map(|&arg| (arg, value)));
            } else if self.is_wide {
                self.stack.extend(args.iter().rev().map(|&arg| (arg, None)));
            } else if let Some(value) = value {
                self.choose(terms, view, args, value);
            }
        } else if op == Op::Ite {
            let branch = view.truth(args[0]).map(|(holds, _)| args[if holds { 1 } else { 2 }]);
            self.stack.extend(branch.map(|branch| (branch, value)));
            self.stack.push((args[0], None));
        } else if args.is_empty() {
            if let Some(axiom) = axioms.of_proxy(term) {
                *self.has_witness.slot(axiom) = value;
                self.axioms.extend(value.map(|value| (axiom, value)));
            }
        } else {
            self.stack.extend(args.iter().rev().map(|&arg| (arg, None)));
        }
    }

    /// Stacks one of `args` that has `value`: one that is relevant anyway, or else the one that got its value first.
    fn choose(&mut self, terms: &Terms, view: &mut View, args: &[TermId], value: bool) {
        let mut best = None;
        for &arg in args {
            let Some((own, level)) = view.truth(arg) else {
                // Testers on one term can share one literal.
                if let Op::Is(_) | Op::Eq = terms.op(arg) {
                    self.stack.extend(terms.args(arg).iter().map(|&subject| (subject, None)));
                }
                continue;
            };
            let atom = if terms.op(arg) == Op::Not { terms.args(arg)[0] } else { arg };
            if own == value && self.is_relevant(atom) {
                return;
            }
            if own == value && best.is_none_or(|(earliest, _)| level < earliest) {
                best = Some((level, arg));
            }
        }
        self.stack.extend(best.map(|(_, arg)| (arg, Some(value))));
    }

    /// Readies the instances whose match `term` completes. It is the last of their terms, so of the latest generation.
    #[inline]
    fn wake(&mut self, (axioms, instances): (&Axioms, &Instances), term: TermId, visit: Relevance) {
        for id in instances.waiting_for(term) {
            let (progress, found) = (self.progress.slot(id), instances.matches()[id]);
            *progress = (self.walk, if progress.0 == self.walk { progress.1 + 1 } else { 1 });
            if progress.1 < found.size {
                continue;
            }
            let source = instances.get(found.instance).source;
            let applies = match source {
                InstanceSource::Body(axiom) => self.has_witness.get(axiom) == Some(&Some(false)),
                InstanceSource::Witness(axiom) => self.has_witness.get(axiom) == Some(&Some(true)),
                InstanceSource::Expansion(_) => true,
            };
            if applies {
                let generation = visit.generation.saturating_add(axioms.weight(source));
                self.ready.push(Reverse((generation, found.instance, visit.origin)));
            }
        }
    }
}
