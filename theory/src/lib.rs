//! The theory solvers inside `rdt-cdcl`, and the interface through which any SAT core drives them.
//!
//! This crate knows neither SMT-LIB nor a particular SAT core. It is an implementation detail of
//! `rdt-cdcl` and promises no stable API: depend on that crate instead.
//!
//! Each module uses only those below it:
//!
//! | Module | Job |
//! |---|---|
//! | `combination` | The one list of plug-ins, and terms shared by model |
//! | `datatype`, `literal`, `arith` | One plug-in each |
//! | `egraph` | Congruence, disequalities, the merge loop, explanations, and in `plugin` what a theory implements |
//! | `trail` | The undo log |
//! | `interface` | What a SAT core drives |

pub mod arith;
mod bits;
mod clique;
mod combination;
mod datatype;
mod egraph;
pub mod ids;
mod interface;
mod lit;
mod literal_node;
mod node;
mod rule;
mod signature;
#[cfg(test)]
mod tests;
mod trail;

pub use clique::CliqueFinder;
pub use combination::{Combination, Predicate, Techniques};
pub use interface::{FinalCheck, Host, NoTheory, Theory};
pub use lit::{Lit, Var};
pub use node::Node;
pub use rule::{Rule, RuleCounts};
pub use signature::{Func, FuncKind, Signature, Sort};
