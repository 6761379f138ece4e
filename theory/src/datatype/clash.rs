//! Clash: applications of different constructors are different.

use super::state::DatatypeState;
use crate::Rule;
use crate::egraph::{Conflict, EGraph, Fact};
use crate::node::Node;

/// A conflict, if two constructor terms that have become equal have different constructors.
#[inline]
pub(super) fn check(graph: &EGraph, first: Node, second: Node) -> Result<(), Conflict> {
    if graph.func(first) == graph.func(second) {
        Ok(())
    } else {
        Err(Conflict::Absurd(Fact::Equal(first, second), Rule::Clash))
    }
}

/// Why `a` and `b` differ, if their classes have different constructors.
#[inline]
pub(super) fn between(state: &DatatypeState, graph: &EGraph, a: Node, b: Node) -> Option<(Fact, Rule)> {
    let (first, second) = (state.inst(graph, a)?, state.inst(graph, b)?);
    (graph.func(first) != graph.func(second)).then_some((Fact::BothEqual((a, first), (b, second)), Rule::Clash))
}
