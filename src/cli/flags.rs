//! The flags, and the options that they stand for.

use super::peers;
use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, value_parser};
use clap_complete::Shell;
use rdt_cdcl::script::{CubeWork, Options, TECHNIQUES, sat_cores};
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

const EXIT_STATUS: &str = "\
Exit status: 0, or 1 after any error; for DIMACS, 10 if satisfiable and 20 if not; 2 for wrong usage.
An argument NAME=VALUE sets the SMT-LIB option :NAME. The usual flags of z3 and cvc5 work too.";

/// An SMT solver for recursive datatypes. Reads SMT-LIB 2 or DIMACS, plain or packed with gzip, xz or bzip2.
#[derive(Debug, Default, PartialEq, Parser)]
#[command(name = "rdt-cdcl", version, after_help = EXIT_STATUS, args_override_self = true)]
pub struct Flags {
    /// The problem; standard input if there is none, or if it is -. Several files, or a folder, get a line each
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Set an SMT-LIB option before the script starts, as the argument NAME=VALUE does
    #[arg(long = "option", value_name = "NAME=VALUE", value_parser = parameter)]
    parameters: Vec<(String, String)>,

    /// Print one JSON object for each file
    #[arg(long)]
    pub json: bool,

    /// Show the progress of a long check on standard error
    #[arg(long)]
    pub verbose: bool,

    /// Print the model after each sat
    #[arg(long)]
    model: bool,

    /// After each sat, print all solutions, or the first N
    #[arg(long, value_name = "N|all", value_parser = solution_count, conflicts_with_all = ["json", "emit_dimacs", "verify"])]
    solutions: Option<usize>,

    /// The constants that tell solutions apart; all declared ones if there are none
    #[arg(long, value_name = "NAME", value_delimiter = ',', requires = "solutions")]
    over: Vec<String>,

    /// Draw the last model for Graphviz, in this file
    #[arg(long, value_name = "FILE")]
    pub model_dot: Option<PathBuf>,

    /// Make unsat cores minimal
    #[arg(long)]
    minimal_cores: bool,

    /// Warn about assertions that can depend on a selector applied to the wrong constructor
    #[arg(long)]
    check_defined: bool,

    /// Write the problem at the first check-sat as DIMACS plus theory, and do not solve it
    #[arg(long)]
    emit_dimacs: bool,

    /// Print counts of the work done, by rule, on standard error
    #[arg(long)]
    stats: bool,

    /// Turn off solving techniques
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = PossibleValuesParser::new(TECHNIQUES))]
    disable: Vec<String>,

    /// Take recursive definitions to terminate, without a check
    #[arg(long)]
    assume_terminating: bool,

    /// Print the lemmas and the variables of each proof by induction, on standard error
    #[arg(long)]
    print_induction: bool,

    /// Search with this SAT solver; others than the native one need their cargo feature
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(sat_cores()), help_heading = "Checking")]
    sat_core: Option<String>,

    /// Evaluate the assertions in each model
    #[arg(long, help_heading = "Checking")]
    check_models: bool,

    /// Check a certificate for each unsat
    #[arg(long, help_heading = "Checking")]
    check_unsat: bool,

    /// Write a certificate for each unsat to this file; for plain DIMACS, a DRAT proof
    #[arg(long, value_name = "FILE", conflicts_with = "emit_dimacs", help_heading = "Checking")]
    pub certificate: Option<PathBuf>,

    /// Check this certificate against the problem, and do not solve it
    #[arg(long, value_name = "CERTIFICATE", conflicts_with_all = ["certificate", "emit_dimacs"], help_heading = "Checking")]
    pub verify: Option<PathBuf>,

    /// Answer unknown once the whole run has taken this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    timeout: Option<Duration>,

    /// Answer unknown to a check that takes this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    check_timeout: Option<Duration>,

    /// Answer unknown when the process holds this much memory: mebibytes, or a number with K, M or G
    #[arg(long, value_name = "SIZE", value_parser = bytes, help_heading = "Limits")]
    memory_limit: Option<usize>,

    /// Answer unknown to a check that takes this many conflicts
    #[arg(long, value_name = "COUNT", help_heading = "Limits")]
    conflict_limit: Option<u64>,

    /// Use this many threads for a hard check
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=1024), help_heading = "Scaling")]
    threads: u16,

    /// Split the problem at the first check-sat into up to N jobs, in the folder that --jobs names
    #[arg(long, value_name = "N", requires = "jobs", conflicts_with_all = ["emit_dimacs", "verify", "certificate"])]
    #[arg(value_parser = value_parser!(u32).range(1..=100_000), group = "cube_work", help_heading = "Scaling")]
    cubes: Option<u32>,

    /// Solve FILE as a job, unless it has an answer. Exit with 0 once its folder's results decide the problem
    #[arg(long, requires = "files", conflicts_with_all = ["emit_dimacs", "verify", "jobs"], help_heading = "Scaling")]
    pub work: bool,

    /// Answer the problem from the results of its jobs: JOB.out for each JOB.smt2
    #[arg(long, requires = "jobs", conflicts_with_all = ["emit_dimacs", "verify", "certificate"])]
    #[arg(group = "cube_work", help_heading = "Scaling")]
    merge: bool,

    /// The folder for --cubes and --merge
    #[arg(long, value_name = "FOLDER", requires = "cube_work", help_heading = "Scaling")]
    jobs: Option<PathBuf>,

    /// Print completions for this shell
    #[arg(long, value_name = "SHELL", exclusive = true, help_heading = "Installing")]
    completions: Option<Shell>,

    /// Print the manual page
    #[arg(long, exclusive = true, help_heading = "Installing")]
    man_page: bool,
}

