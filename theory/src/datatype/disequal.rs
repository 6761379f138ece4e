//! Equality atoms and `distinct`.
//!
//! A disequality is an equality atom that is false, and a merge finds it by visiting the atoms of the lighter
//! class. A `distinct` atom is never expanded while it is true: it keeps one member under each root.

use super::atoms::Atom;
use super::explain::{Conflict, Fact};
use super::labels::{Cause, Choice};
use super::refine;
use super::state::State;
use crate::egraph::Node;
use crate::trail::Undo;
use crate::{FinalCheck, Host, Lit, Rule, Var};
use rustc_hash::FxHashSet;
use std::collections::hash_map::Entry;

/// Takes in that the equality atom `lit` between `a` and `b` is false.
pub(super) fn assert_different(
    state: &mut State,
    a: Node,
    b: Node,
    lit: Lit,
    host: &mut impl Host,
) -> Result<(), Conflict> {
    let (root_a, root_b) = (state.graph.root(a), state.graph.root(b));
    if root_a == root_b {
        return Err(Conflict::Denied(lit, Fact::Equal(a, b)));
    }
    match (state.classes[root_a].inst, state.classes[root_b].inst) {
        (Some(first), Some(second)) if state.graph.func(first) != state.graph.func(second) => return Ok(()),
        (Some(inst), None) => exclude(state, b, a, inst, !lit, host)?,
        (None, Some(inst)) => exclude(state, a, b, inst, !lit, host)?,
        _ => {}
    }
    if record_apart(state, root_a, root_b, lit.var()) && !(state.graph.is_alone(a) && state.graph.is_alone(b)) {
        let (light, heavy) =
            if state.graph.weight(root_a) < state.graph.weight(root_b) { (root_a, root_b) } else { (root_b, root_a) };
        let mut members = state.graph.class(light);
        while let Some(member) = members.next(&state.graph) {
            let mut atoms = state.atoms.equalities.cursor(member);
            while let Some((other, atom)) = state.atoms.equalities.next(&mut atoms) {
                if state.graph.root(other) == heavy {
                    state.imply(!atom, apart(state, member, other, lit.var()), host)?;
                }
            }
        }
    }
    Ok(())
}

/// Says whether `var` is the equality that stands for the pair.
#[inline]
fn record_apart(state: &mut State, a: Node, b: Node, var: Var) -> bool {
    let recorded = state.apart.entry((a.min(b), a.max(b))).or_insert_with(|| {
        state.trail.push(Undo::Apart(a.min(b), a.max(b)));
        var
    });
    *recorded == var
}

/// That `a` and `b` differ as the sides of the false equality `var` do.
fn apart(state: &State, a: Node, b: Node, var: Var) -> Fact {
    let Some(Atom::Equal(first, _)) = state.atoms.get(var) else { unreachable!("not an equality") };
    if state.graph.root(first) == state.graph.root(a) { Fact::Apart(a, b, var) } else { Fact::Apart(b, a, var) }
}

/// If `inst` is a constant, takes it from the label of `node`, which `lit` makes different from `other`, its equal.
#[inline]
fn exclude(
    state: &mut State,
    node: Node,
    other: Node,
    inst: Node,
    lit: Lit,
    host: &mut impl Host,
) -> Result<(), Conflict> {
    match state.shape(inst) {
        (index, 0) => {
            refine::restrict(state, Choice::Without(index), Cause { node, lit, through: Some((other, inst)) }, host)
        }
        _ => Ok(()),
    }
}

/// Revisits the atoms of `node`, which has a new root.
#[inline]
pub(super) fn moved(state: &mut State, node: Node, host: &mut impl Host) -> Result<(), Conflict> {
    let root = state.graph.root(node);
    let mut atoms = state.atoms.equalities.cursor(node);
    while let Some((other, lit)) = state.atoms.equalities.next(&mut atoms) {
        let other_root = state.graph.root(other);
        match host.value(lit) {
            Some(true) => {}
            _ if other_root == root => state.imply(lit, Fact::Equal(node, other), host)?,
            Some(false) => drop(record_apart(state, root, other_root, lit.var())),
            None => {
                if let Some(&var) = state.apart.get(&(root.min(other_root), root.max(other_root))) {
                    state.imply(!lit, apart(state, node, other, var), host)?;
                }
            }
        }
    }
    let mut atoms = state.atoms.distincts.cursor(node);
    while let Some(var) = state.atoms.distincts.next(&mut atoms) {
        if host.value(var.lit(true)) == Some(true) {
            record_member(state, var, node)?;
        }
    }
    Ok(())
}

