//! The theory solvers inside `rdt-cdcl`, and the interface through which any SAT core drives them.
//!
//! This crate knows neither SMT-LIB nor a particular SAT core. It is an implementation detail of
//! `rdt-cdcl` and promises no stable API: depend on that crate instead.

pub mod arith;
pub mod ids;
mod interface;
mod lit;
mod rule;

pub use interface::{FinalCheck, Host, NoTheory, Theory};
pub use lit::{Lit, Var};
pub use rule::{Rule, RuleCounts};
