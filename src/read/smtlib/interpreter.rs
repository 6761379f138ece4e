//! Runs commands. Each gets at most one reply, and one that is refused binds nothing.

use super::audit::Audit;
use super::env::Env;
use super::fault::{Cause, Fault, Res, suggestion};
use super::functions::Conjecture;
use super::ledger::{self, Effect, Ledger, Scoped};
use super::names::Word;
use super::notary::Notary;
use super::options::Options;
use super::output::{Output, write_plain_string};
use super::replies::{self, NamedAssertion, write_list};
use super::settings::{Settings, changes_meaning};
use super::sexp::{Kind, Sexp};
use super::source::{Location, Source};
use super::{declare, dot, elaborate, reader};
use crate::budget::{Budget, Unknown};
use crate::engine::{Answer, queries};
use crate::error::Error;
use crate::term::{Op, SortId, TermId};
use bumpalo::Bump;
use std::sync::atomic::Ordering;
use std::time::Instant;

/// The most scopes that may be open.
const MAX_DEPTH: usize = 1_000_000;

/// How a command ended.
enum Done {
    Success,
    /// The reply is in `Interpreter::reply`.
    Replied,
    Unsupported,
}

pub(crate) struct Interpreter<'a> {
    pub env: Env,
    pub output: Output<'a>,
    pub ledger: Ledger,
    pub notary: Notary<'a>,
    /// If the problem is exported, the commands that the problem's terms rely on.
    pub declarations: Scoped<String>,
    pub had_error: bool,
    options: &'a Options,
    deadline: Option<Instant>,
    settings: Settings,
    named: Scoped<NamedAssertion>,
    audit: Audit,
    reply: String,
    /// Why the last check gave no answer.
    unknown: Option<Unknown>,
    stopped: bool,
}

impl<'a> Interpreter<'a> {
    pub fn new(options: &'a Options, deadline: Option<Instant>, output: Output<'a>) -> Self {
        let env = Env::new(options, deadline);
        let (ledger, declarations, settings, named, audit, reply) = Default::default();
        let (had_error, unknown, stopped) = (false, None, false);
        Self {
            env,
            output,
            ledger,
            notary: Notary::new(options),
            declarations,
            had_error,
            options,
            deadline,
            settings,
            named,
            audit,
            reply,
            unknown,
            stopped,
        }
    }

    /// Runs a script to its end.
    pub fn run(&mut self, source: &mut Source) {
        let mut arena = Bump::new();
        while !self.stopped && !self.output.has_failed() {
            arena.reset();
            let names = self.env.names.len();
            let read = reader::read(source, &mut self.env.names, &arena);
            match source.take_failure().map_or(read, Err) {
                Ok(None) => break,
                Ok(Some(command)) => {
                    self.respond(&command, source);
                    // Clients send these by the million, each with a new text, and they bind nothing.
                    if let Some(Word::Echo | Word::SetInfo) = command.items().first().and_then(Sexp::word) {
                        self.env.names.truncate(names);
                    }
                }
                Err(fault) if fault.message == reader::STRAY => self.report(&fault, Effect::Nothing, source),
                Err(fault) => self.report(&fault, Effect::Constrains, source),
            }
        }
    }

    fn respond(&mut self, command: &Sexp, source: &mut Source) {
        // A client that turns the option off, or resets it, still waits for this reply.
        let printed_success = self.settings.print_success;
        match self.execute(command, source) {
            Ok(Done::Success) if printed_success || self.settings.print_success => self.say("success\n"),
            Ok(Done::Success) => {}
            Ok(Done::Replied) if self.options.exports() => {}
            Ok(Done::Replied) => {
                self.reply.push('\n');
                self.output.reply(&self.reply);
            }
            Ok(Done::Unsupported) => self.say("unsupported\n"),
            Err(fault) => self.report(&fault, ledger::classify(&self.env, command).0, source),
        }
    }

    fn say(&mut self, reply: &str) {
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
        format!("{place}: {}", fault.message)
    }

