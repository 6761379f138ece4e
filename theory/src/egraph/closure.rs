//! The merge loop: congruence and literals to a fixpoint first, the plug-ins' steps after them, their costly work
//! next, and decisions last.
//!
//! Nodes and atoms can be made at any level and outlive it. Taking one in is part of the level's work, so a
//! backtrack moves the two cursors back, and they are taken in again.

use super::atoms::GraphAtom;
use super::explain::Explainer;
use super::fact::{Conflict, Fact};
use super::graph::{EGraph, GraphScope, TrailEntry};
use super::plugin::Plugin;
use super::proof::EdgeReason;
use super::{conflict, distinct, equality, merge};
use crate::node::Node;
use crate::trail::{TrailContext, UndoTrail};
use crate::{FinalCheck, Host, Lit, Rule, Theory, Var};
use std::collections::VecDeque;

/// Steps between two polls of the host.
const STEPS_PER_POLL: u32 = 64;

#[derive(Clone, Copy, Debug)]
struct ClosureMark {
    trail: usize,
    nodes: usize,
    atoms: usize,
    false_distincts: usize,
}

/// What has been taken in, and what waits.
#[derive(Clone, Debug, Default)]
struct Intake {
    literals: VecDeque<Lit>,
    nodes: usize,
    atoms: usize,
    false_distincts: Vec<Var>,
}

impl Intake {
    /// Says whether it got to the end before a limit did.
    fn run<P: Plugin>(
        &mut self,
        graph: &mut EGraph,
        plugins: &mut P,
        cx: &mut impl TrailContext<TrailEntry<P::Entry>>,
    ) -> Result<bool, Conflict> {
        loop {
            for _ in 0..STEPS_PER_POLL {
                if self.nodes < graph.len() {
                    let node = Node::at(self.nodes);
                    self.nodes += 1;
                    if !graph.args(node).is_empty() {
                        merge::enter(graph, node, cx);
                    }
                    plugins.new_node(graph, node, &mut cx.narrow(TrailEntry::Plugin));
                } else if let Some(next) = graph.next_merge() {
                    merge::merge(graph, plugins, next, cx)?;
                } else if let Some(lit) = self.literals.pop_front() {
                    self.take_in_literal(graph, plugins, lit, cx)?;
                } else if let Some(&var) = graph.atoms().vars().get(self.atoms) {
                    self.atoms += 1;
                    take_in_atom(graph, plugins, var, &mut cx.narrow(TrailEntry::Plugin))?;
                } else if !plugins.step(graph, &mut cx.narrow(TrailEntry::Plugin)) {
                    return Ok(true);
                }
            }
            if cx.should_stop() {
                return Ok(false);
            }
        }
    }

    #[inline]
    fn take_in_literal<P: Plugin>(
        &mut self,
        graph: &mut EGraph,
        plugins: &mut P,
        lit: Lit,
        cx: &mut impl TrailContext<TrailEntry<P::Entry>>,
    ) -> Result<(), Conflict> {
        let var = lit.var();
        match (graph.atoms().get(var), lit.is_positive()) {
            (Some(GraphAtom::Equal(a, b)), true) => merge::merge(graph, plugins, (a, b, EdgeReason::Literal(lit)), cx),
            (Some(GraphAtom::Equal(a, b)), false) => equality::assert_different(graph, plugins, (a, b), var, cx),
            (Some(GraphAtom::Distinct(..)), true) => {
                distinct::assert(graph, var, cx)?;
                plugins.distinct(graph, var, &mut cx.narrow(TrailEntry::Plugin))
            }
            (Some(GraphAtom::Distinct(..)), false) => {
                self.false_distincts.push(var);
                Ok(())
            }
            (Some(GraphAtom::Plugin) | None, _) => plugins.new_literal(graph, lit, &mut cx.narrow(TrailEntry::Plugin)),
        }
    }

    #[inline]
    fn is_idle(&self, graph: &EGraph) -> bool {
        self.nodes == graph.len() && self.literals.is_empty() && !graph.has_merges()
    }
}

