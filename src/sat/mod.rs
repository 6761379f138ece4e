//! A CDCL SAT core that drives any [`Theory`], with assumptions and scopes.
//!
//! A scope owns the variables made in it, and closing it deletes them with every clause that mentions one. All
//! else that was derived stays. That is sound as long as a scope's clauses say nothing about the older variables
//! alone: each is a definition, valid in the theory, or guarded by a variable of the scope.
//!
//! Each module uses only those above it:
//!
//! | Module | What it holds |
//! |---|---|
//! | `config`, `outcome` | Switches, counters and answers |
//! | `formula` | Clauses, the assignment, unit propagation and the trace |
//! | `branching` | The order of decisions, and their values |
//! | `learning` | Conflict analysis, and the fate of learnt clauses |
//! | `inprocessing` | Simplification of the clauses during search |
//! | `search` | The CDCL(T) loop |
//! | `foreign` | Other SAT solvers in place of that loop |
//! | `solver` | [`Sat`], which is all that the rest of the crate calls |

mod branching;
mod config;
mod foreign;
mod formula;
mod inprocessing;
mod learning;
mod outcome;
mod search;
mod solver;
#[cfg(test)]
mod tests;

pub(crate) use config::{Config, Core};
pub(crate) use formula::trace::{Trace, TraceStep};
pub(crate) use learning::exchange::Exchange;
pub(crate) use outcome::Outcome;
pub(crate) use solver::Sat;
