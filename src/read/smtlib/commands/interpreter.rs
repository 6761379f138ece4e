//! The state that a script builds up, and how it reports answers and errors.

use super::assertion_log::AssertionLog;
use super::certifier::Certifier;
use super::refusals::{Effect, Refusals};
use super::scoped::Scoped;
use super::settings::Settings;
use super::warnings::DefinednessWarnings;
use crate::budget::{Budget, Unknown};
use crate::engine::{Answer, Limits, Session};
use crate::export::Export;
use crate::optimize::{Objectives, Optimum};
use crate::read::smtlib::options::Options;
use crate::read::smtlib::replies::cores::NamedAssertion;
use crate::read::smtlib::replies::output::Output;
use crate::read::smtlib::replies::text::write_plain_string;
use crate::read::smtlib::syntax::fault::{Cause, Fault};
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::read::smtlib::syntax::source::{Location, Source};
use crate::read::smtlib::typing::elaborate;
use crate::read::smtlib::typing::env::Env;
use crate::read::smtlib::typing::symbols::FunctionSymbol;
use crate::sat::Core;
use crate::term::{Op, TermId};
use std::sync::atomic::Ordering;
use std::time::Instant;

/// How a command ended.
pub(crate) enum Response {
    Success,
    /// The reply is in `Interpreter::reply`.
    Replied,
    Unsupported,
}

pub(crate) struct Interpreter<'a> {
    pub env: Env,
    pub output: Output<'a>,
    pub refusals: Refusals,
    pub certifier: Certifier<'a>,
    pub had_error: bool,
    pub(super) options: &'a Options,
    deadline: Option<Instant>,
    pub(super) settings: Settings,
    pub(super) named: Scoped<NamedAssertion>,
    pub(super) warnings: DefinednessWarnings,
    pub(super) assertions: AssertionLog,
    /// The assumptions of the last check, as they were written.
    pub(super) assumptions: Vec<String>,
    pub(super) objectives: Objectives,
    /// What the last check has found for each objective, unless they have changed since.
    pub(super) optima: Vec<Optimum>,
    pub(super) reply: String,
    /// Why the last check gave no answer.
    pub(super) unknown: Option<Unknown>,
    pub(super) stopped: bool,
}

impl<'a> Interpreter<'a> {
    pub fn new(options: &'a Options, deadline: Option<Instant>, output: Output<'a>) -> Self {
        let env = new_env(options, deadline);
        let (refusals, settings, named, warnings, reply) = Default::default();
        let (had_error, unknown, stopped) = (false, None, false);
        Self {
            env,
            output,
            refusals,
            certifier: Certifier::new(options),
            had_error,
            options,
            deadline,
            settings,
            named,
            warnings,
            assertions: AssertionLog::default(),
            assumptions: Vec::new(),
            objectives: Objectives::default(),
            optima: Vec::new(),
            reply,
            unknown,
            stopped,
        }
    }

    pub(super) fn say(&mut self, reply: &str) {
        if !self.options.exports() && self.options.verify.is_none() {
            self.output.reply(reply);
        }
    }

    /// `name:line:column`
    pub fn place(&self, Location { line, column }: Location) -> String {
        format!("{}:{line}:{column}", self.options.name)
    }

    /// Shows `fault` to the person, and returns its place and message.
    pub fn explain(&mut self, fault: &Fault, source: &mut Source) -> String {
        let place = self.place(source.locate(fault.at));
        self.output.diagnose(&format!("{place}: error: {}\n{}", fault.message, source.excerpt(fault.at)));
        self.had_error = true;
        self.options.monitor.update(|activity| activity.had_error = true);
        format!("{place}: {}", fault.message)
    }

