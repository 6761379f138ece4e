//! Runs commands. Each gets at most one reply, and one that is refused binds nothing.

use super::check::{check_all, check_sat};
use super::interpreter::{Interpreter, Response};
use super::prove::prove;
use super::queries::query;
use super::refusals::{self, Effect};
use super::stack::{self, assert, reset_assertions};
use super::{declare, objectives, solutions};
use crate::budget::Unknown;
use crate::optimize::Direction;
use crate::read::smtlib::syntax::fault::{Cause, Fault, Res, suggestion};
use crate::read::smtlib::syntax::names::Word;
use crate::read::smtlib::syntax::reader;
use crate::read::smtlib::syntax::sexp::{Kind, Sexp};
use crate::read::smtlib::syntax::source::Source;
use bumpalo::Bump;

/// Commands that only guide z3's search.
const ADVICE: &[&str] = &["declare-tactic", "set-simplifier", "set-initial-value", "prefer", "reset-preferences"];

/// Runs a script to its end.
pub(crate) fn run(script: &mut Interpreter, source: &mut Source) {
    let mut arena = Bump::new();
    while !script.stopped && !script.output.has_failed() {
        arena.reset();
        let names = script.env.names.len();
        let read = reader::read(source, &mut script.env.names, &arena);
        match source.take_failure().map_or(read, Err) {
            Ok(None) => break,
            Ok(Some(command)) => {
                respond(script, &command, source);
                // Clients send these by the million, each with a new text, and they bind nothing.
                if let Some(Word::Echo | Word::SetInfo) = command.items().first().and_then(Sexp::word) {
                    script.env.names.truncate(names);
                }
            }
            Err(fault) if fault.message == reader::STRAY => script.report(&fault, Effect::Nothing, source),
            Err(fault) => script.report(&fault, Effect::Constrains, source),
        }
    }
}

fn respond(script: &mut Interpreter, command: &Sexp, source: &mut Source) {
    // A client that resets the option still waits for this reply.
    let printed_success = script.settings.print_success && command.after(Word::Reset).is_some();
    match execute(script, command, source) {
        Ok(Response::Success) if printed_success || script.settings.print_success => script.say("success\n"),
        Ok(Response::Success) => {}
        Ok(Response::Replied) if script.options.exports() => {}
        Ok(Response::Replied) => {
            script.reply.push('\n');
            script.output.reply(&script.reply);
        }
        Ok(Response::Unsupported) => script.say("unsupported\n"),
        Err(fault) => {
            if fault.cause == Cause::Unsupported {
                let depth = if script.settings.global_declarations { 0 } else { script.env.depth() };
                script.refusals.withhold_names(&script.env, command, depth);
            }
            let ends_export = is_exported_check(script, command);
            let effect = if ends_export { Effect::Constrains } else { refusals::classify(&script.env, command).0 };
            script.report(&fault, effect, source);
            script.stopped |= ends_export;
        }
    }
}

/// An export is the problem at the first check. Without the assumptions of that check it would be another problem.
fn is_exported_check(script: &Interpreter, command: &Sexp) -> bool {
    let head = command.items().first().filter(|head| head.word() != Some(Word::CheckDefined)).and_then(Sexp::symbol);
    script.options.exports() && head.is_some_and(|name| script.env.names.text(name).starts_with("check-"))
}

/// Sets the options that the caller gave. Those that this solver lacks only tune another one.
pub(crate) fn set_parameters(script: &mut Interpreter) -> Result<(), String> {
    for (name, value) in &script.options.parameters {
        let (text, arena) = (format!("(set-option :{name} {value})"), Bump::new());
        let mut bytes = text.as_bytes();
        let source = &mut Source::new(&mut bytes);
        let command = reader::read(source, &mut script.env.names, &arena);
        let result = command.and_then(|command| command.map_or(Ok(()), |command| declare(script, &command, source)));
        result.map_err(|fault| format!("{name}={value}: {}", fault.message))?;
    }
    Ok(())
}

/// Runs a declaration, a definition or an option on behalf of another format.
pub(crate) fn declare(script: &mut Interpreter, command: &Sexp, source: &mut Source) -> Res<()> {
    let head = command.items().first().map(|head| head.to_text(&script.env.names)).unwrap_or_default();
    if !["declare-", "define-", "set-"].iter().any(|prefix| head.starts_with(prefix)) {
        return Err(command.mistake("expected a declaration, a definition or an option"));
    }
    match execute(script, command, source)? {
        Response::Unsupported if head != "set-option" => Err(command.unsupported(head)),
        _ => Ok(()),
    }
}

