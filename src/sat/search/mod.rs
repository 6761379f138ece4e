//! The search: its state, its steps together with a theory, and the loop that takes them.

pub(super) mod cdcl;
pub(super) mod driver;
mod host;
pub(super) mod look_ahead;
mod maintain;
mod muting;
mod schedule;
mod scopes;
pub(super) mod state;
