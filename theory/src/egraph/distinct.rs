//! `distinct` atoms. A true one is never expanded: it keeps one member under each root.

use super::fact::{Conflict, Fact};
use super::graph::{EGraph, TrailEntry};
use crate::node::Node;
use crate::trail::TrailContext;
use crate::{FinalCheck, Host, Rule, Var};
use rustc_hash::FxHashSet;

/// Takes in that the `distinct` atom `var` is true.
pub(super) fn assert<E>(
    graph: &mut EGraph,
    var: Var,
    cx: &mut impl TrailContext<TrailEntry<E>>,
) -> Result<(), Conflict> {
    let members = graph.atoms().members(var);
    if graph.sort_info(members[0]).values.is_some_and(|values| members.len() as u64 > values) {
        return Err(Conflict::clause(vec![var.lit(false)], Rule::Cardinality));
    }
    (0..members.len()).try_for_each(|position| place(graph, var, graph.atoms().members(var)[position], cx))
}

/// Revisits the `distinct` atoms of `node`, which has a new root.
#[inline]
pub(super) fn moved<E>(
    graph: &mut EGraph,
    node: Node,
    cx: &mut impl TrailContext<TrailEntry<E>>,
) -> Result<(), Conflict> {
    let mut atoms = graph.atoms().distincts().cursor(node);
    while let Some(var) = graph.atoms().distincts().next(&mut atoms) {
        if cx.value(var.lit(true)) == Some(true) {
            place(graph, var, node, cx)?;
        }
    }
    Ok(())
}

fn place<E>(
    graph: &mut EGraph,
    var: Var,
    node: Node,
    cx: &mut impl TrailContext<TrailEntry<E>>,
) -> Result<(), Conflict> {
    let root = graph.root(node);
    let placed =
        graph.disequalities_mut().place_member(var, root, node, |undo| _ = cx.record(TrailEntry::Disequalities(undo)));
    if placed == node {
        Ok(())
    } else {
        Err(Conflict::Denied(var.lit(false), Fact::Equal(node, placed), Rule::Inconsistent))
    }
}

/// Sees to it that the false `distinct` atom `var` has two equal members, trying one pair at a time.
pub(super) fn refute(graph: &mut EGraph, var: Var, host: &mut impl Host) -> FinalCheck {
    let members = graph.atoms().members(var).to_vec();
    let mut roots = FxHashSet::default();
    if !members.iter().all(|&member| roots.insert(graph.root(member))) {
        return FinalCheck::Consistent;
    }
    let mut clause = vec![var.lit(true)];
    for (position, &a) in members.iter().enumerate() {
        let mut open = None;
        for &b in &members[..position] {
            let lit = graph.equality(a, b, host);
            open = open.or(host.value(lit).is_none().then_some(lit));
            clause.push(lit);
        }
        if let Some(lit) = open {
            return FinalCheck::Decide(lit);
        }
    }
    graph.count(Rule::Distinct);
    host.lemma(&clause, Rule::Distinct);
    FinalCheck::Continue
}
