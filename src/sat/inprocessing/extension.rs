//! The clauses of eliminated variables, kept to extend models and to bring a variable back when it is used again
//! (after Fazekas, Biere and Scholl, 2019).
//!
//! A variable's clauses mention only variables that were present when it went, so the dependencies have no cycle.
//! Values are worked out on demand, which makes a model cost what is read of it.

use crate::sat::formula::{Formula, Role};
use theory::ids::IdVec;
use theory::{Lit, Var};

#[derive(Clone, Default)]
struct RemovedClauses {
    /// The clauses end to end, each with its literal of the variable last.
    lits: Box<[Lit]>,
    /// The model for which `value` holds.
    model: u64,
    value: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Extension {
    entries: IdVec<Var, RemovedClauses>,
    model: u64,
}

impl Extension {
    pub fn save<'a>(&mut self, var: Var, clauses: impl Iterator<Item = &'a [Lit]> + Clone) {
        let mut lits = Vec::with_capacity(clauses.clone().map(<[Lit]>::len).sum());
        for clause in clauses {
            lits.extend(clause.iter().filter(|lit| lit.var() != var));
            lits.extend(clause.iter().filter(|lit| lit.var() == var));
        }
        self.entries.slot(var).lits = lits.into();
    }

    pub fn truncate(&mut self, vars: usize) {
        self.entries.truncate(vars);
    }

    /// At level 0, brings back the eliminated variables among `lits` and those that their clauses need. Returns them.
    pub fn restore(&mut self, formula: &mut Formula, lits: &[Lit]) -> Vec<Var> {
        let mut restored = Vec::new();
        let mut revive = |lits: &[Lit], restored: &mut Vec<Var>| {
            for lit in lits {
                if formula.roles[lit.var()] == Role::Eliminated {
                    formula.set_role(lit.var(), Role::Plain);
                    restored.push(lit.var());
                }
            }
        };
        revive(lits, &mut restored);
        let mut done = 0;
        while let Some(&var) = restored.get(done) {
            revive(&self.entries[var].lits, &mut restored);
            done += 1;
        }
        for &var in &restored {
            for clause in std::mem::take(&mut self.entries[var].lits).split_inclusive(|lit| lit.var() == var) {
                formula.add_logged_at_root(&mut clause.to_vec());
            }
        }
        restored
    }

    /// Forgets the values worked out so far.
    pub fn start_model(&mut self) {
        self.model += 1;
    }

    /// The value of `lit` in the extension of the formula's complete assignment.
    pub fn value(&mut self, formula: &Formula, lit: Lit) -> bool {
        if let Some(value) = self.known(formula, lit) {
            return value;
        }
        let mut pending = vec![lit.var()];
        while let Some(&var) = pending.last() {
            let (entry, waiting) = (&self.entries[var], pending.len());
            if entry.model == self.model {
                pending.pop();
                continue;
            }
            let needed = |clause: &&[Lit]| clause.last() == Some(&var.lit(true));
            let clauses = || entry.lits.split_inclusive(|lit| lit.var() == var).filter(needed);
            let unknown = |lit: &&Lit| lit.var() != var && self.known(formula, **lit).is_none();
            pending.extend(clauses().flatten().filter(unknown).map(|lit| lit.var()));
            if pending.len() == waiting {
                let value = clauses().any(|clause| clause.iter().all(|&lit| self.known(formula, lit) != Some(true)));
                let entry = &mut self.entries[var];
                (entry.model, entry.value) = (self.model, value);
            }
        }
        self.entries[lit.var()].value == lit.is_positive()
    }

    fn known(&self, formula: &Formula, lit: Lit) -> Option<bool> {
        if formula.roles[lit.var()] != Role::Eliminated {
            // A variable made after the search is in no clause.
            return Some(formula.trail.value(lit).unwrap_or(!lit.is_positive()));
        }
        let entry = &self.entries[lit.var()];
        (entry.model == self.model).then_some(entry.value == lit.is_positive())
    }
}
