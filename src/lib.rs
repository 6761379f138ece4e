//! An SMT solver for recursive datatypes.

mod budget;
mod encode;
mod model;
mod sat;
mod simplify;
mod solver;
mod term;

pub use budget::Unknown;
pub use term::SelectorSemantics;
