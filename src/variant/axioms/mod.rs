//! Order-sorted matching and unification modulo associativity, commutativity and identity.

mod diophantine;
mod general;
mod matcher;
mod parts;
mod problem;
mod sums;
mod unifier;

pub(crate) use general::MostGeneral;
pub(crate) use matcher::Matcher;
pub(crate) use problem::UnificationProblem;
pub(crate) use sums::Pruning;
pub(crate) use unifier::Unifier;
