//! What a caller can get wrong. An operation that returns one of these has changed nothing.

use crate::budget::Unknown;

/// Why the solver refused a request. A refused request changes nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument has the wrong sort.
    #[error("expected {expected}, but this term has sort {found}")]
    #[non_exhaustive]
    WrongSort {
        /// The position of the argument, from 0.
        argument: usize,
        /// What would have been right.
        expected: Box<str>,
        /// The sort of the argument.
        found: Box<str>,
    },
    /// There are too many or too few arguments.
    #[error("expected {}{expected} argument{}, but found {found}", if *.or_more { "at least " } else { "" }, if *.expected == 1 { "" } else { "s" })]
    #[non_exhaustive]
    WrongArity {
        /// How many are needed.
        expected: usize,
        /// Whether more than `expected` would do as well.
        or_more: bool,
        /// How many were given.
        found: usize,
    },
    /// A handle belongs to a scope that was popped, or to another solver.
    #[error("the handle belongs to a popped scope or to another solver")]
    StaleHandle,
    /// There is no scope to pop.
    #[error("there is no scope to pop")]
    NoScope,
    /// The last check did not answer `sat`, or the assertions have changed since.
    #[error("there is no model: that takes a check that answered sat, and no change since")]
    NoModel,
    /// The last check did not answer `unsat`, or the assertions have changed since.
    #[error("there is no core: that takes a check that answered unsat, and no change since")]
    NoCore,
    /// The datatype has no constructor or field of this name.
    #[error("the datatype has no member named {0}")]
    NoSuchMember(String),
    /// The datatype of this name has no finite value.
    #[error("datatype {0} is not well-founded: it has no finite value")]
    IllFounded(String),
    /// A sort or an expansion is beyond the solver's fixed limits. The text says which.
    #[error("{0}")]
    TooLarge(String),
    /// The request makes no sense. The text says why.
    #[error("{0}")]
    Invalid(String),
    /// A model or a certificate failed its check. The text says where.
    #[error("{0}")]
    Rejected(String),
    /// The answer rests on a step that cannot be checked. The text says which.
    #[error("{0}")]
    NotCovered(String),
    /// The request needed a search, which ended without an answer.
    #[error("{0}")]
    Unknown(Unknown),
}

impl From<Unknown> for Error {
    fn from(reason: Unknown) -> Self {
        Error::Unknown(reason)
    }
}
