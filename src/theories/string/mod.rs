//! Strings, with literals and equality, and the sorts of sequences and regular languages, with equality alone.
//!
//! Without operations each is an infinite set of which nothing else can be said, so the e-graph decides them. Unlike a
//! declared sort, none can be made finite by a quantifier.

pub(crate) mod literal;
pub(crate) mod syntax;
