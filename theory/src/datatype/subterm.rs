//! Bridges for long cycles: atoms that say that one node lies below another, whichever way leads there.

use super::atoms::DatatypeAtom;
use super::cycle;
use super::state::DatatypeState;
use crate::egraph::{EGraph, Lemma};
use crate::ids::Id;
use crate::node::Node;
use crate::{Host, Rule};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;

#[derive(Clone, Debug, Default)]
pub(super) struct SubtermBridges {
    /// Hashes of the cycles of bridges that have their clause. A false match only loses a lemma.
    closed: FxHashSet<u64>,
}

impl SubtermBridges {
    /// Teaches the bridges along `cycle`, if they are due, and that they cannot all hold.
    pub fn teach(&mut self, state: &mut DatatypeState, graph: &mut EGraph, cycle: &[Node], host: &mut impl Host) {
        // A constructor term that is an argument only lies on the way.
        let junctions: Vec<usize> =
            (0..cycle.len()).filter(|&at| state.inst_at(cycle[at]) != Some(cycle[at])).collect();
        if !graph.bridges_mut().is_due(junctions.len()) {
            return;
        }
        let mut literals = Vec::new();
        for (position, &start) in junctions.iter().enumerate() {
            let end = junctions.get(position + 1).copied().unwrap_or(junctions[0] + cycle.len());
            let (part, whole) = (cycle[end % cycle.len()], cycle[start]);
            if !state.atoms().contains(DatatypeAtom::Below(part, whole)) && !graph.admit_bridge() {
                return;
            }
            let bridge = state.below(graph, part, whole, host);
            if host.value(bridge) != Some(true) {
                let facts = (start..end).map(|at| cycle::step(state, graph, cycle[at % cycle.len()])).collect();
                graph.count(Rule::Subterm);
                graph.lemma(Lemma { literals: vec![bridge], facts, rule: Rule::Subterm });
            }
            literals.push(!bridge);
        }
        let hash = literals.iter().fold(0, |sum: u64, lit| sum.wrapping_add(FxBuildHasher.hash_one(lit.index())));
        if self.closed.insert(hash) {
            graph.lemma(Lemma { literals, facts: Vec::new(), rule: Rule::Cycle });
        }
    }
}
