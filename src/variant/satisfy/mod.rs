//! Satisfiability in the initial algebra. The SAT core picks conjunctions of literals, and the procedure of Gutiérrez
//! and Meseguer decides each.

mod branch;
mod conflict;
mod conjunction;
mod formula;
mod predicate;
mod search;

pub(crate) use conjunction::{ConjunctionVerdict, Conjunctions, stuck};
pub(crate) use formula::{Connective, Part, QueryFormula};
pub(crate) use predicate::{DefinedPredicate, Pattern};
pub(crate) use search::satisfy;
