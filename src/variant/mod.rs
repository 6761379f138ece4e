//! Variant satisfiability, after Gutiérrez and Meseguer (2017): formulas about the initial algebra of an order-sorted
//! module whose equations hold modulo associativity, commutativity and identity.
//!
//! The folders build on each other in this order: `algebra` (sorts, symbols, terms), `axioms` (matching and
//! unification), `narrowing` (rewriting and variants), `ground` (values and witnesses), `satisfy` (formulas).
//!
//! # Soundness
//!
//! The equations are trusted to terminate and to be confluent modulo the axioms. Then the values are the ground
//! normal forms, and two ground terms are equal exactly when they reduce to the same term of the store.
//!
//! **`sat`** needs nothing else. It is given only after the formula, as it was written, has been reduced under a
//! ground witness of the right sorts.
//!
//! **`unsat`** comes from the SAT core, whose only theory clauses then are refutations of conjunctions. A refutation
//! is a tree of branches with every leaf closed. Take any solution in values; it lies in the root, and each split
//! keeps it in some case:
//!
//! | Split | Why no solution is lost | Rests on |
//! |---|---|---|
//! | Variants of a call | A complete set covers the normal form of every normalized instance | Narrowing came to its end |
//! | Unifiers of an equation | Its calls are irreducible, so its sides are equal modulo the axioms | No `assoc` without `comm` |
//! | Constructors | A value is a constructor term, so any other symbol in it collapses or has a constructor overload | Sufficient completeness |
//! | Negative patterns | A call that is not true is irreducible, so it is an instance of a pattern | The patterns cover |
//! | Values of a sort | Saturation has listed them all | Sufficient completeness |
//!
//! A leaf is closed when a literal is false in all its instances, or when a term that must be a value is reducible,
//! as all its instances then are. So it holds no solution. Compactness is never used for `unsat`: it is only the
//! reason why an open leaf over free constructors has a witness. Any other open leaf ends in `unknown`.
//!
//! Sufficient completeness and the cover are checked on ground calls (`ground::Calls`), and trusted beyond them. Where
//! the first fails for a symbol that the formula can reach, only witnesses are searched for; patterns that fail the
//! second are not used. A set of variants or unifiers is given, or split on, only if its computation ended by itself.

mod algebra;
mod axioms;
mod ground;
mod meter;
mod module;
mod narrowing;
mod preconditions;
mod query;
mod satisfy;

pub(crate) use algebra::{
    Declaration, Notation, NotationPiece, Printer, Signature, Sort, Sorts, StructuralAxioms, Symbol, Term, Terms,
};
pub(crate) use meter::{EventCounts, Meter, Metered};
pub(crate) use module::{Defect, Equation, Module, checked_terms};
pub(crate) use query::{AnswerRows, Query};
pub(crate) use satisfy::{Connective, Part, Pattern, QueryFormula};
