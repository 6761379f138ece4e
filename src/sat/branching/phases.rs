//! The value that a decision gives: the saved phase (Pipatsrisawat and Darwiche, 2007), or in the stable mode
//! the target phase, with periodic rephasing (Biere and Fleury, 2020).

use theory::ids::IdVec;
use theory::{Lit, Var};

/// The longest assignment without a conflict since the record was last reset.
#[derive(Clone, Default)]
struct LongestTrail {
    values: IdVec<Var, Option<bool>>,
    len: usize,
    /// The trail has not changed below this position since it was copied.
    copied: usize,
}

impl LongestTrail {
    fn offer(&mut self, lits: &[Lit]) {
        if lits.len() > self.len {
            for lit in &lits[self.copied..] {
                *self.values.slot(lit.var()) = Some(lit.is_positive());
            }
            (self.len, self.copied) = (lits.len(), lits.len());
        }
    }

    fn get(&self, var: Var) -> Option<bool> {
        self.values.get(var).copied().flatten()
    }
}

#[derive(Clone, Default)]
pub(crate) struct Phases {
    initial: IdVec<Var, bool>,
    saved: IdVec<Var, bool>,
    target: LongestTrail,
    best: LongestTrail,
    rephased: u64,
}

impl Phases {
    pub fn add_var(&mut self, value: bool) {
        self.initial.push(value);
        self.saved.push(value);
    }

    pub fn var_count(&self) -> usize {
        self.saved.len()
    }

    pub fn truncate(&mut self, vars: usize) {
        self.initial.truncate(vars);
        self.saved.truncate(vars);
        self.target.values.truncate(vars);
        self.best.values.truncate(vars);
        self.reset_records();
    }

    pub fn set_initial(&mut self, lit: Lit) {
        self.initial[lit.var()] = lit.is_positive();
        self.save(lit);
    }

    #[inline]
    pub fn save(&mut self, lit: Lit) {
        self.saved[lit.var()] = lit.is_positive();
    }

    pub fn get(&self, var: Var, use_target: bool) -> bool {
        self.target.get(var).filter(|_| use_target).unwrap_or(self.saved[var])
    }

    /// Notes a prefix of the trail that propagates without conflict.
    pub fn offer(&mut self, lits: &[Lit]) {
        self.target.offer(lits);
        self.best.offer(lits);
    }

    /// Notes that the trail has shrunk to `len`.
    pub fn backtracked(&mut self, len: usize) {
        self.target.copied = self.target.copied.min(len);
        self.best.copied = self.best.copied.min(len);
    }

    /// Lets any assignment become the target. The records of one problem would stand in the way of the next.
    pub fn reset_records(&mut self) {
        for record in [&mut self.target, &mut self.best] {
            (record.len, record.copied) = (0, 0);
        }
    }

    /// Overwrites the saved phases, in turn with the best, the initial, the best and the inverted initial ones.
    pub fn rephase(&mut self) {
        for var in self.saved.ids() {
            self.saved[var] = match self.rephased % 4 {
                1 => self.initial[var],
                3 => !self.initial[var],
                _ => self.best.get(var).unwrap_or(self.saved[var]),
            };
        }
        self.rephased += 1;
        self.target.values.truncate(0);
        self.reset_records();
    }
}