fn take_in_atom<P: Plugin>(
    graph: &mut EGraph,
    plugins: &mut P,
    var: Var,
    cx: &mut impl TrailContext<P::Entry>,
) -> Result<(), Conflict> {
    match graph.atoms().get(var) {
        _ if cx.value(var.lit(true)).is_some() => Ok(()),
        Some(GraphAtom::Equal(a, b)) => {
            equality::decide_equality(graph, (a, b), var.lit(true), plugins.clash(graph, a, b), cx)
        }
        Some(GraphAtom::Plugin) => plugins.new_atom(graph, var, cx),
        Some(GraphAtom::Distinct(..)) | None => Ok(()),
    }
}

/// An e-graph with its plug-ins `P`, as one theory.
#[derive(Clone, Debug)]
pub(crate) struct Closure<P: Plugin> {
    graph: EGraph,
    plugins: P,
    trail: UndoTrail<TrailEntry<P::Entry>>,
    intake: Intake,
    explainer: Explainer,
    levels: Vec<ClosureMark>,
    scopes: Vec<(ClosureMark, GraphScope, VecDeque<Lit>)>,
    /// Buffers for a conflict.
    clause: Vec<Lit>,
    facts: Vec<Fact>,
}

impl<P: Plugin + Default> Default for Closure<P> {
    fn default() -> Self {
        let (graph, plugins, trail, intake, explainer, levels, scopes, clause, facts) = Default::default();
        Self { graph, plugins, trail, intake, explainer, levels, scopes, clause, facts }
    }
}

impl<P: Plugin> Closure<P> {
    #[inline]
    pub fn graph(&self) -> &EGraph {
        &self.graph
    }

    #[inline]
    pub fn plugins(&self) -> &P {
        &self.plugins
    }

    /// For adding terms and atoms.
    #[inline]
    pub fn parts_mut(&mut self) -> (&mut EGraph, &mut P) {
        (&mut self.graph, &mut self.plugins)
    }

    fn saturate(&mut self, host: &mut impl Host) -> Result<(), Conflict> {
        let Self { graph, plugins, trail, intake, .. } = self;
        let mut cx = trail.context(host);
        graph.start_round();
        while intake.run(graph, plugins, &mut cx)? {
            plugins.propagate(graph, &mut cx.narrow(TrailEntry::Plugin))?;
            if graph.yields_to_core() || intake.is_idle(graph) {
                break;
            }
        }
        Ok(())
    }

    fn judge(&mut self, host: &mut impl Host) -> Result<FinalCheck, Conflict> {
        let Self { graph, plugins, trail, intake, .. } = self;
        if !intake.is_idle(graph) {
            return Ok(FinalCheck::Continue);
        }
        let mut verdicts = intake.false_distincts.iter().map(|&var| distinct::refute(graph, var, host));
        if let Some(verdict) = verdicts.find(|&verdict| verdict != FinalCheck::Consistent) {
            return Ok(verdict);
        }
        let verdict = plugins.final_check(graph, &mut trail.context(host).narrow(TrailEntry::Plugin))?;
        Ok(if verdict == FinalCheck::Consistent && !intake.is_idle(graph) { FinalCheck::Continue } else { verdict })
    }

    fn explain_facts(&mut self, facts: &[Fact], clause: &mut Vec<Lit>) {
        let Self { graph, plugins, trail, explainer, .. } = self;
        explainer.explain(graph, facts, clause, |position, premises| match trail.get(position) {
            TrailEntry::Plugin(entry) => plugins.explain(graph, entry, premises),
            TrailEntry::Classes(_) | TrailEntry::Disequalities(_) => unreachable!("only plug-ins record reasons"),
        });
    }

    /// Hands over the queued lemmas, while their facts still hold.
    #[inline]
    fn report_lemmas(&mut self, host: &mut impl Host) {
        let Some(lemmas) = self.graph.take_lemmas() else { return };
        for mut lemma in lemmas {
            self.explain_facts(&lemma.facts, &mut lemma.literals);
            host.lemma(&lemma.literals, lemma.rule);
        }
    }

