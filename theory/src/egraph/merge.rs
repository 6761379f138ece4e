//! Merging two classes, and Congruence.

use super::fact::Conflict;
use super::graph::{EGraph, Entry};
use super::plugin::Plugin;
use super::proof::Reason;
use super::{distinct, equality};
use crate::Rule;
use crate::node::Node;
use crate::trail::Context;

/// Joins the classes of `a` and `b`, tells the plug-ins, and revisits the parents and atoms of the lighter class.
pub(super) fn merge<P: Plugin>(
    graph: &mut EGraph,
    plugins: &mut P,
    (a, b, reason): (Node, Node, Reason),
    cx: &mut impl Context<Entry<P::Entry>>,
) -> Result<(), Conflict> {
    if graph.root(a) == graph.root(b) {
        return Ok(());
    }
    let (light, heavy) = graph.classes_mut().union(a, b, reason, |undo| _ = cx.record(Entry::Classes(undo)));
    plugins.merged(graph, light, heavy, &mut cx.narrow(Entry::Plugin))?;
    let mut members = light.members;
    while let Some(member) = members.next(graph) {
        let mut parents = graph.parents().cursor(member);
        while let Some(parent) = graph.parents().next(&mut parents) {
            enter(graph, parent, cx);
        }
        equality::moved(graph, member, cx)?;
        distinct::moved(graph, member, cx)?;
    }
    Ok(())
}

/// Congruence: enters the application `node` under its current arguments, and merges it with one that is there.
#[inline]
pub(super) fn enter<E>(graph: &mut EGraph, node: Node, cx: &mut impl Context<Entry<E>>) {
    if let Some(other) = graph.classes_mut().enter(node, |undo| _ = cx.record(Entry::Classes(undo))) {
        graph.merge(node, other, Reason::Congruence, Rule::Congruence);
    }
}
