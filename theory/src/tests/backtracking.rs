//! A backtrack undoes all that the rules did.

use super::{Fixture, LEAF, NODE};
use crate::ids::Id;
use crate::{FinalCheck, Host, Lit, Node, Theory};
use fastrand::Rng;

/// Adds random terms and returns random literals over them.
fn random_literals(t: &mut Fixture, random: &mut Rng) -> Vec<Lit> {
    let mut trees: Vec<Node> = t.leaves::<4>(t.tree).into();
    let mut colours: Vec<Node> = t.leaves::<4>(t.colour).into();
    let mut pairs: Vec<Node> = t.leaves::<2>(t.pair).into();
    trees.push(t.construct(t.tree, LEAF, &[]));
    let two = |random: &mut Rng, nodes: &[Node]| {
        let first = random.usize(..nodes.len());
        [nodes[first], nodes[(first + random.usize(1..nodes.len())) % nodes.len()]]
    };
    for _ in 0..10 {
        match random.u8(..5) {
            0 => trees.push(t.construct(t.tree, NODE, &two(random, &trees))),
            1 => trees.push(t.select(NODE, random.u32(..2), two(random, &trees)[0])),
            2 => trees.push(t.theory.apply(t.f, &two(random, &trees)[..1])),
            3 => pairs.push(t.construct(t.pair, 0, &two(random, &colours))),
            _ => colours.push(t.select(0, random.u32(..2), two(random, &pairs)[0])),
        }
    }
    let mut lits = Vec::new();
    for _ in 0..14 {
        let nodes = [&trees, &trees, &colours, &pairs][random.usize(..4)];
        let [a, b] = two(random, nodes);
        let lit = match random.u8(..8) {
            0 => t.is(two(random, &trees)[0], random.u32(..2)),
            1 => t.is(two(random, &colours)[0], random.u32(..3)),
            2 => t.theory.domain(two(random, &colours)[0], [0, random.u32(1..3)], &mut t.host),
            3 => t.theory.distinct(&[a, b], &mut t.host),
            _ => t.eq(a, b),
        };
        lits.push(lit.with(random.u8(..3) > 0));
    }
    lits
}

/// Assumes `lits` one level at a time, and then follows the splits, until a conflict.
fn descend(t: &mut Fixture, lits: &[Lit]) {
    if t.assume(&[]).is_err() {
        return;
    }
    for &lit in lits {
        if t.host.value(lit).is_none() && t.assume(&[lit]).is_err() {
            return;
        }
    }
    while let FinalCheck::Decide(lit) = t.final_check() {
        if t.host.value(lit).is_some()
            || t.propagate().is_err()
            || (t.host.value(lit).is_none() && t.assume(&[lit]).is_err())
        {
            return;
        }
    }
}

#[test]
fn backtracking_restores_the_state_exactly() {
    let mut compared = 0;
    for seed in 0..1500 {
        let (mut t, mut random) = (Fixture::new(), Rng::with_seed(seed));
        let lits = random_literals(&mut t, &mut random);
        let (kept, undone) = lits.split_at(random.usize(..5));
        if kept.iter().any(|&lit| t.propagate().is_err() || (t.host.value(lit).is_none() && t.assume(&[lit]).is_err()))
        {
            continue;
        }
        let level = t.host.levels.len();
        // Nodes and atoms outlive a backtrack, so only a descent that makes none can be compared.
        for _ in 0..4 {
            if t.propagate().is_err() {
                break;
            }
            let (before, size) = (t.theory.snapshot(), (t.theory.node_count(), t.host.values.len()));
            descend(&mut t, undone);
            t.backtrack(level);
            if size == (t.theory.node_count(), t.host.values.len()) {
                assert_eq!(t.theory.snapshot(), before, "seed {seed}");
                compared += 1;
                break;
            }
        }
    }
    assert!(compared > 1000, "only {compared} states were compared");
}

#[test]
fn a_pop_restores_the_state_exactly() {
    for seed in 0..500 {
        let (mut t, mut random) = (Fixture::new(), Rng::with_seed(seed));
        let mut lits = random_literals(&mut t, &mut random);
        t.propagate().unwrap();
        let (before, atoms, trail) = (t.theory.snapshot(), t.host.values.len(), t.host.trail.len());
        t.theory.push_scope();
        lits.extend(random_literals(&mut t, &mut random));
        random.shuffle(&mut lits);
        descend(&mut t, &lits);
        t.backtrack(0);
        t.theory.pop_scope();
        t.host.values.truncate(atoms);
        t.host.trail.truncate(trail);
        assert_eq!(t.theory.snapshot(), before, "seed {seed}");
    }
}

#[test]
fn a_pop_takes_back_a_conflict_at_level_0() {
    let mut conflicts = 0;
    for seed in 0..500 {
        let (mut t, mut random) = (Fixture::new(), Rng::with_seed(seed));
        let mut lits = random_literals(&mut t, &mut random);
        t.propagate().unwrap();
        let (before, atoms, trail) = (t.theory.snapshot(), t.host.values.len(), t.host.trail.len());
        t.theory.push_scope();
        lits.extend(random_literals(&mut t, &mut random));
        for lit in lits {
            if t.host.value(lit).is_none() {
                t.host.imply(lit);
            }
        }
        conflicts += usize::from(t.propagate().is_err());
        t.theory.pop_scope();
        t.host.trail.drain(trail..).for_each(|lit| t.host.values[lit.var().index()] = None);
        t.host.values.truncate(atoms);
        t.host.delivered = trail;
        t.propagate().unwrap();
        assert_eq!(t.theory.snapshot(), before, "seed {seed}");
    }
    assert!(conflicts > 100, "only {conflicts} scopes had a conflict");
}
