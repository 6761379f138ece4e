//! splr as the core of the lazy loop. It has no assumptions, so each model comes from a new solver that takes them
//! as units, and a refutation blames them all.

use super::lazy::{Foreign, ForeignAnswer};
use crate::budget::{Budget, Unknown};
use splr::{Certificate, Config, SolveIF, Solver, SolverError};
use theory::ids::Id;
use theory::{Lit, Var};

pub(crate) struct Splr<'a> {
    clauses: Vec<Vec<i32>>,
    budget: &'a Budget,
}

impl<'a> Splr<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self { clauses: Vec::new(), budget }
    }

    /// splr can only be given whole seconds in advance, so it gets doubling slices with a look at the budget between.
    fn run(&self) -> Result<Certificate, Unknown> {
        let mut config = Config { quiet_mode: true, c_timeout: 1.0, ..Config::default() };
        loop {
            self.budget.check()?;
            let solver = Solver::try_from((config.clone(), &self.clauses[..]));
            match solver.map_or_else(|early| early, |mut solver| solver.solve()) {
                Ok(certificate) => return Ok(certificate),
                Err(SolverError::EmptyClause | SolverError::RootLevelConflict(_)) => return Ok(Certificate::UNSAT),
                Err(SolverError::TimeOut) => config.c_timeout *= 2.0,
                Err(error) => return Err(Unknown::Incomplete(format!("splr failed: {error}"))),
            }
        }
    }
}

impl Foreign for Splr<'_> {
    fn add(&mut self, clause: &[Lit]) {
        self.clauses.push(clause.iter().map(|lit| lit.to_dimacs() as i32).collect());
    }

    fn solve(&mut self, assumptions: &[Lit]) -> Result<ForeignAnswer, Unknown> {
        let kept = self.clauses.len();
        assumptions.iter().for_each(|&lit| self.add(&[lit]));
        let certificate = if self.clauses.is_empty() { Ok(Certificate::SAT(Vec::new())) } else { self.run() };
        self.clauses.truncate(kept);
        let import = |number: i32| Var::from_index(number.unsigned_abs() as usize - 1).lit(number > 0);
        Ok(match certificate? {
            Certificate::SAT(model) => ForeignAnswer::Model(model.into_iter().map(import).collect()),
            Certificate::UNSAT => ForeignAnswer::Failed(assumptions.to_vec()),
        })
    }
}
