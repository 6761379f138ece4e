//! Everything public. It checks handles and passes their ids to the engine, and has no search logic.

mod collections;
mod datatype;
pub(crate) mod expr;
mod handles;
mod optimize;
mod questions;
pub(crate) mod reflect;
mod solver;
pub mod typed;
mod value;
mod words;

pub use datatype::{DatatypeDecl, FieldSort};
pub use handles::{Datatype, Function, Sort, Term};
pub use optimize::{Objective, Optimum};
pub use questions::{Consequence, Solutions};
pub use solver::{Interrupter, Solver};
pub use value::{Interpretation, Number, Value};
