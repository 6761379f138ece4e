//! Everything that gives text a meaning: the session, the names and their bindings, scoped together.

use super::symbols::{FunctionSymbol, Symbols, SymbolsMark};
use crate::budget::Budget;
use crate::engine::Session;
use crate::error::Error;
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::names::{Name, Names};
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::term::{FuncId, SortId, TermId};
use crate::theories::Printer;
use bumpalo::Bump;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct EnvMark {
    symbols: SymbolsMark,
    names: usize,
    axioms: usize,
}

/// Reads a term, at a sort if one is given.
pub(crate) type ReadTerm = fn(&mut Env, &Sexp, Option<SortId>) -> Res<TermId>;

pub(crate) struct Env {
    pub session: Session,
    pub names: Names,
    pub symbols: Symbols,
    /// Whether a numeral is a `Real`, as in the logics without integers.
    pub real_numerals: bool,
    /// Whether `declare-sort-parameter` has been used, so that signatures have to be searched for its names.
    pub has_sort_parameters: bool,
    /// What reading may spend.
    pub budget: Budget,
    /// Reads the body of a definition with sort parameters, when a term needs a new instance of it.
    pub read_term: ReadTerm,
    /// Whether the body of a definition is being read, in which calls of macros may stay folded.
    pub folds_calls: bool,
    /// Whether one has, since the outermost body began.
    pub has_folded_call: bool,
    /// Memory for reading one term, which the next one uses again.
    pub(super) spare_arena: Option<Bump>,
    /// Built-in functions with their axioms, which are asserted for as long as the function lives.
    axioms: Vec<(FuncId, TermId)>,
    scopes: Vec<EnvMark>,
    /// No pop goes below this.
    kept: EnvMark,
}

impl Env {
    pub fn new(session: Session, budget: Budget, read_term: ReadTerm) -> Self {
        let (names, symbols, real_numerals, scopes, kept) = Default::default();
        Self {
            session,
            names,
            symbols,
            real_numerals,
            budget,
            read_term,
            has_sort_parameters: false,
            folds_calls: false,
            has_folded_call: false,
            spare_arena: None,
            axioms: Vec::new(),
            scopes,
            kept,
        }
    }

    fn mark(&self) -> EnvMark {
        EnvMark { symbols: self.symbols.mark(), names: self.names.len(), axioms: self.axioms.len() }
    }

    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    pub fn push(&mut self) {
        self.scopes.push(self.mark());
        self.session.push();
    }

    /// Frees names too, so the syntax of the present command must not be used afterwards.
    pub fn pop(&mut self) -> Result<(), Error> {
        self.session.pop()?;
        let opened = self.scopes.pop().unwrap_or_default();
        let mark = opened.max(self.kept);
        self.axioms.truncate(mark.axioms);
        self.assert_axioms(opened.axioms);
        self.symbols.truncate(mark.symbols);
        self.names.truncate(mark.names);
        Ok(())
    }

    /// Makes every binding so far outlive its scope.
    pub fn keep(&mut self) {
        self.kept = self.mark();
        self.session.keep_terms();
    }

    /// Closes every scope and removes every assertion, and every binding unless `keep_bindings` is set.
    pub fn clear(&mut self, keep_bindings: bool) {
        while self.pop().is_ok() {}
        self.session.clear(keep_bindings);
        if !keep_bindings {
            (self.symbols, self.names, self.axioms, self.kept) = Default::default();
        }
        self.assert_axioms(0);
    }

    /// The built-in function of this name whose first argument has sort `sort`, if it has been used.
    pub fn axiomatised(&self, name: &str, sort: SortId) -> Option<FuncId> {
        let terms = self.session.terms();
        self.axioms
            .iter()
            .map(|&(func, _)| func)
            .find(|&func| terms.func(func).domain[0] == sort && *terms.func(func).name == *name)
    }

    pub fn add_axioms(&mut self, func: FuncId, axioms: TermId) {
        self.axioms.push((func, axioms));
        self.assert_axioms(self.axioms.len() - 1);
    }

    fn assert_axioms(&mut self, first: usize) {
        for &(_, axioms) in &self.axioms[first..] {
            self.session.assert(axioms, false).expect("an axiom is a formula");
        }
    }

    /// The name that `sexp` is.
    pub fn name(&self, sexp: &Sexp) -> Res<Name> {
        sexp.symbol().ok_or_else(|| sexp.mistake("expected a name"))
    }

    /// The declared constants and functions, oldest first.
    pub fn declared(&self) -> Vec<(Name, FunctionSymbol)> {
        let all = self.symbols.functions().chain(self.symbols.instances()).map(|(name, symbol)| (name, symbol.clone()));
        all.filter(|(_, symbol)| matches!(symbol, FunctionSymbol::Constant(_) | FunctionSymbol::Function(_))).collect()
    }

    /// Runs `print` with a printer whose output reads back under the present bindings.
    pub fn print(&self, print: impl FnOnce(&mut Printer)) {
        let has_several = |name| self.symbols.overloads(name).nth(1).is_some();
        let overloaded = |text: &str| self.names.find(text.as_bytes()).is_some_and(has_several);
        print(&mut Printer::new(self.session.terms(), &overloaded));
    }

    pub fn write_term(&self, out: &mut String, term: TermId) {
        self.print(|printer| printer.term(out, term));
    }
}