    fn report_conflict(&mut self, conflict: Conflict, host: &mut impl Host) {
        let (mut clause, mut facts) = (std::mem::take(&mut self.clause), std::mem::take(&mut self.facts));
        clause.clear();
        facts.clear();
        let rule = conflict::unfold(&mut self.graph, &mut self.explainer, conflict, &mut clause, &mut facts, host);
        self.report_lemmas(host);
        self.explain_facts(&facts, &mut clause);
        self.graph.count(rule);
        host.conflict(&clause, rule);
        (self.clause, self.facts) = (clause, facts);
    }

    #[inline]
    fn mark(&self) -> ClosureMark {
        let Intake { nodes, atoms, ref false_distincts, .. } = self.intake;
        ClosureMark { trail: self.trail.len(), nodes, atoms, false_distincts: false_distincts.len() }
    }

    fn undo_to(&mut self, mark: ClosureMark) {
        while let Some(entry) = self.trail.pop_above(mark.trail) {
            match entry {
                TrailEntry::Classes(undo) => self.graph.classes_mut().undo(undo),
                TrailEntry::Disequalities(undo) => self.graph.disequalities_mut().undo(undo),
                TrailEntry::Plugin(entry) => self.plugins.undo(entry),
            }
        }
        self.graph.drop_merges();
        self.intake.literals.clear();
        (self.intake.nodes, self.intake.atoms) = (mark.nodes, mark.atoms);
        self.intake.false_distincts.truncate(mark.false_distincts);
    }
}

impl<P: Plugin> Theory for Closure<P> {
    #[inline]
    fn assign(&mut self, lit: Lit) {
        match self.graph.atoms().get(lit.var()) {
            Some(_) => self.intake.literals.push_back(lit),
            None => self.plugins.assign_external(lit),
        }
    }

    fn propagate(&mut self, host: &mut impl Host) {
        match self.saturate(host) {
            Ok(()) => self.report_lemmas(host),
            Err(conflict) => self.report_conflict(conflict, host),
        }
    }

    fn explain(&mut self, lit: Lit, clause: &mut Vec<Lit>) -> Rule {
        if self.graph.atoms().get(lit.var()).is_none() {
            return self.plugins.explain_external(lit, clause).expect("a plug-in implied this literal");
        }
        let (fact, rule) = self.graph.reason_for(lit);
        self.explain_facts(&[fact], clause);
        rule
    }

    fn final_check(&mut self, host: &mut impl Host) -> FinalCheck {
        match self.judge(host) {
            Ok(verdict) => {
                self.report_lemmas(host);
                verdict
            }
            Err(conflict) => {
                self.report_conflict(conflict, host);
                FinalCheck::Continue
            }
        }
    }

    #[inline]
    fn preferred_value(&self, atom: Var) -> Option<bool> {
        match self.graph.atoms().get(atom) {
            // A false `distinct` has to be expanded.
            Some(GraphAtom::Distinct(..)) => Some(true),
            _ => self.plugins.preferred_value(atom),
        }
    }

    fn open_level(&mut self) {
        self.levels.push(self.mark());
        self.plugins.open_level();
    }

    fn backtrack(&mut self, level: usize) {
        self.undo_to(self.levels[level]);
        self.levels.truncate(level);
        self.plugins.backtrack(level);
    }

    fn push_scope(&mut self) {
        self.scopes.push((self.mark(), self.graph.scope(), self.intake.literals.clone()));
        self.plugins.push_scope(&self.graph);
    }

    fn pop_scope(&mut self) {
        let (mark, graph, literals) = self.scopes.pop().expect("a scope is open");
        self.undo_to(mark);
        self.plugins.pop_scope(&mut self.graph);
        self.graph.restore(graph);
        self.intake.literals.extend(literals);
    }
}
