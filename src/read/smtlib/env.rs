//! Everything that gives text a meaning: the session, the names and their bindings, scoped together.

use super::fault::Res;
use super::names::{Name, Names};
use super::options::Options;
use super::sexp::Sexp;
use super::symbols::{Meaning, Symbols, SymbolsMark};
use crate::budget::Budget;
use crate::engine::{Limits, Session};
use crate::error::Error;
use crate::sat::Core;
use crate::term::{Printer, TermId};
use std::time::Instant;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Mark {
    symbols: SymbolsMark,
    names: usize,
}

#[derive(Default)]
pub(crate) struct Env {
    pub session: Session,
    pub names: Names,
    pub symbols: Symbols,
    /// Whether a numeral is a `Real`, as in the logics without integers.
    pub real_numerals: bool,
    /// What reading may spend.
    pub budget: Budget,
    scopes: Vec<Mark>,
    /// No pop goes below this.
    kept: Mark,
}

impl Env {
    pub fn new(options: &Options, deadline: Option<Instant>) -> Self {
        let (time, memory, conflicts) = (options.check_timeout, options.memory_limit, options.conflict_limit);
        let mut env = Self { budget: Budget::new(deadline, memory, Default::default()), ..Self::default() };
        env.session.limits = Limits {
            time,
            deadline,
            memory,
            conflicts,
            interrupt: options.interrupt.clone(),
            progress: options.progress.clone(),
        };
        env.session.set_threads(options.threads);
        options.disabled.iter().for_each(|technique| env.session.disable(technique));
        env.session.assume_terminating(options.assume_terminating);
        if let Some(&(_, core)) = Core::NAMED.iter().find(|(name, _)| Some(*name) == options.sat_core.as_deref()) {
            env.session.set_core(core);
        }
        env
    }

    fn mark(&self) -> Mark {
        Mark { symbols: self.symbols.mark(), names: self.names.len() }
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
        let mark = self.scopes.pop().unwrap_or_default().max(self.kept);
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
            (self.symbols, self.names, self.kept) = Default::default();
        }
    }

    /// The name that `sexp` is.
    pub fn name(&self, sexp: &Sexp) -> Res<Name> {
        sexp.symbol().ok_or_else(|| sexp.mistake("expected a name"))
    }

    /// The declared constants and functions, oldest first.
    pub fn declared(&self) -> Vec<(Name, Meaning)> {
        let all = self.symbols.functions().map(|(name, meaning)| (name, meaning.clone()));
        all.filter(|(_, meaning)| matches!(meaning, Meaning::Constant(_) | Meaning::Function(_))).collect()
    }

    /// Runs `print` with a printer whose output reads back under the present bindings.
    pub fn print(&self, print: impl FnOnce(&mut Printer)) {
        let has_several = |name| self.symbols.meanings(name).nth(1).is_some();
        let overloaded = |text: &str| self.names.find(text.as_bytes()).is_some_and(has_several);
        print(&mut Printer::new(self.session.terms(), &overloaded));
    }

    pub fn write_term(&self, out: &mut String, term: TermId) {
        self.print(|printer| printer.term(out, term));
    }
}
