//! Several threads on one check. Once it has turned out to be hard, the search is copied for each thread. The copies
//! search in different ways and share short clauses, and the first one with an answer takes the place of the original.

use crate::budget::{Budget, Unknown};
use crate::encode::Encoder;
use crate::sat::{Exchange, Outcome};
use crate::term::Terms;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

/// The conflicts that a check takes on one thread. Easy ones pay nothing, and most lemmas come before the copies do.
const ALONE: u64 = 3000;

/// Adds the threads that it starts to `started`.
pub(super) fn solve(
    threads: usize,
    started: &mut u64,
    encoder: &mut Encoder,
    terms: &mut Terms,
    max_conflicts: Option<u64>,
    budget: &Budget,
    search: impl Fn(&mut Encoder, &mut Terms, Option<u64>, &Budget) -> Outcome + Sync,
) -> Outcome {
    if threads <= 1 || max_conflicts.is_some_and(|max| max <= ALONE) {
        return search(encoder, terms, max_conflicts, budget);
    }
    match search(encoder, terms, Some(ALONE), budget) {
        Outcome::Unknown(Unknown::ConflictLimit) => encoder.reset(),
        outcome => return outcome,
    }
    let (config, is_over) = (encoder.sat.config_mut().clone(), Arc::new(AtomicBool::new(false)));
    let race = |encoder: &mut Encoder, terms: &mut Terms, exchange, budget: Budget| {
        encoder.sat.set_exchange(Some(exchange));
        let outcome = search(encoder, terms, max_conflicts.map(|max| max - ALONE), &budget);
        encoder.sat.set_exchange(None);
        *encoder.sat.config_mut() = config.clone();
        (!is_over.swap(true, Ordering::Relaxed)).then_some(outcome)
    };
    let mut exchanges = Exchange::group(threads, encoder.sat.var_count());
    thread::scope(|scope| {
        let mut helpers = Vec::new();
        for exchange in exchanges.drain(1..).take_while(|_| budget.check().is_ok()) {
            let (mut encoder, mut terms, budget, race) =
                (encoder.clone(), terms.clone(), budget.until(is_over.clone()), &race);
            let work =
                move || race(&mut encoder, &mut terms, exchange, budget).map(|outcome| (outcome, encoder, terms));
            // Where the system has no more threads to give, the others do without.
            helpers.extend(thread::Builder::new().spawn_scoped(scope, work));
        }
        *started += helpers.len() as u64;
        let mut outcome = race(encoder, terms, exchanges.remove(0), budget.until(is_over.clone()));
        for helper in helpers {
            if let Some(winner) = helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)) {
                (outcome, *encoder, *terms) = (Some(winner.0), winner.1, winner.2);
            }
        }
        outcome.expect("one of them came first")
    })
}
