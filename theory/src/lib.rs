//! The theory solvers inside `rdt-cdcl`, and the interface through which any SAT core drives them.
//!
//! This crate knows neither SMT-LIB nor a particular SAT core. It is an implementation detail of
//! `rdt-cdcl` and promises no stable API: depend on that crate instead.

pub mod arith;
mod bits;
mod combination;
mod datatype;
mod egraph;
mod finite;
pub mod ids;
mod interface;
mod lists;
mod lit;
mod rule;
mod signature;
mod trail;

pub use combination::Combination;
pub use datatype::{Datatypes, Meaning, Techniques};
pub use egraph::Node;
pub use interface::{FinalCheck, Host, NoTheory, Theory};
pub use lit::{Lit, Var};
pub use rule::{Rule, RuleCounts};
pub use signature::{Func, FuncKind, Signature, Sort};
