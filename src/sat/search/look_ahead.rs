//! Picks a variable to split a problem on: the one whose two values both propagate most (Heule, Kullmann, Wieringa and
//! Biere, "Cube and Conquer", 2011).

use super::driver::{Driver, SearchEvent};
use crate::budget::Budget;
use crate::sat::formula::arena::Flag;
use crate::sat::formula::trail::Reason;
use crate::sat::formula::{Formula, Role};
use std::cmp::Reverse;
use theory::ids::IdVec;
use theory::{Lit, Theory, Var};

/// The most variables that one look tries.
const CANDIDATES: usize = 300;

pub(crate) fn by_importance(formula: &Formula) -> Vec<Var> {
    let (arena, mut weights) = (&formula.clauses.arena, IdVec::filled(formula.var_count(), 0u64));
    for clause in arena.live() {
        let weight = if arena.is(clause, Flag::Redundant) { 1 + 1024 / arena.lits(clause).len() as u64 } else { 1 };
        arena.lits(clause).iter().for_each(|lit| weights[lit.var()] += weight);
    }
    let mut vars: Vec<Var> = weights.ids().filter(|&var| formula.roles[var] != Role::Eliminated).collect();
    vars.sort_by_key(|&var| Reverse(weights[var]));
    vars
}

pub(crate) fn best_split(
    mut driver: Driver<impl Theory>,
    cube: &[Lit],
    candidates: &[Var],
    budget: &Budget,
) -> Option<Var> {
    driver.reset();
    driver.propagate(budget).ok()?;
    cube.iter().try_for_each(|&lit| try_literal(&mut driver, lit, budget).map(drop).ok())?;
    let trail = &driver.state.formula.trail;
    let (level, base) = (trail.level(), trail.lits().len());
    let open = candidates.iter().copied().filter(|&var| !trail.is_assigned(var));
    let mut best = None;
    for var in open.take(CANDIDATES).collect::<Vec<_>>() {
        let [Ok(no), Ok(yes)] = [false, true].map(|value| {
            let assigned = try_literal(&mut driver, var.lit(value), budget);
            driver.backtrack(level);
            assigned
        }) else {
            continue;
        };
        best = best.max(Some((no.saturating_sub(base) * yes.saturating_sub(base), var)));
    }
    best.map(|(_, var)| var)
}

/// Assigns `lit` at a new level if it is open, and returns how many literals are assigned after propagation.
fn try_literal(driver: &mut Driver<impl Theory>, lit: Lit, budget: &Budget) -> Result<usize, SearchEvent> {
    driver.propagate(budget)?;
    if !driver.state.formula.trail.is_assigned(lit.var()) {
        driver.open_level();
        driver.state.formula.trail.assign(lit, Reason::None);
    }
    driver.propagate(budget).map(|()| driver.state.formula.trail.lits().len())
}
