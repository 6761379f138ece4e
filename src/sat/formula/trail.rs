//! The current assignment: values, levels and reasons, in the order of assignment.
//!
//! Levels never fall along the trail, but for one exception. A *late unit* is a root fact found deep in the
//! search: it has level 0 wherever it stands, and backtracking assigns it again. That spares the jump to the
//! root which makes a large problem with many easy conflicts quadratic (after Nadel and Ryvchin, 2018).

use super::arena::ClauseRef;
use theory::ids::{Id, IdVec};
use theory::{Lit, Var};

/// Why a literal is true. The clause behind a reason at level 0 may be gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// A decision, an assumption or a unit clause.
    None,
    /// An inline clause with these other literals. A binary clause has the same one twice.
    Inline([Lit; 2]),
    /// Another clause, whose first literal it is.
    Clause(ClauseRef),
    /// The theory, which has not been asked why.
    Theory,
    /// The theory, whose explanation is cached.
    Explained,
}

#[derive(Clone, Copy)]
struct Assigned {
    level: u32,
    reason: Reason,
}

#[derive(Clone, Default)]
pub(crate) struct Trail {
    /// 1 for true, -1 for false, 0 for unassigned.
    values: IdVec<Lit, i8>,
    origins: IdVec<Var, Assigned>,
    lits: Vec<Lit>,
    /// Where each level above 0 starts.
    starts: Vec<u32>,
    /// The literals before this position have been propagated.
    head: usize,
    late_units: Vec<Lit>,
}

impl Trail {
    pub fn add_var(&mut self) -> Var {
        self.values.push(0);
        self.values.push(0);
        self.origins.push(Assigned { level: 0, reason: Reason::None })
    }

    pub fn var_count(&self) -> usize {
        self.origins.len()
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit] > 0
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit] < 0
    }

    /// Whether one of the two is false and neither is true, without a branch.
    #[inline]
    pub fn leans_false(&self, [a, b]: [Lit; 2]) -> bool {
        self.values[a] + self.values[b] < 0
    }

    #[inline]
    pub fn is_assigned(&self, var: Var) -> bool {
        self.values[var.lit(true)] != 0
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        let value = self.values[lit];
        (value != 0).then_some(value > 0)
    }

    /// The value at level 0.
    #[inline]
    pub fn fixed(&self, lit: Lit) -> Option<bool> {
        self.value(lit).filter(|_| self.level_of(lit.var()) == 0)
    }

    #[inline]
    pub fn level(&self) -> u32 {
        self.starts.len() as u32
    }

    #[inline]
    pub fn level_of(&self, var: Var) -> u32 {
        self.origins[var].level
    }

    #[inline]
    pub fn reason(&self, var: Var) -> &Reason {
        &self.origins[var].reason
    }

    pub fn set_reason(&mut self, var: Var, reason: Reason) {
        self.origins[var].reason = reason;
    }

    #[inline]
    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    /// The length of the trail up to and including `level`.
    pub fn end_of(&self, level: u32) -> usize {
        self.starts.get(level as usize).map_or(self.lits.len(), |&start| start as usize)
    }

    /// The first literal of `level`, which is above 0 and not empty.
    pub fn decision(&self, level: u32) -> Lit {
        self.lits[self.end_of(level - 1)]
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(!self.is_assigned(lit.var()));
        self.values[lit] = 1;
        self.values[!lit] = -1;
        self.origins[lit.var()] = Assigned { level: self.level(), reason };
        self.lits.push(lit);
    }

    /// Assigns `lit` for good, whatever the current level.
    pub fn assign_unit(&mut self, lit: Lit) {
        self.assign(lit, Reason::None);
        self.origins[lit.var()].level = 0;
        if self.level() > 0 {
            self.late_units.push(lit);
        }
    }

    pub fn open_level(&mut self) {
        self.starts.push(self.lits.len() as u32);
    }

    #[inline]
    pub fn next_to_propagate(&mut self) -> Option<Lit> {
        let lit = *self.lits.get(self.head)?;
        self.head += 1;
        Some(lit)
    }

    /// The literals that are still to be propagated.
    #[inline]
    pub fn pending(&self) -> &[Lit] {
        &self.lits[self.head..]
    }

    /// Undoes the levels above `level`, and shows `undone` each of their literals.
    #[inline]
    pub fn backtrack(&mut self, level: u32, mut undone: impl FnMut(Lit)) {
        let end = self.end_of(level);
        for lit in self.lits.drain(end..) {
            self.values[lit] = 0;
            self.values[!lit] = 0;
            undone(lit);
        }
        self.starts.truncate(level as usize);
        self.head = self.head.min(end);
        let kept = self.late_units.iter().rposition(|&unit| self.is_true(unit)).map_or(0, |last| last + 1);
        for unit in self.late_units.split_off(kept) {
            self.assign_unit(unit);
        }
    }

    /// At level 0, unassigns the literals from position `from` on.
    pub fn retract_root(&mut self, from: usize) {
        for lit in self.lits.drain(from..) {
            self.values[lit] = 0;
            self.values[!lit] = 0;
        }
    }

    /// At level 0, keeps the first `vars` variables. The others all stand at or after position `from`.
    pub fn truncate(&mut self, vars: usize, from: usize) {
        self.lits.extract_if(from.., |lit| lit.var().index() >= vars).for_each(drop);
        self.head = self.head.min(from);
        self.values.truncate(2 * vars);
        self.origins.truncate(vars);
    }
}
