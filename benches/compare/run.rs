//! One solver on one file.

use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Sat,
    Unsat,
    Unknown,
}

pub struct Run {
    pub verdicts: Vec<Verdict>,
    /// Wall time, unless it ran into the limit.
    pub seconds: Option<f64>,
}

impl Run {
    pub fn contradicts(&self, other: &Run) -> bool {
        let mut pairs = self.verdicts.iter().zip(&other.verdicts);
        pairs.any(|pair| matches!(pair, (Verdict::Sat, Verdict::Unsat) | (Verdict::Unsat, Verdict::Sat)))
    }
}

pub struct Contender {
    pub name: String,
    program: String,
    args: Vec<String>,
}

impl Contender {
    pub fn own(flags: &str) -> Self {
        Self {
            name: format!("rdt-cdcl {flags}").trim_end().into(),
            program: env!("CARGO_BIN_EXE_rdt-cdcl").into(),
            args: flags.split_whitespace().map(String::from).collect(),
        }
    }

    pub fn peer(command: &str) -> Self {
        let mut words = command.split_whitespace().map(String::from);
        let program = words.next().unwrap_or_default();
        let name = Path::new(&program).file_name().unwrap_or_default().to_string_lossy().into();
        Self { name, program, args: words.collect() }
    }

    pub fn is_installed(&self) -> bool {
        Command::new(&self.program).arg("--version").stdin(Stdio::null()).output().is_ok()
    }

    pub fn run(&self, file: &Path, limit: Duration) -> io::Result<Run> {
        let mut command = Command::new(&self.program);
        command.args(&self.args).arg(file).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
        let start = Instant::now();
        let mut child = command.spawn().map_err(|error| io::Error::other(format!("{}: {error}", self.program)))?;
        let mut stdout = child.stdout.take().expect("it is piped");
        let (sender, closed) = mpsc::channel();
        std::thread::spawn(move || {
            let mut output = Vec::new();
            _ = stdout.read_to_end(&mut output);
            _ = sender.send(output);
        });
        let output = closed.recv_timeout(limit).ok();
        if output.is_none() {
            child.kill()?;
        }
        child.wait()?;
        let seconds = output.as_ref().map(|_| start.elapsed().as_secs_f64());
        Ok(Run { verdicts: verdicts(&String::from_utf8_lossy(&output.unwrap_or_default())), seconds })
    }
}

/// The answers up to the first error: a solver that skips a command goes on with another problem.
fn verdicts(output: &str) -> Vec<Verdict> {
    let lines = output.lines().map(str::trim).take_while(|line| !line.starts_with("(error"));
    let verdict = |line: &str| match line.split(':').next()? {
        "sat" | "s SATISFIABLE" => Some(Verdict::Sat),
        "unsat" | "s UNSATISFIABLE" => Some(Verdict::Unsat),
        "unknown" | "s UNKNOWN" => Some(Verdict::Unknown),
        _ => None,
    };
    lines.filter_map(verdict).collect()
}
