//! Sort declarations and their instances.
//!
//! A declaration may have parameters; a sort never has. Each instance of a datatype gets its own
//! constructors and selectors when it is first named, together with every instance that its fields reach.

mod analysis;
mod cardinality;
mod collections;
mod count;
mod instances;
mod set_notation;
mod table;

pub(crate) use cardinality::Cardinality;
pub(crate) use collections::Indices;
pub(crate) use instances::{MAX_SORT_ARITY, MAX_SORT_DEPTH, MAX_SORT_SIZE};
pub(crate) use table::opaque_sort;
pub(crate) use table::{CtorDecl, CtorId, DeclId, SelId, SortId, SortKind, SortPattern, Sorts, SortsMark};
