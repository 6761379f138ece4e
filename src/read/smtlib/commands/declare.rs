//! The commands that bind names. After a refusal, the caller takes back whatever they bound.

use super::datatypes::{declare_datatype, declare_datatypes, define_selector_default};
use super::define;
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::names::Word;
use crate::read::smtlib::syntax::sexp::{Kind, Sexp};
use crate::read::smtlib::typing::builtin::bind_declaration;
use crate::read::smtlib::typing::elaborate;
use crate::read::smtlib::typing::env::Env;
use crate::read::smtlib::typing::instances::declared_function;
use crate::read::smtlib::typing::macros::{abbreviation, folding};
use crate::read::smtlib::typing::signatures::bind_new;
use crate::read::smtlib::typing::sorts::{self, Parameters};
use crate::read::smtlib::typing::symbols::{FunctionSymbol, SortSymbol, Template};
use crate::term::Definition;
use crate::theories::build::Domain;
use std::cell::Cell;
use std::rc::Rc;

/// Runs the command `(head args...)` if it is a declaration or definition in the right shape, and says whether it is.
pub(crate) fn run(env: &mut Env, head: &Sexp, args: &[Sexp]) -> Res<bool> {
    let is_list = |sexp: &Sexp| sexp.list().is_some();
    match (head.word(), args) {
        _ if define::run(env, head, args)? => {}
        (Some(Word::DeclareConst), [name, signature]) if let Some([params, sort]) = signature.after(Word::Par) => {
            declare_generic(env, name, Parameters::read(env, params)?, &[], sort)?;
        }
        (Some(Word::DeclareFun), [name, signature])
            if let Some([params, inner]) = signature.after(Word::Par)
                && let [domain, range] = inner.items()
                && is_list(domain) =>
        {
            declare_generic(env, name, Parameters::read(env, params)?, domain.items(), range)?;
        }
        (Some(Word::DeclareSortParameter), [name]) => {
            env.symbols.bind_sort(sorts::new_name(env, name)?, SortSymbol::Parameter);
            env.has_sort_parameters = true;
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
        (Some(Word::DeclareDatatype), [_, key, _, _]) if key.text_of(Kind::Keyword, &env.names) == Some(":subterm") => {
            return Err(key.unsupported("a datatype with a :subterm predicate"));
        }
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

fn declare_fun<'a>(env: &mut Env, name: &Sexp, domain: &'a [Sexp<'a>], range: &'a Sexp<'a>) -> Res<()> {
    let params = Parameters::mentioned(env, domain.iter().chain([range]));
    if !params.names.is_empty() {
        return declare_generic(env, name, params, domain, range);
    }
    let domain = domain.iter().map(|sort| sorts::sort(env, sort)).collect::<Res<Domain>>()?;
    let range = sorts::sort(env, range)?;
    let symbol = declared_function(env, env.name(name)?, &domain, range);
    bind_new(env, name, symbol)
}

fn declare_generic(env: &mut Env, sexp: &Sexp, sort_params: Parameters, domain: &[Sexp], range: &Sexp) -> Res<()> {
    let name = env.name(sexp)?;
    let params = domain.iter().map(|sort| Ok((name, sorts::pattern(env, sort, &sort_params)?))).collect::<Res<_>>()?;
    let (range, scope) = (sorts::pattern(env, range, &sort_params)?, Cell::new(env.symbols.mark()));
    let template =
        Template { name, sort_params: sort_params.names, params, range, body: None, is_recursive: false, scope };
    bind_new(env, sexp, FunctionSymbol::Template(Rc::new(template)))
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
