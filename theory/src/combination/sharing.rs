//! Sharing terms by model (de Moura and Bjørner, "Model-based Theory Combination").
//!
//! A theory gives values to the nodes that it shares. Its model agrees with the e-graph if each class has one value,
//! and if joining the classes of equal value neither makes different applications congruent nor breaks a `distinct`.
//! Where they do not agree, a new equality atom makes the search decide. There are finitely many pairs, so this ends,
//! and it needs no convexity.

use crate::egraph::EGraph;
use crate::node::Node;
use crate::{Host, Var};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::hash::Hash;

/// Pairs of shared nodes, at least one, on which a model and the e-graph disagree.
pub(super) enum Disagreement {
    /// In one class, with different values.
    SameClass(Vec<(Node, Node)>),
    /// With one value, in classes that cannot simply be joined.
    SameValue(Vec<(Node, Node)>),
}

/// Compares the e-graph with the `values` of one theory's shared nodes, oldest first. `distincts` are the `distinct`
/// atoms over them. With `joins_arguments`, applications that would become congruent disagree even if they are equal.
pub(super) fn compare<V: Eq + Hash>(
    graph: &EGraph,
    values: impl Iterator<Item = (Node, V)>,
    is_shared: impl Fn(Node) -> bool,
    distincts: &[Var],
    joins_arguments: bool,
    host: &impl Host,
) -> Option<Disagreement> {
    let mut pairs = Vec::new();
    // For each root, the oldest shared node in its class, and the oldest shared node of that sort and value.
    let mut classes: FxHashMap<Node, (Node, Node)> = FxHashMap::default();
    let (mut oldest_by_value, mut equal_in_value) = (FxHashMap::default(), Vec::new());
    for (node, value) in values {
        let oldest = *oldest_by_value.entry((graph.sort(node), value)).or_insert(node);
        let &mut (first, oldest_for_first) = classes.entry(graph.root(node)).or_insert((node, oldest));
        if oldest != oldest_for_first {
            pairs.push((first, node));
        } else if node == first && node != oldest {
            equal_in_value.extend([oldest, node]);
        }
    }
    if !pairs.is_empty() {
        return Some(Disagreement::SameClass(pairs));
    }
    if equal_in_value.is_empty() {
        return None;
    }
    equal_in_value.sort_unstable();
    equal_in_value.dedup();
    let joined = |node| graph.root(classes.get(&graph.root(node)).map_or(node, |class| class.1));
    let shared = |node| if is_shared(node) { node } else { classes[&graph.root(node)].0 };
    let mut applications = FxHashMap::default();
    for parent in equal_in_value.iter().flat_map(|&node| graph.class_parents(node)) {
        let args: SmallVec<[Node; 4]> = graph.args(parent).iter().map(|&arg| joined(arg)).collect();
        let other = *applications.entry((graph.func(parent), args)).or_insert(parent);
        if joins_arguments || joined(other) != joined(parent) {
            let args = graph.args(other).iter().zip(graph.args(parent));
            let apart = args.filter(|&(&a, &b)| graph.root(a) != graph.root(b));
            pairs.extend(apart.map(|(&a, &b)| (shared(a), shared(b))));
        }
    }
    for &atom in distincts.iter().filter(|atom| host.value(atom.lit(true)) == Some(true)) {
        let (members, mut latest) = (graph.atoms().members(atom), FxHashMap::default());
        pairs.extend(members.iter().filter_map(|&node| Some((latest.insert(joined(node), node)?, node))));
    }
    (!pairs.is_empty()).then_some(Disagreement::SameValue(pairs))
}
