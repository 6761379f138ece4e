//! The conjectures of the TIP format (Claessen, Johansson, Rosén and Smallbone, "TIP: Tons of Inductive Problems",
//! 2015).

use super::check::{check_and, draw, write_model};
use super::interpreter::{Interpreter, Response};
use crate::budget::Unknown;
use crate::engine::Answer;
use crate::read::smtlib::syntax::fault::{Cause, Res};
use crate::read::smtlib::syntax::names::Word;
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::read::smtlib::syntax::source::Source;
use crate::read::smtlib::typing::elaborate;
use crate::read::smtlib::typing::env::Env;
use crate::read::smtlib::typing::sorts::{self, Parameters};
use crate::read::smtlib::typing::symbols::SortSymbol;
use crate::term::{
    Op, SelectorSemantics, SortId, TermId, Terms, arith_op, boolean_op, quantifier_op, subterms, word_op,
};

/// The argument of `prove`, with constants for its outer variables.
struct Conjecture {
    variables: Vec<TermId>,
    negation: TermId,
    /// Why a proof of this reading would not be a proof for every sort.
    special_case: Option<&'static str>,
}

impl Conjecture {
    /// A sort variable becomes an uninterpreted sort, or `Int` if the conjecture needs its order. A counterexample
    /// counts either way.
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
        match attempt(env, false) {
            Ok(generic) => Ok(Self { special_case: inspects_sorts(env.session.terms(), generic.negation), ..generic }),
            Err(fault) if fault.cause != Cause::Mistake => Err(fault),
            Err(fault) => {
                let special_case =
                    Some("the conjecture holds with Int for its sort parameters, which is no proof for every sort");
                Ok(Self { special_case, ..attempt(env, true).map_err(|_| fault)? })
            }
        }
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
        Ok(Self { variables, negation: elaborate::assertion(env, formula, false)?, special_case: None })
    }
}

/// Why `formula` may tell an uninterpreted sort from a datatype of as many values, if it may.
fn inspects_sorts(terms: &Terms, formula: TermId) -> Option<&'static str> {
    let definitions = terms.definitions.functions().iter().filter_map(|&func| terms.definitions.get(func));
    let roots: Vec<TermId> = definitions.map(|definition| definition.body).chain([formula]).collect();
    let inspects = |&part: &TermId| match terms.mapped_symbol(part).unwrap_or(terms.op(part)) {
        Op::Sel(_) => terms.selectors.semantics != SelectorSemantics::Unspecified,
        Op::Size | Op::Length => true,
        Op::Ctor(_) | Op::Is(_) | Op::Below | Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) => false,
        boolean_op!() | arith_op!() | word_op!() | quantifier_op!() => false,
    };
    let reason = "the conjecture holds for uninterpreted sorts, but sizes and wrong selectors differ for datatypes";
    subterms(terms, &roots, |_| true).iter().any(inspects).then_some(reason)
}

/// Checks the negation of `formula`, taking every definition to terminate. A model follows `sat`.
pub(crate) fn prove(script: &mut Interpreter, command: &Sexp, formula: &Sexp, source: &mut Source) -> Res<Response> {
    let Conjecture { variables, negation, special_case } =
        Conjecture::read(&mut script.env, formula).inspect_err(|_| script.env.session.forget_answer())?;
    if script.options.exports() {
        return Err(command.unsupported("exporting a conjecture"));
    }
    if script.options.verify.is_some() {
        let doubt = special_case.map(|reason| Unknown::Incomplete(reason.into())).or(script.refusals.misread());
        script.certifier.verify(&mut script.env.session, &[negation], doubt);
        return Ok(Response::Success);
    }
    let refused = |error| command.refused(error);
    let assumed = script.env.session.assume_terminating(true);
    script.assumptions.clear();
    let answer = check_and(script, &[negation], |answer| match (answer, special_case) {
        (Answer::Unsat, Some(reason)) => Answer::Unknown(Unknown::Incomplete(reason.into())),
        (answer, _) => answer,
    });
    script.env.session.assume_terminating(assumed);
    match answer.map_err(refused)? {
        Answer::Unknown(reason) => return Ok(script.give_up(reason, command, source)),
        Answer::Unsat => script.announce(Answer::Unsat),
        Answer::Sat => {
            draw(script, &variables);
            script.announce(Answer::Sat);
            script.reply.push('\n');
            write_model(script, &variables).map_err(refused)?;
        }
    }
    Ok(Response::Replied)
}
