//! Refine by disequalities: a class that differs from a constant loses that constructor from its label.

use super::labels::{ConstructorSet, LabelCause};
use super::state::{DatatypeEntry, DatatypeState};
use super::{clash, refine, terms};
use crate::egraph::{Conflict, EGraph, decide_equality};
use crate::node::Node;
use crate::trail::TrailContext;
use crate::{Lit, Var};

/// Takes in that `lit` makes `a` and `b` differ.
#[inline]
pub(super) fn assert_different(
    state: &mut DatatypeState,
    graph: &mut EGraph,
    (a, b): (Node, Node),
    lit: Lit,
    cx: &mut impl TrailContext<DatatypeEntry>,
) -> Result<(), Conflict> {
    match (state.inst(graph, a), state.inst(graph, b)) {
        (Some(inst), None) => exclude(state, graph, b, (a, inst), lit, cx),
        (None, Some(inst)) => exclude(state, graph, a, (b, inst), lit, cx),
        _ => Ok(()),
    }
}

/// Takes in that the `distinct` atom `var` is true.
pub(super) fn assert_distinct(
    state: &mut DatatypeState,
    graph: &mut EGraph,
    var: Var,
    cx: &mut impl TrailContext<DatatypeEntry>,
) -> Result<(), Conflict> {
    for position in 0..graph.atoms().members(var).len() {
        let member = graph.atoms().members(var)[position];
        if let Some(inst) = state.inst(graph, member) {
            exclude_from_members(state, graph, var, (member, inst), cx)?;
        }
    }
    Ok(())
}

/// Revisits the equality and `distinct` atoms of `node`, which has become equal to the constructor term `inst`.
#[inline]
pub(super) fn constructed(
    state: &mut DatatypeState,
    graph: &mut EGraph,
    node: Node,
    inst: Node,
    cx: &mut impl TrailContext<DatatypeEntry>,
) -> Result<(), Conflict> {
    let mut atoms = graph.atoms().equalities().cursor(node);
    while let Some((other, lit)) = graph.atoms().equalities().next(&mut atoms) {
        match (cx.value(lit), state.inst(graph, other)) {
            (Some(false), None) => exclude(state, graph, other, (node, inst), !lit, cx)?,
            (None, Some(_)) => {
                decide_equality(graph, (node, other), lit, clash::between(state, graph, node, other), cx)?
            }
            _ => {}
        }
    }
    let mut atoms = graph.atoms().distincts().cursor(node);
    while let Some(var) = graph.atoms().distincts().next(&mut atoms) {
        if cx.value(var.lit(true)) == Some(true) {
            exclude_from_members(state, graph, var, (node, inst), cx)?;
        }
    }
    Ok(())
}

/// If `inst` is a constant, takes it from the label of `node`, which `lit` makes different from `other`, its equal.
#[inline]
fn exclude(
    state: &mut DatatypeState,
    graph: &mut EGraph,
    node: Node,
    (other, inst): (Node, Node),
    lit: Lit,
    cx: &mut impl TrailContext<DatatypeEntry>,
) -> Result<(), Conflict> {
    let (index, 0) = terms::shape(graph, inst) else { return Ok(()) };
    refine::restrict(
        state,
        graph,
        ConstructorSet::Without(index),
        LabelCause { node, lit, through: Some((other, inst)) },
        cx,
    )
}

fn exclude_from_members(
    state: &mut DatatypeState,
    graph: &mut EGraph,
    var: Var,
    (node, inst): (Node, Node),
    cx: &mut impl TrailContext<DatatypeEntry>,
) -> Result<(), Conflict> {
    if !graph.args(inst).is_empty() {
        return Ok(());
    }
    for position in 0..graph.atoms().members(var).len() {
        let other = graph.atoms().members(var)[position];
        if state.inst(graph, other).is_none() {
            exclude(state, graph, other, (node, inst), var.lit(true), cx)?;
        }
    }
    Ok(())
}
