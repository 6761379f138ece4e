//! An SMT solver for recursive datatypes.

mod budget;

pub use budget::Unknown;