    fn report(&mut self, fault: &Fault, effect: Effect, source: &mut Source) {
        if let Cause::Exhausted(reason) = &fault.cause {
            let place = self.place(source.locate(fault.at));
            if self.unknown.as_ref() != Some(reason) {
                self.say("unknown\n");
            }
            self.output.diagnose(&format!("{place}: stopped reading: {reason}"));
            self.ledger.refuse(Effect::ChangesMeaning, &fault.cause, false, 0, &format!("{place}: {reason}"));
            self.stopped = true;
            return;
        }
        let reason = self.explain(fault, source);
        self.ledger.refuse(effect, &fault.cause, self.options.interactive, self.env.depth(), &reason);
        let mut reply = String::from("(error ");
        write_plain_string(&mut reply, &reason);
        self.say(&(reply + ")\n"));
    }

    /// Runs a declaration, a definition or an option on behalf of another format.
    pub fn declare(&mut self, command: &Sexp, source: &mut Source) -> Res<()> {
        let head = command.items().first().map(|head| head.to_text(&self.env.names)).unwrap_or_default();
        if !["declare-", "define-", "set-"].iter().any(|prefix| head.starts_with(prefix)) {
            return Err(command.mistake("expected a declaration, a definition or an option"));
        }
        match self.execute(command, source)? {
            Done::Unsupported if head != "set-option" => Err(command.unsupported(head)),
            _ => Ok(()),
        }
    }

    fn execute(&mut self, command: &Sexp, source: &mut Source) -> Res<Done> {
        let Some((head, args)) = command.items().split_first().filter(|(head, _)| head.symbol().is_some()) else {
            return Err(command.mistake("expected a command in parentheses"));
        };
        self.reply.clear();
        let before = self.env.symbols.mark();
        let done = self.dispatch(command, head, args, source);
        self.env.symbols.truncate_locals(0);
        if done.is_err() {
            self.env.symbols.truncate(before);
        } else if self.settings.global_declarations && self.env.symbols.mark() > before {
            self.env.keep();
        }
        done
    }

    fn dispatch(&mut self, command: &Sexp, head: &Sexp, args: &[Sexp], source: &mut Source) -> Res<Done> {
        let refused = |error| command.refused(error);
        match (head.word(), args) {
            (Some(Word::Assert), [formula]) => self.assert(formula, source)?,
            (Some(Word::CheckSat), assumptions) => return self.check_sat(command, assumptions, source),
            (Some(Word::CheckSatAssuming), [list]) if list.list().is_some() => {
                return self.check_sat(command, list.items(), source);
            }
            (Some(Word::Prove), [formula]) => return self.prove(command, formula, source),
            (Some(Word::Push), [] | [_]) => {
                let count = self.count(args)?;
                if count > MAX_DEPTH - self.env.depth() {
                    return Err(command.unsupported(format_args!("nesting more than {MAX_DEPTH} scopes")));
                }
                (0..count).for_each(|_| self.env.push());
            }
            (Some(Word::Pop), [] | [_]) => {
                let (count, depth) = (self.count(args)?, self.env.depth());
                let rest = depth
                    .checked_sub(count)
                    .ok_or_else(|| command.mistake(format!("cannot pop {count} of {depth} scopes")))?;
                (0..count).try_for_each(|_| self.env.pop()).map_err(refused)?;
                self.ledger.pop_to(Some(rest), self.settings.global_declarations);
                self.named.pop_to(rest);
                self.audit.pop_to(rest);
                self.declarations.pop_to(rest);
            }
            (Some(Word::ResetAssertions), []) => self.reset_assertions(),
            (Some(Word::Reset), []) => self.reset(),
            (Some(Word::Exit), []) => self.stopped = true,
            (Some(Word::SetInfo), [key, ..]) if key.kind() == Kind::Keyword => {}
            (Some(Word::SetOption), [key, value]) => {
                if !self.settings.set(&mut self.env, &mut self.output, self.options, key, value)? {
                    return Ok(Done::Unsupported);
                }
                if changes_meaning(&key.to_text(&self.env.names)) {
                    self.record(command, 0);
                }
            }
            _ if declare::run(&mut self.env, head, args)? => {
                self.record(command, if self.settings.global_declarations { 0 } else { self.env.depth() });
            }
            _ if self.options.verify.is_some() && ledger::classify(&self.env, command).0 == Effect::Nothing => {}
            _ => return self.query(command, head, args, source),
        }
        Ok(Done::Success)
    }

