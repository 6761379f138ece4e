//! Sort expressions. Their depth is bounded, so recursion is safe here.

use super::env::Env;
use super::symbols::SortSymbol;
use super::{builtin, functions};
use crate::error::Error;
use crate::read::smtlib::syntax::fault::{Res, suggestion};
use crate::read::smtlib::syntax::names::{Name, Word};
use crate::read::smtlib::syntax::sexp::{Kind, Sexp};
use crate::term::{DeclId, MAX_SORT_ARITY, MAX_SORT_DEPTH, MAX_SORT_SIZE, SortId, SortKind, SortPattern};
use crate::theories::builtin_sorts;
use crate::theories::syntax::wrong_indices;
use dashu_int::UBig;

/// Sorts of SMT-LIB theories, and of other solvers, that this solver lacks.
const FOREIGN: &[&str] = &[
    "FloatingPoint",
    "Float16",
    "Float32",
    "Float64",
    "Float128",
    "FiniteField",
    "Nullable",
    "Relation",
    "Table",
    "->",
    "=>",
];

/// The sort that `sexp` names.
pub(crate) fn sort(env: &mut Env, sexp: &Sexp) -> Res<SortId> {
    if let Some(&SortSymbol::Sort(sort)) = sexp.symbol().and_then(|name| env.symbols.sort(name)) {
        return Ok(sort);
    }
    let pattern = pattern(env, sexp, &Parameters::default())?;
    env.session.terms_mut().sorts.instantiate(&pattern, &[]).map_err(|error| sexp.refused(error.into()))
}

#[derive(Default)]
pub(crate) struct Parameters {
    pub names: Vec<Name>,
    /// Datatypes from this one on are being declared. Written bare, they take these same parameters.
    pub group: Option<DeclId>,
}

impl Parameters {
    /// The names from `declare-sort-parameter` that `sorts` mention, in order of first appearance.
    pub fn mentioned<'a>(env: &Env, sorts: impl DoubleEndedIterator<Item = &'a Sexp<'a>>) -> Self {
        let (mut names, mut stack): (_, Vec<_>) =
            (Vec::new(), sorts.rev().take_while(|_| env.has_sort_parameters).collect());
        while let Some(sort) = stack.pop() {
            let is_new =
                |name: &Name| matches!(env.symbols.sort(*name), Some(SortSymbol::Parameter)) && !names.contains(name);
            names.extend(sort.symbol().filter(is_new));
            stack.extend(sort.items().iter().rev());
        }
        Self { names, group: None }
    }

    pub fn read(env: &Env, list: &Sexp) -> Res<Self> {
        let items = list.list().ok_or_else(|| list.mistake("expected a list of sort parameters"))?;
        if items.len() > MAX_SORT_ARITY {
            return Err(list.unsupported(format_args!("a sort with more than {MAX_SORT_ARITY} parameters")));
        }
        let mut names = Vec::new();
        for item in items {
            let name = env.name(item)?;
            if names.contains(&name) {
                return Err(item.mistake(format!("{} is a parameter twice", env.names.text(name))));
            }
            names.push(name);
        }
        Ok(Self { names, group: None })
    }
}

pub(crate) fn pattern(env: &mut Env, sexp: &Sexp, params: &Parameters) -> Res<SortPattern> {
    read(env, sexp, params, &mut SizeLimit(MAX_SORT_SIZE), 0)
}

/// How many more names a sort may have once its abbreviations are expanded.
struct SizeLimit(u32);

impl SizeLimit {
    fn spend(&mut self, depth: u32) -> Result<(), Error> {
        if self.0 == 0 || depth > MAX_SORT_DEPTH {
            let limits = format!("this sort is beyond the limits ({MAX_SORT_DEPTH} levels, {MAX_SORT_SIZE} names)");
            return Err(Error::TooLarge(limits));
        }
        self.0 -= 1;
        Ok(())
    }

    /// `pattern`, with `args` for its parameters if there are any.
    fn expand(
        &mut self,
        pattern: &SortPattern,
        args: Option<&[SortPattern]>,
        depth: u32,
    ) -> Result<SortPattern, Error> {
        if let (SortPattern::Param(index), Some(args)) = (pattern, args) {
            return self.expand(&args[*index], None, depth);
        }
        self.spend(depth)?;
        let mut expand = |inner: &[SortPattern]| -> Result<_, _> {
            inner.iter().map(|arg| self.expand(arg, args, depth + 1)).collect()
        };
        Ok(match pattern {
            SortPattern::Known(_) | SortPattern::Param(_) => pattern.clone(),
            SortPattern::Apply(decl, inner) => SortPattern::Apply(*decl, expand(inner)?),
            SortPattern::Builtin(kind, inner) => SortPattern::Builtin(*kind, expand(inner)?),
        })
    }
}

