//! Sorts, functions and expressions that belong to no solver.
//!
//! They are immutable, shared and hash-consed. An expression keeps the operators that it was written with, by their
//! SMT-LIB names. A solver *lowers* it to a term when it needs one, and *lifts* values and other results back. There
//! are no sort rules here: a constructor tries the solver's own rule on stand-ins for the arguments. So an operator
//! that a theory adds can be built at once.

mod bridge;
mod build;
mod collections;
mod group;
mod lift;
mod lower;
mod node;
mod pool;
mod sort;

pub(crate) use bridge::Bridge;
pub use node::{AnyExpr, AnyFunction, FunctionKind, Head};
pub use sort::{AnyDatatype, AnySort};