    fn record(&mut self, command: &Sexp, depth: usize) {
        if self.options.exports() {
            self.declarations.add(depth, command.to_text(&self.env.names));
        }
    }

    /// The argument of `push` or `pop`.
    fn count(&self, args: &[Sexp]) -> Res<usize> {
        let Some(count) = args.first() else { return Ok(1) };
        let digits =
            count.text_of(Kind::Numeral, &self.env.names).ok_or_else(|| count.mistake("expected a numeral"))?;
        Ok(digits.parse().unwrap_or(usize::MAX))
    }

    fn reset_assertions(&mut self) {
        self.env.clear(self.settings.global_declarations);
        self.ledger.pop_to(None, self.settings.global_declarations);
        (self.named, self.audit) = Default::default();
        if !self.settings.global_declarations {
            self.declarations.retain(|command| command.starts_with("(set-"));
        }
    }

    fn reset(&mut self) {
        self.env = Env::new(self.options, self.deadline);
        (self.ledger, self.declarations, self.settings, self.named, self.audit, self.unknown) = Default::default();
        self.output.restore_channels();
    }

    fn assert(&mut self, sexp: &Sexp, source: &mut Source) -> Res<()> {
        let formula = elaborate::term(&mut self.env, sexp, Some(SortId::BOOL))?;
        if self.options.check_defined {
            self.audit.add(&mut self.env, formula, source.locate(sexp.at())).map_err(|error| sexp.refused(error))?;
        }
        let name = elaborate::label(&self.env, sexp).and_then(Sexp::symbol);
        let position = (name.is_some() && self.settings.unsat_cores).then(|| self.env.session.tracked().len());
        self.env.session.assert(formula, position.is_some()).map_err(|error| sexp.refused(error))?;
        if let Some(name) = name {
            self.named.add(self.env.depth(), (name, position));
        }
        Ok(())
    }

    /// Runs `search` as something that can be interrupted.
    pub fn searching<T>(&mut self, search: impl FnOnce(&mut Self) -> T) -> T {
        self.options.idle.store(false, Ordering::SeqCst);
        let result = search(self);
        self.options.idle.store(true, Ordering::Relaxed);
        self.options.interrupt.store(false, Ordering::Relaxed);
        result
    }

    /// Decides the problem, as far as it was read.
    pub fn check(&mut self, assumptions: &[TermId]) -> Result<Answer, Error> {
        self.searching(|this| {
            let budget = this.env.session.budget();
            let answer = this.search(assumptions, &budget)?;
            Ok(this.notary.attest(&mut this.env.session, answer, &mut this.output, &budget))
        })
    }

    /// Verifies the certificate for the problem as far as it was read, if that is what the run is for.
    pub fn verify(&mut self, assumptions: &[TermId]) -> bool {
        if self.options.verify.is_some() {
            self.notary.verify(&mut self.env.session, assumptions, self.ledger.misread());
        }
        self.options.verify.is_some()
    }

    fn search(&mut self, assumptions: &[TermId], budget: &Budget) -> Result<Answer, Error> {
        if let Some(reason) = self.ledger.misread() {
            return Ok(Answer::Unknown(reason));
        }
        if self.options.check_defined {
            self.warn_undefined(assumptions);
        }
        let answer = self.env.session.check(assumptions, budget)?;
        Ok(self.ledger.qualify(answer))
    }

    fn warn_undefined(&mut self, assumptions: &[TermId]) {
        let mut warnings = Vec::new();
        let finished = self
            .audit
            .run(&mut self.env, assumptions, |location, witness| warnings.push((location, witness.to_owned())));
        warnings.sort_by_key(|(location, _)| (location.line, location.column));
        for (location, witness) in warnings {
            let what = "this assertion can depend on a selector applied to the wrong constructor";
            self.output.diagnose(&format!("{}: warning: {what}{witness}", self.place(location)));
        }
        if let Err(error) = finished {
            self.output.diagnose(&format!(
                "{}: warning: not every assertion was checked for definedness: {error}",
                self.options.name
            ));
        }
    }

