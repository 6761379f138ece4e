//! The commands that change the assertion stack.

use super::interpreter::Interpreter;
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::sexp::{Kind, Sexp};
use crate::read::smtlib::syntax::source::Source;
use crate::read::smtlib::typing::elaborate;

/// The most scopes that may be open.
const MAX_DEPTH: usize = 1_000_000;

pub(crate) fn push(script: &mut Interpreter, command: &Sexp, args: &[Sexp]) -> Res<()> {
    let count = count(script, args)?;
    if count > MAX_DEPTH - script.env.depth() {
        return Err(command.unsupported(format_args!("nesting more than {MAX_DEPTH} scopes")));
    }
    (0..count).for_each(|_| script.env.push());
    Ok(())
}

pub(crate) fn pop(script: &mut Interpreter, command: &Sexp, args: &[Sexp]) -> Res<()> {
    let (count, depth) = (count(script, args)?, script.env.depth());
    let rest =
        depth.checked_sub(count).ok_or_else(|| command.mistake(format!("cannot pop {count} of {depth} scopes")))?;
    (0..count).try_for_each(|_| script.env.pop()).map_err(|error| command.refused(error))?;
    script.refusals.pop_to(Some(rest), script.settings.global_declarations);
    script.named.pop_to(rest);
    script.objectives.pop_to(rest);
    script.optima.clear();
    script.assertions.pop_to(rest);
    script.warnings.pop_to(rest);
    Ok(())
}

/// The argument of `push` or `pop`.
fn count(script: &Interpreter, args: &[Sexp]) -> Res<usize> {
    let Some(count) = args.first() else { return Ok(1) };
    let digits = count.text_of(Kind::Numeral, &script.env.names).ok_or_else(|| count.mistake("expected a numeral"))?;
    Ok(digits.parse().unwrap_or(usize::MAX))
}

pub(crate) fn reset_assertions(script: &mut Interpreter) {
    script.env.clear(script.settings.global_declarations);
    script.refusals.pop_to(None, script.settings.global_declarations);
    (script.named, script.warnings, script.assertions, script.optima) = Default::default();
    script.objectives.clear();
}

pub(crate) fn assert(script: &mut Interpreter, command: &Sexp, sexp: &Sexp, source: &mut Source) -> Res<()> {
    let formula = elaborate::assertion(&mut script.env, sexp, true)?;
    if script.options.check_defined {
        script.warnings.add(&mut script.env, formula, source.locate(sexp.at())).map_err(|error| sexp.refused(error))?;
    }
    let name = elaborate::label(&script.env, sexp).and_then(Sexp::symbol);
    let position = (name.is_some() && script.settings.unsat_cores).then(|| script.env.session.tracked().len());
    script.env.session.assert(formula, position.is_some()).map_err(|error| sexp.refused(error))?;
    script.assertions.add(script.env.depth(), source.since(command.at()), script.settings.keeps_assertions);
    if let Some(name) = name {
        script.named.add(script.env.depth(), (name, position));
    }
    Ok(())
}

pub(crate) fn assert_not(script: &mut Interpreter, sexp: &Sexp) -> Res<()> {
    let negation = elaborate::assertion(&mut script.env, sexp, false)?;
    script.env.session.assert(negation, false).map_err(|error| sexp.refused(error))?;
    script.assertions.add_unwritten(script.env.depth());
    Ok(())
}
