//! Enumeration: `block-model`, `block-model-values`, and lists of all solutions.

use super::interpreter::Interpreter;
use crate::engine::enumerate::{block_values, next_solution};
use crate::error::Error;
use crate::optimize::as_good_as_the_model;
use crate::read::smtlib::replies::labels::deciding_atoms;
use crate::read::smtlib::replies::text::write_list;
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::names::Name;
use crate::read::smtlib::syntax::sexp::{Kind, Sexp};
use crate::read::smtlib::syntax::source::Source;
use crate::read::smtlib::typing::elaborate;
use crate::read::smtlib::typing::env::Env;
use crate::read::smtlib::typing::symbols::FunctionSymbol;
use crate::term::{TermId, write_symbol};
use rustc_hash::FxHashMap;

/// The declared constants, each with its name.
fn constants(env: &Env) -> Vec<(Name, TermId)> {
    let constant = |(name, symbol)| if let FunctionSymbol::Constant(term) = symbol { Some((name, term)) } else { None };
    env.declared().into_iter().filter_map(constant).collect()
}

fn block(script: &mut Interpreter, subjects: &[TermId], at: &Sexp) -> Res<()> {
    let budget = script.env.session.budget();
    block_values(&mut script.env.session, subjects, &budget).map_err(|error| at.refused(error))?;
    script.assertions.add_unwritten(script.env.depth());
    Ok(())
}

pub(crate) fn block_model_values(script: &mut Interpreter, list: &Sexp) -> Res<()> {
    let subjects = elaborate::terms(&mut script.env, list.items())?;
    block(script, &subjects, list)
}

/// Rules out the values of the constants, or those of the atoms by which the model satisfies the assertions.
pub(crate) fn block_model(script: &mut Interpreter, command: &Sexp, mode: Option<&Sexp>) -> Res<()> {
    let env = &mut script.env;
    let subjects: Vec<TermId> = match mode.map(|mode| (mode, mode.text_of(Kind::Keyword, &env.names))) {
        None | Some((_, Some(":values"))) => constants(env).into_iter().map(|(_, term)| term).collect(),
        Some((_, Some(":literals"))) => deciding_atoms(&mut env.session).map_err(|error| command.refused(error))?,
        Some((mode, _)) => return Err(mode.mistake("expected :values or :literals")),
    };
    block(script, &subjects, command)
}

/// After `sat`: lists up to `count` solutions over the constants that the options name.
pub(crate) fn of_constants(
    script: &mut Interpreter,
    command: &Sexp,
    assumptions: &[TermId],
    count: usize,
    source: &mut Source,
) -> Res<()> {
    let (mut chosen, names) = (constants(&script.env), &script.env.names);
    if !script.options.solutions_over.is_empty() {
        let by_name: FxHashMap<&str, _> = chosen.iter().map(|&(name, term)| (names.text(name), (name, term))).collect();
        let find = |text: &String| {
            by_name
                .get(&**text)
                .copied()
                .ok_or_else(|| command.mistake(format!("--over: {text} is not a declared constant")))
        };
        chosen = script.options.solutions_over.iter().map(find).collect::<Res<_>>()?;
    }
    let spell = |(name, term)| {
        let mut text = String::new();
        write_symbol(&mut text, names.text(name));
        (text, term)
    };
    let subjects: Vec<_> = chosen.into_iter().map(spell).collect();
    list(script, command, assumptions, &subjects, count, source)
}

/// After `sat`: writes out the reply so far and a line for each solution, and leaves their count as the reply. The model stays.
pub(crate) fn list(
    script: &mut Interpreter,
    command: &Sexp,
    assumptions: &[TermId],
    subjects: &[(String, TermId)],
    count: usize,
    source: &mut Source,
) -> Res<()> {
    let (session, refused) = (&mut script.env.session, |error| command.refused(error));
    let required = [as_good_as_the_model(session, &script.objectives).map_err(refused)?, assumptions.to_vec()].concat();
    let (model, terms) =
        (session.take_model().map_err(refused)?, Vec::from_iter(subjects.iter().map(|&(_, term)| term)));
    session.push();
    required.into_iter().for_each(|formula| session.assert(formula, false).expect("it is a formula"));
    script.output.reply(&(std::mem::take(&mut script.reply) + "\n"));
    let mut found = 0;
    let is_complete = script.searching(|script| -> Result<bool, Error> {
        let budget = script.env.session.budget();
        while found < count && !script.output.has_failed() {
            budget.check()?;
            let Some(values) = next_solution(&mut script.env.session, &terms, &budget)? else { return Ok(true) };
            let mut line = String::new();
            write_list(&mut line, subjects.iter().zip(values), |out, ((text, _), value)| {
                out.extend(["(", text, " "]);
                script.env.write_term(out, value);
                out.push(')');
            });
            script.output.reply(&(line + "\n"));
            found += 1;
        }
        Ok(false)
    });
    script.env.session.pop_keeping_terms();
    script.env.session.restore_model(model, assumptions, true);
    let rest = if is_complete == Ok(true) { "and no more" } else { "perhaps more" };
    script.reply = format!("; {found} solution{}, {rest}", if found == 1 { "" } else { "s" });
    if let Err(error) = is_complete {
        script.output.diagnose(&format!("{}: stopped enumerating: {error}", script.place(source.locate(command.at()))));
    }
    Ok(())
}