    fn check_sat(&mut self, command: &Sexp, assumptions: &[Sexp], source: &mut Source) -> Res<Done> {
        let assumptions = elaborate::terms(&mut self.env, assumptions, Some(SortId::BOOL))
            .inspect_err(|_| self.env.session.forget_answer())?;
        if self.options.exports() {
            let all = self.env.session.terms_mut().make(Op::And, &assumptions);
            self.stopped = true;
            return self.env.session.assert(all, false).map(|()| Done::Success).map_err(|error| command.refused(error));
        }
        if self.verify(&assumptions) {
            return Ok(Done::Success);
        }
        let answer = self.check(&assumptions).map_err(|error| command.refused(error))?;
        if let Answer::Unknown(reason) = answer {
            return Ok(self.give_up(reason, command, source));
        }
        self.unknown = None;
        self.reply.push_str(answer.word());
        if answer == Answer::Sat {
            self.draw(&[]);
        }
        if (self.options.print_models || self.settings.dump_models) && answer == Answer::Sat {
            self.output.reply("sat\n");
            self.reply.clear();
            replies::model(&mut self.env, &mut self.reply).map_err(|error| command.refused(error))?;
        }
        Ok(Done::Replied)
    }

    /// Checks the negation of `formula`, taking every definition to terminate. A model follows `sat`.
    fn prove(&mut self, command: &Sexp, formula: &Sexp, source: &mut Source) -> Res<Done> {
        let Conjecture { variables, negation } =
            Conjecture::read(&mut self.env, formula).inspect_err(|_| self.env.session.forget_answer())?;
        if self.options.exports() {
            return Err(command.unsupported("exporting a conjecture"));
        }
        let refused = |error| command.refused(error);
        let assumed = self.env.session.assume_terminating(true);
        let answer = self.check(&[negation]);
        self.env.session.assume_terminating(assumed);
        match answer.map_err(refused)? {
            Answer::Unknown(reason) => return Ok(self.give_up(reason, command, source)),
            Answer::Unsat => self.reply.push_str("unsat"),
            Answer::Sat => {
                self.draw(&variables);
                self.reply.push_str("sat\n");
                replies::model_with(&mut self.env, &variables, &mut self.reply).map_err(refused)?;
            }
        }
        self.unknown = None;
        Ok(Done::Replied)
    }

    /// Draws the values of the declared constants and of `constants`, if the options ask for that.
    pub fn draw(&mut self, constants: &[TermId]) {
        let Some(path) = &self.options.model_dot else { return };
        let drawing = dot::model(&mut self.env, constants).map_err(|error| error.to_string());
        if let Err(error) = drawing.and_then(|text| std::fs::write(path, text).map_err(|error| error.to_string())) {
            self.output.diagnose(&format!("{}: error: cannot draw the model: {error}", path.display()));
            self.had_error = true;
        }
    }

    fn give_up(&mut self, reason: Unknown, command: &Sexp, source: &mut Source) -> Done {
        self.output.diagnose(&format!("{}: unknown: {reason}", self.place(source.locate(command.at()))));
        self.env.session.forget_answer();
        self.unknown = Some(reason);
        self.reply.push_str("unknown");
        Done::Replied
    }

