//! Bytes to syntax trees, and the errors that point into them.

pub(crate) mod encoding;
pub(crate) mod fault;
pub(crate) mod names;
pub(crate) mod reader;
pub(crate) mod sexp;
pub(crate) mod source;
mod token;
