//! Chooses among the symbols of one name, and among their instances, by the sorts of the arguments and the result.

use super::env::Env;
use super::instances::instance;
use super::signatures::{is_instance, learn};
use super::symbols::{Clue, FunctionSymbol, Template, fixed_signature};
use crate::error::Error;
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::names::{Name, Word};
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::term::{DeclId, MAX_SORT_ARITY, Op, SortId, Sorts, sort_text};
use crate::theories::build::Domain;
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;

pub(crate) enum Resolution {
    None,
    /// Never a parametric meaning.
    One(FunctionSymbol),
    Several,
}

/// The meaning of `name` that fits. One that needs no conversion to `Real` wins over one that does.
pub(crate) fn choose(
    env: &mut Env,
    head: &Sexp,
    name: Name,
    wanted: Option<SortId>,
    found: &[Option<SortId>],
) -> Res<Resolution> {
    let mut best = [Resolution::None, Resolution::None];
    let clue = wanted.map(Clue::Result).or(found.first().copied().flatten().map(Clue::FirstArgument));
    // Two constants settle that a bare name is ambiguous.
    let is_constant = |symbol: &&FunctionSymbol| {
        fixed_signature(env.session.terms(), symbol).is_some_and(|(domain, _)| domain.is_empty())
    };
    if found.is_empty() && wanted.is_none() && env.symbols.overloads(name).filter(is_constant).nth(1).is_some() {
        return Ok(Resolution::Several);
    }
    let mut candidates: SmallVec<[_; 2]> = env.symbols.candidates(name, clue).cloned().collect();
    if is_tuple_constructor(env, name)
        && found.len() <= if name.word() == Some(Word::Tuple) { MAX_SORT_ARITY } else { 0 }
    {
        candidates.push(FunctionSymbol::Constructor(env.session.terms_mut().sorts.tuple(found.len()), 0));
    }
    for symbol in candidates {
        let terms = env.session.terms_mut();
        let instance = match symbol {
            FunctionSymbol::Template(template) => infer_definition(env, &template, found, wanted, head)?,
            FunctionSymbol::Constructor(decl, index) => {
                infer_constructor(&mut terms.sorts, decl, index, found, wanted).map_err(|error| head.refused(error))?
            }
            FunctionSymbol::Selector(decl, ctor, field) => match found[..] {
                [Some(sort)] if is_instance(&terms.sorts, sort, decl) => Resolution::One(FunctionSymbol::Member(
                    Op::Sel(terms.sorts.nth_field(terms.sorts.nth_ctor(sort, ctor), field)),
                )),
                _ => Resolution::None,
            },
            _ => Resolution::One(symbol),
        };
        let converts = match &instance {
            Resolution::None => continue,
            Resolution::Several => false,
            Resolution::One(symbol) => {
                let (domain, range) = fixed_signature(env.session.terms(), symbol).expect("this is an instance");
                let pairs = found.iter().copied().zip(domain.iter().copied().map(Some)).chain([(Some(range), wanted)]);
                let mut differing =
                    pairs.filter_map(|(from, to)| from.zip(to)).filter(|(from, to)| from != to).peekable();
                let converts = differing.peek().is_some();
                if domain.len() != found.len() || differing.any(|pair| pair != (SortId::INT, SortId::REAL)) {
                    continue;
                }
                converts
            }
        };
        let rank = &mut best[usize::from(converts)];
        *rank = if matches!(rank, Resolution::None) { instance } else { Resolution::Several };
    }
    Ok(best.into_iter().find(|choice| !matches!(choice, Resolution::None)).unwrap_or(Resolution::None))
}

pub(crate) fn is_tuple_constructor(env: &Env, name: Name) -> bool {
    matches!(name.word(), Some(Word::Tuple | Word::UnitTuple)) && !env.symbols.is_function(name)
}

/// A sort to write after `as`, with `?` for the parameters that `found` leaves open, if `name` is one constructor.
pub(crate) fn sort_to_write(env: &Env, name: Name, found: &[Option<SortId>]) -> Option<String> {
    let &FunctionSymbol::Constructor(decl, index) = env.symbols.only_overload(name)? else { return None };
    let sorts = &env.session.terms().sorts;
    let show = |param: Option<SortId>| param.map_or("?".into(), |sort| sort_text(sorts, sort));
    let params: Vec<String> = known_parameters(sorts, decl, index, found).into_iter().map(show).collect();
    Some(format!("({} {})", sorts.decl(decl).name, params.join(" ")))
}

fn known_parameters(
    sorts: &Sorts,
    decl: DeclId,
    index: usize,
    found: &[Option<SortId>],
) -> SmallVec<[Option<SortId>; 4]> {
    let mut params: SmallVec<_> = smallvec![None; sorts.decl(decl).arity];
    for ((_, pattern), sort) in sorts.decl(decl).ctors[index].fields.iter().zip(found) {
        sort.iter().for_each(|&sort| learn(sorts, pattern, sort, &mut params));
    }
    params
}

/// The instance of a parametric constructor that its arguments and its wanted sort suggest. The caller checks it.
fn infer_constructor(
    sorts: &mut Sorts,
    decl: DeclId,
    index: usize,
    found: &[Option<SortId>],
    wanted: Option<SortId>,
) -> Result<Resolution, Error> {
    let fields = &sorts.decl(decl).ctors[index].fields;
    if fields.len() != found.len() || wanted.is_some_and(|sort| !is_instance(sorts, sort, decl)) {
        return Ok(Resolution::None);
    }
    let params = known_parameters(sorts, decl, index, found);
    let sort = match (wanted, params.into_iter().collect::<Option<Domain>>()) {
        (Some(sort), _) => sort,
        (None, Some(params)) => sorts.instance(decl, &params)?,
        (None, None) => return Ok(Resolution::Several),
    };
    Ok(Resolution::One(FunctionSymbol::Member(Op::Ctor(sorts.nth_ctor(sort, index)))))
}

/// The instance that the sorts of the arguments and the wanted sort suggest. The caller checks it.
fn infer_definition(
    env: &mut Env,
    template: &Rc<Template>,
    found: &[Option<SortId>],
    wanted: Option<SortId>,
    at: &Sexp,
) -> Res<Resolution> {
    if template.params.len() != found.len() {
        return Ok(Resolution::None);
    }
    let mut args = vec![None; template.sort_params.len()];
    let patterns = template.params.iter().map(|(_, pattern)| pattern).chain([&template.range]);
    for (pattern, sort) in patterns.zip(found.iter().chain([&wanted])) {
        sort.iter().for_each(|&sort| learn(&env.session.terms().sorts, pattern, sort, &mut args));
    }
    let is_in_argument = |param| template.params.iter().any(|(_, pattern)| pattern.mentions(param));
    let is_open_result = (0..args.len()).all(|param| args[param].is_some() || !is_in_argument(param));
    match args.into_iter().collect::<Option<Domain>>() {
        Some(args) => instance(env, template, &args, at).map(Resolution::One),
        None if wanted.is_none() && (found.contains(&None) || is_open_result) => Ok(Resolution::Several),
        None => Ok(Resolution::None),
    }
}
