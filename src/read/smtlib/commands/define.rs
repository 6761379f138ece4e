//! Recursive definitions, and definitions with sort parameters.

use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::names::Word;
use crate::read::smtlib::syntax::sexp::{Sexp, Stored};
use crate::read::smtlib::typing::env::Env;
use crate::read::smtlib::typing::instances::{all_or_nothing, declare_instance, define_recursive, instance, read_body};
use crate::read::smtlib::typing::macros::abbreviation;
use crate::read::smtlib::typing::signatures::bind_new;
use crate::read::smtlib::typing::sorts::{self, Parameters};
use crate::read::smtlib::typing::symbols::{FunctionSymbol, Template};
use crate::term::{Op, SortId, TermId, subterms};
use std::cell::Cell;
use std::rc::Rc;

/// One definition, in whichever command it came.
struct RawDefinition<'a> {
    name: &'a Sexp<'a>,
    sort_params: Option<&'a Sexp<'a>>,
    params: &'a [Sexp<'a>],
    range: &'a Sexp<'a>,
    body: &'a Sexp<'a>,
}

impl<'a> RawDefinition<'a> {
    /// `signature` is `(PARAMETER ...) SORT`, which may stand in a list under `par`.
    fn new(name: &'a Sexp<'a>, signature: &'a [Sexp<'a>], body: &'a Sexp<'a>) -> Res<Self> {
        let (sort_params, signature) = match signature {
            [par] if let Some([sort_params, inner]) = par.after(Word::Par) => (Some(sort_params), inner.items()),
            _ => (None, signature),
        };
        match signature {
            [params, range] if let Some(params) = params.list() => Ok(Self { name, sort_params, params, range, body }),
            _ => {
                Err(signature.first().unwrap_or(name).mistake("expected ((NAME SORT) ...) and the sort of the result"))
            }
        }
    }

    /// Those after `par`, or else the declared ones in the signature.
    fn parameters(&self, env: &Env) -> Res<Parameters> {
        let sorts = self.params.iter().filter_map(|param| param.items().get(1)).chain([self.range]);
        self.sort_params.map_or_else(|| Ok(Parameters::mentioned(env, sorts)), |list| Parameters::read(env, list))
    }

    /// `head` is `(NAME (PARAMETER ...) SORT)`, which may stand under `par`.
    fn in_group(head: &'a Sexp<'a>, body: &'a Sexp<'a>) -> Res<Self> {
        let (sort_params, head) = match head.after(Word::Par) {
            Some([sort_params, inner]) => (Some(sort_params), inner),
            _ => (None, head),
        };
        let shape = || head.mistake("expected (NAME ((NAME SORT) ...) SORT)");
        let (name, signature) = head.items().split_first().ok_or_else(shape)?;
        let raw = Self::new(name, signature, body)?;
        Ok(Self { sort_params: sort_params.or(raw.sort_params), ..raw })
    }
}

/// Runs the command `(head args...)` if it is a recursive or polymorphic definition, and says whether it is.
pub(crate) fn run<'a>(env: &mut Env, head: &Sexp, args: &'a [Sexp<'a>]) -> Res<bool> {
    let group = match (head.word(), args) {
        (Some(Word::DefineFun), [name, signature, body]) if signature.after(Word::Par).is_some() => {
            vec![RawDefinition::new(name, &args[1..2], body)?]
        }
        (Some(Word::DefineFun), [name, _, _, body])
            if env.has_sort_parameters
                && let Ok(raw) = RawDefinition::new(name, &args[1..3], body)
                && !raw.parameters(env)?.names.is_empty() =>
        {
            vec![raw]
        }
        (Some(Word::DefineConst), [name, range, body])
            if !Parameters::mentioned(env, [range].into_iter()).names.is_empty() =>
        {
            vec![RawDefinition { name, sort_params: None, params: &[], range, body }]
        }
        (Some(Word::DefineFunRec), [name, signature @ .., body]) if !signature.is_empty() => {
            vec![RawDefinition::new(name, signature, body)?]
        }
        (Some(Word::DefineFunsRec), [heads, bodies]) if heads.list().is_some() && bodies.list().is_some() => {
            let (named, defined) = (heads.items().len(), bodies.items().len());
            if named != defined {
                return Err(bodies.mistake(format!("expected a body for each of {named} functions, not {defined}")));
            }
            heads
                .items()
                .iter()
                .zip(bodies.items())
                .map(|(head, body)| RawDefinition::in_group(head, body))
                .collect::<Res<_>>()?
        }
        _ => return Ok(false),
    };
    let is_recursive = matches!(head.word(), Some(Word::DefineFunRec | Word::DefineFunsRec));
    all_or_nothing(env, |env| define(env, &group, is_recursive))?;
    if is_recursive {
        env.session.forget_answer();
    }
    Ok(true)
}

fn define(env: &mut Env, group: &[RawDefinition], is_recursive: bool) -> Res<()> {
    let mut members = Vec::new();
    for raw in group {
        let template = Rc::new(signature(env, raw, is_recursive)?);
        let func =
            if template.sort_params.is_empty() { Some(declare_instance(env, &template, &[], raw.name)?) } else { None };
        bind_new(
            env,
            raw.name,
            func.map_or_else(|| FunctionSymbol::Template(template.clone()), FunctionSymbol::Recursive),
        )?;
        members.push((template, func));
    }
    let scope = env.symbols.mark();
    members.iter().filter(|_| is_recursive).for_each(|(template, _)| template.scope.set(scope));
    for (raw, (template, func)) in group.iter().zip(&members) {
        let Some(func) = *func else {
            // One instance shows the mistakes in the body, and stands for all in the check of termination.
            instance(env, template, &vec![SortId::INT; template.sort_params.len()], raw.name)?;
            continue;
        };
        let definition = read_body(env, template, &[], raw.body)?;
        let terms = env.session.terms();
        let is_call = |&part: &TermId| terms.op(part) == Op::App(func);
        if group.len() > 1 || subterms(terms, &[definition.body], |part| !terms.is_value(part)).iter().any(is_call) {
            define_recursive(env, func, definition, raw.body)?;
        } else {
            let symbol = abbreviation(env, definition, raw.body)?;
            env.symbols.rebind(scope, symbol);
        }
    }
    Ok(())
}

fn signature(env: &mut Env, raw: &RawDefinition, is_recursive: bool) -> Res<Template> {
    let sort_params = raw.parameters(env)?;
    let mut params = Vec::new();
    for param in raw.params {
        let [name, sort] = param.items() else { return Err(param.mistake("expected (NAME SORT)")) };
        params.push((env.name(name)?, sorts::pattern(env, sort, &sort_params)?));
    }
    let (name, range) = (env.name(raw.name)?, sorts::pattern(env, raw.range, &sort_params)?);
    let (body, scope) = (Some(Stored::new(raw.body)), Cell::new(env.symbols.mark()));
    Ok(Template { name, sort_params: sort_params.names, params, range, body, is_recursive, scope })
}
