//! The result of a rewrite rule.

use crate::term::TermId;

/// What a rule makes of a term whose arguments are rewritten.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Rewritten {
    Done(TermId),
    /// Rules may apply to this term, or to its new subterms.
    Again(TermId),
}
