//! Expressions that nest, typed by Rust types, and a solver for them.
//!
//! ```
//! use rdt_cdcl::typed::*;
//!
//! let (x, y) = (Int::constant("x"), Int::constant("y"));
//! let mut solver = Solver::new();
//! solver.assert((&x + 2 * &y).eq(7) & x.gt(0) & y.gt(&x))?;
//! assert_eq!(solver.check(), Answer::Sat);
//! assert_eq!(solver.model()?.get((&x, &y))?, (1, 3));
//! # Ok::<(), Error>(())
//! ```
//!
//! An [`Expr`] belongs to no solver and no scope, and can go to any thread. A mismatch of sorts does not compile. What
//! else can go wrong in building one is kept in it, and returned by the solver or the model that gets it.
//!
//! [`AnyExpr`], [`AnySort`] and [`AnyFunction`] are the same things without the Rust types. They serve sorts that are
//! known only at run time, build any operator by its name in SMT-LIB, and show what an expression is made of.

mod collections;
mod datatypes;
mod expr;
mod exprs;
mod function;
mod logic;
mod model;
mod numbers;
mod solver;
mod words;

pub use super::expr::{AnyDatatype, AnyExpr, AnyFunction, AnySort, FunctionKind, Head};
pub use super::reflect::Reflect;
pub use super::value::Number;
pub use super::{Objective, Optimum};
pub use crate::budget::Unknown;
pub use crate::engine::Answer;
pub use crate::error::Error;
pub use crate::optimize::Priority;
pub use collections::{Array, Bag, Set};
pub use datatypes::{Abstract, leaves, size};
pub use expr::{Expr, IntoExpr, Symbolic};
pub use exprs::Exprs;
pub use function::Function;
pub use logic::{Bool, all, any, at_least, at_most, distinct, exactly, exists, forall, forall_with_patterns};
pub use model::{Model, Table};
pub use numbers::{Int, Real};
#[cfg(feature = "derive")]
pub use rdt_cdcl_derive::Datatype;
pub use solver::{Script, Solutions, Solver};
pub use words::{BitVec, Bits};

pub(crate) mod derived {
    pub use super::datatypes::{construct, select, test, update};
    pub use super::expr::operand;
}
