//! Sorts, symbols and hash-consed terms.
//!
//! Everything lives in append-only tables, and refers only to older entries or to its own group of
//! mutually recursive datatypes. Freeing a scope is therefore a truncation.

mod analysis;
pub(crate) mod build;
mod definedness;
mod linear;
mod measure;
mod print;
mod recursive;
mod selectors;
mod sorts;
mod store;
mod universe;
mod walk;

pub(crate) use definedness::{conditions, definedness};
pub(crate) use linear::{Linear, as_multiple, calculate};
pub(crate) use print::{Printer, is_symbol_byte, op_name, sort_text, write_symbol};
pub(crate) use selectors::FieldKey;
pub use selectors::SelectorSemantics;
pub(crate) use sorts::{Cardinality, CtorDecl, CtorId, DeclId, SelId, SortError, SortId, SortKind, SortPattern, Sorts};
pub(crate) use sorts::{MAX_SORT_ARITY, MAX_SORT_DEPTH, MAX_SORT_SIZE};
pub(crate) use store::{Args, Definition, FuncId, Op, TermId, Terms, TermsMark};
pub(crate) use universe::Universes;
pub(crate) use walk::{TermMap, TooLarge, replace, substitute, subterms};
