//! Ground normal forms: listing and counting them, and searching among them for a solution.

mod values;
mod witness;

pub(crate) use values::Values;
pub(crate) use witness::{Literal, find_witness};
