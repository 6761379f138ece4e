//! Syntax trees to sorts and terms, under the bindings in scope.

mod attributes;
pub(crate) mod builtin;
pub(crate) mod counting;
pub(crate) mod elaborate;
pub(crate) mod env;
pub(crate) mod functions;
pub(crate) mod instances;
pub(crate) mod macros;
pub(crate) mod mapped;
mod orders;
pub(crate) mod overloads;
pub(crate) mod resolve;
pub(crate) mod signatures;
pub(crate) mod sorts;
pub(crate) mod symbols;
pub(crate) mod unknown;
