//! SMT-LIB: text to calls on a session, and results to text.
//!
//! A command goes from bytes to a tree (`syntax`), whose sorts and terms are checked and built (`typing`) as it runs
//! (`commands`) and is answered (`replies`).

mod commands;
mod load;
mod options;
mod replies;
mod syntax;
mod typing;

pub(crate) use commands::check::{check, draw, verify};
pub(crate) use commands::dispatch::{declare, run, set_parameters};
pub(crate) use commands::interpreter::Interpreter;
pub(crate) use commands::option_keys::changes_meaning;
pub use options::{CubeWork, Options};
pub(crate) use replies::info::statistics;
pub(crate) use replies::output::Output;
pub(crate) use syntax::encoding::Utf8;
pub use syntax::encoding::read_text;
pub(crate) use syntax::fault::{Cause, Fault, Res};
pub(crate) use syntax::reader;
pub(crate) use syntax::source::{Source, is_line_end, is_space};
pub(crate) use typing::elaborate;
pub(crate) use typing::symbols::FunctionSymbol;