pub(crate) fn execute(script: &mut Interpreter, command: &Sexp, source: &mut Source) -> Res<Response> {
    let Some((head, args)) = command.items().split_first().filter(|(head, _)| head.symbol().is_some()) else {
        return Err(command.mistake("expected a command in parentheses"));
    };
    script.reply.clear();
    script.refusals.require_declared(&script.env, command)?;
    let before = script.env.symbols.mark();
    let done = dispatch(script, command, head, args, source);
    script.env.symbols.truncate_locals(0);
    if done.is_err() {
        script.env.symbols.truncate(before);
        return done;
    }
    script.refusals.release_names(&script.env, command);
    if script.settings.global_declarations && script.env.symbols.mark() > before {
        script.env.keep();
    }
    done
}

fn dispatch(
    script: &mut Interpreter,
    command: &Sexp,
    head: &Sexp,
    args: &[Sexp],
    source: &mut Source,
) -> Res<Response> {
    match (head.word(), args) {
        (Some(Word::Assert), [formula]) => assert(script, command, formula, source)?,
        (Some(Word::CheckSat), assumptions) => return check_sat(script, command, assumptions, source),
        (Some(Word::CheckSatAssuming), [list]) if list.list().is_some() => {
            return check_sat(script, command, list.items(), source);
        }
        (Some(Word::CheckSatUsing), [_, ..]) => return check_sat(script, command, &[], source),
        (Some(Word::CheckAllSat), [list]) if list.list().is_some() => return check_all(script, command, list, source),
        (Some(Word::AssertNot), [formula]) => stack::assert_not(script, formula)?,
        (Some(Word::Minimize), [term]) => objectives::add(script, term, Direction::Minimize)?,
        (Some(Word::Maximize), [term]) => objectives::add(script, term, Direction::Maximize)?,
        (Some(Word::AssertSoft), [formula, attributes @ ..]) => objectives::add_soft(script, formula, attributes)?,
        (Some(Word::BlockModel), [] | [_]) => solutions::block_model(script, command, args.first())?,
        (Some(Word::BlockModelValues), [list]) if list.list().is_some() => solutions::block_model_values(script, list)?,
        (Some(word @ (Word::DeclareRel | Word::DeclareVar | Word::Rule | Word::Query)), _) => {
            return horn_clauses(script, command, word, source);
        }
        (Some(Word::Prove), [formula]) => return prove(script, command, formula, source),
        (Some(Word::Push), [] | [_]) => stack::push(script, command, args)?,
        (Some(Word::Pop), [] | [_]) => stack::pop(script, command, args)?,
        (Some(Word::ResetAssertions), []) => reset_assertions(script),
        (Some(Word::Reset), []) => {
            script.reset();
            set_parameters(script).map_err(|complaint| command.mistake(complaint))?;
        }
        (Some(Word::Exit), []) => script.stopped = true,
        (Some(Word::SetInfo), [key, ..]) if key.kind() == Kind::Keyword => {}
        (Some(Word::SetOption), [key, value]) => {
            if !script.settings.set(&mut script.env, &mut script.output, script.options, key, value)? {
                return Ok(Response::Unsupported);
            }
            script.objectives.priority = script.settings.priority;
        }
        (None, _) if head.symbol().is_some_and(|name| ADVICE.contains(&script.env.names.text(name))) => {}
        _ if declare::run(&mut script.env, head, args)? => {}
        _ if script.options.verify.is_some() && refusals::classify(&script.env, command).0 == Effect::Nothing => {}
        _ => {
            return query(script, command, head, args, source)?
                .map_or_else(|| unknown_command(script, command, head), Ok);
        }
    }
    Ok(Response::Success)
}

/// Refuses the first command of z3's language for Horn clauses, and passes over the rest.
fn horn_clauses(script: &mut Interpreter, command: &Sexp, word: Word, source: &mut Source) -> Res<Response> {
    const REASON: &str = "Horn clauses (declare-rel, declare-var, rule, query) are not supported";
    if !script.refusals.note_horn_clause() {
        return Err(Fault::new(command.at(), Cause::Unsupported, REASON));
    }
    script.refusals.refuse(Effect::Constrains, &Cause::Unsupported, false, script.env.depth(), REASON);
    Ok(if word == Word::Query {
        script.give_up(Unknown::Incomplete(REASON.into()), command, source)
    } else {
        Response::Unsupported
    })
}

/// A command that this solver lacks, or one of its own in the wrong shape.
fn unknown_command(script: &mut Interpreter, command: &Sexp, head: &Sexp) -> Res<Response> {
    let name = head.to_text(&script.env.names);
    if let Some(shape) = head.word().and_then(Word::arguments) {
        return Err(command.mistake(format!("expected ({name}{}{shape})", if shape.is_empty() { "" } else { " " })));
    }
    match refusals::classify(&script.env, command) {
        (Effect::Nothing, _) if !is_exported_check(script, command) => Ok(Response::Unsupported),
        (_, Cause::Mistake) => {
            let commands = script.env.names.words().filter(|name| name.word().and_then(Word::arguments).is_some());
            let hint = suggestion(&script.env.names, script.env.name(head)?, commands);
            Err(head.mistake(format!("unknown command {name}{hint}")))
        }
        _ => Err(head.unsupported(name)),
    }
}
