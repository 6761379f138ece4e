//! The equations of the recursive functions that are in scope.

use super::op::{FuncId, Op, TermId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::OnceLock;

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub params: Vec<TermId>,
    pub body: TermId,
}

/// What a measure does on one constructor.
#[derive(Clone, Debug)]
pub(crate) struct MeasureCase {
    pub weight: i32,
    /// For each field, the measure of it that is added.
    pub fields: Vec<Option<Op>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Definitions {
    /// With its cases, if it has the shape of a measure.
    equations: FxHashMap<FuncId, (Definition, Option<Vec<MeasureCase>>)>,
    /// Oldest first.
    functions: Vec<FuncId>,
    /// The functions that have cases, but call one that has none, however indirectly. Each change resets it.
    spoilt: OnceLock<FxHashSet<FuncId>>,
}

impl Definitions {
    /// The defined functions, oldest first. A body may call any of them.
    pub fn functions(&self) -> &[FuncId] {
        &self.functions
    }

    pub fn get(&self, func: FuncId) -> Option<&Definition> {
        Some(&self.equations.get(&func)?.0)
    }

    pub(super) fn cases(&self, func: FuncId) -> Option<&[MeasureCase]> {
        self.equations.get(&func)?.1.as_deref()
    }

    /// Whether `func` has cases, and so has every function that they lead to.
    pub(super) fn is_measure(&self, func: FuncId) -> bool {
        self.cases(func).is_some() && !self.spoilt.get_or_init(|| self.find_spoilt()).contains(&func)
    }

    fn find_spoilt(&self) -> FxHashSet<FuncId> {
        let mut callers = FxHashMap::<FuncId, Vec<FuncId>>::default();
        for &func in &self.functions {
            for &called in self.cases(func).into_iter().flatten().flat_map(|case| &case.fields) {
                if let Some(Op::App(called)) = called {
                    callers.entry(called).or_default().push(func);
                }
            }
        }
        let mut open: Vec<FuncId> = callers.keys().copied().filter(|&func| self.cases(func).is_none()).collect();
        let mut spoilt = FxHashSet::default();
        while let Some(func) = open.pop() {
            open.extend(callers.get(&func).into_iter().flatten().filter(|&&caller| spoilt.insert(caller)));
        }
        spoilt
    }

    pub(super) fn add(&mut self, func: FuncId, definition: Definition, cases: Option<Vec<MeasureCase>>) {
        let old = self.equations.insert(func, (definition, cases));
        debug_assert!(old.is_none());
        self.functions.push(func);
        self.spoilt.take();
    }

    pub fn remove(&mut self, functions: &[FuncId]) {
        self.spoilt.take();
        functions.iter().for_each(|func| _ = self.equations.remove(func));
        self.functions.retain(|func| self.equations.contains_key(func));
    }

    /// Keeps the oldest `len` definitions.
    pub fn truncate(&mut self, len: usize) {
        for func in self.functions.drain(len..) {
            self.equations.remove(&func);
            self.spoilt.take();
        }
    }
}
