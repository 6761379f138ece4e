//! The periodic tasks between conflicts: restarts, reductions, inprocessing, and clauses from other threads.

use super::driver::{Driver, SearchEvent};
use super::state::SearchState;
use crate::budget::Budget;
use crate::sat::formula::Role;
use crate::sat::learning::exchange::Exchange;
use crate::sat::learning::reduce::reduce;
use theory::Theory;

/// Runs the periodic tasks that are due. It starts and ends at a fixed point of propagation.
pub(super) fn maintain(driver: &mut Driver<impl Theory>, assumed: u32, budget: &Budget) -> Result<(), SearchEvent> {
    let SearchState { muting, is_muted, config, stats, .. } = &mut *driver.state;
    if config.mute && stats.theory_conflicts > 0 && muting.switch(*is_muted, config, stats) {
        driver.set_muted(!driver.state.is_muted);
        driver.propagate(budget)?;
    }
    import(driver, budget)?;
    probe(driver, assumed, budget)?;
    inprocess(driver, budget)?;
    let (level, stable) = (driver.level(), driver.state.order.is_stable());
    let SearchState { schedule, config, stats, formula, .. } = &mut *driver.state;
    if schedule.reduce(config, stats) {
        reduce(formula, stats);
    }
    if schedule.switch_mode(stable, config, stats) {
        driver.backtrack(assumed);
        driver.state.order.switch_mode();
    } else if stable && config.target_phases && schedule.rephase(config, stats) {
        driver.backtrack(assumed);
        driver.state.phases.rephase();
    } else if level > assumed && schedule.restart(stable, level - assumed, config, stats) {
        restart(driver, assumed);
    } else {
        return Ok(());
    }
    driver.propagate(budget)
}

fn import(driver: &mut Driver<impl Theory>, budget: &Budget) -> Result<(), SearchEvent> {
    let Some(clauses) = driver.state.exchange.as_mut().and_then(Exchange::trade) else { return Ok(()) };
    driver.backtrack(0);
    let formula = &mut driver.state.formula;
    for (mut lits, glue) in clauses {
        let is_usable = !formula.is_refuted() && lits.iter().all(|lit| formula.roles[lit.var()] != Role::Eliminated);
        if is_usable && formula.normalise(&mut lits) && !formula.is_full() {
            formula.add_at_root(&lits, Some(glue));
        }
    }
    driver.propagate(budget)
}

fn probe(driver: &mut Driver<impl Theory>, assumed: u32, budget: &Budget) -> Result<(), SearchEvent> {
    if driver.level() < assumed || !driver.state.inprocessor.wants_to_probe(&driver.state.config, &driver.state.stats) {
        return Ok(());
    }
    settle_at(driver, assumed, budget)?;
    let SearchState { inprocessor, formula, analyzer, stats, .. } = &mut *driver.state;
    match inprocessor.probe(formula, analyzer, driver.theory, stats, budget) {
        Some(clause) => Err(driver.conflict_on(clause)),
        None => driver.propagate(budget),
    }
}

fn inprocess(driver: &mut Driver<impl Theory>, budget: &Budget) -> Result<(), SearchEvent> {
    // What simplification does to older clauses could not be rolled back with a rooted scope.
    if !driver.state.scopes.is_rooted()
        && driver.state.inprocessor.wants_to_simplify(&driver.state.formula, &driver.state.config, &driver.state.stats)
    {
        settle_at(driver, 0, budget)?;
        let SearchState { inprocessor, formula, extension, scopes, stats, .. } = &mut *driver.state;
        inprocessor.simplify(formula, extension, &scopes.first_vars(), stats, budget);
        driver.propagate(budget)?;
    }
    Ok(())
}

fn settle_at(driver: &mut Driver<impl Theory>, level: u32, budget: &Budget) -> Result<(), SearchEvent> {
    driver.backtrack(level);
    driver.propagate(budget)
}

/// Keeps the decisions that would be made again at once (van der Tak, Ramos and Heule, 2011).
fn restart(driver: &mut Driver<impl Theory>, assumed: u32) {
    driver.state.stats.restarts += 1;
    let Some(next) = driver.best_var() else { return };
    let SearchState { formula, order, .. } = &*driver.state;
    let repeated = |&level: &u32| order.prefers(formula.trail.decision(level).var(), next);
    let keep = (assumed + 1..=driver.level()).take_while(repeated).last().unwrap_or(assumed);
    driver.backtrack(keep);
}
