//! Decompose: equal applications of one constructor have equal arguments.

use crate::Rule;
use crate::egraph::{EGraph, EdgeReason};
use crate::node::Node;

#[inline]
pub(super) fn apply(graph: &mut EGraph, first: Node, second: Node) {
    for field in 0..graph.args(first).len() {
        let (a, b) = (graph.args(first)[field], graph.args(second)[field]);
        graph.merge(a, b, EdgeReason::Equal(first, second), Rule::Decompose);
    }
}