    pub(super) fn report(&mut self, fault: &Fault, effect: Effect, source: &mut Source) {
        if let Cause::Exhausted(reason) = &fault.cause {
            let place = self.place(source.locate(fault.at));
            if self.unknown.as_ref() != Some(reason) {
                self.say("unknown\n");
                self.options.monitor.note(&Answer::Unknown(reason.clone()));
            }
            self.output.diagnose(&format!("{place}: stopped reading: {reason}"));
            self.refusals.refuse(Effect::ChangesMeaning, &fault.cause, false, 0, &format!("{place}: {reason}"));
            self.stopped = true;
            return;
        }
        let reason = self.explain(fault, source);
        // Whoever uses an export has not seen the error.
        let can_retype = self.options.interactive && !self.options.exports();
        self.refusals.refuse(effect, &fault.cause, can_retype, self.env.depth(), &reason);
        let mut reply = String::from("(error ");
        write_plain_string(&mut reply, &reason);
        self.say(&(reply + ")\n"));
    }

    pub(super) fn reset(&mut self) {
        self.env = new_env(self.options, self.deadline);
        (self.refusals, self.settings, self.named, self.warnings, self.unknown) = Default::default();
        (self.assertions, self.objectives, self.optima) = Default::default();
        self.output.restore_channels();
    }

    /// Runs `search` as something that can be interrupted.
    pub fn searching<T>(&mut self, search: impl FnOnce(&mut Self) -> T) -> T {
        self.options.idle.store(false, Ordering::SeqCst);
        let deadline = self.env.session.limits.time.and_then(|time| Instant::now().checked_add(time));
        self.options.monitor.update(|activity| activity.check_deadline = deadline);
        let result = search(self);
        self.options.monitor.update(|activity| activity.check_deadline = None);
        self.options.idle.store(true, Ordering::Relaxed);
        self.options.interrupt.store(false, Ordering::Relaxed);
        result
    }

    /// Answers `unknown`. A candidate model, if the session has one, stays.
    pub(super) fn give_up(&mut self, reason: Unknown, command: &Sexp, source: &mut Source) -> Response {
        // To a verifier on a pipe, `unknown` is a failed goal, but any text on standard error is a broken solver.
        if !(self.options.interactive && self.settings.expects_z3()) || self.options.progress.is_some() {
            self.output.diagnose(&format!("{}: unknown: {reason}", self.place(source.locate(command.at()))));
        }
        self.announce(Answer::Unknown(reason));
        Response::Replied
    }

    /// Starts the reply with the answer to a check.
    pub(super) fn announce(&mut self, answer: Answer) {
        self.reply.push_str(answer.word());
        self.options.monitor.note(&answer);
        self.unknown = if let Answer::Unknown(reason) = answer { Some(reason) } else { None };
    }

    /// The text of `formulas` under the present declarations, unless a part of the problem was refused.
    pub fn export(&self, formulas: &[TermId]) -> Result<Export, String> {
        if let Some(reason) = self.refusals.doubt() {
            return Err(reason.to_string());
        }
        if !self.objectives.is_empty() {
            return Err("objectives and soft constraints cannot be exported".into());
        }
        let terms = self.env.session.terms();
        let func = |(_, symbol): (_, &FunctionSymbol)| match *symbol {
            FunctionSymbol::Function(func) => Some(func),
            FunctionSymbol::Constant(term) if let Op::App(func) = terms.op(term) => Some(func),
            _ => None,
        };
        Ok(Export::new(terms, &Vec::from_iter(self.env.symbols.functions().filter_map(func)), formulas))
    }

    pub fn export_assertions(&self) -> Result<Export, String> {
        self.export(&Vec::from_iter(self.env.session.assertions()))
    }
}

fn new_env(options: &Options, deadline: Option<Instant>) -> Env {
    let (time, memory, conflicts) = (options.check_timeout, options.memory_limit, options.conflict_limit);
    let mut env = Env::new(Session::default(), Budget::new(deadline, memory, Default::default()), elaborate::term);
    env.session.limits = Limits {
        time,
        deadline,
        memory,
        own_memory: None,
        conflicts,
        resources: None,
        interrupt: options.interrupt.clone(),
        progress: options.progress.clone(),
    };
    env.session.set_threads(options.threads);
    env.session.set_seed(options.seed);
    options.disabled.iter().for_each(|technique| env.session.disable(technique));
    env.session.assume_terminating(options.assume_terminating);
    env.session.offers_candidates = true;
    if let Some(&(_, core)) = Core::NAMED.iter().find(|(name, _)| Some(*name) == options.sat_core.as_deref()) {
        env.session.set_core(core);
    }
    env
}
