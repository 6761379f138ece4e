//! Which rules the union of two classes of a datatype sets off. It depends on which of them has an Inst mark.

use super::state::{ClassTask, DatatypeEntry, DatatypeState};
use super::{clash, collapse, decompose, disequal, empty, refine};
use crate::egraph::{Conflict, EGraph, MergedClass};
use crate::node::Node;
use crate::trail::TrailContext;

#[inline]
pub(super) fn merged(
    state: &mut DatatypeState,
    graph: &mut EGraph,
    light: MergedClass,
    heavy: MergedClass,
    cx: &mut impl TrailContext<DatatypeEntry>,
) -> Result<(), Conflict> {
    let root = heavy.root;
    match (state.inst_at(light.root), state.inst_at(root)) {
        (Some(first), Some(second)) => {
            clash::check(graph, first, second)?;
            decompose::apply(graph, first, second);
        }
        (None, Some(inst)) => gain_constructor(state, graph, light, inst, cx)?,
        (Some(inst), None) => {
            state.set_inst(root, inst, cx);
            gain_constructor(state, graph, heavy, inst, cx)?;
        }
        (None, None) => refine::join(state, graph, light, heavy, cx)?,
    }
    if state.inst_at(root).is_some_and(|inst| !graph.args(inst).is_empty()) && graph.sort_info(root).may_recur {
        state.schedule(ClassTask::Cycle, root);
    }
    Ok(())
}

/// The members of `side` have become equal to the constructor term `inst`.
fn gain_constructor(
    state: &mut DatatypeState,
    graph: &mut EGraph,
    side: MergedClass,
    inst: Node,
    cx: &mut impl TrailContext<DatatypeEntry>,
) -> Result<(), Conflict> {
    empty::admit(state, graph, side.root, inst, cx)?;
    let mut members = side.members;
    while let Some(member) = members.next(graph) {
        refine::settle_testers(state, graph, member, inst, cx)?;
        collapse::selectors_of(graph, member, inst);
        disequal::constructed(state, graph, member, inst, cx)?;
    }
    Ok(())
}
