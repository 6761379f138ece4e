//! Which variable to decide next, and which value to give it.

pub(super) mod order;
pub(super) mod phases;
mod vmtf;
mod vsids;
