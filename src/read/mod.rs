//! The readers: text to calls on the engine, and results to text.

mod cubes;
mod dimacs;
mod files;
pub(crate) mod maude;
mod monitor;
pub mod script;
mod smtlib;
