//! SAT solvers from other crates, in place of our own search.

#[cfg(any(feature = "varisat", feature = "splr"))]
mod lazy;
#[cfg(feature = "splr")]
mod splr_core;
#[cfg(feature = "varisat")]
mod varisat_core;

use crate::budget::Budget;
use crate::sat::config::Core;
use crate::sat::outcome::Outcome;
use crate::sat::search::state::SearchState;
use theory::{Lit, Theory};

/// The answer of the configured foreign solver, if there is one.
#[cfg_attr(not(any(feature = "varisat", feature = "splr")), expect(unused_variables))]
pub(super) fn solve(
    state: &mut SearchState,
    theory: &mut impl Theory,
    assumptions: &[Lit],
    limit: u64,
    budget: &Budget,
) -> Option<Outcome> {
    match state.config.core {
        Core::Native => None,
        #[cfg(feature = "varisat")]
        Core::Varisat => {
            Some(lazy::solve(state, theory, varisat_core::Varisat::new(budget), assumptions, limit, budget))
        }
        #[cfg(feature = "splr")]
        Core::Splr => Some(lazy::solve(state, theory, splr_core::Splr::new(budget), assumptions, limit, budget)),
    }
}
