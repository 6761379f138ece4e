//! SMT-LIB: text to calls on a session, and results to text.
//!
//! A command goes from bytes (`source`) to a tree (`reader`), whose sorts and terms are checked and built
//! (`sorts`, `declare`, `elaborate`, `resolve`) as the `interpreter` runs it.

mod audit;
mod declare;
mod dot;
pub(crate) mod elaborate;
mod encoding;
mod env;
mod fault;
mod functions;
mod interpreter;
mod ledger;
mod names;
mod notary;
mod options;
mod output;
pub(crate) mod reader;
pub(crate) mod replies;
mod resolve;
mod settings;
mod sexp;
mod sorts;
mod source;
mod symbols;

pub(crate) use encoding::Utf8;
pub use encoding::read_text;
pub(crate) use fault::{Cause, Fault, Res};
pub(crate) use interpreter::Interpreter;
pub use options::{CubeWork, Options};
pub(crate) use output::Output;
pub(crate) use source::{Source, is_line_end, is_space};
pub(crate) use symbols::Meaning;
