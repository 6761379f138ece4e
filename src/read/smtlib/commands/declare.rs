//! The commands that bind names. After a refusal, the caller takes back whatever they bound.

use super::datatypes::{declare_datatype, declare_datatypes, define_selector_default};
use super::define;
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::names::Word;
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::read::smtlib::typing::builtin::bind_declaration;
use crate::read::smtlib::typing::elaborate;
use crate::read::smtlib::typing::env::Env;
use crate::read::smtlib::typing::macros::{abbreviation, folding};
use crate::read::smtlib::typing::signatures::bind_new;
use crate::read::smtlib::typing::sorts::{self, Parameters};
use crate::read::smtlib::typing::symbols::{FunctionSymbol, SortSymbol};
use crate::term::{Definition, Op};
use crate::theories::build::Domain;
use std::rc::Rc;

/// Runs the command `(head args...)` if it is a declaration or definition in the right shape, and says whether it is.
pub(crate) fn run(env: &mut Env, head: &Sexp, args: &[Sexp]) -> Res<bool> {
    let is_list = |sexp: &Sexp| sexp.list().is_some();
    match (head.word(), args) {
        _ if define::run(env, head, args)? => {}
        (Some(Word::DeclareConst | Word::DeclareFun), [_, signature, ..]) if signature.after(Word::Par).is_some() => {
            return Err(signature.unsupported("a declared function with sort parameters"));
        }
        (Some(Word::DeclareConst), [name, sort]) => declare_fun(env, name, &[], sort)?,
        (Some(Word::DeclareFun), [name, domain, range]) if is_list(domain) => {
            declare_fun(env, name, domain.items(), range)?
        }
        (Some(Word::DefineConst), [name, sort, body]) => define_fun(env, name, &[], sort, body)?,
        (Some(Word::DefineFun), [name, params, range, body]) if is_list(params) => {
            define_fun(env, name, params.items(), range, body)?;
        }
        (Some(Word::DeclareSort), [name] | [name, _]) => declare_sort(env, name, args.get(1))?,
        (Some(Word::DefineSort), [name, params, body]) => define_sort(env, name, params, body)?,
        (Some(Word::DeclareDatatype), [name, body]) => declare_datatype(env, name, body)?,
        (Some(Word::DeclareDatatypes), [heads, bodies]) if is_list(heads) => declare_datatypes(env, heads, bodies)?,
        (Some(Word::DefineSelectorDefault), [selector, value]) => define_selector_default(env, selector, value)?,
        (Some(Word::SetLogic), [logic]) => {
            let logic = env.names.text(env.name(logic)?);
            env.real_numerals = ["LRA", "NRA", "RDL"].iter().any(|reals| logic.ends_with(reals));
        }
        _ => return Ok(false),
    }
    Ok(true)
}

fn declare_sort(env: &mut Env, name: &Sexp, parameters: Option<&Sexp>) -> Res<()> {
    let (name, arity) = (sorts::new_name(env, name)?, parameters.map_or(Ok(0), |count| sorts::arity(env, count))?);
    let decl = env.session.terms_mut().sorts.declare_uninterpreted(env.names.text(name).into(), arity);
    bind_declaration(env, decl);
    Ok(())
}

fn define_sort(env: &mut Env, name: &Sexp, params: &Sexp, body: &Sexp) -> Res<()> {
    let (name, params) = (sorts::new_name(env, name)?, Parameters::read(env, params)?);
    let symbol = match params.names.len() {
        0 => SortSymbol::Sort(sorts::sort(env, body)?),
        arity => SortSymbol::Alias(arity, Rc::new(sorts::pattern(env, body, &params)?)),
    };
    env.symbols.bind_sort(name, symbol);
    Ok(())
}

fn declare_fun(env: &mut Env, name: &Sexp, domain: &[Sexp], range: &Sexp) -> Res<()> {
    let domain = domain.iter().map(|sort| sorts::sort(env, sort)).collect::<Res<Domain>>()?;
    let (range, text) = (sorts::sort(env, range)?, env.names.text(env.name(name)?).into());
    let terms = env.session.terms_mut();
    let func = terms.declare(text, &domain, range);
    let symbol = if domain.is_empty() {
        FunctionSymbol::Constant(terms.make(Op::App(func), &[]))
    } else {
        FunctionSymbol::Function(func)
    };
    bind_new(env, name, symbol)
}

fn define_fun(env: &mut Env, name: &Sexp, params: &[Sexp], range: &Sexp, body: &Sexp) -> Res<()> {
    let outside = env.symbols.local_count();
    let params = elaborate::bind_variables(env, params)?;
    let range = sorts::sort(env, range)?;
    let term = folding(env, |env| elaborate::term(env, body, Some(range)))?;
    env.symbols.truncate_locals(outside);
    let symbol = abbreviation(env, Definition { params: params.into_vec(), body: term }, body)?;
    bind_new(env, name, symbol)
}
