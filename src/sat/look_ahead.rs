//! Picks a variable to split a problem on: the one whose two values both propagate most (Heule, Kullmann, Wieringa and
//! Biere, "Cube and Conquer", 2011).

use super::Sat;
use super::arena::Flag;
use super::formula::Role;
use super::search::{Event, Search};
use super::trail::Reason;
use crate::budget::Budget;
use std::cmp::Reverse;
use theory::ids::IdVec;
use theory::{Lit, Theory, Var};

/// The most variables that one look tries.
const CANDIDATES: usize = 300;

impl Sat {
    /// The variables that are left, those in most short learnt clauses first.
    pub fn by_importance(&self) -> Vec<Var> {
        let (arena, mut weights) = (&self.formula.clauses.arena, IdVec::filled(self.var_count(), 0u64));
        for clause in arena.live() {
            let weight = if arena.is(clause, Flag::Redundant) { 1 + 1024 / arena.lits(clause).len() as u64 } else { 1 };
            arena.lits(clause).iter().for_each(|lit| weights[lit.var()] += weight);
        }
        let mut vars: Vec<Var> = weights.ids().filter(|&var| self.formula.roles[var] != Role::Eliminated).collect();
        vars.sort_by_key(|&var| Reverse(weights[var]));
        vars
    }

    /// The best of `candidates` under `cube`, and how many literals each of its values then assigns. There is none if
    /// propagation refutes the cube or leaves no choice.
    pub fn look_ahead(
        &mut self,
        theory: &mut impl Theory,
        cube: &[Lit],
        candidates: &[Var],
        budget: &Budget,
    ) -> Option<(Var, [usize; 2])> {
        self.reset(theory);
        Search::new(self, theory).propagate(budget).ok()?;
        cube.iter().try_for_each(|&lit| self.try_literal(theory, lit, budget).map(drop).ok())?;
        let (level, base) = (self.formula.trail.level(), self.formula.trail.lits().len());
        let open = candidates.iter().copied().filter(|&var| !self.formula.trail.is_assigned(var));
        let mut best = None;
        for var in open.take(CANDIDATES).collect::<Vec<_>>() {
            let [Ok(no), Ok(yes)] = [false, true].map(|value| {
                let assigned = self.try_literal(theory, var.lit(value), budget);
                Search::new(self, theory).backtrack(level);
                assigned
            }) else {
                continue;
            };
            best = best.max(Some((no.saturating_sub(base) * yes.saturating_sub(base), var, [no, yes])));
        }
        best.map(|(_, var, assigned)| (var, assigned))
    }

    /// Assigns `lit` at a new level if it is open, and returns how many literals are assigned after propagation.
    fn try_literal(&mut self, theory: &mut impl Theory, lit: Lit, budget: &Budget) -> Result<usize, Event> {
        Search::new(self, theory).propagate(budget)?;
        if !self.formula.trail.is_assigned(lit.var()) {
            Search::new(self, theory).open_level();
            self.formula.trail.assign(lit, Reason::None);
        }
        Search::new(self, theory).propagate(budget).map(|()| self.formula.trail.lits().len())
    }
}
