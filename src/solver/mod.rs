//! The public API, over the session that the readers use too, over the engine.

mod api;
mod datatype;
mod engine;
pub(crate) mod evidence;
mod handles;
mod portfolio;
pub(crate) mod queries;
mod refine;
pub(crate) mod reflect;
mod search;
mod session;
mod split;
mod stall;
mod techniques;
mod value;

pub use api::{Interrupter, Solver};
pub use datatype::{DatatypeDecl, FieldSort};
pub use handles::{Datatype, Function, Sort, Term};
pub use session::Answer;
pub(crate) use session::{Limits, Session};
pub use value::{Interpretation, Number, Value};
