//! Recursive functions. Each is a declared symbol with an equation: a call equals the body at its arguments.
//!
//! The equations are assertions, so they are in force only while their scope is open, even if their terms live on.

use super::{Definition, FuncId, Op, TermId, Terms};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, Default)]
pub(crate) struct Definitions {
    equations: FxHashMap<FuncId, Definition>,
    /// Oldest first.
    functions: Vec<FuncId>,
}

impl Definitions {
    /// The defined functions, oldest first. A body may call any of them.
    pub fn functions(&self) -> &[FuncId] {
        &self.functions
    }

    pub fn get(&self, func: FuncId) -> Option<&Definition> {
        self.equations.get(&func)
    }

    /// `func` must have no definition yet, and the sorts of `definition` must be its own.
    pub fn add(&mut self, func: FuncId, definition: Definition) {
        let old = self.equations.insert(func, definition);
        debug_assert!(old.is_none());
        self.functions.push(func);
    }

    /// Keeps the oldest `len` definitions.
    pub fn truncate(&mut self, len: usize) {
        self.functions.drain(len..).for_each(|func| _ = self.equations.remove(&func));
    }
}

impl Terms {
    /// The function that `term` calls, if it is a call of a recursive function.
    #[inline]
    pub fn callee(&self, term: TermId) -> Option<(FuncId, &Definition)> {
        let Op::App(func) = self.op(term) else { return None };
        Some((func, self.definitions.get(func)?))
    }
}
