//! Merging two classes, and Congruence.

use super::fact::Conflict;
use super::graph::{EGraph, TrailEntry};
use super::plugin::Plugin;
use super::proof::EdgeReason;
use super::{distinct, equality};
use crate::Rule;
use crate::node::Node;
use crate::trail::TrailContext;

/// Joins the classes of `a` and `b`, tells the plug-ins, and revisits the parents and atoms of the lighter class.
pub(super) fn merge<P: Plugin>(
    graph: &mut EGraph,
    plugins: &mut P,
    (a, b, reason): (Node, Node, EdgeReason),
    cx: &mut impl TrailContext<TrailEntry<P::Entry>>,
) -> Result<(), Conflict> {
    if graph.root(a) == graph.root(b) {
        return Ok(());
    }
    let (light, heavy) = graph.classes_mut().union(a, b, reason, |undo| _ = cx.record(TrailEntry::Classes(undo)));
    plugins.merged(graph, light, heavy, &mut cx.narrow(TrailEntry::Plugin))?;
    let (mut members, mut effort) = (light.members, equality::DENIAL_EFFORT);
    while let Some(member) = members.next(graph) {
        let mut parents = graph.parents().cursor(member);
        while let Some(parent) = graph.parents().next(&mut parents) {
            enter(graph, parent, cx);
        }
        equality::moved(graph, member, &mut effort, cx)?;
        distinct::moved(graph, member, cx)?;
    }
    Ok(())
}

/// Congruence: enters the application `node` under its current arguments, and merges it with one that is there.
#[inline]
pub(super) fn enter<E>(graph: &mut EGraph, node: Node, cx: &mut impl TrailContext<TrailEntry<E>>) {
    if let Some(other) = graph.classes_mut().enter(node, |undo| _ = cx.record(TrailEntry::Classes(undo))) {
        graph.merge(node, other, EdgeReason::Congruence, Rule::Congruence);
    }
}
