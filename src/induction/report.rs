//! A proof as text.

use super::confirm::Theorem;
use crate::term::{Op, Terms};
use crate::theories::Printer;
use std::fmt::Write;

/// Two lines for each theorem: what it says, and how it is proved. The last is the claim.
pub(super) fn report(terms: &Terms, all: &[Theorem]) -> String {
    let theorems = Vec::from_iter(all.iter().filter(|theorem| !theorem.is_joint));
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
        // A member of a joint lemma uses that alone.
        let joint = all.iter().find(|it| it.is_joint && theorem.uses.contains(&it.lemma));
        let numbers = |is_wanted: &dyn Fn(&Theorem) -> bool| {
            let wanted = theorems.iter().enumerate().filter(|it| it.0 != position && is_wanted(it.1));
            Vec::from_iter(wanted.map(|it| it.0 + 1))
        };
        let partners = numbers(&|other| joint.is_some_and(|joint| other.uses.contains(&joint.lemma)));
        let used = numbers(&|other| joint.unwrap_or(theorem).uses.contains(&other.lemma));
        for (link, numbers) in [("together with", partners), ("with", used)] {
            _ = if numbers.is_empty() { Ok(()) } else { write!(out, ", {link} {}", names(numbers, theorems.len())) };
        }
        out.push('\n');
    }
    out
}

/// The lemmas with these numbers, in rising order. Number `claim` is the claim.
fn names(mut numbers: Vec<usize>, claim: usize) -> String {
    let has_claim = numbers.pop_if(|last| *last == claim).is_some();
    let list = Vec::from_iter(numbers.iter().map(usize::to_string)).join(", ");
    let lemmas = (!list.is_empty()).then(|| format!("lemma{} {list}", if numbers.len() == 1 { "" } else { "s" }));
    Vec::from_iter(lemmas.into_iter().chain(has_claim.then(|| "the claim".into()))).join(" and ")
}
