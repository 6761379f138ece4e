//! Words: SMT-LIB's bit-vectors, with their conversions to and from `Int`.
//!
//! The e-graph takes their operators as uninterpreted. What they mean comes from `axioms`: formulas that hold in every
//! model, and tie an atom to a Boolean `circuit` or a conversion to arithmetic. `encode/words` decides when to add which.

pub(crate) mod axioms;
pub(crate) mod build;
pub(crate) mod circuit;
mod gates;
mod polynomial;
pub(crate) mod rewrite;
pub(crate) mod syntax;
pub(crate) mod value;
