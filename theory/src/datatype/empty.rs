//! Empty: a class with no possible constructor is a conflict.

use super::labels::ConstructorSet;
use super::state::{DatatypeEntry, DatatypeState};
use super::terms;
use crate::Rule;
use crate::egraph::{Conflict, EGraph, Fact};
use crate::node::Node;
use crate::trail::TrailContext;

/// The conflict of the empty label at `root`.
pub(super) fn conflict(state: &DatatypeState, root: Node, cx: &mut impl TrailContext<DatatypeEntry>) -> Conflict {
    Conflict::Absurd(Fact::Recorded(state.labelled(root, root, None, cx)), Rule::Empty)
}

/// A conflict, if the label at `old_root` rules out the constructor term `inst` that its class has just come to equal.
#[inline]
pub(super) fn admit(
    state: &DatatypeState,
    graph: &EGraph,
    old_root: Node,
    inst: Node,
    cx: &mut impl TrailContext<DatatypeEntry>,
) -> Result<(), Conflict> {
    let index = terms::shape(graph, inst).0;
    if state.labels().contains(old_root, index) {
        return Ok(());
    }
    let reason = state.labelled(old_root, inst, Some(ConstructorSet::Without(index)), cx);
    Err(Conflict::Absurd(Fact::Recorded(reason), Rule::Empty))
}
