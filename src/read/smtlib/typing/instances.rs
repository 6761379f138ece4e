//! Instances of definitions with sort parameters.
//!
//! Such a definition is kept as syntax, and read again for each list of sorts at which it is used, under the
//! bindings that it was written under. That lets it compare values of a parameter's sort, as TIP files do.

use super::env::Env;
use super::macros::{abbreviation, folding, unfold_calls};
use super::symbols::{FunctionSymbol, SortSymbol, Template};
use super::{functions, sorts};
use crate::error::Error;
use crate::read::smtlib::syntax::fault::{Cause, Fault, Res};
use crate::read::smtlib::syntax::names::Name;
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::term::{Definition, FuncId, Op, SortId, TermId};
use crate::theories::build::Domain;
use bumpalo::Bump;
use std::rc::Rc;

/// The most instances that may be in the making at once. It bounds the recursion of [`instance`].
const MAX_NESTING: usize = 64;

/// Runs `read`, and takes back the definitions and bindings that it made if it fails.
pub(crate) fn all_or_nothing<T>(env: &mut Env, read: impl FnOnce(&mut Env) -> Res<T>) -> Res<T> {
    let (symbols, definitions) = (env.symbols.mark(), env.session.terms().definitions.functions().len());
    read(env).inspect_err(|_| {
        env.symbols.truncate(symbols);
        env.session.terms_mut().definitions.truncate(definitions);
    })
}

/// The argument sorts and the result sort of an instance.
fn sorts_of(env: &mut Env, template: &Template, args: &[SortId], at: &Sexp) -> Res<(Domain, SortId)> {
    let sorts = &mut env.session.terms_mut().sorts;
    let mut fill = |pattern| sorts.instantiate(pattern, args).map_err(|error| at.refused(error.into()));
    Ok((template.params.iter().map(|(_, pattern)| fill(pattern)).collect::<Res<_>>()?, fill(&template.range)?))
}

pub(crate) fn declare_instance(env: &mut Env, template: &Template, args: &[SortId], at: &Sexp) -> Res<FuncId> {
    let (domain, range) = sorts_of(env, template, args, at)?;
    Ok(env.session.terms_mut().declare_recursive(env.names.text(template.name).into(), &domain, range))
}

/// The result may hold folded calls.
pub(crate) fn read_body(env: &mut Env, template: &Template, args: &[SortId], body: &Sexp) -> Res<Definition> {
    let (domain, range) = sorts_of(env, template, args, body)?;
    let params: Vec<TermId> = domain.iter().map(|&sort| env.session.terms_mut().fresh_var(sort)).collect();
    template.params.iter().zip(&params).for_each(|(&(name, _), &param)| env.symbols.bind_local(name, param));
    let body = folding(env, |env| (env.read_term)(env, body, Some(range)));
    env.symbols.truncate_locals(0);
    Ok(Definition { params, body: body? })
}

/// What `template` means with `args` for its sort parameters. A failure is reported at `at`.
pub(crate) fn instance(env: &mut Env, template: &Rc<Template>, args: &[SortId], at: &Sexp) -> Res<FunctionSymbol> {
    let key = (Rc::as_ptr(template).addr(), Domain::from_slice(args));
    if let Some(symbol) = env.symbols.instance(&key) {
        return Ok(symbol.clone());
    }
    if args.len() != template.sort_params.len() {
        let (expected, found) = (template.sort_params.len(), args.len());
        return Err(at.refused(Error::WrongArity { expected, or_more: false, found }));
    }
    if env.symbols.hidings() >= MAX_NESTING {
        return Err(at.unsupported(format_args!("a chain of more than {MAX_NESTING} new instances of functions")));
    }
    let Some(body) = &template.body else {
        let (domain, range) = sorts_of(env, template, args, at)?;
        let symbol = declared_function(env, template.name, &domain, range);
        env.symbols.add_instance(template.name, key, symbol.clone());
        return Ok(symbol);
    };
    all_or_nothing(env, |env| {
        let func = if template.is_recursive { Some(declare_instance(env, template, args, at)?) } else { None };
        func.iter()
            .for_each(|&func| env.symbols.add_instance(template.name, key.clone(), FunctionSymbol::Recursive(func)));
        let (hidden, arena) = (env.symbols.hide_since(template.scope.get()), Bump::new());
        for (&name, &sort) in template.sort_params.iter().zip(args) {
            env.symbols.bind_sort(name, SortSymbol::Sort(sort));
        }
        let definition = read_body(env, template, args, &body.load(&arena));
        env.symbols.reveal(hidden);
        let definition = definition.map_err(|fault| relocate(env, template, at, fault))?;
        let Some(func) = func else {
            let symbol = abbreviation(env, definition, at)?;
            env.symbols.add_instance(template.name, key, symbol.clone());
            return Ok(symbol);
        };
        define_recursive(env, func, definition, at)?;
        Ok(FunctionSymbol::Recursive(func))
    })
}

