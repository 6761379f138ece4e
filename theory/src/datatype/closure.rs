//! The order of the rules: cheap ones to a fixpoint first, Instantiate after them, and splits last.
//!
//! Nodes and atoms can be made at any level and outlive it. Taking one in is part of the level's work, so a
//! backtrack moves the two cursors back, and they are taken in again.

use super::atoms::Atom;
use super::explain::Conflict;
use super::instantiate::Expansions;
use super::split::{SplitMark, Splits};
use super::state::{Agenda, State};
use super::{collapse, disequal, merge, refine};
use crate::egraph::{Node, Reason};
use crate::{FinalCheck, Host, Lit, Var, bits};
use std::collections::VecDeque;

/// Steps between two polls of the host.
const STEPS_PER_POLL: u32 = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct ClosureMark {
    trail: usize,
    nodes: usize,
    atoms: usize,
    refuted: usize,
    splits: SplitMark,
}

/// The work that was waiting when a scope was opened.
#[derive(Clone, Debug)]
pub(super) struct Pending(VecDeque<Lit>, Agenda);

#[derive(Clone, Debug, Default)]
pub(super) struct Closure {
    literals: VecDeque<Lit>,
    /// How many nodes and atoms have been taken in.
    nodes: usize,
    atoms: usize,
    /// The `distinct` atoms that are false.
    refuted: Vec<Var>,
    expansions: Expansions,
    pub splits: Splits,
}

impl Closure {
    #[inline]
    pub fn assign(&mut self, lit: Lit) {
        self.literals.push_back(lit);
    }

    /// Applies every rule but Cycle and the splits. Says whether it got to the end before a limit did.
    pub fn run(&mut self, state: &mut State, host: &mut impl Host) -> Result<bool, Conflict> {
        loop {
            for _ in 0..STEPS_PER_POLL {
                if self.nodes < state.graph.len() {
                    self.take_in_node(state, Node::at(self.nodes));
                    self.nodes += 1;
                } else if let Some((a, b, reason)) = state.agenda.merges.pop() {
                    merge::merge(state, a, b, reason, host)?;
                } else if let Some(lit) = self.literals.pop_front() {
                    self.take_in_literal(state, lit, host)?;
                } else if let Some(&var) = state.atoms.vars().get(self.atoms) {
                    self.atoms += 1;
                    take_in_atom(state, var, host)?;
                } else if let Some(node) = state.agenda.singletons.pop() {
                    self.expansions.instantiate(state, node);
                } else {
                    while let Some(root) = state.agenda.narrowed.pop() {
                        // A class of a finite sort has been listed since it was made.
                        let is_new = state.signature.sort(state.graph.sort(root)).abundant.count() > 0;
                        self.splits.add_finite(state, root, is_new);
                    }
                    return Ok(true);
                }
            }
            if host.should_stop() {
                return Ok(false);
            }
        }
    }

    fn take_in_node(&mut self, state: &mut State, node: Node) {
        if !state.graph.args(node).is_empty() {
            merge::enter(state, node);
        }
        if let Some((constructor, _)) = state.as_selector(node) {
            let arg = state.graph.args(node)[0];
            let root = state.graph.root(arg);
            if let Some(inst) = state.classes[root].inst {
                collapse::apply(state, node, arg, inst);
            } else if !state.classes[node].internal {
                state.add_selected(root, bits::place(state.signature.shape(constructor).0).1);
                if state.labels.count(root, state.width(root)) == 1 {
                    state.agenda.singletons.push(root);
                } else {
                    self.splits.add_selection(node);
                }
            }
        }
        let sort = state.signature.sort(state.graph.sort(node));
        if state.classes[node].inst.is_none() && sort.abundant.count() == 0 {
            match sort.constructors.len() {
                0 => {}
                1 => state.agenda.singletons.push(node),
                _ => self.splits.add_finite(state, node, true),
            }
        }
    }

    #[inline]
    fn take_in_literal(&mut self, state: &mut State, lit: Lit, host: &mut impl Host) -> Result<(), Conflict> {
        match (state.atoms.get(lit.var()), lit.is_positive()) {
            (Some(Atom::Equal(a, b)), true) => merge::merge(state, a, b, Reason::Literal(lit), host),
            (Some(Atom::Equal(a, b)), false) => disequal::assert_different(state, a, b, !lit, host),
            (Some(Atom::Member(node, choice)), value) => refine::assert(state, node, choice.with(value), lit, host),
            (Some(Atom::Distinct(..)), true) => disequal::assert_distinct(state, lit.var(), host),
            (Some(Atom::Distinct(..)), false) => {
                self.refuted.push(lit.var());
                Ok(())
            }
            (Some(Atom::Below(..)) | None, _) => Ok(()),
        }
    }

    pub fn final_check(&mut self, state: &mut State, host: &mut impl Host) -> FinalCheck {
        let agenda = &state.agenda;
        let is_idle = self.nodes == state.graph.len()
            && self.literals.is_empty()
            && agenda.merges.is_empty()
            && agenda.singletons.is_empty()
            && agenda.grown.is_empty()
            && agenda.narrowed.is_empty();
        if !is_idle {
            return FinalCheck::Continue;
        }
        if let Some(lit) = self.splits.decide(state, host) {
            return FinalCheck::Decide(lit);
        }
        let mut verdicts = self.refuted.iter().map(|&var| disequal::refute_distinct(state, var, host));
        verdicts.find(|&verdict| verdict != FinalCheck::Consistent).unwrap_or(FinalCheck::Consistent)
    }

    #[inline]
    pub fn mark(&self, state: &State) -> ClosureMark {
        let (trail, refuted) = (state.trail.len(), self.refuted.len());
        ClosureMark { trail, nodes: self.nodes, atoms: self.atoms, refuted, splits: self.splits.mark() }
    }

    pub fn backtrack(&mut self, state: &mut State, mark: ClosureMark) {
        state.undo_to(mark.trail);
        state.agenda.clear();
        self.literals.clear();
        (self.nodes, self.atoms) = (mark.nodes, mark.atoms);
        self.refuted.truncate(mark.refuted);
        self.splits.backtrack(mark.splits);
    }

    pub fn pending(&self, state: &State) -> Pending {
        Pending(self.literals.clone(), state.agenda.clone())
    }

    /// Goes on from where a scope was opened, once its nodes are gone.
    pub fn resume(&mut self, state: &mut State, Pending(literals, agenda): Pending) {
        self.literals.extend(literals);
        state.agenda.merges.extend(agenda.merges);
        state.agenda.singletons.extend(agenda.singletons);
        state.agenda.grown.extend(agenda.grown);
        state.agenda.narrowed.extend(agenda.narrowed);
        self.expansions.truncate(state.graph.len());
        self.splits.forget_path();
    }
}

fn take_in_atom(state: &mut State, var: Var, host: &mut impl Host) -> Result<(), Conflict> {
    match state.atoms.get(var) {
        _ if host.value(var.lit(true)).is_some() => Ok(()),
        Some(Atom::Equal(a, b)) => disequal::examine(state, a, b, var.lit(true), host),
        Some(Atom::Member(node, choice)) => refine::examine(state, node, choice, var.lit(true), host),
        _ => Ok(()),
    }
}
