//! The CDCL(T) loop: propagate, decide, and learn from each conflict.

use super::driver::{Driver, SearchEvent};
use super::maintain::maintain;
use crate::budget::{Budget, Unknown};
use crate::sat::formula::trail::Reason;
use crate::sat::outcome::Outcome;
use theory::{FinalCheck, Lit, Theory};

/// Searches until there is an answer, or the core has met `conflict_limit` conflicts in its life.
pub(crate) fn run(
    mut driver: Driver<impl Theory>,
    assumptions: &[Lit],
    conflict_limit: u64,
    budget: &Budget,
) -> Outcome {
    loop {
        let Err(event) = descend(&mut driver, assumptions, budget);
        match event {
            SearchEvent::Done(outcome) => return outcome,
            SearchEvent::Conflict(conflict) => driver.learn(conflict),
        }
        budget.note_conflict();
        if driver.state.formula.is_refuted() {
            return Outcome::Unsat;
        }
        if driver.state.stats.conflicts >= conflict_limit {
            return Outcome::Unknown(Unknown::ConflictLimit);
        }
    }
}

/// Propagates and decides until something happens.
fn descend(
    driver: &mut Driver<impl Theory>,
    assumptions: &[Lit],
    budget: &Budget,
) -> Result<std::convert::Infallible, SearchEvent> {
    driver.propagate(budget)?;
    maintain(driver, assumptions.len() as u32, budget)?;
    let mut requested = None;
    loop {
        if let Some(&assumption) = assumptions.get(driver.level() as usize) {
            driver.assume(assumption)?;
        } else if let Some(lit) = requested.take().or_else(|| driver.pick()) {
            if driver.state.formula.trail.value(lit).is_none() {
                driver.state.stats.decisions += 1;
                driver.open_level();
                driver.state.formula.trail.assign(lit, Reason::None);
            }
        } else if driver.state.is_muted {
            driver.set_muted(false);
            driver.state.muting.failed(&driver.state.stats);
        } else {
            driver.state.stats.final_checks += 1;
            match driver.call(budget, |theory, host| theory.final_check(host))? {
                (FinalCheck::Consistent, false) => return Err(SearchEvent::Done(Outcome::Sat)),
                (FinalCheck::Consistent | FinalCheck::Continue, _) => {}
                (FinalCheck::Decide(lit), _) => requested = Some(lit),
                (FinalCheck::GiveUp(why), _) => return Err(Unknown::Incomplete(why.to_owned()).into()),
            }
        }
        driver.propagate(budget)?;
    }
}
