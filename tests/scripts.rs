//! Runs every file under `tests/scripts`. A file says in its comments what must happen:
//!
//! - `; expect: sat unsat error` lists the answers and errors, in order.
//! - `;> TEXT` lines are the whole output, line by line. `...` in one stands for any text.
//! - `;! TEXT` lines are parts of the diagnostics, in order. Every warning must be listed.
//! - `; with: interactive check-defined` sets options.
//!
//! DIMACS files write `c` for `;`.

use rdt_cdcl::script::{Options, Transcript, run, run_bytes};
use std::io::Read;
use std::path::{Path, PathBuf};

struct Case {
    path: PathBuf,
    text: String,
}

impl Case {
    fn directives(&self, mark: &str) -> Vec<&str> {
        let comments = self.text.lines().filter_map(|line| line.strip_prefix([';', 'c']));
        comments.filter_map(|comment| comment.strip_prefix(mark)).map(str::trim).collect()
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.name = "input".into();
        for option in self.directives(" with:").into_iter().flat_map(str::split_whitespace) {
            match option {
                "interactive" => options.interactive = true,
                "check-defined" => options.check_defined = true,
                "checked" => (options.check_models, options.check_unsat) = (true, true),
                "print-induction" => options.print_induction = true,
                "model" => options.print_models = true,
                other => panic!("{}: no such option: {other}", self.path.display()),
            }
        }
        options
    }

    fn run(&self) -> Transcript {
        run_bytes(self.text.as_bytes(), &self.options())
    }
}

/// Checks every case, and reports all that fail.
fn for_each_case(check: impl Fn(&Case) -> Result<(), String>) {
    let (mut folders, mut paths) = (vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/scripts")], Vec::new());
    while let Some(folder) = folders.pop() {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() { folders.push(path) } else { paths.push(path) }
        }
    }
    assert!(!paths.is_empty());
    paths.sort();
    let cases = paths.into_iter().map(|path| Case { text: std::fs::read_to_string(&path).unwrap(), path });
    let failures: Vec<_> =
        cases.filter_map(|case| Some(format!("{}: {}", case.path.display(), check(&case).err()?))).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

fn require(holds: bool, complaint: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(complaint()) }
}

fn answers(output: &str) -> Vec<&str> {
    let answer = |line| match line {
        "sat" | "s SATISFIABLE" => Some("sat"),
        "unsat" | "s UNSATISFIABLE" => Some("unsat"),
        "unknown" | "s UNKNOWN" => Some("unknown"),
        _ => line.starts_with("(error").then_some("error"),
    };
    output.lines().filter_map(answer).collect()
}

fn holds_in_order<'a>(text: &str, parts: impl IntoIterator<Item = &'a str>) -> bool {
    parts.into_iter().try_fold(text, |rest, part| Some(rest.split_once(part)?.1)).is_some()
}

fn line_matches(line: &str, pattern: &str) -> bool {
    holds_in_order(&format!("\n{}\n", line.trim()), format!("\n{pattern}\n").split("..."))
}

#[test]
fn every_script_gives_what_it_expects() {
    for_each_case(|case| {
        let Transcript { output, diagnostics, .. } = case.run();
        let (expected, replies, notes) = (case.directives(" expect:"), case.directives(">"), case.directives("!"));
        require(!expected.is_empty() || !replies.is_empty(), || "expects nothing".into())?;
        let words = expected.iter().flat_map(|line| line.split_whitespace());
        require(expected.is_empty() || words.eq(answers(&output)), || format!("expected {expected:?}, got\n{output}"))?;
        for (line, pattern) in output.lines().zip(&replies) {
            require(line_matches(line, pattern), || format!("expected\n{pattern}\ngot\n{line}"))?;
        }
        require(replies.is_empty() || replies.len() == output.lines().count(), || format!("got\n{output}"))?;
        let all_listed = diagnostics.matches("warning:").count() == notes.concat().matches("warning:").count();
        require(all_listed && holds_in_order(&diagnostics, notes), || format!("the diagnostics are\n{diagnostics}"))
    });
}

/// Delivers one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

#[test]
fn encoding_line_ends_and_pace_of_input_change_no_reply() {
    for_each_case(|case| {
        let (clean, marked) = (case.run(), format!("\u{feff}{}", case.text));
        let variants = [
            ("a byte-order mark", marked.clone().into_bytes()),
            ("CRLF", case.text.replace('\n', "\r\n").into_bytes()),
            ("CR", case.text.replace('\n', "\r").into_bytes()),
            ("UTF-16LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            ("UTF-16BE without a mark", case.text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            ("no final line end", case.text.trim_end().into()),
        ];
        variants.iter().try_for_each(|(name, bytes)| {
            let mut output = Vec::new();
            let status = run(&mut Trickle(bytes), &mut output, &mut std::io::sink(), &case.options()).unwrap();
            let output = String::from_utf8(output).unwrap();
            require((status, &output) == (clean.status, &clean.output), || format!("with {name}, got\n{output}"))
        })
    });
}

#[test]
fn emitted_dimacs_has_the_first_answer_of_its_script() {
    for_each_case(|case| {
        let (mut options, direct) = (case.options(), case.run());
        let first = answers(&direct.output).first().copied();
        let is_cnf = case.path.extension().is_some_and(|extension| extension == "cnf");
        let has_no_export =
            ["(prove", "(minimize", "(maximize", "(assert-soft"].iter().any(|it| case.text.contains(it));
        if is_cnf || has_no_export || !matches!(first, Some("sat" | "unsat")) {
            return Ok(());
        }
        options.emit_dimacs = true;
        let emitted = run_bytes(case.text.as_bytes(), &options);
        let again = run_bytes(emitted.output.as_bytes(), &Options::default());
        require(answers(&again.output).first().copied() == first, || format!("{emitted:#?} gives {again:#?}"))
    });
}
