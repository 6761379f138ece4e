//! The conjectures of the TIP format (Claessen, Johansson, Rosén and Smallbone, "TIP: Tons of Inductive Problems",
//! 2015).

use super::check::{check, draw};
use super::interpreter::{Interpreter, Response};
use crate::engine::Answer;
use crate::read::smtlib::replies::model;
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::names::Word;
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::read::smtlib::syntax::source::Source;
use crate::read::smtlib::typing::elaborate;
use crate::read::smtlib::typing::env::Env;
use crate::read::smtlib::typing::sorts::{self, Parameters};
use crate::read::smtlib::typing::symbols::SortSymbol;
use crate::term::{Op, SortId, TermId};

/// The argument of `prove`, with constants for its outer variables.
struct Conjecture {
    variables: Vec<TermId>,
    negation: TermId,
}

impl Conjecture {
    /// A sort variable becomes an uninterpreted sort, or `Int` if the conjecture needs its order.
    fn read(env: &mut Env, sexp: &Sexp) -> Res<Self> {
        let Some([params, formula]) = sexp.after(Word::Par) else { return Self::negate(env, sexp) };
        let names = Parameters::read(env, params)?.names;
        let attempt = |env: &mut Env, ordered: bool| {
            let hidden = env.symbols.hide_since(env.symbols.mark());
            for &name in &names {
                let sorts = &mut env.session.terms_mut().sorts;
                let decl = sorts.declare_uninterpreted(env.names.text(name).into(), 0);
                let sort = sorts.instance(decl, &[]).expect("a sort without arguments is small");
                env.symbols.bind_sort(name, SortSymbol::Sort(if ordered { SortId::INT } else { sort }));
            }
            let conjecture = Self::negate(env, formula);
            env.symbols.reveal(hidden);
            conjecture
        };
        attempt(env, false).or_else(|fault| attempt(env, true).map_err(|_| fault))
    }

    fn negate(env: &mut Env, mut formula: &Sexp) -> Res<Self> {
        let mut variables = Vec::new();
        while let Some([declarations, body]) =
            formula.after(Word::Forall).filter(|parts| parts.len() == 2 && parts[0].list().is_some())
        {
            for declaration in declarations.items() {
                let [name, sort] = declaration.items() else { return Err(declaration.mistake("expected (NAME SORT)")) };
                let (name, sort) = (env.name(name)?, sorts::sort(env, sort)?);
                let terms = env.session.terms_mut();
                let func = terms.declare(env.names.text(name).into(), &[], sort);
                let constant = terms.make(Op::App(func), &[]);
                env.symbols.bind_local(name, constant);
                variables.push(constant);
            }
            formula = body;
        }
        let claim = elaborate::term(env, formula, Some(SortId::BOOL))?;
        Ok(Self { variables, negation: env.session.terms_mut().not(claim) })
    }
}

/// Checks the negation of `formula`, taking every definition to terminate. A model follows `sat`.
pub(crate) fn prove(script: &mut Interpreter, command: &Sexp, formula: &Sexp, source: &mut Source) -> Res<Response> {
    let Conjecture { variables, negation } =
        Conjecture::read(&mut script.env, formula).inspect_err(|_| script.env.session.forget_answer())?;
    if script.options.exports() {
        return Err(command.unsupported("exporting a conjecture"));
    }
    let refused = |error| command.refused(error);
    let assumed = script.env.session.assume_terminating(true);
    let answer = check(script, &[negation]);
    script.env.session.assume_terminating(assumed);
    match answer.map_err(refused)? {
        Answer::Unknown(reason) => return Ok(script.give_up(reason, command, source)),
        Answer::Unsat => script.reply.push_str("unsat"),
        Answer::Sat => {
            draw(script, &variables);
            script.reply.push_str("sat\n");
            model::model_with(&mut script.env, &variables, &mut script.reply).map_err(refused)?;
        }
    }
    script.unknown = None;
    Ok(Response::Replied)
}
