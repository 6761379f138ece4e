//! What the caller decides about a run, before the script has its say.

use crate::read::files::Inputs;
use crate::read::monitor::Monitor;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Duration;

/// The settings of one run. The default has no limits and touches no file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// What messages call the input.
    pub name: String,
    /// Whether the author sees each error before writing on, as on standard input.
    pub interactive: bool,
    /// Whether the script may send its output to files.
    pub allow_files: bool,
    /// The files that the script must not send its output to.
    pub inputs: Inputs,
    /// Names and values of SMT-LIB options, which are set at the start and after each `reset`.
    pub parameters: Vec<(String, String)>,
    /// The time for the whole run.
    pub timeout: Option<Duration>,
    /// The time for each check.
    pub check_timeout: Option<Duration>,
    /// The resident size of the process, in bytes.
    pub memory_limit: Option<usize>,
    /// The conflicts of each check.
    pub conflict_limit: Option<u64>,
    /// Names from [`TECHNIQUES`](crate::read::script::TECHNIQUES).
    pub disabled: Vec<String>,
    /// One of [`sat_cores`](crate::read::script::sat_cores).
    pub sat_core: Option<String>,
    /// Take recursive definitions to terminate, without a check.
    pub assume_terminating: bool,
    /// Print the lemmas and the variables of each proof by induction, as diagnostics.
    pub print_induction: bool,
    /// Print the model after each `sat`.
    pub print_models: bool,
    /// Print up to this many solutions after each `sat`.
    pub solutions: Option<usize>,
    /// The constants that tell solutions apart. None means all.
    pub solutions_over: Vec<String>,
    /// Make unsat cores minimal.
    pub minimal_cores: bool,
    /// Warn about assertions that can depend on a selector applied to the wrong constructor.
    pub check_defined: bool,
    /// Write the problem at the first check as DIMACS plus theory, and do not solve it.
    pub emit_dimacs: bool,
    /// Split the problem at the first check into cubes, or merge their results, and do not solve it.
    pub cubes: Option<CubeWork>,
    /// Where to draw each model.
    pub model_dot: Option<PathBuf>,
    /// The threads of a hard check. Zero is one.
    pub threads: usize,
    /// Varies the order of the search.
    pub seed: u64,
    /// The run adds its conflicts to this.
    pub progress: Option<Arc<AtomicU64>>,
    /// Evaluates the assertions in each model.
    pub check_models: bool,
    /// Checks a certificate for each `unsat`.
    pub check_unsat: bool,
    /// Where to write the certificates.
    pub certificate: Option<PathBuf>,
    /// The text of a certificate to verify, in place of solving.
    pub verify: Option<String>,
    /// Write statistics to the diagnostics at the end.
    pub statistics: bool,
    /// Do not free the solver at the end, because the process is about to exit.
    pub leak: bool,
    /// The run tells this what it is doing.
    pub monitor: Arc<Monitor>,
    /// Setting this ends the running check with `unknown`.
    pub interrupt: Arc<AtomicBool>,
    /// The run clears this while a check runs, and sets it afterwards.
    pub idle: Arc<AtomicBool>,
}

/// What to do with the jobs in a folder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum CubeWork {
    /// Write up to this many.
    Split(PathBuf, usize),
    /// Give the problem's answer from their results.
    Merge(PathBuf),
}

impl Options {
    /// Whether the run stops at the first check, to do something else with the problem.
    pub(crate) fn exports(&self) -> bool {
        self.emit_dimacs || self.cubes.is_some()
    }
}
