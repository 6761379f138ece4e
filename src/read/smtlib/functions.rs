//! Recursive and polymorphic definitions, and the conjectures of the TIP format (Claessen, Johansson, Rosén and
//! Smallbone, "TIP: Tons of Inductive Problems", 2015).
//!
//! A polymorphic definition is kept as syntax, and read again for each list of sorts at which it is used, under
//! the bindings that it was written under. That lets it compare values of a parameter's sort, as TIP files do.

use super::elaborate;
use super::env::Env;
use super::fault::{Cause, Fault, Res};
use super::names::{Name, Word};
use super::resolve::{Choice, bind_new, learn};
use super::sexp::{Sexp, Stored};
use super::sorts::{self, Parameters};
use super::symbols::{Meaning, SortMeaning, SymbolsMark};
use crate::error::Error;
use crate::term::build::Domain;
use crate::term::{Definition, FuncId, Op, SortId, SortPattern, TermId, subterms};
use bumpalo::Bump;
use std::cell::Cell;
use std::rc::Rc;

/// The most instances that may be in the making at once. It bounds the recursion of [`instance`].
const MAX_NESTING: usize = 64;

/// A definition with sort parameters.
#[derive(Debug)]
pub(crate) struct Template {
    name: Name,
    sort_params: Vec<Name>,
    params: Vec<(Name, SortPattern)>,
    range: SortPattern,
    body: Stored,
    is_recursive: bool,
    /// The bindings that the body sees.
    scope: Cell<SymbolsMark>,
}

/// One definition, in whichever command it came.
struct Draft<'a> {
    name: &'a Sexp<'a>,
    sort_params: Option<&'a Sexp<'a>>,
    params: &'a [Sexp<'a>],
    range: &'a Sexp<'a>,
    body: &'a Sexp<'a>,
}

impl<'a> Draft<'a> {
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

    /// `head` is `(NAME (PARAMETER ...) SORT)`, which may stand under `par`.
    fn in_group(head: &'a Sexp<'a>, body: &'a Sexp<'a>) -> Res<Self> {
        let (sort_params, head) = match head.after(Word::Par) {
            Some([sort_params, inner]) => (Some(sort_params), inner),
            _ => (None, head),
        };
        let shape = || head.mistake("expected (NAME ((NAME SORT) ...) SORT)");
        let (name, signature) = head.items().split_first().ok_or_else(shape)?;
        let draft = Self::new(name, signature, body)?;
        Ok(Self { sort_params: sort_params.or(draft.sort_params), ..draft })
    }
}

/// Runs the command `(head args...)` if it is a recursive or polymorphic definition, and says whether it is.
pub(crate) fn run<'a>(env: &mut Env, head: &Sexp, args: &'a [Sexp<'a>]) -> Res<bool> {
    let group = match (head.word(), args) {
        (Some(Word::DefineFun), [name, signature, body]) if signature.after(Word::Par).is_some() => {
            vec![Draft::new(name, &args[1..2], body)?]
        }
        (Some(Word::DefineFunRec), [name, signature @ .., body]) if !signature.is_empty() => {
            vec![Draft::new(name, signature, body)?]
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
                .map(|(head, body)| Draft::in_group(head, body))
                .collect::<Res<_>>()?
        }
        _ => return Ok(false),
    };
    let is_recursive = head.word() != Some(Word::DefineFun);
    all_or_nothing(env, |env| define(env, &group, is_recursive))?;
    if is_recursive {
        env.session.forget_answer();
    }
    Ok(true)
}

/// Runs `read`, and takes back the definitions and bindings that it made if it fails.
fn all_or_nothing<T>(env: &mut Env, read: impl FnOnce(&mut Env) -> Res<T>) -> Res<T> {
    let (symbols, definitions) = (env.symbols.mark(), env.session.terms().definitions.functions().len());
    read(env).inspect_err(|_| {
        env.symbols.truncate(symbols);
        env.session.terms_mut().definitions.truncate(definitions);
    })
}

