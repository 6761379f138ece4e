//! The readers: text to calls on the engine, and results to text.

mod cubes;
mod dimacs;
mod files;
mod monitor;
pub mod script;
mod smtlib;
