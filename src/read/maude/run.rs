//! Runs a file of modules and commands. Each command is answered before the next line is read.

use super::commands::{Asked, Command, configure};
use super::replies::{RULE, verdict, write_reply};
use super::syntax::{Fault, Item, Lexer, Position, Statement, next_item};
use super::typing::Modules;
use crate::budget::{Budget, Unknown};
use crate::read::smtlib::{Cause, Options, Output, Source, is_line_end};
use crate::variant::{EventCounts, Meter};
use std::sync::atomic::Ordering;
use std::time::Instant;

/// Whether the name of the input says that it is Maude, or its first word does.
pub(crate) fn is_maude(source: &mut Source, options: &Options) -> bool {
    let name = options.name.to_lowercase();
    let is_named = ["", ".gz", ".xz", ".bz2"]
        .iter()
        .any(|packed| name.strip_suffix(packed).is_some_and(|name| name.ends_with(".maude")));
    let before = source.position();
    source.skip_spaces(|_| true);
    let start = source.position();
    let starts_with = |word: &str| {
        source.seek(start);
        word.bytes().all(|byte| source.peek().filter(|&next| next == byte).map(|_| source.advance()).is_some())
    };
    let is_maude = is_named || ["fmod ", "mod ", "set include ", "***", "---"].into_iter().any(starts_with);
    source.seek(before);
    is_maude
}

struct Run<'r, 'o> {
    options: &'r Options,
    deadline: Option<Instant>,
    output: &'r mut Output<'o>,
    modules: Modules,
    counts: EventCounts,
    warned: Vec<String>,
    had_error: bool,
}

/// Says whether anything was refused.
pub(crate) fn run(source: &mut Source, output: &mut Output, options: &Options, deadline: Option<Instant>) -> bool {
    let (modules, counts, warned) = Default::default();
    let mut run = Run { options, deadline, output, modules, counts, warned, had_error: false };
    if options.exports()
        || options.check_unsat
        || options.certificate.is_some()
        || options.verify.is_some()
        || options.model_dot.is_some()
    {
        run.refuse(&Position::START.fault("certificates, drawings and exports take SMT-LIB, and the input is Maude"));
        return true;
    }
    let mut stopped = None;
    let mut lexer = Lexer::new(lines(source));
    while let Some(item) = next_item(&mut lexer).filter(|_| !run.output.has_failed()) {
        let meter = Meter::new(Budget::new(deadline, options.memory_limit, Default::default()), None);
        let done = match item {
            Item::Module(text) => run.modules.define(text, &meter),
            Item::Command(statement) => {
                configure(&mut run.modules, &statement, &meter).unwrap_or_else(|| run.command(&statement))
            }
            Item::Stray(fault) => {
                run.modules.forget_current(fault.clone());
                Err(fault)
            }
        };
        if meter.has_stopped() {
            stopped = Some(meter.reason());
            break;
        }
        done.unwrap_or_else(|fault| run.refuse(&fault));
    }
    drop(lexer);
    match source.take_failure().map(|fault| (fault.cause, fault.message)) {
        None => {}
        Some((Cause::Exhausted(reason), _)) => stopped = Some(reason),
        Some((_, message)) => run.refuse(&Position::START.fault(message)),
    }
    stopped.inspect(|reason| run.give_up(reason));
    if options.statistics {
        let lines: Vec<String> = run.counts.named().map(|(name, count)| format!(":{name} {count}")).collect();
        run.output.diagnose(&format!("({})", lines.join("\n ")));
    }
    run.had_error
}

/// A line ends in a line feed, a carriage return, or both. Bytes that are not UTF-8 are read as Latin-1.
fn lines(source: &mut Source) -> impl Iterator<Item = String> {
    let mut after_return = false;
    std::iter::from_fn(move || {
        if source.peek()? == b'\n' && after_return {
            source.advance();
        }
        source.release();
        let (start, end) = (source.position(), source.skip_while(|byte| !is_line_end(byte)));
        let bytes = source.since(start);
        let line = str::from_utf8(bytes).map_or_else(|_| bytes.iter().copied().map(char::from).collect(), String::from);
        end.inspect(|_| source.advance());
        after_return = end == Some(b'\r');
        Some(line)
    })
}

impl Run<'_, '_> {
    fn refuse(&mut self, fault: &Fault) {
        self.output.diagnose(&format!("error: {}:{fault}", self.options.name));
        self.had_error = true;
        self.options.monitor.update(|activity| activity.had_error = true);
    }

    fn give_up(&mut self, reason: &Unknown) {
        self.options.monitor.note_word("unknown");
        self.output.reply(&format!("unknown\nreason: {reason}\n"));
    }

    fn command(&mut self, statement: &Statement) -> Result<(), Fault> {
        let options = self.options;
        let own_deadline = options.check_timeout.and_then(|limit| Instant::now().checked_add(limit));
        let budget = Budget::new(
            self.deadline.into_iter().chain(own_deadline).min(),
            options.memory_limit,
            options.interrupt.clone(),
        );
        let meter = Meter::new(budget.watched(options.progress.clone()), options.conflict_limit);
        self.output.reply(&format!("{RULE}\n{}\n", statement.echo()));
        options.idle.store(false, Ordering::SeqCst);
        options.monitor.update(|activity| activity.check_deadline = own_deadline);
        let answered = self.answer(statement, &meter);
        options.monitor.update(|activity| activity.check_deadline = None);
        options.idle.store(true, Ordering::Relaxed);
        options.interrupt.store(false, Ordering::Relaxed);
        self.counts.add(&meter.counts());
        match answered {
            _ if meter.has_stopped() => self.give_up(&meter.reason()),
            Err(fault) => {
                self.output.reply(&format!("error: {}:{fault}\n", options.name));
                return Err(fault);
            }
            Ok(()) => {}
        }
        Ok(())
    }

    /// Writes the answer, unless `meter` stops first.
    fn answer(&mut self, statement: &Statement, meter: &Meter) -> Result<(), Fault> {
        let Command { question, module, subject } = Command::new(statement)?;
        let loaded = self.modules.for_command(module, statement.keyword.at, meter)?;
        let mut asked = Asked::new(&loaded, question, subject, statement.end, meter)?;
        let members = asked.answer();
        for warning in loaded.module().warnings() {
            if !self.warned.contains(warning) {
                self.output.diagnose(&format!(
                    "warning: {}:{}",
                    self.options.name,
                    statement.keyword.at.fault(warning)
                ));
                self.warned.push(warning.clone());
            }
        }
        let Ok(members) = members else { return Ok(()) };
        if write_reply(&asked, &members, meter, &mut |text| self.output.reply(text)).is_err() {
            self.output.reply("\n");
        } else if let Some(word) = verdict(question, &members) {
            self.options.monitor.note_word(word);
        }
        Ok(())
    }
}
