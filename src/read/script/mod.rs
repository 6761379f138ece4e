//! Runs an SMT-LIB, DIMACS or Maude input, recognised by its content. This is what the command line, the tests and
//! the fuzz targets call. It is not part of the stable API.

pub use crate::read::files::Inputs;
pub use crate::read::monitor::{Activity, Monitor};
pub use crate::read::smtlib::{CubeWork, Options, read_text};

use crate::budget::Budget;
use crate::check::binary_drat;
use crate::engine::{Answer, Session};
use crate::error::Error;
use crate::read::smtlib::{self, Interpreter, Output, Source, Utf8};
use crate::read::{cubes, dimacs, maude};
use crate::sat::Core;
use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::Instant;

/// What [`Options::disabled`] can name.
pub const TECHNIQUES: &[&str] = Session::TECHNIQUES;

/// What [`Options::sat_core`] can name in this build.
pub fn sat_cores() -> impl Iterator<Item = &'static str> {
    Core::NAMED.iter().map(|&(name, _)| name)
}

/// All that a run wrote, and how it ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transcript {
    /// The replies.
    pub output: String,
    /// What was meant for a person.
    pub diagnostics: String,
    /// The exit status.
    pub status: u8,
}

/// Runs an input that is in memory.
pub fn run_bytes(mut input: &[u8], options: &Options) -> Transcript {
    let (mut output, mut diagnostics) = (Vec::new(), Vec::new());
    let status = run(&mut input, &mut output, &mut diagnostics, options).expect("memory can be written");
    let text = |bytes| String::from_utf8(bytes).expect("all output is text");
    Transcript { output: text(output), diagnostics: text(diagnostics), status }
}

/// Runs `input`, and returns the exit status. `output` is flushed whenever the run may have to wait for input.
///
/// # Errors
///
/// When `output` cannot be written.
pub fn run(
    input: &mut dyn Read,
    output: &mut dyn Write,
    diagnostics: &mut dyn Write,
    options: &Options,
) -> io::Result<u8> {
    let from_now = || Instant::now().checked_add(options.timeout?);
    let deadline = options.monitor.activity().deadline.or_else(from_now);
    options.monitor.update(|activity| activity.is_waiting = false);
    let output = RefCell::new(output);
    let budget = Budget::new(deadline, options.memory_limit, Default::default());
    let mut input = Utf8::new(Gate { input, output: &output, monitor: &options.monitor, budget, unchecked: 0 });
    let (mut source, mut shared) = (Source::new(&mut input), SharedOutput(&output));
    if maude::is_maude(&mut source, options) {
        let mut output = Output::new(&mut shared, diagnostics);
        let had_error = maude::run(&mut source, &mut output, options, deadline);
        return output.finish().map(|()| u8::from(had_error));
    }
    let mut script = Interpreter::new(options, deadline, Output::new(&mut shared, diagnostics));

    if let Err(complaint) = smtlib::set_parameters(&mut script) {
        script.output.diagnose(&format!("error: invalid parameter {complaint}"));
        return Ok(2);
    }
    let mut answer = None;
    if !is_dimacs(&mut source, options) {
        let is_empty = source.peek().is_none();
        smtlib::run(&mut script, &mut source);
        if is_empty && !options.interactive && !script.had_error {
            script.output.diagnose(&format!("{}: warning: the input is empty", options.name));
        }
        if options.emit_dimacs {
            script.output.restore_channels();
            match dimacs::emit(&script) {
                Ok(text) => script.output.reply(&text),
                Err(reason) => fail(&mut script, options, &format!("cannot write DIMACS: {reason}")),
            }
        }
        if let Some(work) = &options.cubes {
            script.output.restore_channels();
            if let Err(reason) = cubes::run(&mut script, work) {
                fail(&mut script, options, &reason);
            }
        }
    } else if options.exports() {
        fail(&mut script, options, "that takes SMT-LIB, and the input is DIMACS");
    } else {
        options.monitor.update(|activity| activity.is_dimacs = true);
        answer = dimacs::run(&mut script, &mut source).inspect(|answer| options.monitor.note(answer));
    }
    if options.statistics {
        let mut text = String::new();
        smtlib::statistics(&script.env, &mut text);
        script.output.diagnose(&text);
    }
    script.had_error |= script.certifier.finish(&mut script.output);
    let status = match answer {
        _ if script.had_error => 1,
        Some(Answer::Sat) => 10,
        Some(Answer::Unsat) => 20,
        _ => 0,
    };
    let finished = script.output.finish();
    if options.leak {
        std::mem::forget(script);
    }
    finished.map(|()| status)
}

