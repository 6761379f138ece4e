//! Limits on time and memory, and interruption. Every phase that can run long polls one [`Budget`].

mod memory;

pub(crate) use memory::{Account, Charge};

use smallvec::{SmallVec, smallvec};
use std::cell::Cell;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// Why a check ended without an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unknown {
    /// The time limit passed.
    Timeout,
    /// The memory limit was reached.
    MemoryLimit,
    /// The conflict limit was reached.
    ConflictLimit,
    /// The limit on steps of work was reached.
    ResourceLimit,
    /// The check was interrupted.
    Interrupted,
    /// The problem lies outside what the solver decides. The text says how.
    Incomplete(String),
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Unknown::Timeout => "the time limit passed",
            Unknown::MemoryLimit => "the memory limit was reached",
            Unknown::ConflictLimit => "the conflict limit was reached",
            Unknown::ResourceLimit => "the resource limit was reached",
            Unknown::Interrupted => "interrupted",
            Unknown::Incomplete(reason) => reason,
        })
    }
}

/// Calls of [`Budget::poll`] between two looks at the clock.
const POLLS_PER_LOOK: u32 = 256;
/// What those calls count as, in the units of z3's `:rlimit`. They take several times as long as these do in z3.
const RESOURCES_PER_LOOK: u64 = 32;
/// Asking the system for the resident size costs microseconds, so it is done at most this often.
const MEMORY_PERIOD: Duration = Duration::from_millis(2);

/// Says whether the host wants the work to end.
#[derive(Clone)]
pub(crate) struct StopCondition(pub Arc<dyn Fn() -> bool + Send + Sync>);

impl fmt::Debug for StopCondition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("StopCondition")
    }
}

/// What one check may spend. The default is unlimited.
#[derive(Clone, Debug, Default)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    resident_bytes: Option<usize>,
    account: Option<Account>,
    /// Any of these ends the work.
    interrupts: SmallVec<[Arc<AtomicBool>; 2]>,
    stop_condition: Option<StopCondition>,
    /// Counts conflicts for someone who watches.
    progress: Option<Arc<AtomicU64>>,
    /// A count of resources, and the value at which it ends the work.
    resources: Option<(Arc<AtomicU64>, u64)>,
    polls_left: Cell<u32>,
    memory_checked: Cell<Option<Instant>>,
}

impl Budget {
    /// `resident_bytes` bounds the resident size of the whole process.
    pub fn new(deadline: Option<Instant>, resident_bytes: Option<usize>, interrupt: Arc<AtomicBool>) -> Self {
        Self { deadline, resident_bytes, interrupts: smallvec![interrupt], ..Self::default() }
    }

    /// The same limits, and `interrupt` besides.
    pub fn until(&self, interrupt: Arc<AtomicBool>) -> Self {
        let mut budget = self.clone();
        budget.interrupts.push(interrupt);
        budget
    }

    /// The same limits, and one on the solver's own memory.
    pub fn within(self, account: Option<Account>) -> Self {
        Self { account, ..self }
    }

    /// Where a table that can grow large puts its [`Charge`].
    #[inline]
    pub fn account(&self) -> Option<&Account> {
        self.account.as_ref()
    }

    pub fn stopped_by(self, stop_condition: Option<StopCondition>) -> Self {
        Self { stop_condition, ..self }
    }

    pub fn watched(self, progress: Option<Arc<AtomicU64>>) -> Self {
        Self { progress, ..self }
    }

    /// The same limits, with the work added to `count`, which may grow by `limit` unless an earlier limit on it is nearer.
    /// It depends on no clock.
    pub fn metered(&self, count: Arc<AtomicU64>, limit: Option<u64>) -> Self {
        let end = count.load(Ordering::Relaxed).saturating_add(limit.unwrap_or(u64::MAX));
        let end = self.resources.as_ref().map_or(end, |&(_, earlier)| end.min(earlier));
        Self { resources: Some((count, end)), polls_left: Cell::new(0), ..self.clone() }
    }

    #[inline]
    pub fn note_conflict(&self) {
        if let Some(progress) = &self.progress {
            progress.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// Cheap enough for inner loops: most calls only count. After a failure, every call looks again.
    #[inline]
    pub fn poll(&self) -> Result<(), Unknown> {
        match self.polls_left.get().checked_sub(1) {
            Some(left) => self.polls_left.set(left),
            None => {
                self.check()?;
                self.resources.iter().for_each(|(count, _)| _ = count.fetch_add(RESOURCES_PER_LOOK, Ordering::Relaxed));
                self.polls_left.set(POLLS_PER_LOOK);
            }
        }
        Ok(())
    }

    /// Looks at every limit now.
    pub fn check(&self) -> Result<(), Unknown> {
        if self.interrupts.iter().any(|flag| flag.load(Ordering::Relaxed))
            || self.stop_condition.as_ref().is_some_and(|condition| condition.0())
        {
            return Err(Unknown::Interrupted);
        }
        if self.resources.as_ref().is_some_and(|(count, end)| count.load(Ordering::Relaxed) > *end) {
            return Err(Unknown::ResourceLimit);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Unknown::Timeout);
        }
        if self.account.as_ref().is_some_and(Account::is_overdrawn) {
            return Err(Unknown::MemoryLimit);
        }
        if let Some(limit) = self.resident_bytes
            && self.memory_checked.get().is_none_or(|last| last.elapsed() >= MEMORY_PERIOD)
        {
            if memory_stats::memory_stats().is_some_and(|usage| usage.physical_mem > limit) {
                return Err(Unknown::MemoryLimit);
            }
            self.memory_checked.set(Some(Instant::now()));
        }
        Ok(())
    }
}
