//! Recursive functions. Each is a declared symbol with an equation: a call equals the body at its arguments.
//!
//! The equations are assertions, so they are in force only while their scope is open, even if their terms live on.

use super::measure::recognise;
use super::{Args, Definition, FuncId, Op, TermId, Terms, TooLarge, substitute};

impl Terms {
    /// `func` comes from [`Terms::declare_recursive`], has no definition yet, and has the sorts of `definition`.
    pub fn define(&mut self, func: FuncId, definition: Definition) {
        let cases = recognise(self, &definition);
        debug_assert!(self.func(func).is_recursive);
        self.definitions.add(func, definition, cases);
    }

    /// The function that `term` calls, if it is a call of a recursive function.
    #[inline]
    pub fn callee(&self, term: TermId) -> Option<FuncId> {
        let Op::App(func) = self.op(term) else { return None };
        Some(func).filter(|_| self.func(func).is_recursive && self.definitions.get(func).is_some())
    }

    /// Whether `term` calls a recursive function that is not a measure.
    pub fn is_call(&self, term: TermId) -> bool {
        self.callee(term).is_some() && !self.is_measure(self.op(term))
    }

    /// The body of the function that `call` calls, at its arguments.
    pub fn unfold(&mut self, call: TermId) -> Result<TermId, TooLarge> {
        let definition = self.callee(call).and_then(|func| self.definitions.get(func)).expect("the term is a call");
        let (params, body) = (Args::from_slice(&definition.params), definition.body);
        substitute(self, body, &params, &Args::from_slice(self.args(call)))
    }
}
