//! Counts the work of one command, and ends it when a limit is reached or a bounded attempt runs out of steps.

use crate::budget::{Budget, Unknown};
use std::cell::{Cell, RefCell};

/// Why a computation ended early. Whatever it had found until then is incomplete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// A limit of the user's, or a broken precondition. The [`Meter`] has the reason.
    GaveUp,
    /// The steps of a [`Meter::bounded`] attempt are used up.
    OutOfSteps,
}

pub(crate) type Metered<T> = Result<T, Stop>;

/// What the statistics count.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event {
    Rewrite,
    Unifier,
    Variant,
    Branch,
    Conjunction,
    Conflict,
}

const EVENT_NAMES: [&str; 6] = ["rewrites", "unifiers", "variants", "branches", "conjunctions", "conflicts"];

#[derive(Clone, Debug, Default)]
pub(crate) struct EventCounts([u64; EVENT_NAMES.len()]);

impl EventCounts {
    pub fn named(&self) -> impl Iterator<Item = (&'static str, u64)> {
        EVENT_NAMES.into_iter().zip(self.0)
    }

    pub fn add(&mut self, other: &EventCounts) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, count)| *sum += count);
    }
}

pub(crate) struct Meter {
    budget: Budget,
    most_conflicts: Option<u64>,
    steps: Cell<u64>,
    /// The step at which the innermost bounded attempt ends.
    ceiling: Cell<u64>,
    reason: RefCell<Option<Unknown>>,
    counts: RefCell<EventCounts>,
}

impl Meter {
    pub fn new(budget: Budget, most_conflicts: Option<u64>) -> Self {
        let ceiling = Cell::new(u64::MAX);
        Self {
            budget,
            most_conflicts,
            steps: Cell::new(0),
            ceiling,
            reason: RefCell::default(),
            counts: RefCell::default(),
        }
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn most_conflicts(&self) -> Option<u64> {
        self.most_conflicts
    }

    #[inline]
    pub fn tick(&self) -> Metered<()> {
        self.charge(1)
    }

    #[inline]
    pub fn charge(&self, steps: usize) -> Metered<()> {
        const LARGE_CHARGE: usize = 1 << 12;
        self.steps.set(self.steps.get() + steps as u64);
        if self.steps.get() > self.ceiling.get() {
            return Err(Stop::OutOfSteps);
        }
        let within = if steps < LARGE_CHARGE { self.budget.poll() } else { self.budget.check() };
        within.map_err(|reason| self.stop(reason))
    }

    /// Runs `work` for at most `steps`. `None` means that they did not suffice.
    pub fn bounded<T>(&self, steps: u64, work: impl FnOnce() -> Metered<T>) -> Metered<Option<T>> {
        let outer = self.ceiling.get();
        self.ceiling.set(outer.min(self.steps.get().saturating_add(steps)));
        let result = work();
        self.ceiling.set(outer);
        match result {
            Err(Stop::OutOfSteps) if self.steps.get() <= outer => Ok(None),
            other => other.map(Some),
        }
    }

    #[cold]
    pub fn stop(&self, reason: Unknown) -> Stop {
        self.reason.replace(Some(reason));
        Stop::GaveUp
    }

    pub fn give_up(&self, reason: impl Into<String>) -> Stop {
        self.stop(Unknown::Incomplete(reason.into()))
    }

    pub fn has_stopped(&self) -> bool {
        self.reason.borrow().is_some()
    }

    /// Why the last computation stopped.
    pub fn reason(&self) -> Unknown {
        self.reason.borrow().clone().unwrap_or_else(|| Unknown::Incomplete("the search was cut short".into()))
    }

    pub fn count(&self, event: Event) {
        self.counts.borrow_mut().0[event as usize] += 1;
    }

    pub fn counts(&self) -> EventCounts {
        self.counts.borrow().clone()
    }
}
