//! An SMT solver for recursive datatypes.

mod budget;
mod sat;
mod term;

pub use budget::Unknown;
pub use term::SelectorSemantics;
