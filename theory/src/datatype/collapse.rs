//! Collapse 1: a selector on its own constructor gives the field.
//!
//! On another constructor a selector is an uninterpreted function, which congruence covers. Semantics that fix
//! its value (Collapse 2) are clauses over the atoms, and need nothing here.

use super::state::State;
use crate::Rule;
use crate::egraph::{Node, Reason};

/// Collapses the selectors applied to `node`, which has become equal to the constructor term `inst`.
#[inline]
pub(super) fn selectors_of(state: &mut State, node: Node, inst: Node) {
    if state.graph.args(inst).is_empty() {
        return;
    }
    let mut parents = state.graph.parents().cursor(node);
    while let Some(parent) = state.graph.parents().next(&mut parents) {
        apply(state, parent, node, inst);
    }
}

/// Collapses `parent` if it applies a selector of the constructor term `inst`, which its argument `arg` equals.
#[inline]
pub(super) fn apply(state: &mut State, parent: Node, arg: Node, inst: Node) {
    if let Some((constructor, field)) = state.as_selector(parent)
        && state.graph.func(inst) == Some(constructor)
    {
        let value = state.graph.args(inst)[field as usize];
        state.schedule_merge(parent, value, Reason::Equal(arg, inst), Rule::Collapse1);
    }
}
