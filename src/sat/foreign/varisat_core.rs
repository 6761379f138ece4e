//! varisat as the core of the lazy loop. It is incremental, so it keeps what it learns between models.

use super::lazy::{Foreign, ForeignAnswer};
use crate::budget::{Budget, Unknown};
use std::io;
use theory::ids::Id;
use theory::{Lit, Var};
use varisat::{ExtendFormula, ProofFormat, Solver};

/// varisat takes no limits, but stops when it cannot write its proof. This sink fails once the budget is spent.
struct Watchdog<'a>(&'a Budget);

impl io::Write for Watchdog<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.check().map(|()| bytes.len()).map_err(|why| io::Error::other(why.to_string()))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) struct Varisat<'a> {
    solver: Solver<'a>,
    budget: &'a Budget,
}

impl<'a> Varisat<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        let mut solver = Solver::new();
        solver.write_proof(Watchdog(budget), ProofFormat::Varisat);
        Self { solver, budget }
    }
}

fn export(lits: &[Lit]) -> Vec<varisat::Lit> {
    lits.iter().map(|lit| varisat::Lit::from_index(lit.var().index(), lit.is_positive())).collect()
}

fn import(lits: &[varisat::Lit]) -> Vec<Lit> {
    lits.iter().map(|lit| Var::from_index(lit.index()).lit(lit.is_positive())).collect()
}

impl Foreign for Varisat<'_> {
    fn add(&mut self, clause: &[Lit]) {
        self.solver.add_clause(&export(clause));
    }

    fn solve(&mut self, assumptions: &[Lit]) -> Result<ForeignAnswer, Unknown> {
        self.solver.assume(&export(assumptions));
        match self.solver.solve() {
            Ok(true) => Ok(ForeignAnswer::Model(import(&self.solver.model().unwrap_or_default()))),
            Ok(false) => {
                Ok(ForeignAnswer::Failed(self.solver.failed_core().map_or_else(|| assumptions.to_vec(), import)))
            }
            Err(error) => self.budget.check().and(Err(Unknown::Incomplete(format!("varisat failed: {error}")))),
        }
    }
}
