//! An SMT solver for recursive datatypes.
//!
//! Start with the module [`typed`], where expressions nest and Rust types are sorts.
//!
//! The rest of this page is the layer under it, which has handles in place of expressions and allocates less.
//! Declare sorts and constants on a [`Solver`], build terms, assert them, and check:
//!
//! ```
//! use rdt_cdcl::{Answer, DatatypeDecl, FieldSort, Solver};
//!
//! let mut solver = Solver::new();
//! let nat = DatatypeDecl::new("Nat").constructor("zero", &[]).constructor("succ", &[("pred", FieldSort::Own)]);
//! let nat = solver.declare_datatype(&nat)?;
//! let nat = solver.instance(nat, &[])?;
//! let (zero, succ) = (solver.constructor(nat, "zero")?, solver.constructor(nat, "succ")?);
//!
//! let x = solver.declare_const("x", nat)?;
//! let zero = solver.apply(zero, &[])?;
//! let one = solver.apply(succ, &[zero])?;
//! let next = solver.apply(succ, &[x])?;
//! let goal = solver.equal(next, one)?;
//! solver.assert(goal)?;
//! assert_eq!(solver.check(), Answer::Sat);
//! assert_eq!(solver.value(x)?, zero);
//!
//! // No value contains itself.
//! let cycle = solver.equal(x, next)?;
//! assert_eq!(solver.check_assuming(&[cycle])?, Answer::Unsat);
//! # Ok::<(), rdt_cdcl::Error>(())
//! ```
//!
//! Handles such as [`Term`] and [`Sort`] are `Copy`. They belong to one solver, and live until the scope that
//! made them is [popped](Solver::pop). Every misuse is an [`Error`] that changes nothing.

mod api;
mod budget;
mod check;
mod collection;
mod encode;
mod engine;
mod error;
mod export;
mod induction;
mod lemmas;
mod model;
mod nonlinear;
mod optimize;
mod quantifier;
mod read;
mod recursion;
mod refiner;
mod sat;
mod simplify;
mod size;
mod term;
mod theories;
mod variant;

pub use api::reflect::Reflect;
pub use api::typed;
pub use api::{Consequence, Objective, Optimum, Solutions};
pub use api::{Datatype, DatatypeDecl, FieldSort, Function, Sort, Term};
pub use api::{Interpretation, Number, Value};
pub use api::{Interrupter, Solver};
pub use budget::Unknown;
pub use engine::Answer;
pub use error::Error;
pub use optimize::Priority;
#[cfg(feature = "derive")]
pub use rdt_cdcl_derive::Datatype;
pub use read::maude::library as maude;
#[doc(hidden)]
pub use read::script;
pub use term::SelectorSemantics;
pub use theories::build::Operator;

/// What derived code calls. It is not part of the stable API.
#[doc(hidden)]
pub mod derived {
    pub use crate::api::reflect::{Built, Group, Holder, build, take_apart};
    pub use crate::api::typed::derived::*;
}

#[cfg(all(doctest, feature = "derive"))]
#[doc = include_str!("../README.md")]
struct Readme;
