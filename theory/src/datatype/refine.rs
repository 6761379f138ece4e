//! Refine: labels shrink, and testers follow them.

use super::labels::{ConstructorSet, LabelCause};
use super::state::{ClassTask, DatatypeEntry, DatatypeState};
use super::{empty, terms};
use crate::egraph::{Conflict, EGraph, EdgeReason, Fact, Members, MergedClass};
use crate::node::Node;
use crate::trail::TrailContext;
use crate::{Host, Lit, Rule};

/// Takes in the literal `lit`, which says that the constructor of `node` is in `choice`.
pub(super) fn assert(
    state: &mut DatatypeState,
    graph: &mut EGraph,
    node: Node,
    choice: ConstructorSet,
    lit: Lit,
    cx: &mut impl TrailContext<DatatypeEntry>,
) -> Result<(), Conflict> {
    if let Some(inst) = state.inst(graph, node) {
        let holds = state.labels().admits(choice, terms::shape(graph, inst).0);
        return if holds { Ok(()) } else { Err(Conflict::Denied(!lit, Fact::Equal(node, inst), Rule::Refine)) };
    }
    let only = match choice {
        ConstructorSet::Only(index) => Some(index),
        ConstructorSet::Without(index) if terms::width(graph, node) == 2 => Some(1 - index),
        _ => None,
    };
    // A constant needs no label: the literal is an equality.
    if let Some(constructor) = only.map(|index| graph.signature().constructor(graph.sort(node), index))
        && graph.signature().shape(constructor).1 == 0
    {
        let constant = graph.apply(constructor, &[]);
        graph.merge(node, constant, EdgeReason::Literal(lit), Rule::Instantiate2);
        return Ok(());
    }
    restrict(state, graph, choice, LabelCause { node, lit, through: None }, cx)
}

/// Cuts the label of a class without an Inst mark down to `choice`.
#[inline]
pub(super) fn restrict(
    state: &mut DatatypeState,
    graph: &mut EGraph,
    choice: ConstructorSet,
    cause: LabelCause,
    cx: &mut impl TrailContext<DatatypeEntry>,
) -> Result<(), Conflict> {
    let root = graph.root(cause.node);
    if state.restrict_label(root, terms::width(graph, root), choice, cause, cx) {
        shrank(state, graph, root, cx)?;
        follow_label(state, graph, root, graph.class(root), cx)?;
    }
    Ok(())
}

/// Intersects the labels of two classes without Inst marks that have just been merged.
pub(super) fn join(
    state: &mut DatatypeState,
    graph: &mut EGraph,
    light: MergedClass,
    heavy: MergedClass,
    cx: &mut impl TrailContext<DatatypeEntry>,
) -> Result<(), Conflict> {
    let (root, width) = (heavy.root, terms::width(graph, heavy.root));
    state.add_selected(root, state.selected(light.root), cx);
    if state.join_labels(root, light.root, width, cx) {
        shrank(state, graph, root, cx)?;
        follow_label(state, graph, root, heavy.members, cx)?;
    } else if state.labels().count(root, width) == 1 {
        state.schedule(ClassTask::Instantiate, root);
    }
    if state.labels().count(root, width) < state.labels().count(light.root, width) {
        follow_label(state, graph, root, light.members, cx)?;
    }
    Ok(())
}

fn shrank(
    state: &mut DatatypeState,
    graph: &mut EGraph,
    root: Node,
    cx: &mut impl TrailContext<DatatypeEntry>,
) -> Result<(), Conflict> {
    graph.count(Rule::Refine);
    let width = terms::width(graph, root);
    match state.labels().count(root, width) {
        0 => return Err(empty::conflict(state, root, cx)),
        1 => state.schedule(ClassTask::Instantiate, root),
        _ if state.labels().meets(root, width, &graph.sort_info(root).abundant) => {}
        _ => state.schedule(ClassTask::Split2, root),
    }
    Ok(())
}

/// Implies the testers of `members` that the label of `root` decides.
fn follow_label(
    state: &DatatypeState,
    graph: &mut EGraph,
    root: Node,
    mut members: Members,
    cx: &mut impl TrailContext<DatatypeEntry>,
) -> Result<(), Conflict> {
    while let Some(member) = members.next(graph) {
        for (choice, lit) in state.atoms().memberships().iter(member) {
            // An assigned tester is in the label already, or on its way there.
            if cx.value(lit).is_none() {
                follow(state, graph, root, member, choice, lit, cx)?;
            }
        }
    }
    Ok(())
}

#[inline]
fn follow(
    state: &DatatypeState,
    graph: &mut EGraph,
    root: Node,
    node: Node,
    choice: ConstructorSet,
    lit: Lit,
    cx: &mut impl TrailContext<DatatypeEntry>,
) -> Result<(), Conflict> {
    let width = terms::width(graph, root);
    match [false, true].into_iter().find(|&value| state.labels().implies(root, width, choice.with(value))) {
        Some(value) => {
            let reason = state.labelled(root, node, Some(choice.with(value)), cx);
            graph.imply(lit.with(value), Fact::Recorded(reason), Rule::Refine, cx)
        }
        None => Ok(()),
    }
}

/// Implies every tester of `node`, which equals the constructor term `inst`.
#[inline]
pub(super) fn settle_testers(
    state: &DatatypeState,
    graph: &mut EGraph,
    node: Node,
    inst: Node,
    host: &mut impl Host,
) -> Result<(), Conflict> {
    let index = terms::shape(graph, inst).0;
    for (choice, lit) in state.atoms().memberships().iter(node) {
        graph.imply(lit.with(state.labels().admits(choice, index)), Fact::Equal(node, inst), Rule::Refine, host)?;
    }
    Ok(())
}

/// Implies the new tester `lit` if the class of `node` decides it.
pub(super) fn examine(
    state: &DatatypeState,
    graph: &mut EGraph,
    node: Node,
    choice: ConstructorSet,
    lit: Lit,
    cx: &mut impl TrailContext<DatatypeEntry>,
) -> Result<(), Conflict> {
    match state.inst(graph, node) {
        Some(inst) => {
            let value = state.labels().admits(choice, terms::shape(graph, inst).0);
            graph.imply(lit.with(value), Fact::Equal(node, inst), Rule::Refine, cx)
        }
        None => follow(state, graph, graph.root(node), node, choice, lit, cx),
    }
}
