//! Linear arithmetic over the reals and the integers, mixed too, exact at any magnitude.
//!
//! Every atom bounds a linear form with coprime integer coefficients. Every clause over bounds is refuted by a
//! non-negative combination of its negated literals, once a bound on a form of integers has been rounded. `solver`
//! decides bounds and knows no node; `plugin` connects it to the e-graph.

mod atoms;
mod delta;
mod forms;
mod integers;
mod lattice;
mod plugin;
mod propagate;
mod rational;
mod region;
mod simplex;
mod solver;
mod sum;
mod sweep;
mod tableau;
#[cfg(test)]
mod tests;

pub use delta::DeltaRational;
pub(crate) use plugin::ArithPlugin;
pub use solver::{Arith, Infinitesimal, Truth};
pub use sum::{Sum, Variable};
