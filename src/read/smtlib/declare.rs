//! The commands that bind names. After a refusal, the caller takes back whatever they bound.

use super::elaborate;
use super::env::Env;
use super::fault::Res;
use super::names::{Name, Word};
use super::resolve::{bind_new, fixed_signature};
use super::sexp::{Kind, Sexp};
use super::sorts::{self, Parameters, bind_declaration};
use super::symbols::{Meaning, SortMeaning};
use crate::term::build::Domain;
use crate::term::{CtorDecl, Definition, MAX_SORT_ARITY, Op, SortId, SortKind, SortPattern, Sorts};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// Runs the command `(head args...)` if it is a declaration or definition in the right shape, and says whether it is.
pub(crate) fn run(env: &mut Env, head: &Sexp, args: &[Sexp]) -> Res<bool> {
    let is_list = |sexp: &Sexp| sexp.list().is_some();
    match (head.word(), args) {
        _ if super::functions::run(env, head, args)? => {}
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

fn new_sort_name(env: &Env, sexp: &Sexp) -> Res<Name> {
    let name = env.name(sexp)?;
    if env.symbols.sort(name).is_some() || name.word() == Some(Word::Bool) {
        return Err(sexp.mistake(format!("the sort {} is already declared", env.names.text(name))));
    }
    Ok(name)
}

fn arity(env: &Env, sexp: &Sexp) -> Res<usize> {
    let digits =
        sexp.text_of(Kind::Numeral, &env.names).ok_or_else(|| sexp.mistake("expected a number of parameters"))?;
    let arity = digits.parse().ok().filter(|&arity| arity <= MAX_SORT_ARITY);
    arity.ok_or_else(|| sexp.unsupported(format_args!("a sort with more than {MAX_SORT_ARITY} parameters")))
}

fn declare_sort(env: &mut Env, name: &Sexp, parameters: Option<&Sexp>) -> Res<()> {
    let (name, arity) = (new_sort_name(env, name)?, parameters.map_or(Ok(0), |count| arity(env, count))?);
    let decl = env.session.terms_mut().sorts.declare_uninterpreted(env.names.text(name).into(), arity);
    bind_declaration(env, decl);
    Ok(())
}

fn define_sort(env: &mut Env, name: &Sexp, params: &Sexp, body: &Sexp) -> Res<()> {
    let (name, params) = (new_sort_name(env, name)?, Parameters::read(env, params)?);
    let meaning = match params.names.len() {
        0 => SortMeaning::Sort(sorts::sort(env, body)?),
        arity => SortMeaning::Alias(arity, Rc::new(sorts::pattern(env, body, &params)?)),
    };
    env.symbols.bind_sort(name, meaning);
    Ok(())
}

fn declare_fun(env: &mut Env, name: &Sexp, domain: &[Sexp], range: &Sexp) -> Res<()> {
    let domain = domain.iter().map(|sort| sorts::sort(env, sort)).collect::<Res<Domain>>()?;
    let (range, text) = (sorts::sort(env, range)?, env.names.text(env.name(name)?).into());
    let terms = env.session.terms_mut();
    let func = terms.declare(text, &domain, range);
    let meaning =
        if domain.is_empty() { Meaning::Constant(terms.make(Op::App(func), &[])) } else { Meaning::Function(func) };
    bind_new(env, name, meaning)
}

fn define_fun(env: &mut Env, name: &Sexp, params: &[Sexp], range: &Sexp, body: &Sexp) -> Res<()> {
    let outside = env.symbols.local_count();
    let params = elaborate::bind_variables(env, params)?;
    let range = sorts::sort(env, range)?;
    let body = elaborate::term(env, body, Some(range))?;
    env.symbols.truncate_locals(outside);
    let meaning = match params.is_empty() {
        true => Meaning::Abbreviation(body),
        false => Meaning::Definition(Rc::new(Definition { params: params.into_vec(), body })),
    };
    bind_new(env, name, meaning)
}

/// One datatype of a group, in whichever syntax it came.
struct Draft<'a> {
    name: &'a Sexp<'a>,
    params: Parameters,
    ctors: &'a [Sexp<'a>],
}

impl<'a> Draft<'a> {
    /// `body` is a list of constructors, which may stand under `par`.
    fn new(env: &Env, name: &'a Sexp<'a>, body: &'a Sexp<'a>) -> Res<Self> {
        let (params, ctors) = match body.after(Word::Par) {
            Some([params, ctors]) => (Parameters::read(env, params)?, ctors),
            Some(_) => return Err(body.mistake("expected (par (PARAMETER ...) (CONSTRUCTOR ...))")),
            None => (Parameters::default(), body),
        };
        Ok(Self { name, params, ctors: ctors.list().ok_or_else(|| ctors.mistake("expected a list of constructors"))? })
    }
}

fn declare_datatype<'a>(env: &mut Env, name: &'a Sexp<'a>, body: &'a Sexp<'a>) -> Res<()> {
    let draft = Draft::new(env, name, body)?;
    declare_group(env, name, &mut [draft])
}