fn read(env: &mut Env, sexp: &Sexp, params: &Parameters, limit: &mut SizeLimit, depth: u32) -> Res<SortPattern> {
    limit.spend(depth).map_err(|error| sexp.refused(error))?;
    if let Some([name, rest @ ..]) = sexp.after(Word::Underscore) {
        let text = name.to_text(&env.names);
        let builtin = builtin_sorts().find(|sort| sort.name == text && sort.indices > 0);
        let builtin = builtin.ok_or_else(|| name.unsupported(format_args!("the sort {text}")))?;
        if rest.len() != builtin.indices {
            return Err(sexp.refused(wrong_indices(builtin.indices)));
        }
        return (builtin.pattern)(&indices(env, rest)?, Vec::new()).map_err(|error| sexp.refused(error));
    }
    let (head, args) = sexp.items().split_first().unwrap_or((sexp, &[]));
    let name = head.symbol().ok_or_else(|| head.mistake("expected a sort"))?;
    let wrong_arity = |env: &Env, arity: usize| {
        let plural = if arity == 1 { "" } else { "s" };
        sexp.mistake(format!("the sort {} takes {arity} argument{plural}, not {}", env.names.text(name), args.len()))
    };
    if let Some(index) = params.names.iter().position(|&param| param == name) {
        return if args.is_empty() { Ok(SortPattern::Param(index)) } else { Err(wrong_arity(env, 0)) };
    }
    if let ([domain @ .., range], "=>", None) = (args, env.names.text(name), env.symbols.sort(name))
        && !domain.is_empty()
    {
        let nested = (depth + 1..).zip(domain).map(|(depth, argument)| read(env, argument, params, limit, depth));
        let arguments = nested.collect::<Res<_>>()?;
        let range = read(env, range, params, limit, depth + domain.len() as u32)?;
        return Ok(functions::sort_pattern(env, arguments, range));
    }
    let symbol = match name.word() {
        Some(word @ (Word::TupleSort | Word::UnitTupleSort))
            if env.symbols.sort(name).is_none() && args.len() <= MAX_SORT_ARITY =>
        {
            let arity = if word == Word::TupleSort { args.len() } else { 0 };
            SortSymbol::Declaration(env.session.terms_mut().sorts.tuple(arity), arity)
        }
        _ => lookup(env, head, name)?,
    };
    let mut patterns = Vec::new();
    for arg in args {
        patterns.push(read(env, arg, params, limit, depth + 1)?);
    }
    match symbol {
        SortSymbol::Sort(sort) if args.is_empty() => Ok(SortPattern::Known(sort)),
        SortSymbol::Sort(_) => Err(wrong_arity(env, 0)),
        SortSymbol::Parameter => Err(head.unsupported(format_args!(
            "the sort parameter {}, but in the signature of a function and in its body,",
            env.names.text(name)
        ))),
        SortSymbol::Declaration(decl, arity) if args.len() == arity => Ok(SortPattern::Apply(decl, patterns)),
        SortSymbol::Declaration(decl, arity)
            if args.is_empty() && arity == params.names.len() && params.group.is_some_and(|first| decl >= first) =>
        {
            Ok(SortPattern::Apply(decl, (0..arity).map(SortPattern::Param).collect()))
        }
        SortSymbol::Alias(arity, body) if args.len() == arity => {
            limit.expand(&body, Some(&patterns), depth).map_err(|error| sexp.refused(error))
        }
        SortSymbol::Builtin(builtin) if args.len() == builtin.arity => {
            (builtin.pattern)(&[], patterns).map_err(|error| sexp.refused(error))
        }
        // z3's array with several indices is an array of arrays.
        SortSymbol::Builtin(builtin) if builtin.name == "Array" && args.len() > 2 => {
            limit.spend(depth.saturating_add(args.len() as u32)).map_err(|error| sexp.refused(error))?;
            let nest = |element, index| SortPattern::Builtin(SortKind::Array, vec![index, element]);
            Ok(patterns.into_iter().rev().reduce(nest).expect("there are arguments"))
        }
        SortSymbol::Builtin(builtin) => Err(wrong_arity(env, builtin.arity)),
        SortSymbol::Declaration(_, arity) | SortSymbol::Alias(arity, _) => Err(wrong_arity(env, arity)),
    }
}

/// The numerals in `(_ NAME INDEX ...)`.
pub(crate) fn indices(env: &Env, indices: &[Sexp]) -> Res<Vec<UBig>> {
    let value = |index: &Sexp| index.text_of(Kind::Numeral, &env.names)?.parse().ok();
    indices.iter().map(|index| value(index).ok_or_else(|| index.mistake("expected a numeral"))).collect()
}

fn lookup(env: &mut Env, head: &Sexp, name: Name) -> Res<SortSymbol> {
    match name.word() {
        Some(Word::List) => _ = builtin::declare_list(env),
        Some(Word::RoundingMode) => builtin::declare_rounding_mode(env),
        _ => {}
    }
    let text = env.names.text(name);
    match (env.symbols.sort(name), name.word()) {
        (Some(symbol), _) => Ok(symbol.clone()),
        (_, word) if let Some(builtin) = builtin_sorts().find(|sort| sort.name == text && sort.indices == 0) => {
            env.real_numerals &= word != Some(Word::Int);
            env.session.terms_mut().sorts.set_notation.has_sort |= builtin.name == "Set";
            Ok(SortSymbol::Builtin(builtin))
        }
        _ if FOREIGN.contains(&text) => Err(head.unsupported(format_args!("the sort {text}"))),
        _ => {
            let builtin = builtin_sorts().filter_map(|sort| env.names.find(sort.name.as_bytes()));
            let hint = suggestion(&env.names, name, builtin.chain(env.symbols.sort_names()));
            Err(head.mistake(format!("unknown sort {text}{hint}")))
        }
    }
}

/// The name of a sort that is being declared.
pub(crate) fn new_name(env: &Env, sexp: &Sexp) -> Res<Name> {
    let name = env.name(sexp)?;
    if env.symbols.sort(name).is_some() || name.word() == Some(Word::Bool) {
        return Err(sexp.mistake(format!("the sort {} is already declared", env.names.text(name))));
    }
    Ok(name)
}

pub(crate) fn arity(env: &Env, sexp: &Sexp) -> Res<usize> {
    let digits =
        sexp.text_of(Kind::Numeral, &env.names).ok_or_else(|| sexp.mistake("expected a number of parameters"))?;
    let arity = digits.parse().ok().filter(|&arity| arity <= MAX_SORT_ARITY);
    arity.ok_or_else(|| sexp.unsupported(format_args!("a sort with more than {MAX_SORT_ARITY} parameters")))
}
