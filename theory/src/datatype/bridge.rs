//! Bridges: new atoms that stand for a stretch of a long explanation.
//!
//! A row of `n` two-way choices has `2^n` explanations, and no clause over the input's atoms covers two of them.
//! What both ways of one choice have in common is that its ends are equal, or that one lies below the other. With
//! an atom for that, each way needs one lemma.

use super::atoms::Atom;
use super::explain::{Explainer, Fact};
use super::state::State;
use crate::egraph::Node;
use crate::ids::Id;
use crate::{Host, Lit, Rule};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;

/// The long explanations that a problem may have before it gets bridges.
const PATIENCE: u64 = 16;
/// The fewest stretches that make an explanation long.
const LONG: usize = 4;
/// The bridges that may be made for each atom that the problem has otherwise.
const ALLOWANCE: usize = 2;

#[derive(Clone, Debug, Default)]
pub(super) struct Bridges {
    pub disabled: bool,
    long_explanations: u64,
    made: usize,
    /// Hashes of the cycles of bridges that have their clause. A false match only loses a lemma.
    closed: FxHashSet<u64>,
}

impl Bridges {
    /// Counts an explanation with this many stretches, and says whether to bridge them.
    fn is_due(&mut self, stretches: usize) -> bool {
        self.long_explanations += u64::from(stretches >= LONG);
        !self.disabled && stretches >= LONG && self.long_explanations > PATIENCE
    }

    /// The literal of `atom`, unless it is new and there are too many bridges.
    fn atom(&mut self, state: &mut State, atom: Atom, host: &mut impl Host) -> Option<Lit> {
        if state.atoms.find(atom).is_none() {
            if self.made >= ALLOWANCE * state.atoms.vars().len().saturating_sub(self.made) {
                return None;
            }
            self.made += 1;
        }
        Some(state.atom(atom, host))
    }

    /// Explains `a = b` for a conflict, over the bridges that hold, and teaches the others.
    pub fn equality(
        &mut self,
        state: &mut State,
        explainer: &mut Explainer,
        (a, b): (Node, Node),
        clause: &mut Vec<Lit>,
        host: &mut impl Host,
    ) {
        let path = explainer.path(state, a, b);
        // A node with two equalities only lies on the way. Ways part and meet at the others.
        let is_junction =
            |at: usize| at == 0 || at + 1 == path.len() || state.atoms.equalities.iter(path[at]).take(3).count() != 2;
        let junctions: Vec<usize> = (0..path.len()).filter(|&at| is_junction(at)).collect();
        let due = self.is_due(junctions.windows(2).filter(|ends| ends[1] - ends[0] > 1).count());
        let mut rest = Vec::new();
        for ends in junctions.windows(2) {
            let (from, to) = (path[ends[0]], path[ends[1]]);
            let atom = Atom::Equal(from.min(to), from.max(to));
            let bridge = if due && ends[1] - ends[0] > 1 { self.atom(state, atom, host) } else { None };
            match bridge {
                Some(bridge) if host.value(bridge) == Some(true) => clause.push(!bridge),
                _ => {
                    rest.push(Fact::Equal(from, to));
                    if let Some(bridge) = bridge {
                        teach(state, explainer, bridge, [Fact::Equal(from, to)], Rule::Transitivity, host);
                    }
                }
            }
        }
        explainer.explain(state, rest, clause);
    }

    /// Teaches the bridges along `cycle`, and that they cannot all hold.
    pub fn cycle(&mut self, state: &mut State, explainer: &mut Explainer, cycle: &[Node], host: &mut impl Host) {
        // A constructor term that is an argument only lies on the way.
        let junctions: Vec<usize> =
            (0..cycle.len()).filter(|&at| state.classes[cycle[at]].inst != Some(cycle[at])).collect();
        if !self.is_due(junctions.len()) {
            return;
        }
        let mut clause = Vec::new();
        for (position, &start) in junctions.iter().enumerate() {
            let end = junctions.get(position + 1).copied().unwrap_or(junctions[0] + cycle.len());
            let Some(bridge) = self.atom(state, Atom::Below(cycle[end % cycle.len()], cycle[start]), host) else {
                return;
            };
            if host.value(bridge) != Some(true) {
                let steps: Vec<Fact> = (start..end).map(|at| step(state, cycle[at % cycle.len()])).collect();
                teach(state, explainer, bridge, steps, Rule::Subterm, host);
            }
            clause.push(!bridge);
        }
        if self
            .closed
            .insert(clause.iter().fold(0, |sum: u64, lit| sum.wrapping_add(FxBuildHasher.hash_one(lit.index()))))
        {
            host.lemma(&clause, Rule::Cycle);
        }
    }

    /// Starts afresh after a pop, which may have taken any bridge away.
    pub fn reset(&mut self) {
        *self = Self { disabled: self.disabled, ..Self::default() };
    }
}

/// One step of a cycle: `node` equals the constructor term in its class.
pub(super) fn step(state: &State, node: Node) -> Fact {
    Fact::Constructed(node, state.inst(node).expect("a cycle runs through constructor terms"))
}

fn teach(
    state: &mut State,
    explainer: &mut Explainer,
    bridge: Lit,
    facts: impl IntoIterator<Item = Fact>,
    rule: Rule,
    host: &mut impl Host,
) {
    let mut lemma = vec![bridge];
    explainer.explain(state, facts, &mut lemma);
    state.counts.bump(rule);
    host.lemma(&lemma, rule);
}
