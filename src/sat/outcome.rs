//! How a search ends.

use crate::budget::Unknown;

/// The answer of one call of the core.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Sat,
    Unsat,
    Unknown(Unknown),
}
