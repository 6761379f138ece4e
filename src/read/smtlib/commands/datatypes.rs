//! The declarations of datatypes, in the syntax of SMT-LIB 2.6 and in the one before it.

use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::names::Word;
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::read::smtlib::typing::builtin::bind_declaration;
use crate::read::smtlib::typing::env::Env;
use crate::read::smtlib::typing::sorts::{self, Parameters};
use crate::read::smtlib::typing::symbols::{FunctionSymbol, HigherOrder, SortSymbol, fixed_signature};
use crate::read::smtlib::typing::{elaborate, functions};
use crate::term::{CtorDecl, DeclId, Op, SortId, SortPattern, Sorts};
use rustc_hash::FxHashSet;
use theory::ids::Id;

/// One datatype of a group, in whichever syntax it came.
struct RawDatatype<'a> {
    name: &'a Sexp<'a>,
    params: Parameters,
    ctors: &'a [Sexp<'a>],
}

impl<'a> RawDatatype<'a> {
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

pub(crate) fn declare_datatype<'a>(env: &mut Env, name: &'a Sexp<'a>, body: &'a Sexp<'a>) -> Res<()> {
    let raw = RawDatatype::new(env, name, body)?;
    declare_group(env, name, &mut [raw])
}

pub(crate) fn declare_datatypes<'a>(env: &mut Env, heads: &'a Sexp<'a>, bodies: &'a Sexp<'a>) -> Res<()> {
    let mut group = Vec::new();
    if bodies.list().is_none() {
        return Err(bodies.mistake("expected a list of datatypes"));
    }
    // Before SMT-LIB 2.6, the parameters of all datatypes came first, and each body began with its name.
    if heads.items().first().is_none_or(|first| first.symbol().is_some()) {
        for body in bodies.items() {
            let (name, ctors) =
                body.items().split_first().ok_or_else(|| body.mistake("expected (NAME CONSTRUCTOR ...)"))?;
            group.push(RawDatatype { name, params: Parameters::read(env, heads)?, ctors });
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
        let raw = RawDatatype::new(env, name, body)?;
        if sorts::arity(env, count)? != raw.params.names.len() {
            return Err(count.mistake(format!("the definition has {} parameters", raw.params.names.len())));
        }
        group.push(raw);
    }
    declare_group(env, bodies, &mut group)
}

fn declare_group(env: &mut Env, at: &Sexp, group: &mut [RawDatatype]) -> Res<()> {
    let upcoming = |env: &Env, offset| env.session.terms().sorts.upcoming_decl(offset);
    let (before, ids) = (env.symbols.mark(), (0..=group.len()).map(|offset| upcoming(env, offset)).collect::<Vec<_>>());
    for (raw, &id) in group.iter_mut().zip(&ids) {
        raw.params.group = Some(ids[0]);
        env.symbols.bind_sort(sorts::new_name(env, raw.name)?, SortSymbol::Declaration(id, raw.params.names.len()));
    }
    let mut lowered = Vec::new();
    for raw in &*group {
        let ctors = constructors(env, raw)?;
        lowered.push((env.names.text(env.name(raw.name)?).into(), raw.params.names.len(), ctors));
    }
    let function_sort = functions::declaration(env);
    env.symbols.truncate(before);
    if upcoming(env, 0) != ids[0] {
        // Fields named built-in sorts, whose declarations took ids that were meant for the group.
        for decl in (ids[0].index()..upcoming(env, 0).index()).map(DeclId::from_index) {
            if Some(decl) == function_sort {
                env.symbols.add_higher_order(HigherOrder::Sort(decl));
            } else if !env.session.terms().sorts.is_tuple(decl) {
                bind_declaration(env, decl);
            }
        }
        return declare_group(env, at, group);
    }
    env.session.terms_mut().sorts.declare_datatypes(lowered).map_err(|error| at.refused(error.into()))?;
    ids[..group.len()].iter().for_each(|&id| bind_declaration(env, id));
    Ok(())
}

fn constructors(env: &mut Env, raw: &RawDatatype) -> Res<Vec<CtorDecl>> {
    let (mut ctors, mut taken) = (Vec::new(), FxHashSet::default());
    let mut new_name = |env: &Env, sexp: &Sexp, is_field: bool| -> Res<Box<str>> {
        let text = env.names.text(env.name(sexp)?);
        if taken.insert((env.name(sexp)?, is_field)) && !matches!(text, "true" | "false") {
            return Ok(text.into());
        }
        Err(sexp.mistake(format!("{text} is already declared")))
    };
    for ctor in raw.ctors {
        let (name, fields) = ctor.items().split_first().unwrap_or((ctor, &[]));
        let mut ctor = CtorDecl { name: new_name(env, name, false)?, fields: Vec::new() };
        for field in fields {
            let [name, sort] = field.items() else { return Err(field.mistake("expected (SELECTOR SORT)")) };
            ctor.fields.push((new_name(env, name, true)?, sorts::pattern(env, sort, &raw.params)?));
        }
        ctors.push(ctor);
    }
    Ok(ctors)
}

pub(crate) fn define_selector_default(env: &mut Env, selector: &Sexp, value: &Sexp) -> Res<()> {
    let (name, terms) = (env.name(selector)?, env.session.terms());
    let sorts = &terms.sorts;
    let field_of = |symbol: &FunctionSymbol| match *symbol {
        FunctionSymbol::Selector(decl, ctor, field) => Some((decl, ctor, field, None)),
        FunctionSymbol::Member(Op::Sel(sel)) => {
            let (decl, ctor) = sorts.origin(sorts.sel(sel).ctor);
            Some((decl, ctor, sorts.sel(sel).index, fixed_signature(terms, symbol).map(|(_, range)| range)))
        }
        _ => None,
    };
    let mut fields: Vec<_> = env.symbols.overloads(name).filter_map(field_of).collect();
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
        (SortPattern::Apply(_, args) | SortPattern::Builtin(_, args), kind) => {
            pattern.applies(kind)
                && args.iter().zip(&sorts.sort(sort).args).all(|(arg, &sort)| can_be(sorts, arg, sort))
        }
    }
}
