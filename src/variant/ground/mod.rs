//! Ground normal forms: listing and counting them, and searching among them for a solution.

mod calls;
mod values;
mod witness;

pub(crate) use calls::GroundCalls;
pub(crate) use values::Values;
pub(crate) use witness::{Literal, find_witness};