fn define(env: &mut Env, group: &[Draft], is_recursive: bool) -> Res<()> {
    let mut members = Vec::new();
    for draft in group {
        let template = Rc::new(signature(env, draft, is_recursive)?);
        let func = if draft.sort_params.is_none() { Some(declare(env, &template, &[], draft.name)?) } else { None };
        bind_new(env, draft.name, func.map_or_else(|| Meaning::Template(template.clone()), Meaning::Recursive))?;
        members.push((template, func));
    }
    let scope = env.symbols.mark();
    members.iter().filter(|_| is_recursive).for_each(|(template, _)| template.scope.set(scope));
    for (draft, (template, func)) in group.iter().zip(&members) {
        let Some(func) = *func else {
            // One instance shows the mistakes in the body, and stands for all in the check of termination.
            instance(env, template, &vec![SortId::INT; template.sort_params.len()], draft.name)?;
            continue;
        };
        let definition = read_body(env, template, &[], draft.body)?;
        let terms = env.session.terms_mut();
        let is_call = |&part: &TermId| terms.op(part) == Op::App(func);
        if group.len() > 1 || subterms(terms, &[definition.body], |part| !terms.is_value(part)).iter().any(is_call) {
            terms.define(func, definition);
        } else {
            env.symbols.rebind(scope, abbreviation(definition));
        }
    }
    Ok(())
}

fn abbreviation(definition: Definition) -> Meaning {
    match definition.params.is_empty() {
        true => Meaning::Abbreviation(definition.body),
        false => Meaning::Definition(Rc::new(definition)),
    }
}

fn signature(env: &mut Env, draft: &Draft, is_recursive: bool) -> Res<Template> {
    let sort_params = draft.sort_params.map_or(Ok(Parameters::default()), |list| Parameters::read(env, list))?;
    let mut params = Vec::new();
    for param in draft.params {
        let [name, sort] = param.items() else { return Err(param.mistake("expected (NAME SORT)")) };
        params.push((env.name(name)?, sorts::pattern(env, sort, &sort_params)?));
    }
    let (name, range) = (env.name(draft.name)?, sorts::pattern(env, draft.range, &sort_params)?);
    let (body, scope) = (Stored::new(draft.body), Cell::new(env.symbols.mark()));
    Ok(Template { name, sort_params: sort_params.names, params, range, body, is_recursive, scope })
}

/// The argument sorts and the result sort of an instance.
fn sorts_of(env: &mut Env, template: &Template, args: &[SortId], at: &Sexp) -> Res<(Domain, SortId)> {
    let sorts = &mut env.session.terms_mut().sorts;
    let mut fill = |pattern| sorts.instantiate(pattern, args).map_err(|error| at.refused(error.into()));
    Ok((template.params.iter().map(|(_, pattern)| fill(pattern)).collect::<Res<_>>()?, fill(&template.range)?))
}

fn declare(env: &mut Env, template: &Template, args: &[SortId], at: &Sexp) -> Res<FuncId> {
    let (domain, range) = sorts_of(env, template, args, at)?;
    Ok(env.session.terms_mut().declare_recursive(env.names.text(template.name).into(), &domain, range))
}

fn read_body(env: &mut Env, template: &Template, args: &[SortId], body: &Sexp) -> Res<Definition> {
    let (domain, range) = sorts_of(env, template, args, body)?;
    let params: Vec<TermId> = domain.iter().map(|&sort| env.session.terms_mut().fresh_var(sort)).collect();
    template.params.iter().zip(&params).for_each(|(&(name, _), &param)| env.symbols.bind_local(name, param));
    let body = elaborate::term(env, body, Some(range));
    env.symbols.truncate_locals(0);
    Ok(Definition { params, body: body? })
}

/// What `template` means with `args` for its sort parameters. A failure is reported at `at`.
pub(crate) fn instance(env: &mut Env, template: &Rc<Template>, args: &[SortId], at: &Sexp) -> Res<Meaning> {
    let key = (Rc::as_ptr(template).addr(), Domain::from_slice(args));
    if let Some(meaning) = env.symbols.instance(&key) {
        return Ok(meaning.clone());
    }
    if args.len() != template.sort_params.len() {
        let (expected, found) = (template.sort_params.len(), args.len());
        return Err(at.refused(Error::WrongArity { expected, or_more: false, found }));
    }
    if env.symbols.hidings() >= MAX_NESTING {
        return Err(at.unsupported(format_args!("a chain of more than {MAX_NESTING} new instances of functions")));
    }
    all_or_nothing(env, |env| {
        let func = if template.is_recursive { Some(declare(env, template, args, at)?) } else { None };
        func.iter().for_each(|&func| env.symbols.add_instance(key.clone(), Meaning::Recursive(func)));
        let (hidden, arena) = (env.symbols.hide_since(template.scope.get()), Bump::new());
        for (&name, &sort) in template.sort_params.iter().zip(args) {
            env.symbols.bind_sort(name, SortMeaning::Sort(sort));
        }
        let definition = read_body(env, template, args, &template.body.load(&arena));
        env.symbols.reveal(hidden);
        let definition = definition.map_err(|fault| blame(env, template, at, fault))?;
        let Some(func) = func else {
            let meaning = abbreviation(definition);
            env.symbols.add_instance(key, meaning.clone());
            return Ok(meaning);
        };
        env.session.terms_mut().define(func, definition);
        Ok(Meaning::Recursive(func))
    })
}

