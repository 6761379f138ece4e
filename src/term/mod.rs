//! Sorts, symbols and hash-consed terms.
//!
//! Everything lives in append-only tables, and refers only to older entries or to its own group of
//! mutually recursive datatypes. Freeing a scope is therefore a truncation.

mod analysis;
mod linear;
mod selectors;
mod sorts;
mod store;
mod walk;

pub(crate) use linear::{Linear, as_multiple, calculate};
pub(crate) use selectors::FieldKey;
pub use selectors::SelectorSemantics;
pub(crate) use sorts::{Cardinality, CtorDecl, CtorId, DeclId, SelId, SortError, SortId, SortKind, SortPattern, Sorts};
pub(crate) use store::{Args, Definition, FuncId, Op, TermId, Terms, TermsMark};
pub(crate) use walk::{TermMap, TooLarge, substitute, subterms};
