//! DIMACS CNF, plain or with theory lines in its comments, answered as in the SAT competition.

mod emit;
mod read;

pub(crate) use emit::emit;

use crate::budget::Unknown;
use crate::engine::Answer;
use crate::error::Error;
use crate::read::smtlib::{self, Cause, FunctionSymbol, Interpreter, Source};
use crate::term::{TermId, write_symbol};
use read::Variables;
use std::fmt::Write;

/// A `v` line ends once it is this long.
const LINE_LENGTH: usize = 70;

/// Reads a problem to its end, and solves it, unless there is a certificate to verify.
pub(crate) fn run(script: &mut Interpreter, source: &mut Source) -> Option<Answer> {
    let read = read::problem(script, source);
    let mut model = String::new();
    let read = source.take_failure().map_or(read, Err);
    script.certifier.plain = read.as_ref().ok().and_then(Variables::plain);
    let answer = match read {
        Ok(_) if smtlib::verify(script, &[]) => return None,
        Ok(variables) => solve(script, &variables, &mut model).unwrap_or_else(|error| match error {
            Error::Unknown(reason) => Answer::Unknown(reason),
            other => Answer::Unknown(Unknown::Incomplete(other.to_string())),
        }),
        Err(fault) => Answer::Unknown(match fault.cause {
            Cause::Exhausted(reason) => reason,
            _ => Unknown::Incomplete(format!("the problem was refused at {}", script.explain(&fault, source))),
        }),
    };
    script.output.reply(&match &answer {
        Answer::Sat => format!("s SATISFIABLE\n{model}"),
        Answer::Unsat => "s UNSATISFIABLE\n".into(),
        Answer::Unknown(reason) => format!("c {}\ns UNKNOWN\n", one_line(&reason.to_string())),
    });
    Some(answer)
}

fn one_line(text: &str) -> String {
    text.replace(['\n', '\r'], " ")
}

fn solve(script: &mut Interpreter, variables: &Variables, model: &mut String) -> Result<Answer, Error> {
    let answer = smtlib::check(script, &[])?;
    if answer != Answer::Sat {
        return Ok(answer);
    }
    smtlib::draw(script, &[]);
    let (env, mut line_start) = (&mut script.env, 0);
    let budget = env.session.budget();
    model.push('v');
    for number in 1..=variables.count() {
        budget.poll()?;
        let value = variables.term(number).map_or(Ok(TermId::FALSE), |term| env.session.value(term, &budget))?;
        let _ = write!(model, " {}{number}", if value == TermId::TRUE { "" } else { "-" });
        if model.len() - line_start > LINE_LENGTH {
            line_start = model.len();
            model.push_str("\nv");
        }
    }
    model.push_str(" 0\n");
    for (name, symbol) in env.declared() {
        let FunctionSymbol::Constant(constant) = symbol else { continue };
        let value = env.session.value(constant, &budget)?;
        model.push_str("c @value ");
        write_symbol(model, env.names.text(name));
        model.push(' ');
        env.write_term(model, value);
        model.push('\n');
    }
    Ok(answer)
}
