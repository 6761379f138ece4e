//! Declarations to checked modules, and trees to terms.

mod build;
mod modules;
mod unit;

pub(super) use build::{BuiltQuery, build};
pub(super) use modules::{Loaded, Modules};
