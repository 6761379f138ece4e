//! The measures of values (Zhang, Sipma and Manna): which can occur together, how many values have them, and which.
//!
//! Several measures of one value are correlated, so all of this goes through the number of times that the value uses
//! each constructor, its Parikh image. Every measure is a weighted sum of those numbers.

mod axiom;
mod context;
mod grammar;
mod parikh;
mod values;

pub(crate) use axiom::{Axiom, Kind};
pub(crate) use context::Context;
pub(crate) use grammar::{Derivation, Grammar};
pub(crate) use values::MAX_CONSTRUCTORS;
