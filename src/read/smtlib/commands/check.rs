//! `check-sat`, and what the options ask for around each check.

use super::interpreter::{Interpreter, Response};
use super::solutions;
use crate::budget::Budget;
use crate::engine::Answer;
use crate::error::Error;
use crate::optimize;
use crate::read::smtlib::replies::{dot, model};
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::read::smtlib::syntax::source::Source;
use crate::read::smtlib::typing::elaborate;
use crate::term::{Op, TermId};
use std::time::{Duration, Instant};

pub(crate) fn check_sat(
    script: &mut Interpreter,
    command: &Sexp,
    assumptions: &[Sexp],
    source: &mut Source,
) -> Res<Response> {
    script.assumptions = assumptions.iter().map(|sexp| sexp.to_text(&script.env.names)).collect();
    let assumptions =
        elaborate::assumptions(&mut script.env, assumptions).inspect_err(|_| script.env.session.forget_answer())?;
    if script.options.exports() {
        let all = script.env.session.terms_mut().make(Op::And, &assumptions);
        script.stopped = true;
        return script
            .env
            .session
            .assert(all, false)
            .map(|()| Response::Success)
            .map_err(|error| command.refused(error));
    }
    if verify(script, &assumptions) {
        return Ok(Response::Success);
    }
    let answer = check(script, &assumptions).map_err(|error| command.refused(error))?;
    if let Answer::Unknown(reason) = answer {
        let response = script.give_up(reason, command, source);
        if !script.optima.is_empty() && (script.options.print_models || script.settings.dump_models) {
            script.reply.push_str("\n; the best model so far, not proved to be the best\n");
            write_model(script, &[]).map_err(|error| command.refused(error))?;
        }
        return Ok(response);
    }
    script.announce(answer.clone());
    if answer == Answer::Sat {
        draw(script, &[]);
    }
    if (script.options.print_models || script.settings.dump_models) && answer == Answer::Sat {
        script.output.reply("sat\n");
        script.reply.clear();
        write_model(script, &[]).map_err(|error| command.refused(error))?;
    }
    if let (Some(count), Answer::Sat) = (script.options.solutions, answer) {
        solutions::of_constants(script, command, &assumptions, count, source)?;
    }
    Ok(Response::Replied)
}

/// Decides the problem, as far as it was read.
pub(crate) fn check(script: &mut Interpreter, assumptions: &[TermId]) -> Result<Answer, Error> {
    check_and(script, assumptions, |answer| answer)
}

/// A check whose answer passes through `qualify` before it is certified.
pub(crate) fn check_and(
    script: &mut Interpreter,
    assumptions: &[TermId],
    qualify: impl FnOnce(Answer) -> Answer,
) -> Result<Answer, Error> {
    script.searching(|script| {
        let budget = budget(script);
        script.optima.clear();
        let answer = qualify(search(script, assumptions, &budget)?);
        let proof = script.env.session.counts().induction_proof.take();
        proof.lines().filter(|_| script.options.print_induction).for_each(|line| script.output.diagnose(line));
        Ok(script.certifier.check_answer(&mut script.env.session, answer, &mut script.output, &budget))
    })
}

/// Verifies the certificate for the problem as far as it was read, if that is what the run is for.
pub(crate) fn verify(script: &mut Interpreter, assumptions: &[TermId]) -> bool {
    if script.options.verify.is_some() {
        script.certifier.verify(&mut script.env.session, assumptions, script.refusals.misread());
    }
    script.options.verify.is_some()
}

fn search(script: &mut Interpreter, assumptions: &[TermId], budget: &Budget) -> Result<Answer, Error> {
    if let Some(reason) = script.refusals.misread() {
        script.env.session.forget_answer();
        return Ok(Answer::Unknown(reason));
    }
    if script.options.check_defined {
        warn_undefined(script, assumptions);
    }
    if script.refusals.doubt().is_some() {
        // The best model of a part of the problem says nothing of the whole.
        return Ok(script.refusals.qualify(script.env.session.check(assumptions, budget)?));
    }
    let (answer, optima) = optimize::check(&mut script.env.session, &mut script.objectives, assumptions, budget)?;
    script.optima = optima;
    Ok(answer)
}

/// An optimisation ends a little before the whole run must, so that its best model can still be asked for.
fn budget(script: &mut Interpreter) -> Budget {
    const RESERVE: Duration = Duration::from_millis(250);
    let (session, is_plain) = (&mut script.env.session, script.objectives.is_empty());
    let deadline = session.limits.deadline;
    let earlier = |deadline: Instant| deadline - RESERVE.min(deadline.saturating_duration_since(Instant::now()) / 10);
    session.limits.deadline = if is_plain { deadline } else { deadline.map(earlier) };
    let budget = session.budget();
    session.limits.deadline = deadline;
    budget
}

fn warn_undefined(script: &mut Interpreter, assumptions: &[TermId]) {
    let mut warnings = Vec::new();
    let finished = script
        .warnings
        .run(&mut script.env, assumptions, |location, witness| warnings.push((location, witness.to_owned())));
    warnings.sort_by_key(|(location, _)| (location.line, location.column));
    for (location, witness) in warnings {
        let what = "this assertion can depend on a selector applied to the wrong constructor";
        script.output.diagnose(&format!("{}: warning: {what}{witness}", script.place(location)));
    }
    if let Err(error) = finished {
        script.output.diagnose(&format!(
            "{}: warning: not every assertion was checked for definedness: {error}",
            script.options.name
        ));
    }
}

/// Draws the values of the declared constants and of `constants`, if the options ask for that.
pub(crate) fn draw(script: &mut Interpreter, constants: &[TermId]) {
    let Some(path) = &script.options.model_dot else { return };
    let drawing = dot::graph(&mut script.env, constants).map_err(|error| error.to_string());
    if let Err(error) = drawing.and_then(|text| std::fs::write(path, text).map_err(|error| error.to_string())) {
        script.output.diagnose(&format!("{}: error: cannot draw the model: {error}", path.display()));
        script.had_error = true;
    }
}

/// Adds the model of the declared symbols and of `constants` to the reply, in the form that the script has chosen.
pub(crate) fn write_model(script: &mut Interpreter, constants: &[TermId]) -> Result<(), Error> {
    if script.settings.models_as_assertions {
        model::as_assertions(&mut script.env, constants, &script.objectives.terms(), &mut script.reply)
    } else {
        model::as_definitions(&mut script.env, constants, &mut script.reply)
    }
}

/// A check that lists every solution over the terms of `list`.
pub(crate) fn check_all(script: &mut Interpreter, command: &Sexp, list: &Sexp, source: &mut Source) -> Res<Response> {
    let terms = elaborate::terms(&mut script.env, list.items())?;
    let subjects: Vec<_> = list.items().iter().map(|sexp| sexp.to_text(&script.env.names)).zip(terms).collect();
    if script.options.exports() || script.options.verify.is_some() {
        return check_sat(script, command, &[], source);
    }
    match check(script, &[]).map_err(|error| command.refused(error))? {
        Answer::Unknown(reason) => return Ok(script.give_up(reason, command, source)),
        Answer::Unsat => script.announce(Answer::Unsat),
        Answer::Sat => {
            script.announce(Answer::Sat);
            solutions::list(script, command, &[], &subjects, usize::MAX, source)?;
        }
    }
    Ok(Response::Replied)
}