fn declare_datatypes<'a>(env: &mut Env, heads: &'a Sexp<'a>, bodies: &'a Sexp<'a>) -> Res<()> {
    let mut group = Vec::new();
    if bodies.list().is_none() {
        return Err(bodies.mistake("expected a list of datatypes"));
    }
    // Before SMT-LIB 2.6, the parameters of all datatypes came first, and each body began with its name.
    if heads.items().first().is_none_or(|first| first.symbol().is_some()) {
        for body in bodies.items() {
            let (name, ctors) =
                body.items().split_first().ok_or_else(|| body.mistake("expected (NAME CONSTRUCTOR ...)"))?;
            group.push(Draft { name, params: Parameters::read(env, heads)?, ctors });
        }
        return declare_group(env, bodies, &mut group);
    }
    if heads.items().len() != bodies.items().len() {
        let (named, defined) = (heads.items().len(), bodies.items().len());
        return Err(bodies
            .mistake(format!("expected one list of constructors for each of {named} datatypes, but found {defined}")));
    }
    for (head, body) in heads.items().iter().zip(bodies.items()) {
        let [name, count] = head.items() else { return Err(head.mistake("expected (NAME ARITY)")) };
        let draft = Draft::new(env, name, body)?;
        if arity(env, count)? != draft.params.names.len() {
            return Err(count.mistake(format!("the definition has {} parameters", draft.params.names.len())));
        }
        group.push(draft);
    }
    declare_group(env, bodies, &mut group)
}

fn declare_group(env: &mut Env, at: &Sexp, group: &mut [Draft]) -> Res<()> {
    let upcoming = |env: &Env, offset| env.session.terms().sorts.upcoming_decl(offset);
    let (before, ids) = (env.symbols.mark(), (0..=group.len()).map(|offset| upcoming(env, offset)).collect::<Vec<_>>());
    for (draft, &id) in group.iter_mut().zip(&ids) {
        draft.params.group = Some(ids[0]);
        env.symbols.bind_sort(new_sort_name(env, draft.name)?, SortMeaning::Declaration(id, draft.params.names.len()));
    }
    let mut lowered = Vec::new();
    for draft in &*group {
        let ctors = constructors(env, draft)?;
        lowered.push((env.names.text(env.name(draft.name)?).into(), draft.params.names.len(), ctors));
    }
    env.symbols.truncate(before);
    if upcoming(env, 0) != ids[0] {
        // A field named the built-in list, whose declaration took an id that was meant for the group.
        sorts::declare_builtin_list(env);
        return declare_group(env, at, group);
    }
    env.session.terms_mut().sorts.declare_datatypes(lowered).map_err(|error| at.refused(error.into()))?;
    ids[..group.len()].iter().for_each(|&id| bind_declaration(env, id));
    Ok(())
}

fn constructors(env: &mut Env, draft: &Draft) -> Res<Vec<CtorDecl>> {
    let (mut ctors, mut taken) = (Vec::new(), FxHashSet::default());
    let mut new_name = |env: &Env, sexp: &Sexp, is_field: bool| -> Res<Box<str>> {
        let text = env.names.text(env.name(sexp)?);
        if taken.insert((env.name(sexp)?, is_field)) && !matches!(text, "true" | "false") {
            return Ok(text.into());
        }
        Err(sexp.mistake(format!("{text} is already declared")))
    };
    for ctor in draft.ctors {
        let (name, fields) = ctor.items().split_first().unwrap_or((ctor, &[]));
        let mut ctor = CtorDecl { name: new_name(env, name, false)?, fields: Vec::new() };
        for field in fields {
            let [name, sort] = field.items() else { return Err(field.mistake("expected (SELECTOR SORT)")) };
            ctor.fields.push((new_name(env, name, true)?, sorts::pattern(env, sort, &draft.params)?));
        }
        ctors.push(ctor);
    }
    Ok(ctors)
}

fn define_selector_default(env: &mut Env, selector: &Sexp, value: &Sexp) -> Res<()> {
    let (name, terms) = (env.name(selector)?, env.session.terms());
    let sorts = &terms.sorts;
    let field_of = |meaning: &Meaning| match *meaning {
        Meaning::Selector(decl, ctor, field) => Some((decl, ctor, field, None)),
        Meaning::Member(Op::Sel(sel)) => {
            let (decl, ctor) = sorts.origin(sorts.sel(sel).ctor);
            Some((decl, ctor, sorts.sel(sel).index, fixed_signature(terms, meaning).map(|(_, range)| range)))
        }
        _ => None,
    };
    let mut fields: Vec<_> = env.symbols.meanings(name).filter_map(field_of).collect();
    let wanted = match fields[..] {
        [] => return Err(selector.mistake(format!("{} is not a selector", env.names.text(name)))),
        [(.., sort)] => sort,
        _ => None,
    };
    let term = elaborate::term(env, value, wanted)?;
    let (sorts, sort) = (&env.session.terms().sorts, env.session.terms().sort(term));
    fields.retain(|&(decl, ctor, field, _)| can_be(sorts, &sorts.decl(decl).ctors[ctor].fields[field].1, sort));
    let [(decl, ctor, field, _)] = fields[..] else {
        let count = if fields.is_empty() { "no selector" } else { "more than one selector" };
        return Err(value.mistake(format!("{count} named {} has the sort of this term", env.names.text(name))));
    };
    env.session.set_designated((decl, ctor, field, sort), term).map_err(|error| value.refused(error))
}

/// Whether `sort` has the shape of `pattern`.
fn can_be(sorts: &Sorts, pattern: &SortPattern, sort: SortId) -> bool {
    match (pattern, sorts.sort(sort).kind) {
        (SortPattern::Known(known), _) => *known == sort,
        (SortPattern::Param(_), _) => true,
        (SortPattern::Apply(decl, args), SortKind::Datatype(other) | SortKind::Uninterpreted(other)) => {
            *decl == other && args.iter().zip(&sorts.sort(sort).args).all(|(arg, &sort)| can_be(sorts, arg, sort))
        }
        _ => false,
    }
}
