//! The commands that ask something and change no assertion.

use super::check::write_model;
use super::interpreter::{Interpreter, Response};
use crate::engine::Answer;
use crate::engine::queries::{consequences, implied_equalities, is_defined, simplified};
use crate::error::Error;
use crate::quantifier::given_name;
use crate::read::smtlib::replies::labels::path_labels;
use crate::read::smtlib::replies::optima::write_objectives;
use crate::read::smtlib::replies::text::{plain_string, write_list};
use crate::read::smtlib::replies::{cores, info, model};
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::names::Word;
use crate::read::smtlib::syntax::sexp::{Kind, Sexp};
use crate::read::smtlib::syntax::source::Source;
use crate::read::smtlib::typing::elaborate;
use crate::term::{SortId, TermId, write_symbol};

/// Gives nothing if `command` is not one of them, in the right shape.
pub(crate) fn query(
    script: &mut Interpreter,
    command: &Sexp,
    head: &Sexp,
    args: &[Sexp],
    source: &mut Source,
) -> Res<Option<Response>> {
    let (env, out, refused) = (&mut script.env, &mut script.reply, |error| command.refused(error));
    match (head.word(), args) {
        (Some(Word::Echo), [text]) if let Some(bare) = text.text_of(Kind::String, &env.names) => {
            match script.settings.expects_z3() {
                true => out.push_str(&bare.replace("\"\"", "\"")),
                false => text.write(out, &env.names),
            }
        }
        (Some(Word::Eval), [term, attributes @ ..])
            if attributes.first().is_none_or(|key| key.kind() == Kind::Keyword) =>
        {
            model::evaluation(env, term, out)?
        }
        (Some(Word::Display), [term]) => elaborate::term(env, term, None).map(|_| term.write(out, &env.names))?,
        (Some(Word::Simplify), [term, attributes @ ..])
            if attributes.first().is_none_or(|key| key.kind() == Kind::Keyword) =>
        {
            let term = elaborate::term(env, term, None)?;
            if let Some(reason) = script.refusals.misread() {
                return Ok(Some(script.give_up(reason, command, source)));
            }
            let result = script.searching(|script| simplified(&mut script.env.session, term)).map_err(refused)?;
            script.env.write_term(&mut script.reply, result);
        }
        (Some(Word::GetObjectives), []) => write_objectives(&script.objectives, &script.optima, out),
        (Some(Word::GetConsequences), [assumptions, terms])
            if assumptions.list().is_some() && terms.list().is_some() =>
        {
            return get_consequences(script, command, assumptions.items(), terms.items(), source).map(Some);
        }
        (Some(Word::Labels), []) => path_labels(env, out).map_err(refused)?,
        (Some(Word::GetModel), []) => write_model(script, &[]).map_err(refused)?,
        (Some(Word::GetValue), [list]) if list.list().is_some() => model::values(env, list, out)?,
        (Some(Word::GetAssignment), []) => model::assignment(env, out).map_err(refused)?,
        (Some(Word::GetAssertions), []) => script.assertions.write(env, out),
        (Some(Word::GetUnsatCore), []) if !script.settings.unsat_cores && script.named.iter().next().is_some() => {
            return Err(
                command.mistake("unsat cores need (set-option :produce-unsat-cores true) before the assertions")
            );
        }
        (Some(word @ (Word::GetUnsatCore | Word::GetUnsatAssumptions)), []) => {
            if script.settings.minimal_cores || script.options.minimal_cores {
                script.searching(|script| script.env.session.minimize_core()).map_err(refused)?;
            }
            let named: Vec<_> = script.named.iter().copied().filter(|_| word == Word::GetUnsatCore).collect();
            cores::core(&script.env, &named, &script.assumptions, &mut script.reply).map_err(refused)?;
        }
        (Some(Word::GetOption), [key]) if key.kind() == Kind::Keyword => {
            match script.settings.get(&key.to_text(&env.names)) {
                Some(value) => out.push_str(value),
                None => return Ok(Some(Response::Unsupported)),
            }
        }
        (Some(Word::GetInfo), [key]) if key.kind() == Kind::Keyword => {
            let unknown = script.unknown.as_ref().map(|reason| match script.refusals.doubt() {
                Some(refusal) if refusal == *reason => plain_string(&reason.to_string()),
                _ => info::reason_unknown(env, reason, script.settings.expects_z3()),
            });
            if !info::info(
                env,
                &key.to_text(&env.names).to_ascii_lowercase(),
                &unknown.unwrap_or_else(|| plain_string("")),
                out,
            ) {
                return Ok(Some(Response::Unsupported));
            }
        }
        (Some(Word::CheckDefined), [formula]) => {
            let formula = elaborate::term(env, formula, Some(SortId::BOOL))?;
            let defined = script.searching(|script| is_defined(&mut script.env.session, formula));
            let doubt = if defined == Ok(true) { script.refusals.misread() } else { script.refusals.doubt() };
            match doubt.map_or(defined, |reason| Err(reason.into())) {
                Ok(defined) => script.reply.push_str(if defined { "defined" } else { "undefined" }),
                Err(Error::Unknown(reason)) => return Ok(Some(script.give_up(reason, command, source))),
                Err(error) => return Err(refused(error)),
            }
        }
        (Some(Word::GetUsedAxioms), []) => match script.searching(|script| script.env.session.used_axioms()) {
            Ok(axioms) => write_list(&mut script.reply, axioms, |out, axiom| {
                match given_name(script.env.session.terms(), axiom) {
                    Some(name) => write_symbol(out, name),
                    None => script.env.write_term(out, axiom),
                }
            }),
            Err(Error::Unknown(reason)) => return Ok(Some(script.give_up(reason, command, source))),
            Err(error) => return Err(refused(error)),
        },
        (Some(Word::GetQe), [formula]) => {
            let formula = elaborate::term(env, formula, Some(SortId::BOOL))?;
            let eliminate = |script: &mut Interpreter| script.env.session.eliminate(formula);
            match script.refusals.misread().map_or_else(|| script.searching(eliminate), |reason| Err(reason.into())) {
                Ok(result) => script.env.write_term(&mut script.reply, result),
                Err(Error::Unknown(reason)) => return Ok(Some(script.give_up(reason, command, source))),
                Err(error) => return Err(refused(error)),
            }
        }
        (Some(Word::GetImpliedEqualities), [list]) if list.list().is_some() => {
            let terms = elaborate::terms(env, list.items())?;
            let search = |script: &mut Interpreter| implied_equalities(&mut script.env.session, &terms);
            match script.refusals.doubt().map_or_else(|| script.searching(search), |reason| Err(reason.into())) {
                Ok(groups) => write_list(&mut script.reply, groups, |out, group| {
                    write_list(out, group, |out, position| list.items()[position].write(out, &script.env.names));
                }),
                Err(Error::Unknown(reason)) => return Ok(Some(script.give_up(reason, command, source))),
                Err(error) => return Err(refused(error)),
            }
        }
        _ => return Ok(None),
    }
    Ok(Some(Response::Replied))
}

