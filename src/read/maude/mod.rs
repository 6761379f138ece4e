//! Maude's functional modules, and the commands that ask about them.
//!
//! Text is cut into statements (`syntax`). A module's operators give a grammar (`mixfix`), by which its equations are
//! read and checked (`typing`). `commands` puts a question to the engine, for a file (`run`, `replies`) or a program
//! (`library`).

mod commands;
pub mod library;
mod mixfix;
mod replies;
mod run;
mod syntax;
mod typing;

pub(super) use run::{is_maude, run};
