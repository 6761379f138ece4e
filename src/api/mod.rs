//! Everything public. It checks handles and passes their ids to the engine, and has no search logic.

mod datatype;
mod handles;
pub(crate) mod reflect;
mod solver;
mod value;

pub use datatype::{DatatypeDecl, FieldSort};
pub use handles::{Datatype, Function, Sort, Term};
pub use solver::{Interrupter, Solver};
pub use value::{Interpretation, Number, Value};
