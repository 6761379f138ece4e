//! Learnt clauses: how they are derived, forgotten, and passed between threads.

pub(super) mod analyze;
pub(super) mod exchange;
pub(super) mod reduce;
