//! When to restart, switch modes, rephase and reduce.
//!
//! The focused mode restarts when recent clauses are worse than usual (Biere and Fröhlich, 2015), the stable mode
//! by the sequence of Luby et al. (1993), and the two take turns (Oh, 2015). The mode that finds clauses of low glue
//! faster gets the longer turns: on structured problems that is the focused one, by far. The clocks count search
//! effort, so it does not matter how the search for one answer is cut into calls.

use crate::sat::config::{Config, Stats};
use crate::sat::learning::reduce::CORE_GLUE;

const FAST_WINDOW: f64 = 33.0;
const SLOW_WINDOW: f64 = 1e5;
const RESTART_MARGIN: f64 = 1.1;
/// A restart repeats its decisions, so each must wait for one conflict per this many levels.
const LEVELS_PER_CONFLICT: u64 = 64;
const LUBY_UNIT: u64 = 1024;
const FIRST_MODE_CONFLICTS: u64 = 1000;
const REPHASE_CONFLICTS: u64 = 1000;
const REDUCE_CONFLICTS: u64 = 300;

/// The bounds on the length of a stable turn, relative to the focused turn before it.
const STABLE_SHARE: (f64, f64) = (0.1, 4.0);
/// Long runs give clauses of higher glue that are no worse, so the stable mode's yield counts this much more.
const STABLE_BONUS: f64 = 1.5;

/// What a mode has achieved. Each of its turns counts half as much as the next.
#[derive(Clone, Default)]
struct Harvest {
    core_clauses: u64,
    ticks: u64,
}

impl Harvest {
    fn rate(&self) -> f64 {
        (self.core_clauses + 1) as f64 / (self.ticks + 1) as f64
    }
}

/// The turns of the two modes on one problem. Lengths are in ticks.
#[derive(Clone, Default)]
struct Turns {
    /// The conflicts before this problem.
    problem_start: u64,
    finished: u64,
    /// The length of the first turn, of which later ones are multiples.
    unit: u64,
    started_at: u64,
    length: u64,
    /// Of the focused and the stable mode.
    harvests: [Harvest; 2],
}

impl Turns {
    /// Starts the next turn if the current one is over.
    fn switch(&mut self, stable: bool, now: u64) -> bool {
        let spent = now - self.started_at;
        if spent < self.length {
            return false;
        }
        self.harvests[usize::from(stable)].ticks += spent;
        let advantage = STABLE_BONUS * self.harvests[1].rate() / self.harvests[0].rate();
        let mut share = (advantage * advantage).clamp(STABLE_SHARE.0, STABLE_SHARE.1);
        if self.finished == 0 {
            (self.unit, share) = (spent, 1.0);
        }
        self.finished += 1;
        let focused_length = self.unit * self.finished.div_ceil(2).pow(2);
        self.length = if stable { focused_length } else { (focused_length as f64 * share) as u64 };
        self.started_at = now;
        let next = &mut self.harvests[usize::from(!stable)];
        (next.core_clauses, next.ticks) = (next.core_clauses / 2, next.ticks / 2);
        true
    }
}

#[derive(Clone, Default)]
pub(crate) struct SearchSchedule {
    fast_glue: f64,
    slow_glue: f64,
    glue_samples: f64,
    restarted_at: u64,
    stable_restarts: u64,
    turns: Turns,
    rephases: u64,
    rephased_at: u64,
    reductions: u64,
    reduced_at: u64,
}

/// Term `index` of 1, 1, 2, 1, 1, 2, 4, ..., counting from 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

impl SearchSchedule {
    /// Notes the glue of a learnt clause.
    pub fn learnt(&mut self, stable: bool, glue: u32) {
        self.turns.harvests[usize::from(stable)].core_clauses += u64::from(glue <= CORE_GLUE);
        if stable {
            return;
        }
        self.glue_samples += 1.0;
        self.fast_glue += (f64::from(glue) - self.fast_glue) / self.glue_samples.min(FAST_WINDOW);
        self.slow_glue += (f64::from(glue) - self.slow_glue) / self.glue_samples.min(SLOW_WINDOW);
    }

    /// Whether to restart now, undoing `levels` decisions. Like the others below, it winds its clock if so.
    pub fn restart(&mut self, stable: bool, levels: u32, config: &Config, stats: &Stats) -> bool {
        let waited = stats.conflicts - self.restarted_at;
        let due = waited >= 2 + u64::from(levels) / LEVELS_PER_CONFLICT
            && if stable {
                waited >= config.period(LUBY_UNIT) * luby(self.stable_restarts + 1)
            } else {
                config.hurried || self.fast_glue > RESTART_MARGIN * self.slow_glue
            };
        if due {
            self.restarted_at = stats.conflicts;
            self.stable_restarts += u64::from(stable);
        }
        due
    }

    pub fn switch_mode(&mut self, stable: bool, config: &Config, stats: &Stats) -> bool {
        if !config.stable || stats.conflicts - self.turns.problem_start < config.period(FIRST_MODE_CONFLICTS) {
            return stable;
        }
        let due = self.turns.switch(stable, stats.ticks);
        if due {
            self.stable_restarts = 0;
        }
        due
    }

    /// Notes that a problem has been answered. The next one starts focused, and stays so unless it is hard.
    pub fn answered(&mut self, stats: &Stats) {
        self.turns = Turns { problem_start: stats.conflicts, started_at: stats.ticks, ..Turns::default() };
    }

    pub fn rephase(&mut self, config: &Config, stats: &Stats) -> bool {
        let due = stats.conflicts - self.rephased_at >= config.period(REPHASE_CONFLICTS) * (self.rephases + 1);
        if due {
            self.rephases += 1;
            self.rephased_at = stats.conflicts;
        }
        due
    }

    pub fn reduce(&mut self, config: &Config, stats: &Stats) -> bool {
        let due =
            stats.conflicts - self.reduced_at >= config.period(REDUCE_CONFLICTS) * (4 * self.reductions + 1).isqrt();
        if due {
            self.reductions += 1;
            self.reduced_at = stats.conflicts;
        }
        due
    }
}
