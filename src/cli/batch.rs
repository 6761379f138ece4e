//! Many files in one run, with a line for each. The limits hold for each file.

use super::flags::Flags;
use super::input::{ENDINGS, is_problem, open};
use super::progress::Progress;
use indicatif::{ProgressBar, ProgressStyle};
use rdt_cdcl::script::{self, Options};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

/// Adds `path`, or the problems under it in order. Links to folders are followed only where they are named.
fn collect(path: &Path, files: &mut Vec<PathBuf>) {
    let Ok(entries) = path.read_dir() else { return files.push(path.into()) };
    let mut entries: Vec<_> = entries.flatten().collect();
    entries.sort_by_key(|entry| entry.file_name());
    for entry in entries {
        let name = entry.file_name().to_string_lossy().to_lowercase();
        if !name.starts_with('.') && (is_problem(&name) || entry.file_type().is_ok_and(|kind| kind.is_dir())) {
            collect(&entry.path(), files);
        }
    }
}

/// The answers, whether there was no error, and the diagnostics.
fn solve(path: &Path, options: &Options) -> (Vec<&'static str>, bool, String) {
    let (mut output, mut diagnostics) = (Vec::new(), Vec::new());
    let status = open(Some(path).filter(|path| *path != Path::new("-")))
        .and_then(|mut input| script::run(&mut input, &mut output, &mut diagnostics, options));
    let mut diagnostics = String::from_utf8_lossy(&diagnostics).into_owned();
    if let Err(error) = &status {
        diagnostics += &format!("rdt-cdcl: cannot read {}: {error}\n", options.name);
    }
    let answer = |line| match line {
        "sat" | "s SATISFIABLE" => Some("sat"),
        "unsat" | "s UNSATISFIABLE" => Some("unsat"),
        "unknown" | "s UNKNOWN" => Some("unknown"),
        _ => None,
    };
    (
        String::from_utf8_lossy(&output).lines().filter_map(answer).collect(),
        status.is_ok_and(|status| status != 1),
        diagnostics,
    )
}

pub fn run(flags: &Flags, mut options: Options) -> io::Result<u8> {
    let mut files = Vec::from_iter(flags.files.is_empty().then(|| "-".into()));
    flags.files.iter().for_each(|path| collect(path, &mut files));
    if files.is_empty() {
        return Ok(super::complain(&format!("no file there ends in {}", ENDINGS.join(", "))));
    }
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {wide_msg}").expect("the template is well-formed");
    let bar = io::stderr().is_terminal().then(|| ProgressBar::new(files.len() as u64).with_style(style));
    let progress = Progress::on(bar.clone(), &options);
    let (mut out, mut log, mut status) = (progress.around(io::stdout()), progress.around(io::stderr()), 0);
    for path in &files {
        options.name = path.display().to_string();
        bar.iter().for_each(|bar| bar.set_message(options.name.clone()));
        let start = Instant::now();
        let (answers, is_clean, diagnostics) = solve(path, &options);
        let seconds = (start.elapsed().as_secs_f64() * 1e3).round() / 1e3;
        status |= u8::from(!is_clean);
        let line = if flags.json {
            let name = &options.name;
            serde_json::json!({ "file": name, "answers": answers, "ok": is_clean, "seconds": seconds, "diagnostics": diagnostics }).to_string()
        } else {
            log.write_all(diagnostics.as_bytes())?;
            let words = [&answers[..], if is_clean { &[] } else { &["error"] }].concat().join(" ");
            format!("{}: {} ({seconds:.3} s)", options.name, if words.is_empty() { "no check" } else { &words })
        };
        out.write_all((line + "\n").as_bytes())?;
        bar.iter().for_each(|bar| bar.inc(1));
    }
    Ok(status)
}
