//! Many files in one run, with a line for each. The limits hold for each file.
//!
//! Only the end of the process stops a file that overruns a limit, so the watchdog starts the command again for the rest.

use super::flags::Flags;
use super::input::{ENDINGS, is_problem, open};
use super::progress::ProgressDisplay;
use super::status::complain;
use super::watchdog;
use rdt_cdcl::Unknown;
use rdt_cdcl::script::{self, Monitor, Options};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

/// In the environment of a command that is started again: how many files are done, and the exit status so far.
const RESUME: &str = "RDT_CDCL_RESUME";

/// Adds `path`, or the problems under it in order. Links to folders are followed only where they are named.
fn collect(path: &Path, files: &mut Vec<PathBuf>) {
    let Ok(entries) = path.read_dir() else { return files.push(path.into()) };
    let mut entries: Vec<_> = entries.flatten().collect();
    entries.sort_by_key(|entry| entry.file_name());
    for entry in entries {
        let name = entry.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') && (is_problem(&name) || entry.file_type().is_ok_and(|kind| kind.is_dir())) {
            collect(&entry.path(), files);
        }
    }
}

/// How far the run has come.
#[derive(Clone, Copy)]
struct BatchPosition {
    file: usize,
    start: Instant,
    status: u8,
}

/// What became of one file.
struct Report<'a> {
    path: &'a Path,
    start: Instant,
    answers: Vec<&'static str>,
    is_clean: bool,
    diagnostics: String,
}

impl Report<'_> {
    fn print(&self, as_json: bool, out: &mut dyn Write, log: &mut dyn Write) -> io::Result<()> {
        let Self { answers, is_clean, diagnostics, .. } = self;
        let (name, seconds) =
            (self.path.display().to_string(), (self.start.elapsed().as_secs_f64() * 1e3).round() / 1e3);
        let line = if as_json {
            serde_json::json!({ "file": name, "answers": answers, "ok": is_clean, "seconds": seconds, "diagnostics": diagnostics }).to_string()
        } else {
            log.write_all(diagnostics.as_bytes())?;
            let words = [&answers[..], if *is_clean { &[] } else { &["error"] }].concat().join(" ");
            format!("{name}: {} ({seconds:.3} s)", if words.is_empty() { "no check" } else { &words })
        };
        out.write_all((line + "\n").as_bytes())
    }
}

fn solve<'a>(path: &'a Path, options: &Options) -> Report<'a> {
    let (start, mut diagnostics) = (Instant::now(), Vec::new());
    let status = open(Some(path).filter(|path| *path != Path::new("-")))
        .and_then(|mut input| script::run(&mut input, &mut io::sink(), &mut diagnostics, options));
    let mut diagnostics = String::from_utf8_lossy(&diagnostics).into_owned();
    if let Err(error) = &status {
        diagnostics += &format!("rdt-cdcl: cannot read {}: {error}\n", options.name);
    }
    watchdog::yield_if_ending();
    let is_clean = status.is_ok_and(|status| !matches!(status, 1 | 2));
    Report { path, start, answers: options.monitor.take_answers(), is_clean, diagnostics }
}

/// Reports on the file at `position`, and runs the command again for those after it.
fn abandon(files: &[PathBuf], position: BatchPosition, monitor: &Monitor, as_json: bool, reason: &Unknown) -> ! {
    let (path, is_clean) = (&files[position.file], !monitor.activity().had_error);
    let answers = [monitor.take_answers(), vec!["unknown"]].concat();
    let diagnostics = format!("{}: stopped: {reason}\n", path.display());
    let report = Report { path, start: position.start, answers, is_clean, diagnostics };
    let status = position.status | u8::from(!is_clean);
    if report.print(as_json, &mut io::stdout(), &mut io::stderr()).is_err() || position.file + 1 == files.len() {
        std::process::exit(status.into());
    }
    let error = std::env::current_exe().map_or_else(Some, |program| {
        let mut command = Command::new(program);
        replace_process(
            command.args(std::env::args_os().skip(1)).env(RESUME, format!("{} {status}", position.file + 1)),
        )
    });
    let cause = error.map(|error| format!(": {error}")).unwrap_or_default();
    std::process::exit(complain(&format!("cannot go on with the files after {}{cause}", path.display())).into())
}

#[cfg(unix)]
fn replace_process(command: &mut Command) -> Option<io::Error> {
    Some(std::os::unix::process::CommandExt::exec(command))
}

#[cfg(not(unix))]
fn replace_process(_: &mut Command) -> Option<io::Error> {
    None
}

pub fn run(flags: &Flags, mut options: Options) -> io::Result<u8> {
    let mut files = Vec::from_iter(flags.files.is_empty().then(|| "-".into()));
    flags.files.iter().for_each(|path| collect(path, &mut files));
    if files.is_empty() {
        return Ok(complain(&format!("no file there ends in {}", ENDINGS.join(", "))));
    }
    let resumed = std::env::var(RESUME).ok().and_then(|text| {
        let (done, status) = text.split_once(' ')?;
        done.parse().ok().filter(|&done| done < files.len()).zip(status.parse().ok())
    });
    let (first, mut status) = resumed.unwrap_or((0, 0));
    let position = Arc::new(Mutex::new(BatchPosition { file: first, start: Instant::now(), status }));
    let (all, watched, monitor, as_json) = (files.clone(), position.clone(), options.monitor.clone(), flags.json);
    watchdog::start(&options, move |reason| {
        abandon(&all, *watched.lock().unwrap_or_else(PoisonError::into_inner), &monitor, as_json, reason)
    });

    let progress = ProgressDisplay::start(&options, true);
    let (mut out, mut log) = (progress.around(io::stdout()), progress.around(io::stderr()));
    for (file, path) in files.iter().enumerate().skip(first) {
        options.name = path.display().to_string();
        progress.show_file(file, files.len(), &options.name);
        *position.lock().unwrap_or_else(PoisonError::into_inner) =
            BatchPosition { file, start: Instant::now(), status };
        options.monitor.start(options.timeout, true);
        let report = solve(path, &options);
        // No limit is on the wait for whoever reads the lines.
        options.monitor.start(None, false);
        status |= u8::from(!report.is_clean);
        report.print(as_json, &mut out, &mut log)?;
    }
    Ok(status)
}