/// Answers as a check does. After `sat` comes an implication for each term that has only one value.
fn get_consequences(
    script: &mut Interpreter,
    command: &Sexp,
    assumptions: &[Sexp],
    asked: &[Sexp],
    source: &mut Source,
) -> Res<Response> {
    let assumed = elaborate::assumptions(&mut script.env, assumptions)?;
    let terms = elaborate::terms(&mut script.env, asked)?;
    script.assumptions = assumptions.iter().map(|sexp| sexp.to_text(&script.env.names)).collect();
    let search = |script: &mut Interpreter| consequences(&mut script.env.session, &assumed, &terms);
    let found = match script.refusals.doubt().map_or_else(|| script.searching(search), |reason| Err(reason.into())) {
        Ok(found) => found,
        Err(Error::Unknown(reason)) => return Ok(script.give_up(reason, command, source)),
        Err(error) => return Err(command.refused(error)),
    };
    script.announce(if found.is_some() { Answer::Sat } else { Answer::Unsat });
    for forced in found.into_iter().flatten() {
        let reasons: Vec<&str> = forced.reasons.iter().map(|&position| &*script.assumptions[position]).collect();
        let premise = match reasons[..] {
            [] => "true".into(),
            [only] => only.into(),
            _ => format!("(and {})", reasons.join(" ")),
        };
        let (term, mut value) = (asked[forced.term].to_text(&script.env.names), String::new());
        script.env.write_term(&mut value, forced.value);
        let conclusion = match forced.value {
            TermId::TRUE => term,
            TermId::FALSE => format!("(not {term})"),
            _ => format!("(= {term} {value})"),
        };
        script.reply.extend(["\n(=> ", &premise, " ", &conclusion, ")"]);
    }
    Ok(Response::Replied)
}
