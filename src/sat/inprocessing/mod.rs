//! When to simplify the clauses, and for how long (Järvisalo, Heule and Biere, 2012).
//!
//! A technique runs only once search has spent about what its set-up costs, and then for a share of that time.
//! Easy problems, however large or many, therefore pay next to nothing.

mod eliminate;
pub(super) mod extension;
mod gates;
mod occurrences;
mod probe;

use crate::budget::Budget;
use crate::sat::config::{Config, Stats};
use crate::sat::formula::Formula;
use crate::sat::formula::arena::ClauseRef;
use crate::sat::learning::analyze::Analyzer;
use eliminate::{EliminationLimits, eliminate, sweep_learnt};
use extension::Extension;
use occurrences::Occurrences;
use probe::Prober;
use theory::Theory;

const PROBE_CONFLICTS: u64 = 500;
/// Probing gets one tick for this many of search.
const PROBE_SHARE: u64 = 10;
const SIMPLIFY_CONFLICTS: u64 = 2000;
/// The clause visits of one simplification, for each word of the clauses.
const SIMPLIFY_EFFORT: u64 = 20;
const SIMPLIFY_ROUNDS: usize = 4;
const MAX_GROWTH: usize = 16;

/// The counters at a technique's last run.
#[derive(Clone, Default)]
struct Clock {
    runs: u64,
    conflicts: u64,
    ticks: u64,
}

impl Clock {
    /// Winds the clock, and returns the ticks since the last run.
    fn wind(&mut self, stats: &Stats) -> u64 {
        let ticks = stats.ticks - self.ticks;
        *self = Self { runs: self.runs + 1, conflicts: stats.conflicts, ticks: stats.ticks };
        ticks
    }
}

#[derive(Clone, Default)]
pub(crate) struct Inprocessor {
    prober: Prober,
    probed: Clock,
    simplified: Clock,
    /// Rises each time that elimination runs dry.
    growth: usize,
}

impl Inprocessor {
    pub fn wants_to_probe(&self, config: &Config, stats: &Stats) -> bool {
        let clock = &self.probed;
        config.probe && stats.conflicts - clock.conflicts >= config.period(PROBE_CONFLICTS) * (clock.runs + 1).isqrt()
    }

    pub fn wants_to_simplify(&self, formula: &Formula, config: &Config, stats: &Stats) -> bool {
        let clock = &self.simplified;
        config.eliminate
            && stats.conflicts - clock.conflicts >= config.period(SIMPLIFY_CONFLICTS * (clock.runs + 1))
            && stats.ticks - clock.ticks >= config.period(size(formula) * (1 + 8 * clock.runs.min(4)))
    }

    /// Runs after propagation, and returns a clause that has become false, if any.
    pub fn probe(
        &mut self,
        formula: &mut Formula,
        analyzer: &mut Analyzer,
        theory: &mut impl Theory,
        stats: &mut Stats,
        budget: &Budget,
    ) -> Option<ClauseRef> {
        let effort = self.probed.wind(stats) / PROBE_SHARE;
        self.prober.run(formula, analyzer, theory, stats, effort, budget)
    }

    /// Runs at level 0, and may leave units to propagate. `scopes` has the first variable of each open scope.
    pub fn simplify(
        &mut self,
        formula: &mut Formula,
        extension: &mut Extension,
        scopes: &[usize],
        stats: &mut Stats,
        budget: &Budget,
    ) {
        self.simplified.wind(stats);
        let effort = SIMPLIFY_EFFORT * size(formula);
        let mut occurrences = Occurrences::new(formula, effort, budget);
        for _ in 0..SIMPLIFY_ROUNDS {
            if occurrences.should_stop() {
                break;
            }
            if eliminate(&mut occurrences, extension, EliminationLimits { growth: self.growth, scopes }, stats) == 0 {
                break;
            }
        }
        if !occurrences.should_stop() {
            self.growth = (2 * self.growth).clamp(1, MAX_GROWTH);
        }
        drop(occurrences);
        sweep_learnt(formula);
        formula.collect_garbage();
    }
}

/// The cost of one pass over the formula.
fn size(formula: &Formula) -> u64 {
    (formula.clauses.arena.size() + 2 * formula.var_count()) as u64
}
