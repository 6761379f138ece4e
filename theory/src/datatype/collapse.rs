//! Collapse 1: a selector on its own constructor gives the field.
//!
//! On another constructor a selector is an uninterpreted function, which congruence covers. Semantics that fix
//! its value (Collapse 2) are clauses over the atoms, and need nothing here.

use super::terms;
use crate::Rule;
use crate::egraph::{EGraph, EdgeReason};
use crate::node::Node;

/// Collapses the selectors applied to `node`, which has become equal to the constructor term `inst`.
#[inline]
pub(super) fn selectors_of(graph: &mut EGraph, node: Node, inst: Node) {
    if graph.args(inst).is_empty() {
        return;
    }
    let mut parents = graph.parents().cursor(node);
    while let Some(parent) = graph.parents().next(&mut parents) {
        apply(graph, parent, node, inst);
    }
}

/// Collapses `parent` if it applies a selector of the constructor term `inst`, which its argument `arg` equals.
#[inline]
pub(super) fn apply(graph: &mut EGraph, parent: Node, arg: Node, inst: Node) {
    if let Some((constructor, field)) = terms::as_selector(graph, parent)
        && graph.func(inst) == Some(constructor)
    {
        let value = graph.args(inst)[field as usize];
        graph.merge(parent, value, EdgeReason::Equal(arg, inst), Rule::Collapse1);
    }
}
