//! `minimize`, `maximize` and `assert-soft`.

use super::interpreter::Interpreter;
use crate::optimize::Direction;
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::sexp::{Kind, Sexp};
use crate::read::smtlib::typing::elaborate;
use crate::term::Linear;
use crate::term::SortId;
use dashu_ratio::RBig;

pub(crate) fn add(script: &mut Interpreter, sexp: &Sexp, direction: Direction) -> Res<()> {
    let (term, env) = (elaborate::term(&mut script.env, sexp, None)?, &script.env);
    let added = script.objectives.add(env.session.terms(), env.depth(), sexp.to_text(&env.names), term, direction);
    added.map_err(|error| sexp.refused(error))?;
    forget_best_model(script);
    Ok(())
}

pub(crate) fn add_soft(script: &mut Interpreter, sexp: &Sexp, attributes: &[Sexp]) -> Res<()> {
    let env = &mut script.env;
    let (formula, mut weight, mut group) = (elaborate::term(env, sexp, Some(SortId::BOOL))?, RBig::ONE, String::new());
    for attribute in attributes.chunks(2) {
        match (attribute[0].text_of(Kind::Keyword, &env.names), attribute) {
            (Some(":id"), [_, name]) => group = name.to_text(&env.names),
            (Some(":weight" | ":dweight"), [_, value]) => {
                let term = elaborate::term(env, value, Some(SortId::REAL))?;
                let sum = Linear::of(env.session.terms(), term, None);
                weight = Some(sum.constant)
                    .filter(|_| sum.summands.is_empty())
                    .ok_or_else(|| value.mistake("expected a number"))?;
            }
            _ => return Err(attribute[0].mistake("expected :weight NUMBER or :id NAME")),
        }
    }
    let depth = env.depth();
    script
        .objectives
        .add_soft(env.session.terms_mut(), depth, &group, formula, weight)
        .map_err(|error| sexp.refused(error))?;
    forget_best_model(script);
    Ok(())
}

fn forget_best_model(script: &mut Interpreter) {
    script.env.session.forget_answer();
    script.optima.clear();
}
