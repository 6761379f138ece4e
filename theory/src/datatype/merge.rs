//! Merging two classes, with the rules that a merge sets off: Congruence, Decompose and Clash.

use super::explain::{Conflict, Fact};
use super::state::State;
use super::{collapse, disequal, refine};
use crate::egraph::{Members, Node, Reason};
use crate::trail::Undo;
use crate::{Host, Rule};

pub(super) fn merge(state: &mut State, a: Node, b: Node, reason: Reason, host: &mut impl Host) -> Result<(), Conflict> {
    if state.graph.root(a) == state.graph.root(b) {
        return Ok(());
    }
    let (light, heavy) = state.graph.union(a, b, reason, &mut state.trail);
    let root = heavy.root;
    let sort = state.signature.sort(state.graph.sort(root));
    if !sort.constructors.is_empty() {
        let may_recur = sort.may_recur;
        match (state.classes[light.root].inst, state.classes[root].inst) {
            (Some(first), Some(second)) => decompose(state, first, second)?,
            (None, Some(inst)) => gain_constructor(state, light.root, light.members, inst, host)?,
            (Some(inst), None) => {
                state.classes[root].inst = Some(inst);
                state.trail.push(Undo::Inst(root));
                gain_constructor(state, root, heavy.members, inst, host)?;
            }
            (None, None) => refine::join(state, light, heavy, host)?,
        }
        if may_recur && state.classes[root].inst.is_some_and(|inst| !state.graph.args(inst).is_empty()) {
            state.agenda.grown.push(root);
        }
    }
    let mut members = light.members;
    while let Some(member) = members.next(&state.graph) {
        let mut parents = state.graph.parents().cursor(member);
        while let Some(parent) = state.graph.parents().next(&mut parents) {
            enter(state, parent);
        }
        disequal::moved(state, member, host)?;
    }
    Ok(())
}

/// Congruence: enters the application `node` under its current arguments, and merges it with one that is there.
#[inline]
pub(super) fn enter(state: &mut State, node: Node) {
    if let Some(other) = state.graph.enter(node, &mut state.trail) {
        state.schedule_merge(node, other, Reason::Congruence, Rule::Congruence);
    }
}

/// Decompose, or Clash, for two constructor terms that have become equal.
fn decompose(state: &mut State, first: Node, second: Node) -> Result<(), Conflict> {
    if state.graph.func(first) != state.graph.func(second) {
        return Err(Conflict::Absurd(Fact::Equal(first, second), Rule::Clash));
    }
    for field in 0..state.graph.args(first).len() {
        let (a, b) = (state.graph.args(first)[field], state.graph.args(second)[field]);
        state.schedule_merge(a, b, Reason::Equal(first, second), Rule::Decompose);
    }
    Ok(())
}

/// The `members`, whose label is at `old_root`, have become equal to the constructor term `inst`.
fn gain_constructor(
    state: &mut State,
    old_root: Node,
    mut members: Members,
    inst: Node,
    host: &mut impl Host,
) -> Result<(), Conflict> {
    refine::admit(state, old_root, inst)?;
    while let Some(member) = members.next(&state.graph) {
        refine::settle_testers(state, member, inst, host)?;
        collapse::selectors_of(state, member, inst);
        disequal::constructed(state, member, inst, host)?;
    }
    Ok(())
}