    /// The commands that ask something and change no assertion.
    fn query(&mut self, command: &Sexp, head: &Sexp, args: &[Sexp], source: &mut Source) -> Res<Done> {
        let (env, out, refused) = (&mut self.env, &mut self.reply, |error| command.refused(error));
        match (head.word(), args) {
            (Some(Word::Echo), [text]) if text.kind() == Kind::String => text.write(out, &env.names),
            (Some(Word::GetModel), []) => replies::model(env, out).map_err(refused)?,
            (Some(Word::GetValue), [list]) if list.list().is_some() => replies::values(env, list, out)?,
            (Some(Word::GetAssignment), []) => replies::assignment(env, out).map_err(refused)?,
            (Some(Word::GetAssertions), []) => {
                write_list(out, env.session.assertions(), |out, term| env.write_term(out, term))
            }
            (Some(Word::GetUnsatCore), []) if !self.settings.unsat_cores && self.named.iter().next().is_some() => {
                return Err(
                    command.mistake("unsat cores need (set-option :produce-unsat-cores true) before the assertions")
                );
            }
            (Some(word @ (Word::GetUnsatCore | Word::GetUnsatAssumptions)), []) => {
                if self.settings.minimal_cores || self.options.minimal_cores {
                    self.searching(|this| this.env.session.minimize_core()).map_err(refused)?;
                }
                let named: Vec<_> = self.named.iter().copied().filter(|_| word == Word::GetUnsatCore).collect();
                replies::core(&self.env, &named, &mut self.reply).map_err(refused)?;
            }
            (Some(Word::GetOption), [key]) if key.kind() == Kind::Keyword => {
                match self.settings.get(&key.to_text(&env.names)) {
                    Some(value) => out.push_str(value),
                    None => return Ok(Done::Unsupported),
                }
            }
            (Some(Word::GetInfo), [key]) if key.kind() == Kind::Keyword => {
                if !replies::info(env, &key.to_text(&env.names), self.unknown.as_ref(), out) {
                    return Ok(Done::Unsupported);
                }
            }
            (Some(Word::CheckDefined), [formula]) => {
                let formula = elaborate::term(env, formula, Some(SortId::BOOL))?;
                let defined = self.searching(|this| queries::is_defined(&mut this.env.session, formula));
                let doubt = if defined == Ok(true) { self.ledger.misread() } else { self.ledger.doubt() };
                match doubt.map_or(defined, |reason| Err(reason.into())) {
                    Ok(defined) => self.reply.push_str(if defined { "defined" } else { "undefined" }),
                    Err(Error::Unknown(reason)) => return Ok(self.give_up(reason, command, source)),
                    Err(error) => return Err(refused(error)),
                }
            }
            (Some(Word::GetQe), [formula]) => {
                let formula = elaborate::term(env, formula, Some(SortId::BOOL))?;
                let eliminate = |this: &mut Self| this.env.session.eliminate(formula);
                match self.ledger.misread().map_or_else(|| self.searching(eliminate), |reason| Err(reason.into())) {
                    Ok(result) => self.env.write_term(&mut self.reply, result),
                    Err(Error::Unknown(reason)) => return Ok(self.give_up(reason, command, source)),
                    Err(error) => return Err(refused(error)),
                }
            }
            (Some(Word::GetImpliedEqualities), [list]) if list.list().is_some() => {
                let terms = elaborate::terms(env, list.items(), None)?;
                let search = |this: &mut Self| queries::implied_equalities(&mut this.env.session, &terms);
                match self.ledger.doubt().map_or_else(|| self.searching(search), |reason| Err(reason.into())) {
                    Ok(groups) => write_list(&mut self.reply, groups, |out, group| {
                        write_list(out, group, |out, position| list.items()[position].write(out, &self.env.names));
                    }),
                    Err(Error::Unknown(reason)) => return Ok(self.give_up(reason, command, source)),
                    Err(error) => return Err(refused(error)),
                }
            }
            _ => return self.unknown_command(command, head),
        }
        Ok(Done::Replied)
    }

    /// A command that this solver lacks, or one of its own in the wrong shape.
    fn unknown_command(&mut self, command: &Sexp, head: &Sexp) -> Res<Done> {
        let name = head.to_text(&self.env.names);
        if let Some(shape) = head.word().and_then(Word::arguments) {
            return Err(command.mistake(format!("expected ({name}{}{shape})", if shape.is_empty() { "" } else { " " })));
        }
        match ledger::classify(&self.env, command) {
            (Effect::Nothing, _) => Ok(Done::Unsupported),
            (_, Cause::Mistake) => {
                let commands = self.env.names.words().filter(|name| name.word().and_then(Word::arguments).is_some());
                let hint = suggestion(&self.env.names, self.env.name(head)?, commands);
                Err(head.mistake(format!("unknown command {name}{hint}")))
            }
            _ => Err(head.unsupported(name)),
        }
    }
}
