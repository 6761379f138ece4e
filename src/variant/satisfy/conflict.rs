//! Keeps the work on a conjunction in proportion to the part of it that matters, and makes refutations small.

use super::conjunction::{ConjunctionVerdict, Conjunctions};
use crate::variant::algebra::{Binding, Term};
use crate::variant::ground::Literal;
use crate::variant::meter::Metered;
use rustc_hash::FxHashMap;

const FIRST_STEPS: u64 = 1 << 17;

/// Groups of literals that share no variable, smallest first.
pub(super) fn components(solver: &mut Conjunctions, literals: &[Literal]) -> Vec<Vec<Literal>> {
    let mut parents: Vec<usize> = (0..literals.len()).collect();
    let root = |parents: &mut [usize], mut index: usize| {
        while parents[index] != index {
            parents[index] = parents[parents[index]];
            index = parents[index];
        }
        index
    };
    let mut owners = FxHashMap::<Term, usize>::default();
    for (index, literal) in literals.iter().enumerate() {
        for variable in solver.variables(&[*literal]) {
            let other = root(&mut parents, *owners.entry(variable).or_insert(index));
            parents[other] = index;
        }
    }
    let mut groups = vec![Vec::new(); literals.len()];
    (0..literals.len()).for_each(|index| groups[root(&mut parents, index)].push(literals[index]));
    groups.retain(|group| !group.is_empty());
    groups.sort_by_key(Vec::len);
    groups
}

/// Gives three ways of deciding `literals` ever more steps in turn. Branches that stay open get a search of `effort`.
pub(super) fn decide(solver: &mut Conjunctions, literals: &[Literal], effort: usize) -> Metered<ConjunctionVerdict> {
    let (meter, whole) = (solver.rewriter().meter(), solver.leaf(literals));
    let mut steps = FIRST_STEPS;
    loop {
        let mut verdict = meter.bounded(steps, || solver.solve(literals))?;
        if verdict.is_none() {
            verdict = meter
                .bounded(steps / 4, || solver.search(&whole, (steps >> 11) as usize))?
                .flatten()
                .map(ConjunctionVerdict::Solved);
        }
        if verdict.is_none() && literals.len() > 2 {
            verdict = meter.bounded(steps / 2, || grow(solver, literals))?.flatten();
        }
        match verdict {
            None => steps = steps.saturating_mul(4),
            Some(ConjunctionVerdict::Refuted(core)) => {
                return shrink(solver, core, steps / 4).map(ConjunctionVerdict::Refuted);
            }
            Some(ConjunctionVerdict::Open(leaves)) => {
                for leaf in &leaves {
                    if let Some(solution) = solver.search(leaf, effort / leaves.len())? {
                        return Ok(ConjunctionVerdict::Solved(solution));
                    }
                }
                return Ok(ConjunctionVerdict::Open(leaves));
            }
            Some(solved) => return Ok(solved),
        }
    }
}

/// Solves a growing part of `literals`, adding one that the last solution makes false.
fn grow(solver: &mut Conjunctions, literals: &[Literal]) -> Metered<Option<ConjunctionVerdict>> {
    let (mut part, mut solution) = (Vec::new(), Vec::<Binding>::new());
    loop {
        let mut violated = Vec::new();
        for &literal in literals {
            let mut sides = literal.sides;
            solver.ground(&solution, &mut sides)?;
            violated.extend(((sides[0] == sides[1]) != literal.is_equation).then_some(literal));
        }
        let Some(next) = violated.into_iter().min_by_key(|&literal| solver.variables(&[literal]).len()) else {
            return Ok(Some(ConjunctionVerdict::Solved(solution)));
        };
        part.push(next);
        let group = components(solver, &part).into_iter().find(|group| group.contains(&next)).unwrap_or_default();
        match solver.solve(&group)? {
            ConjunctionVerdict::Solved(values) => {
                solution.retain(|(variable, _)| values.iter().all(|(other, _)| other != variable));
                solution.extend(values);
            }
            ConjunctionVerdict::Open(_) => return Ok(None),
            refuted => return Ok(Some(refuted)),
        }
    }
}

/// Drops ever smaller runs of literals from `core`, wherever the rest is refuted within `steps`.
fn shrink(solver: &mut Conjunctions, mut core: Vec<Literal>, steps: u64) -> Metered<Vec<Literal>> {
    let (meter, mut run) = (solver.rewriter().meter(), core.len());
    while run > 1 {
        run = run.min(core.len()).div_ceil(2);
        let mut start = 0;
        while start < core.len() && core.len() > run {
            let rest = [&core[..start], &core[core.len().min(start + run)..]].concat();
            match meter.bounded(steps, || solver.solve(&rest))? {
                Some(ConjunctionVerdict::Refuted(smaller)) => {
                    start = core[..start].iter().filter(|literal| smaller.contains(literal)).count();
                    core = smaller;
                }
                _ => start += run,
            }
        }
    }
    Ok(core)
}
