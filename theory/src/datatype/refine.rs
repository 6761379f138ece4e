//! Refine and Empty: labels shrink, testers follow them, and an empty label is a conflict.

use super::explain::{Conflict, Fact};
use super::labels::{Cause, Choice};
use super::state::State;
use crate::egraph::{Members, Node, Reason, Side};
use crate::{Host, Lit, Rule};

/// Takes in the literal `lit`, which says that the constructor of `node` is in `choice`.
pub(super) fn assert(
    state: &mut State,
    node: Node,
    choice: Choice,
    lit: Lit,
    host: &mut impl Host,
) -> Result<(), Conflict> {
    if let Some(inst) = state.inst(node) {
        let holds = state.labels.admits(choice, state.shape(inst).0);
        return if holds { Ok(()) } else { Err(Conflict::Denied(!lit, Fact::Constructed(node, inst))) };
    }
    let only = match choice {
        Choice::Only(index) => Some(index),
        Choice::Without(index) if state.width(node) == 2 => Some(1 - index),
        _ => None,
    };
    // A constant needs no label: the literal is an equality.
    if let Some(constructor) = only.map(|index| state.signature.constructor(state.graph.sort(node), index))
        && state.signature.shape(constructor).1 == 0
    {
        let constant = state.constant(constructor);
        state.schedule_merge(node, constant, Reason::Literal(lit), Rule::Instantiate2);
        return Ok(());
    }
    restrict(state, choice, Cause { node, lit, through: None }, host)
}

/// Cuts the label of a class without an Inst mark down to `choice`.
#[inline]
pub(super) fn restrict(state: &mut State, choice: Choice, cause: Cause, host: &mut impl Host) -> Result<(), Conflict> {
    let root = state.graph.root(cause.node);
    if state.labels.restrict(root, state.width(root), choice, cause, &mut state.trail) {
        shrank(state, root)?;
        follow_label(state, root, state.graph.class(root), host)?;
    }
    Ok(())
}

/// Intersects the labels of two classes without Inst marks that have just been merged.
pub(super) fn join(state: &mut State, light: Side, heavy: Side, host: &mut impl Host) -> Result<(), Conflict> {
    let (root, width) = (heavy.root, state.width(heavy.root));
    state.add_selected(root, state.classes[light.root].selected);
    if state.labels.join(root, light.root, width, &mut state.trail) {
        shrank(state, root)?;
        follow_label(state, root, heavy.members, host)?;
    } else if state.labels.count(root, width) == 1 {
        state.agenda.singletons.push(root);
    }
    if state.labels.count(root, width) < state.labels.count(light.root, width) {
        follow_label(state, root, light.members, host)?;
    }
    Ok(())
}

fn shrank(state: &mut State, root: Node) -> Result<(), Conflict> {
    state.counts.bump(Rule::Refine);
    let width = state.width(root);
    match state.labels.count(root, width) {
        0 => return Err(Conflict::Absurd(Fact::Labelled(root, None, state.labels.history(root)), Rule::Empty)),
        1 => state.agenda.singletons.push(root),
        _ if state.labels.meets(root, width, &state.signature.sort(state.graph.sort(root)).abundant) => {}
        _ => state.agenda.narrowed.push(root),
    }
    Ok(())
}

/// Empty, if the label at `old_root` rules out the constructor term `inst` that its class has just come to equal.
#[inline]
pub(super) fn admit(state: &State, old_root: Node, inst: Node) -> Result<(), Conflict> {
    let index = state.shape(inst).0;
    if state.labels.contains(old_root, index) {
        return Ok(());
    }
    Err(Conflict::Absurd(
        Fact::Labelled(inst, Some(Choice::Without(index)), state.labels.history(old_root)),
        Rule::Empty,
    ))
}

/// Implies the testers of `members` that the label of `root` decides.
fn follow_label(state: &mut State, root: Node, mut members: Members, host: &mut impl Host) -> Result<(), Conflict> {
    while let Some(member) = members.next(&state.graph) {
        let mut atoms = state.atoms.memberships.cursor(member);
        while let Some((choice, lit)) = state.atoms.memberships.next(&mut atoms) {
            // An assigned tester is in the label already, or on its way there.
            if host.value(lit).is_none() {
                follow(state, root, member, choice, lit, host)?;
            }
        }
    }
    Ok(())
}

#[inline]
fn follow(
    state: &mut State,
    root: Node,
    node: Node,
    choice: Choice,
    lit: Lit,
    host: &mut impl Host,
) -> Result<(), Conflict> {
    let width = state.width(root);
    match [false, true].into_iter().find(|&value| state.labels.implies(root, width, choice.with(value))) {
        Some(value) => {
            let fact = Fact::Labelled(node, Some(choice.with(value)), state.labels.history(root));
            state.imply(lit.with(value), fact, host)
        }
        None => Ok(()),
    }
}

/// Implies every tester of `node`, which equals the constructor term `inst`.
#[inline]
pub(super) fn settle_testers(state: &mut State, node: Node, inst: Node, host: &mut impl Host) -> Result<(), Conflict> {
    let index = state.shape(inst).0;
    let mut atoms = state.atoms.memberships.cursor(node);
    while let Some((choice, lit)) = state.atoms.memberships.next(&mut atoms) {
        state.imply(lit.with(state.labels.admits(choice, index)), Fact::Constructed(node, inst), host)?;
    }
    Ok(())
}

/// Implies the new tester `lit` if the class of `node` decides it.
pub(super) fn examine(
    state: &mut State,
    node: Node,
    choice: Choice,
    lit: Lit,
    host: &mut impl Host,
) -> Result<(), Conflict> {
    match state.inst(node) {
        Some(inst) => {
            let value = state.labels.admits(choice, state.shape(inst).0);
            state.imply(lit.with(value), Fact::Constructed(node, inst), host)
        }
        None => follow(state, state.graph.root(node), node, choice, lit, host),
    }
}
