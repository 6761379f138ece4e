//! The switches and counters of the SAT core.

/// The solver that searches for Boolean models.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Core {
    #[default]
    Native,
    #[cfg(feature = "varisat")]
    Varisat,
    #[cfg(feature = "splr")]
    Splr,
}

impl Core {
    /// The cores of this build.
    pub const NAMED: &[(&str, Core)] = &[
        ("native", Core::Native),
        #[cfg(feature = "varisat")]
        ("varisat", Core::Varisat),
        #[cfg(feature = "splr")]
        ("splr", Core::Splr),
    ];
}

/// Which techniques run. No setting changes an answer.
#[derive(Clone, Debug)]
pub(crate) struct Config {
    pub core: Core,
    /// Alternate between the focused and the stable mode, instead of staying focused.
    pub stable: bool,
    /// In the stable mode, steer towards the longest assignment that had no conflict.
    pub target_phases: bool,
    /// Search without the theory while it finds few conflicts.
    pub mute: bool,
    /// Look for literals whose propagation fails.
    pub probe: bool,
    /// Eliminate plain variables by resolution.
    pub eliminate: bool,
    /// Anything but 0 shuffles the initial order of the variables, and the phases of those that are no atoms.
    pub seed: u64,
    /// Runs every periodic task at almost every conflict, which lets tests reach them on small problems.
    pub hurried: bool,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            core: Core::Native,
            stable: true,
            target_phases: true,
            mute: false,
            probe: true,
            eliminate: true,
            seed: 0,
            hurried: false,
        }
    }
}

impl Config {
    /// The length to use for a period whose tuned length is `usual`.
    pub fn period(&self, usual: u64) -> u64 {
        if self.hurried { 1 + usual / 1000 } else { usual }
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
    /// Conflicts while the theory was muted.
    pub muted_conflicts: u64,
    pub theory_propagations: u64,
    pub theory_lemmas: u64,
    pub final_checks: u64,
    /// Literals in learnt clauses, after minimisation.
    pub learnt_literals: u64,
    /// Learnt clauses forgotten.
    pub reduced: u64,
    /// Probes that ended in a conflict.
    pub failed_literals: u64,
    /// Variables eliminated.
    pub eliminated: u64,
    /// Eliminated variables brought back.
    pub restored: u64,
}
