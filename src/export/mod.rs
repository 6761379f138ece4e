//! Formulas as SMT-LIB text that stands alone.
//!
//! The text is made from the terms, and never from what a script said. So it has no abbreviation, label, scope or
//! sort parameter of a function, and nothing that a `pop` took back. A copy of the terms gets names that mean one
//! thing each, and the general printer does the rest: a theory whose sorts and terms print needs nothing here.

mod commands;
mod names;
mod sharing;
mod symbols;

use crate::term::{FuncId, TermId, Terms};
use crate::theories::Printer;
use names::FreshNames;
use symbols::ExportedSymbols;

pub(crate) struct Export {
    /// A copy, with the same ids and the names of the export.
    terms: Terms,
    declarations: Vec<String>,
    formulas: Vec<String>,
}

impl Export {
    /// `declared` are the functions and constants to declare even if nothing uses them.
    pub fn new(original: &Terms, declared: &[FuncId], formulas: &[TermId]) -> Self {
        let (symbols, mut terms) = (ExportedSymbols::of(original, declared, formulas), original.clone());
        let (shared, formulas) = sharing::name_shared_terms(&mut terms, formulas);
        let write = |terms: &Terms| -> (Vec<String>, Vec<String>) {
            let formulas = formulas.iter().map(|&formula| text(terms, formula));
            (commands::declarations(terms, &symbols, &shared), formulas.collect())
        };
        // With the symbols blanked out, the words that remain are those that no symbol may capture.
        let wanted = symbols.replace_names(&mut terms, || "?".into());
        let (declarations, texts) = write(&terms);
        let mut names = FreshNames::avoiding(declarations.iter().chain(&texts));
        let mut chosen = names.choose(wanted).into_iter();
        symbols.replace_names(&mut terms, || chosen.next().expect("each symbol has got a name"));
        shared.iter().for_each(|&(func, _)| *terms.func_name_mut(func) = names.auxiliary());
        let (declarations, formulas) = write(&terms);
        Self { terms, declarations, formulas }
    }

    /// The options, declarations and definitions that the formulas rest on, in order.
    pub fn declarations(&self) -> &[String] {
        &self.declarations
    }

    pub fn formulas(&self) -> &[String] {
        &self.formulas
    }

    /// The declarations, and an assertion of each formula.
    pub fn script(&self) -> String {
        let declarations = self.declarations.iter().flat_map(|command| ["", command, "\n"]);
        declarations.chain(self.formulas.iter().flat_map(|formula| ["(assert ", formula, ")\n"])).collect()
    }

    /// Another term over the symbols of the formulas. It must be older than the export.
    pub fn term(&self, term: TermId) -> String {
        text(&self.terms, term)
    }
}

fn text(terms: &Terms, term: TermId) -> String {
    let mut text = String::new();
    Printer::new(terms, &|_| false).term(&mut text, term);
    text
}
