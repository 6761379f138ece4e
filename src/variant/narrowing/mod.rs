//! The equations as rewrite rules: normal forms, variants, and unification modulo the equations.

mod rewriter;
mod rules;
mod unifiers;
mod variants;

pub(crate) use rewriter::Rewriter;
pub(crate) use rules::{Rules, check_equation};
pub(crate) use unifiers::variant_unifiers;
pub(crate) use variants::Narrowing;
