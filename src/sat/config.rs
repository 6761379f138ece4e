//! The switches and counters of the SAT core.

/// Which techniques run. No setting changes an answer.
#[derive(Clone, Debug)]
pub(crate) struct Config {
    /// Alternate between the focused and the stable mode, instead of staying focused.
    pub stable: bool,
    /// In the stable mode, steer towards the longest assignment that had no conflict.
    pub target_phases: bool,
    /// Shorten learnt clauses by propagating their negation.
    pub vivify: bool,
    /// Remove subsumed clauses, and strengthen by self-subsuming resolution.
    pub subsume: bool,
    /// Eliminate plain variables by resolution.
    pub eliminate: bool,
    /// Anything but 0 shuffles the initial order and phases of the variables.
    pub seed: u64,
    /// Runs every periodic task at almost every conflict, so that tests reach them on small problems.
    pub hurried: bool,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            stable: true,
            target_phases: true,
            vivify: true,
            subsume: true,
            eliminate: true,
            seed: 0,
            hurried: false,
        }
    }
}

impl Config {
    /// The length to use for a period whose tuned length is `usual`.
    pub(super) fn period(&self, usual: u64) -> u64 {
        if self.hurried { 1 } else { usual }
    }
}

/// Totals over the life of a core.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stats {
    /// Conflicts, the theory's included.
    pub conflicts: u64,
    pub decisions: u64,
    /// Literals worked off by unit propagation during search.
    pub propagations: u64,
    pub restarts: u64,
    /// Watch lists and clauses visited during search: a repeatable stand-in for time.
    pub ticks: u64,
    pub theory_conflicts: u64,
    pub theory_propagations: u64,
    pub theory_lemmas: u64,
    pub final_checks: u64,
    /// Literals in learnt clauses, after minimisation.
    pub learnt_literals: u64,
    /// Learnt clauses forgotten.
    pub reduced: u64,
    /// Clauses shortened by vivification.
    pub vivified: u64,
    pub subsumed: u64,
    pub strengthened: u64,
    /// Variables eliminated.
    pub eliminated: u64,
    /// Eliminated variables brought back.
    pub restored: u64,
}
