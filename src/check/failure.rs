//! How a check can end without a checked certificate.

use crate::budget::Unknown;

/// Why there is no checked certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Rejected(String),
    /// The refutation may well be right, but it has steps of the kind named.
    Uncovered(String),
    Stopped(Unknown),
}

impl From<Unknown> for Failure {
    fn from(reason: Unknown) -> Self {
        Failure::Stopped(reason)
    }
}