/// The text of an earlier command may be gone, so a fault in it moves to the place that asked for the instance.
fn relocate(env: &Env, template: &Template, at: &Sexp, mut fault: Box<Fault>) -> Box<Fault> {
    if fault.at < at.at() {
        fault.at = at.at();
        if fault.cause == Cause::Mistake {
            fault.message = format!("in this instance of {}: {}", env.names.text(template.name), fault.message);
        }
    }
    fault
}

/// What `(_ name sorts...)` means, if `name` is a polymorphic function or constructor.
pub(crate) fn explicit_instance(env: &mut Env, name: &Sexp, sorts: &[Sexp]) -> Res<Option<FunctionSymbol>> {
    let mut overloads = name.symbol().into_iter().flat_map(|name| env.symbols.overloads(name));
    let generic = overloads
        .find(|symbol| {
            matches!(
                symbol,
                FunctionSymbol::Template(_) | FunctionSymbol::Constructor(..) | FunctionSymbol::Selector(..)
            )
        })
        .cloned();
    drop(overloads);
    let Some(generic) = generic else { return Ok(None) };
    let args = sorts.iter().map(|sort| sorts::sort(env, sort)).collect::<Res<Domain>>()?;
    let (decl, ctor, field) = match generic {
        FunctionSymbol::Template(template) => return instance(env, &template, &args, name).map(Some),
        FunctionSymbol::Constructor(decl, ctor) => (decl, ctor, None),
        FunctionSymbol::Selector(decl, ctor, field) => (decl, ctor, Some(field)),
        _ => return Ok(None),
    };
    let sorts = &mut env.session.terms_mut().sorts;
    let expected = sorts.decl(decl).arity;
    if args.len() != expected {
        return Err(name.refused(Error::WrongArity { expected, or_more: false, found: args.len() }));
    }
    let sort = sorts.instance(decl, &args).map_err(|error| name.refused(error.into()))?;
    let ctor = sorts.nth_ctor(sort, ctor);
    Ok(Some(FunctionSymbol::Member(field.map_or(Op::Ctor(ctor), |field| Op::Sel(sorts.nth_field(ctor, field))))))
}

pub(crate) fn define_recursive(env: &mut Env, func: FuncId, definition: Definition, at: &Sexp) -> Res<()> {
    let body = unfold_calls(env, definition.body, at)?;
    let body = functions::first_order(env, body, false, at)?;
    env.session.terms_mut().define(func, Definition { body, ..definition });
    Ok(())
}

/// A new constant or function.
pub(crate) fn declared_function(env: &mut Env, name: Name, domain: &[SortId], range: SortId) -> FunctionSymbol {
    let terms = env.session.terms_mut();
    let func = terms.declare_input(env.names.text(name).into(), domain, range);
    if domain.is_empty() {
        FunctionSymbol::Constant(terms.make(Op::App(func), &[]))
    } else {
        FunctionSymbol::Function(func)
    }
}