fn solution_count(text: &str) -> Result<usize, &'static str> {
    let count = if text == "all" { Some(usize::MAX) } else { text.parse().ok().filter(|&count| count > 0) };
    count.ok_or("expected a positive number, or all")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration =
        text.strip_suffix('s').unwrap_or(text).parse().ok().and_then(|count| Duration::try_from_secs_f64(count).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds, such as 10 or 0.5")
}

fn parameter(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = peers::parameter(text).ok_or("expected NAME=VALUE")?;
    Ok((name.into(), value.into()))
}

fn bytes(text: &str) -> Result<usize, &'static str> {
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let unit = match unit.to_ascii_uppercase().as_str() {
        "K" | "KB" | "KIB" => Some(1 << 10),
        "" | "M" | "MB" | "MIB" => Some(1 << 20),
        "G" | "GB" | "GIB" => Some(1 << 30),
        _ => None,
    };
    let count = digits.parse::<usize>().ok().filter(|&count| count > 0);
    count
        .zip(unit)
        .map(|(count, unit)| count.saturating_mul(unit))
        .ok_or("expected a positive size, such as 500M or 4G")
}

/// Whether the argument after `flag` is its value.
fn takes_value(flag: &str) -> bool {
    let Some(name) = flag.strip_prefix("--") else { return false };
    Flags::command().get_arguments().any(|known| known.get_long() == Some(name) && known.get_action().takes_values())
}

impl Flags {
    /// Exits after `--help`, `--version` or wrong usage.
    pub fn from_command_line() -> Self {
        let arguments = peers::translate(std::env::args_os(), takes_value);
        let flags = Self::without_flags(&arguments).unwrap_or_else(|| Self::parse_from(arguments));
        let paths = [&flags.certificate, &flags.verify, &flags.model_dot, &flags.jobs];
        if flags.is_batch()
            && (flags.model
                || flags.solutions.is_some()
                || flags.work
                || flags.emit_dimacs
                || paths.iter().any(|path| path.is_some()))
        {
            let message = "--model, --solutions, --model-dot, --emit-dimacs, --certificate, --verify, --cubes, --work and --merge \
                           take one file, and no --json";
            Self::command().error(ErrorKind::ArgumentConflict, message).exit();
        }
        flags
    }

    /// What `arguments` come to if they are only the program and files. Setting up the parser takes as long as a small check.
    fn without_flags(arguments: &[OsString]) -> Option<Self> {
        let is_file = |argument: &OsString| argument.as_encoded_bytes().first().is_some_and(|&first| first != b'-');
        let files = arguments.get(1..).filter(|files| files.iter().all(is_file))?;
        Some(Self { files: files.iter().map(PathBuf::from).collect(), threads: 1, ..Self::default() })
    }

    /// Whether each file gets a line in place of its replies.
    pub fn is_batch(&self) -> bool {
        self.json || self.files.len() > 1 || self.files.iter().any(|path| path.is_dir())
    }

    /// Whether the output is the answers to the checks of the input.
    pub fn gives_answers(&self) -> bool {
        !self.emit_dimacs && !self.work && self.verify.is_none() && self.jobs.is_none()
    }

    /// The completions or the manual page, if the flags ask for one.
    pub fn document(&self) -> Option<Vec<u8>> {
        let mut text = Vec::new();
        match self.completions {
            Some(shell) => clap_complete::generate(shell, &mut Self::command(), "rdt-cdcl", &mut text),
            None if self.man_page => clap_mangen::Man::new(Self::command()).render(&mut text).ok()?,
            None => return None,
        }
        Some(text)
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.parameters = self.parameters.clone();
        options.timeout = self.timeout;
        options.check_timeout = self.check_timeout;
        options.memory_limit = self.memory_limit;
        options.conflict_limit = self.conflict_limit;
        options.disabled = self.disable.clone();
        options.sat_core = self.sat_core.clone();
        options.assume_terminating = self.assume_terminating;
        options.print_induction = self.print_induction;
        options.threads = self.threads.into();
        options.model_dot = self.model_dot.clone();
        options.cubes = self.jobs.clone().map(|folder| match self.cubes {
            Some(count) => CubeWork::Split(folder, count as usize),
            None => CubeWork::Merge(folder),
        });
        options.progress = self.verbose.then(Default::default);
        options.print_models = self.model;
        options.solutions = self.solutions;
        options.solutions_over = self.over.clone();
        options.minimal_cores = self.minimal_cores;
        options.check_defined = self.check_defined;
        options.emit_dimacs = self.emit_dimacs;
        options.check_models = self.check_models;
        options.check_unsat = self.check_unsat;
        options.certificate = self.certificate.clone();
        options.statistics = self.stats;
        options
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_alone_mean_the_same_with_and_without_the_parser() {
        for line in [&["rdt-cdcl"][..], &["rdt-cdcl", "a.smt2"], &["rdt-cdcl", "help", "b"]] {
            let arguments = Vec::from_iter(line.iter().map(OsString::from));
            assert_eq!(Flags::without_flags(&arguments), Some(Flags::parse_from(line)));
        }
        for other in ["-", "--model", ""] {
            assert_eq!(Flags::without_flags(&["rdt-cdcl".into(), other.into()]), None);
        }
    }
}
