//! Satisfiability in the initial algebra. The SAT core picks conjunctions of literals, and the procedure of Gutiérrez
//! and Meseguer decides each.

mod branch;
mod conflict;
mod conjunction;
mod formula;
mod predicate;
mod search;

pub(crate) use conjunction::{Conjunctions, Verdict, stuck};
pub(crate) use formula::{Connective, Formula, Part};
pub(crate) use predicate::{Pattern, Predicate};
pub(crate) use search::satisfy;
