//! Sorts, symbols and hash-consed terms.
//!
//! Everything lives in append-only tables, and refers only to older entries or to its own group of
//! mutually recursive datatypes. Freeing a scope is therefore a truncation.

mod array_op;
mod binder;
mod collection;
mod defaults;
mod definedness;
mod definitions;
mod induction;
mod inference;
mod linear;
mod measure;
mod number;
mod op;
mod polynomial;
mod pool;
mod product;
mod recursive;
mod semantics;
mod sketch;
mod sorts;
mod store;
mod text;
mod universe;
mod values;
mod walk;
mod word;

pub(crate) use array_op::{ArrayOp, Pointwise, array_leaf_op};
pub(crate) use binder::Binder;
pub(crate) use definedness::{conditions, definedness};
pub(crate) use definitions::Definition;
pub(crate) use induction::INDUCTION_FLOOR;
pub(crate) use inference::{Inference, InferenceRule};
pub(crate) use linear::{Linear, as_multiple};
pub(crate) use number::{NUMBER_TOO_LARGE, checked_product, checked_sum};
pub(crate) use op::{Args, Attribute, FuncId, Op, TermId, arith_op, boolean_op, datatype_op, quantifier_op};
pub(crate) use op::{any_op, non_arith_op, non_boolean_op, non_datatype_op, word_op};
pub(crate) use polynomial::Polynomial;
pub(crate) use semantics::FieldKey;
pub use semantics::SelectorSemantics;
pub(crate) use sketch::{Head, Sketch};
pub(crate) use sorts::{Cardinality, CtorDecl, CtorId, DeclId, Indices, SelId, SortId, SortKind, SortPattern, Sorts};
pub(crate) use sorts::{MAX_SORT_ARITY, MAX_SORT_DEPTH, MAX_SORT_SIZE, opaque_sort};
pub(crate) use store::{Terms, TermsMark};
pub(crate) use text::{is_symbol_byte, sort_text, write_qualified, write_sort, write_symbol};
pub(crate) use universe::Universes;
pub(crate) use walk::{TermMap, TooLarge, held_sorts, replace, substitute, subterms};
pub(crate) use word::{MAX_WIDTH, WordOp};