/// The text of an earlier command may be gone, so a fault in it moves to the place that asked for the instance.
fn blame(env: &Env, template: &Template, at: &Sexp, mut fault: Box<Fault>) -> Box<Fault> {
    if fault.at < at.at() {
        fault.at = at.at();
        if fault.cause == Cause::Mistake {
            fault.message = format!("in this instance of {}: {}", env.names.text(template.name), fault.message);
        }
    }
    fault
}

/// The instance that the sorts of the arguments and the wanted sort suggest. The caller checks it.
pub(crate) fn infer(
    env: &mut Env,
    template: &Rc<Template>,
    found: &[Option<SortId>],
    wanted: Option<SortId>,
    at: &Sexp,
) -> Res<Choice> {
    if template.params.len() != found.len() {
        return Ok(Choice::None);
    }
    let mut args = vec![None; template.sort_params.len()];
    let patterns = template.params.iter().map(|(_, pattern)| pattern).chain([&template.range]);
    for (pattern, sort) in patterns.zip(found.iter().chain([&wanted])) {
        sort.iter().for_each(|&sort| learn(&env.session.terms().sorts, pattern, sort, &mut args));
    }
    match args.into_iter().collect::<Option<Domain>>() {
        Some(args) => instance(env, template, &args, at).map(Choice::One),
        None if wanted.is_none() && (found.is_empty() || found.contains(&None)) => Ok(Choice::Several),
        None => Ok(Choice::None),
    }
}

/// What `(_ name sorts...)` means, if `name` is a polymorphic function or constructor.
pub(crate) fn explicit_instance(env: &mut Env, name: &Sexp, sorts: &[Sexp]) -> Res<Option<Meaning>> {
    let mut meanings = name.symbol().into_iter().flat_map(|name| env.symbols.meanings(name));
    let generic = meanings
        .find(|meaning| matches!(meaning, Meaning::Template(_) | Meaning::Constructor(..) | Meaning::Selector(..)))
        .cloned();
    drop(meanings);
    let Some(generic) = generic else { return Ok(None) };
    let args = sorts.iter().map(|sort| sorts::sort(env, sort)).collect::<Res<Domain>>()?;
    let (decl, ctor, field) = match generic {
        Meaning::Template(template) => return instance(env, &template, &args, name).map(Some),
        Meaning::Constructor(decl, ctor) => (decl, ctor, None),
        Meaning::Selector(decl, ctor, field) => (decl, ctor, Some(field)),
        _ => return Ok(None),
    };
    let sorts = &mut env.session.terms_mut().sorts;
    let expected = sorts.decl(decl).arity;
    if args.len() != expected {
        return Err(name.refused(Error::WrongArity { expected, or_more: false, found: args.len() }));
    }
    let sort = sorts.instance(decl, &args).map_err(|error| name.refused(error.into()))?;
    let ctor = sorts.nth_ctor(sort, ctor);
    Ok(Some(Meaning::Member(field.map_or(Op::Ctor(ctor), |field| Op::Sel(sorts.nth_field(ctor, field))))))
}

/// The argument of `prove`, with constants for its outer variables.
pub(crate) struct Conjecture {
    pub variables: Vec<TermId>,
    pub negation: TermId,
}

impl Conjecture {
    /// A sort variable becomes an uninterpreted sort, or `Int` if the conjecture needs its order.
    pub fn read(env: &mut Env, sexp: &Sexp) -> Res<Self> {
        let Some([params, formula]) = sexp.after(Word::Par) else { return Self::negate(env, sexp) };
        let names = Parameters::read(env, params)?.names;
        let attempt = |env: &mut Env, ordered: bool| {
            let hidden = env.symbols.hide_since(env.symbols.mark());
            for &name in &names {
                let sorts = &mut env.session.terms_mut().sorts;
                let decl = sorts.declare_uninterpreted(env.names.text(name).into(), 0);
                let sort = sorts.instance(decl, &[]).expect("a sort without arguments is small");
                env.symbols.bind_sort(name, SortMeaning::Sort(if ordered { SortId::INT } else { sort }));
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