/// Revisits the atoms of `node`, which has become equal to the constructor term `inst`.
#[inline]
pub(super) fn constructed(state: &mut State, node: Node, inst: Node, host: &mut impl Host) -> Result<(), Conflict> {
    let mut atoms = state.atoms.equalities.cursor(node);
    while let Some((other, lit)) = state.atoms.equalities.next(&mut atoms) {
        match (host.value(lit), state.inst(other)) {
            (Some(false), None) => exclude(state, other, node, inst, !lit, host)?,
            (None, Some(_)) => examine(state, node, other, lit, host)?,
            _ => {}
        }
    }
    let mut atoms = state.atoms.distincts.cursor(node);
    while let Some(var) = state.atoms.distincts.next(&mut atoms) {
        if host.value(var.lit(true)) == Some(true) {
            exclude_from_members(state, var, node, inst, host)?;
        }
    }
    Ok(())
}

/// Implies the equality atom `lit` between `a` and `b` if their classes or constructors decide it.
#[inline]
pub(super) fn examine(state: &mut State, a: Node, b: Node, lit: Lit, host: &mut impl Host) -> Result<(), Conflict> {
    if state.graph.root(a) == state.graph.root(b) {
        return state.imply(lit, Fact::Equal(a, b), host);
    }
    match (state.inst(a), state.inst(b)) {
        (Some(first), Some(second)) if state.graph.func(first) != state.graph.func(second) => {
            state.imply(!lit, Fact::Clashing([a, first], [b, second]), host)
        }
        _ => Ok(()),
    }
}

fn record_member(state: &mut State, var: Var, node: Node) -> Result<(), Conflict> {
    let root = state.graph.root(node);
    match state.distinct_members.entry((var, root)) {
        Entry::Occupied(entry) if *entry.get() == node => {}
        Entry::Occupied(entry) => return Err(Conflict::Denied(var.lit(false), Fact::Equal(node, *entry.get()))),
        Entry::Vacant(entry) => {
            entry.insert(node);
            state.trail.push(Undo::DistinctMember(var, root));
        }
    }
    Ok(())
}

fn exclude_from_members(
    state: &mut State,
    var: Var,
    node: Node,
    inst: Node,
    host: &mut impl Host,
) -> Result<(), Conflict> {
    if !state.graph.args(inst).is_empty() {
        return Ok(());
    }
    for position in 0..state.atoms.members(var).len() {
        let other = state.atoms.members(var)[position];
        if state.inst(other).is_none() {
            exclude(state, other, node, inst, var.lit(true), host)?;
        }
    }
    Ok(())
}

/// Takes in that the `distinct` atom `var` is true.
pub(super) fn assert_distinct(state: &mut State, var: Var, host: &mut impl Host) -> Result<(), Conflict> {
    let members = state.atoms.members(var).to_vec();
    let values = state.signature.sort(state.graph.sort(members[0])).values;
    if values.is_some_and(|values| members.len() as u64 > values) {
        return Err(Conflict::Clause(vec![var.lit(false)], Rule::Cardinality));
    }
    members.iter().try_for_each(|&member| record_member(state, var, member))?;
    for member in members {
        if let Some(inst) = state.inst(member) {
            exclude_from_members(state, var, member, inst, host)?;
        }
    }
    Ok(())
}

/// Sees to it that the false `distinct` atom `var` has two equal members, trying one pair at a time.
pub(super) fn refute_distinct(state: &mut State, var: Var, host: &mut impl Host) -> FinalCheck {
    let members = state.atoms.members(var).to_vec();
    let mut roots = FxHashSet::default();
    if !members.iter().all(|&member| roots.insert(state.graph.root(member))) {
        return FinalCheck::Consistent;
    }
    let mut clause = vec![var.lit(true)];
    for (position, &a) in members.iter().enumerate() {
        let mut open = None;
        for &b in &members[..position] {
            let lit = state.equality(a, b, host);
            open = open.or(host.value(lit).is_none().then_some(lit));
            clause.push(lit);
        }
        if let Some(lit) = open {
            return FinalCheck::Decide(lit);
        }
    }
    state.counts.bump(Rule::Distinct);
    host.lemma(&clause, Rule::Distinct);
    FinalCheck::Continue
}
