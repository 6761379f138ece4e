//! A proof as text.

use super::confirm::Theorem;
use crate::term::{Op, Terms};
use crate::theories::Printer;
use std::fmt::Write;

/// Two lines for each theorem: what it says, and how it is proved. The last is the claim.
pub(super) fn report(terms: &Terms, theorems: &[Theorem]) -> String {
    let (mut out, mut printer) = (String::new(), Printer::new(terms, &|_| false));
    for (position, theorem) in theorems.iter().enumerate() {
        _ = if position + 1 == theorems.len() {
            write!(out, "claim: ")
        } else {
            write!(out, "lemma {}: ", position + 1)
        };
        printer.term(&mut out, theorem.formula);
        out.push_str(if theorem.measure.is_empty() { "\n  by cases" } else { "\n  by induction on " });
        if terms.op(theorem.formula) == Op::Forall {
            let binder = terms.binder(theorem.formula);
            for (position, &component) in theorem.measure.iter().enumerate() {
                out.push_str(if position == 0 { "" } else { ", then " });
                printer.heading(&mut String::new(), "", &binder.vars, binder.body);
                printer.body(&mut out, component);
            }
        }
        let used = theorems.iter().enumerate().filter(|(_, earlier)| theorem.uses.contains(&earlier.lemma));
        let used: Vec<String> = used.map(|(position, _)| (position + 1).to_string()).collect();
        if !used.is_empty() {
            _ = write!(out, ", with lemma{} {}", if used.len() == 1 { "" } else { "s" }, used.join(", "));
        }
        out.push('\n');
    }
    out
}
