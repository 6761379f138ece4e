//! The equations of the recursive functions that are in scope.

use super::op::{FuncId, Op, TermId};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub params: Vec<TermId>,
    pub body: TermId,
}

/// What a measure does on one constructor.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub weight: i32,
    /// For each field, the measure of it that is added.
    pub fields: Vec<Option<Op>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Definitions {
    /// With its cases, if it has the shape of a measure.
    equations: FxHashMap<FuncId, (Definition, Option<Vec<Case>>)>,
    /// Oldest first.
    functions: Vec<FuncId>,
}

impl Definitions {
    /// The defined functions, oldest first. A body may call any of them.
    pub fn functions(&self) -> &[FuncId] {
        &self.functions
    }

    pub fn get(&self, func: FuncId) -> Option<&Definition> {
        Some(&self.equations.get(&func)?.0)
    }

    pub(super) fn cases(&self, func: FuncId) -> Option<&[Case]> {
        self.equations.get(&func)?.1.as_deref()
    }

    pub(super) fn add(&mut self, func: FuncId, definition: Definition, cases: Option<Vec<Case>>) {
        let old = self.equations.insert(func, (definition, cases));
        debug_assert!(old.is_none());
        self.functions.push(func);
    }

    /// Keeps the oldest `len` definitions.
    pub fn truncate(&mut self, len: usize) {
        for func in self.functions.drain(len..) {
            self.equations.remove(&func);
        }
    }
}
