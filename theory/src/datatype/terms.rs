//! Nodes, read as terms over datatypes.

use crate::egraph::EGraph;
use crate::node::Node;
use crate::signature::{Func, FuncKind};

/// The number of constructors of the sort of `node`.
#[inline]
pub(super) fn width(graph: &EGraph, node: Node) -> u32 {
    graph.signature().width(graph.sort(node))
}

#[inline]
pub(super) fn is_constructor_term(graph: &EGraph, node: Node) -> bool {
    graph.func(node).is_some_and(|func| matches!(graph.signature().kind(func), FuncKind::Constructor { .. }))
}

/// The position and arity of the constructor of the constructor term `inst`.
#[inline]
pub(super) fn shape(graph: &EGraph, inst: Node) -> (u32, u32) {
    graph.signature().shape(graph.func(inst).expect("a constructor term is an application"))
}

/// The constructor and field of `node`, if it applies a selector.
#[inline]
pub(super) fn as_selector(graph: &EGraph, node: Node) -> Option<(Func, u32)> {
    match graph.signature().kind(graph.func(node)?) {
        FuncKind::Selector { constructor, field } => Some((constructor, field)),
        _ => None,
    }
}