/// Solves the job at `path`, unless it has an answer, and stores the result beside it. The exit status is 0 if the
/// results there now decide the problem, 3 if they do not yet, and 1 if this job has no answer.
pub fn work(path: &Path, diagnostics: &mut dyn Write, options: &Options) -> u8 {
    // A job says itself what it means.
    let mut options = options.clone();
    options.parameters.retain(|(name, _)| !smtlib::changes_meaning(&format!(":{name}")));
    let decided = cubes::work(path, |text| {
        let mut output = Vec::new();
        run(&mut text.as_bytes(), &mut output, diagnostics, &options).expect("memory can be written");
        output
    });
    decided
        .inspect_err(|complaint| _ = writeln!(diagnostics, "error: {complaint}"))
        .map_or(1, |is_decided| if is_decided { 0 } else { 3 })
}

/// The text for [`Options::verify`], from a certificate or a DRAT proof in any encoding, binary included.
///
/// # Errors
///
/// When `input` cannot be read, or is damaged binary DRAT.
pub fn read_certificate(input: &mut dyn Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    binary_drat::to_text(&bytes).map_or_else(|| read_text(&mut &bytes[..]), |text| text.map_err(io::Error::other))
}

fn fail(script: &mut Interpreter, options: &Options, message: &str) {
    script.output.diagnose(&format!("{}: error: {message}", options.name));
    script.had_error = true;
}

/// DIMACS starts with a comment, its header or a literal; SMT-LIB with a parenthesis or a semicolon.
fn is_dimacs(source: &mut Source, options: &Options) -> bool {
    match source.skip_spaces(|_| true) {
        Some(first @ (b'c' | b'C' | b'p')) => {
            source.advance();
            // Someone who types `check-sat` or `push` has only left out the parentheses.
            let is_word = source.peek().is_some_and(|second| second.is_ascii_lowercase());
            source.seek(source.position() - 1);
            !is_word || (first != b'p' && !options.interactive)
        }
        first => matches!(first, Some(b'-' | b'0'..=b'9')),
    }
}

/// The output, for the interpreter and the [`Gate`] to take turns with.
struct SharedOutput<'a, 'w>(&'a RefCell<&'w mut dyn Write>);

impl Write for SharedOutput<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}

/// The input. It flushes the output before each read, since the client may be waiting for a reply, and it ends
/// when the budget does.
struct Gate<'a, 'w> {
    input: &'a mut dyn Read,
    output: &'a RefCell<&'w mut dyn Write>,
    monitor: &'a Monitor,
    budget: Budget,
    /// Bytes since the last look at the budget. A few commands get through after it ends, to ask for the reason.
    unchecked: usize,
}

impl Read for Gate<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        const BYTES_PER_LOOK: usize = 1 << 16;
        if self.output.borrow_mut().flush().is_err() {
            // Nobody listens any more. The last flush of the run reports why.
            return Ok(0);
        }
        self.monitor.update(|activity| activity.is_waiting = true);
        let count = self.input.read(buffer);
        self.monitor.update(|activity| activity.is_waiting = false);
        let count = count?;
        self.unchecked += count;
        if self.unchecked > BYTES_PER_LOOK {
            self.unchecked = 0;
            self.budget.check().map_err(|reason| io::Error::other(Error::Unknown(reason)))?;
        }
        Ok(count)
    }
}
