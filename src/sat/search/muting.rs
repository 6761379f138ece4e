//! Muting: the search takes turns in which the theory is not told of assignments.
//!
//! Once lemmas say most of what the theory would, keeping it in step costs more than it finds. It then stays at level
//! 0 for a turn. What is learnt meanwhile follows from the clauses. A complete assignment ends the turn, and the saved
//! phases lead the search back to it with the theory listening, so no answer rests on a muted turn alone.

use crate::sat::config::{Config, Stats};

/// The conflicts of a turn with the theory, and the most of one without.
const LISTEN: u64 = 500;
const MAX_MUTED: u64 = 32 * LISTEN;
/// The theory is muted if it finds less than one conflict in this many.
const THEORY_SHARE: u64 = 8;

#[derive(Clone, Default)]
pub(crate) struct Muting {
    /// The counters at the start of this turn.
    conflicts: u64,
    theory_conflicts: u64,
    /// The length of the last muted turn, which doubles while no turn ends early.
    length: u64,
    /// The muted turns in a row that ended early. Each doubles the wait for the next.
    failures: u32,
}

impl Muting {
    /// Whether the theory is to be muted, or heard again, now.
    pub fn switch(&mut self, is_muted: bool, config: &Config, stats: &Stats) -> bool {
        let waited = stats.conflicts - self.conflicts;
        if waited < if is_muted { self.length } else { config.period(LISTEN) << self.failures } {
            return false;
        }
        let is_quiet = (stats.theory_conflicts - self.theory_conflicts) * THEORY_SHARE < waited;
        self.start_turn(stats);
        if is_muted {
            self.failures = 0;
        } else {
            self.length = if is_quiet { (2 * self.length).clamp(config.period(2 * LISTEN), MAX_MUTED) } else { 0 };
        }
        is_muted || is_quiet
    }

    /// Notes that the clauses alone had a model.
    pub fn failed(&mut self, stats: &Stats) {
        (self.length, self.failures) = (0, (self.failures + 1).min(10));
        self.start_turn(stats);
    }

    pub fn start_turn(&mut self, stats: &Stats) {
        (self.conflicts, self.theory_conflicts) = (stats.conflicts, stats.theory_conflicts);
    }
}
