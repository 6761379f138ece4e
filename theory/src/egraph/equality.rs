//! Equality atoms, and Inconsistent.
//!
//! A disequality is an equality atom that is false, and a merge finds it by visiting the atoms of the lighter class.

use super::fact::{Conflict, Fact};
use super::graph::{EGraph, TrailEntry};
use super::plugin::Plugin;
use crate::node::Node;
use crate::trail::TrailContext;
use crate::{Host, Lit, Rule, Var};

/// The weight of the classes that are searched for atoms to deny in one merge. Without a bound, moving one of many
/// different constants would visit the atoms of them all.
pub(super) const DENIAL_EFFORT: u32 = 4096;

/// Takes in that the equality atom `var` between `a` and `b` is false.
pub(super) fn assert_different<P: Plugin>(
    graph: &mut EGraph,
    plugins: &mut P,
    (a, b): (Node, Node),
    var: Var,
    cx: &mut impl TrailContext<TrailEntry<P::Entry>>,
) -> Result<(), Conflict> {
    let (root_a, root_b) = (graph.root(a), graph.root(b));
    if root_a == root_b {
        return Err(Conflict::Denied(var.lit(true), Fact::Equal(a, b), Rule::Inconsistent));
    }
    plugins.disequal(graph, (a, b), var.lit(false), &mut cx.narrow(TrailEntry::Plugin))?;
    if plugins.clash(graph, a, b).is_some()
        || set_apart(graph, root_a, root_b, var, cx) != var
        || (graph.is_alone(a) && graph.is_alone(b))
    {
        return Ok(());
    }
    deny_between(graph, (root_a, root_b), var, cx)
}

/// Implies that the equality atoms between two classes are false, as `var` is.
fn deny_between<E>(
    graph: &mut EGraph,
    (root_a, root_b): (Node, Node),
    var: Var,
    cx: &mut impl TrailContext<TrailEntry<E>>,
) -> Result<(), Conflict> {
    let (light, heavy) = if graph.weight(root_a) < graph.weight(root_b) { (root_a, root_b) } else { (root_b, root_a) };
    let mut members = graph.class(light);
    while let Some(member) = members.next(graph) {
        let mut atoms = graph.atoms().equalities().cursor(member);
        while let Some((other, atom)) = graph.atoms().equalities().next(&mut atoms) {
            if graph.root(other) == heavy {
                graph.imply(!atom, apart(graph, member, other, var), Rule::Inconsistent, cx)?;
            }
        }
    }
    Ok(())
}

#[inline]
fn set_apart<E>(graph: &mut EGraph, a: Node, b: Node, var: Var, cx: &mut impl TrailContext<TrailEntry<E>>) -> Var {
    graph.disequalities_mut().set_apart(a, b, var, |undo| _ = cx.record(TrailEntry::Disequalities(undo)))
}

/// That `a` and `b` differ as the sides of the false equality `var` do.
fn apart(graph: &EGraph, a: Node, b: Node, var: Var) -> Fact {
    let (first, _) = graph.atoms().sides(var);
    if graph.root(first) == graph.root(a) { Fact::Apart(a, b, var) } else { Fact::Apart(b, a, var) }
}

/// Revisits the equality atoms of `node`, which has a new root. Its disequalities now hold for that whole class.
#[inline]
pub(super) fn moved<E>(
    graph: &mut EGraph,
    node: Node,
    effort: &mut u32,
    cx: &mut impl TrailContext<TrailEntry<E>>,
) -> Result<(), Conflict> {
    let root = graph.root(node);
    let mut atoms = graph.atoms().equalities().cursor(node);
    while let Some((other, lit)) = graph.atoms().equalities().next(&mut atoms) {
        let other_root = graph.root(other);
        match cx.value(lit) {
            Some(true) => {}
            _ if other_root == root => graph.imply(lit, Fact::Equal(node, other), Rule::Inconsistent, cx)?,
            Some(false) => {
                let cost = graph.weight(root).min(graph.weight(other_root));
                if set_apart(graph, root, other_root, lit.var(), cx) == lit.var() && cost <= *effort {
                    *effort -= cost;
                    deny_between(graph, (root, other_root), lit.var(), cx)?;
                }
            }
            None => {
                if let Some(var) = graph.disequalities().between(root, other_root) {
                    graph.imply(!lit, apart(graph, node, other, var), Rule::Inconsistent, cx)?;
                }
            }
        }
    }
    Ok(())
}

/// Implies the equality atom `lit` between `a` and `b` if their classes decide it, or the `clash` between them.
#[inline]
pub(crate) fn decide_equality(
    graph: &mut EGraph,
    (a, b): (Node, Node),
    lit: Lit,
    clash: Option<(Fact, Rule)>,
    host: &mut impl Host,
) -> Result<(), Conflict> {
    if graph.root(a) == graph.root(b) {
        return graph.imply(lit, Fact::Equal(a, b), Rule::Inconsistent, host);
    }
    clash.map_or(Ok(()), |(fact, rule)| graph.imply(!lit, fact, rule, host))
}
