//! Order-sorted signatures, and their terms in normal form modulo the axioms.

mod print;
mod product;
mod signature;
mod sorts;
mod substitution;
mod terms;

pub(crate) use print::Printer;
pub(crate) use product::product;
pub(crate) use signature::{Declaration, Notation, NotationPiece, Signature, StructuralAxioms, Symbol};
pub(crate) use sorts::{Sort, Sorts};
pub(crate) use substitution::{Binding, Substitution};
pub(crate) use terms::{Args, Store, Term, Terms};
