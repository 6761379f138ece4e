//! Which function a name means where it is applied: overloading, and the instances of parametric datatypes.
//!
//! The sorts of the arguments decide, with the sort after `as` if there is one. A constant that they leave
//! open, such as `nil`, takes its sort from the application around it.

use super::env::Env;
use super::fault::{Fault, Res, suggestion};
use super::functions;
use super::names::{Name, Word};
use super::sexp::{Kind, Sexp};
use super::sorts;
use super::symbols::Meaning;
use crate::api::Number;
use crate::error::Error;
use crate::term::build::{self, Callee, Domain, Operator};
use crate::term::{CtorId, DeclId, Op, SelId, SortId, SortKind, SortPattern, Sorts, TermId, Terms, sort_text};
use dashu_ratio::RBig;
use smallvec::{SmallVec, smallvec};

/// How symbols of other theories and solvers start.
const FOREIGN_PREFIXES: &[&str] = &[
    "bv", "str.", "re.", "seq.", "set.", "bag.", "rel.", "tuple", "fp", "ff.", "int.", "real.", "dt.", "sep.", "ubv_",
    "sbv_",
];
const FOREIGN: &[&str] = &[
    "select", "store", "const", "concat", "int2bv", "nat2bv", "rem", "^", "**", "exp", "sin", "cos", "tan", "sqrt",
    "pi", "@",
];

/// The arguments of an application.
pub(crate) struct Operands<'a> {
    pub syntax: &'a [Sexp<'a>],
    pub terms: &'a mut [TermId],
    /// The positions of the arguments that are constants still without a sort, each with its name.
    pub open: &'a [(usize, &'a Sexp<'a>)],
}

impl Operands<'_> {
    /// Nothing for an open constant.
    pub fn sorts(&self, terms: &Terms) -> SmallVec<[Option<SortId>; 4]> {
        let mut sorts: SmallVec<_> = self.terms.iter().map(|&term| Some(terms.sort(term))).collect();
        self.open.iter().for_each(|&(position, _)| sorts[position] = None);
        sorts
    }

    pub fn close(&mut self, env: &mut Env, sort_at: impl Fn(usize) -> Option<SortId>) -> Res<()> {
        for &(position, name) in std::mem::take(&mut self.open) {
            self.terms[position] = close(env, name, sort_at(position))?;
        }
        Ok(())
    }

    fn first_sort(&mut self, env: &mut Env, head: &Sexp) -> Res<SortId> {
        match (self.open.first(), self.terms.first()) {
            (Some(&(0, name)), _) => Err(ambiguous(env, name)),
            (_, Some(&first)) => Ok(env.session.terms().sort(first)),
            _ => Err(head.mistake(format!("{} needs an argument", head.to_text(&env.names)))),
        }
    }

    fn apply(&self, env: &mut Env, head: &Sexp, callee: Callee) -> Res<TermId> {
        build::apply(env.session.terms_mut(), callee, self.terms).map_err(|error| self.blame(env, head, error))
    }

    #[cold]
    fn blame(&self, env: &Env, head: &Sexp, error: Error) -> Box<Fault> {
        let place = if let Error::WrongSort { argument, .. } = error { &self.syntax[argument] } else { head };
        let mut fault = place.refused(error);
        fault.message = format!("{}: {}", head.to_text(&env.names), fault.message);
        fault
    }
}

/// The argument sorts and the result sort, unless they depend on parameters.
pub(crate) fn fixed_signature(terms: &Terms, meaning: &Meaning) -> Option<(Domain, SortId)> {
    match meaning {
        Meaning::Constant(term) | Meaning::Abbreviation(term) | Meaning::Label(term) => {
            Some((Domain::new(), terms.sort(*term)))
        }
        Meaning::Function(func) | Meaning::Recursive(func) => Some(build::signature(terms, Op::App(*func))),
        Meaning::Member(op) => Some(build::signature(terms, *op)),
        Meaning::Definition(definition) => {
            Some((definition.params.iter().map(|&param| terms.sort(param)).collect(), terms.sort(definition.body)))
        }
        Meaning::Constructor(..) | Meaning::Selector(..) | Meaning::Template(_) => None,
    }
}

/// Gives `name` one more meaning, which its sorts must tell from the others.
pub(crate) fn bind_new(env: &mut Env, sexp: &Sexp, meaning: Meaning) -> Res<()> {
    let (name, terms) = (env.name(sexp)?, env.session.terms());
    let is_core = matches!(
        env.names.text(name),
        "true" | "false" | "not" | "and" | "or" | "xor" | "=>" | "=" | "distinct" | "ite"
    );
    if is_core
        || env.symbols.meanings(name).any(|other| fixed_signature(terms, other) == fixed_signature(terms, &meaning))
    {
        return Err(sexp.mistake(format!("{} is already declared", env.names.text(name))));
    }
    env.symbols.bind(name, meaning);
    Ok(())
}

/// The term that the symbol `sexp` stands for, or nothing if only its context can tell.
#[inline]
pub(crate) fn constant(env: &mut Env, sexp: &Sexp, name: Name) -> Res<Option<TermId>> {
    if let Some(term) = env.symbols.local(name) {
        return Ok(Some(term));
    }
    match env.symbols.only_meaning(name) {
        Some(&(Meaning::Constant(term) | Meaning::Abbreviation(term) | Meaning::Label(term))) => Ok(Some(term)),
        Some(&Meaning::Member(op @ Op::Ctor(ctor))) if env.session.terms().sorts.fields(ctor).len() == 0 => {
            Ok(Some(env.session.terms_mut().make(op, &[])))
        }
        _ => named(env, sexp, None, &mut Operands { syntax: &[], terms: &mut [], open: &[] }),
    }
}

/// The constant `sexp`, which was left open, in a place that wants `sort`.
pub(crate) fn close(env: &mut Env, sexp: &Sexp, sort: Option<SortId>) -> Res<TermId> {
    named(env, sexp, sort, &mut Operands { syntax: &[], terms: &mut [], open: &[] })?
        .ok_or_else(|| ambiguous(env, sexp))
}

#[cold]
fn ambiguous(env: &Env, name: &Sexp) -> Box<Fault> {
    let text = name.to_text(&env.names);
    name.mistake(format!("the sort of {text} is ambiguous here; write (as {text} SORT)"))
}

/// `head` applied to `operands`, of which there may be none. `head` is a symbol, `(as ...)` or `(_ ...)`.
pub(crate) fn apply(env: &mut Env, head: &Sexp, operands: &mut Operands) -> Res<TermId> {
    if let Some(name) = head.symbol() {
        if let (Some(Word::Operator(operator)), [], false) = (name.word(), operands.open, env.symbols.is_function(name))
        {
            return operands.apply(env, head, Callee::Operator(operator));
        }
        return named(env, head, None, operands)?.ok_or_else(|| ambiguous(env, head));
    }
    if let Some(indices) = head.after(Word::Underscore) {
        return indexed(env, head, indices, operands);
    }
    let Some([inner, sort]) = head.after(Word::As) else {
        return Err(head.mistake("expected the name of a function, (as NAME SORT) or (_ NAME INDEX)"));
    };
    let sort = sorts::sort(env, sort)?;
    let term = match inner.after(Word::Underscore) {
        Some(indices) => indexed(env, inner, indices, operands)?,
        None => named(env, inner, Some(sort), operands)?.ok_or_else(|| ambiguous(env, inner))?,
    };
    build::fit(env.session.terms_mut(), term, sort, 0).map_err(|error| inner.refused(error))
}

fn indexed(env: &mut Env, head: &Sexp, indices: &[Sexp], operands: &mut Operands) -> Res<TermId> {
    let lacks = |env: &Env, sort, what: &str, name: &Sexp| {
        let (sort, text) = (sort_text(&env.session.terms().sorts, sort), name.to_text(&env.names));
        name.mistake(format!("the argument has sort {sort}, which has no {what} {text}"))
    };
    match (indices.first().and_then(Sexp::word), indices) {
        (Some(Word::Is), [_, ctor]) => {
            // Tools also write the constructor with its sort, or with its whole signature.
            let ctor = ctor.after(Word::As).unwrap_or(ctor.items()).first().unwrap_or(ctor);
            let sort = operands.first_sort(env, head)?;
            let found =
                constructor_of(env, env.name(ctor)?, sort).ok_or_else(|| lacks(env, sort, "constructor", ctor))?;
            operands.apply(env, head, Callee::Symbol(Op::Is(found)))
        }
        (Some(Word::Update | Word::UpdateField), [_, field]) => {
            let sort = operands.first_sort(env, head)?;
            let found = selector_of(env, env.name(field)?, sort).ok_or_else(|| lacks(env, sort, "selector", field))?;
            let content = env.session.terms().sorts.sel(found).sort;
            operands.close(env, |_| Some(content))?;
            operands.apply(env, head, Callee::Update(found))
        }
        (Some(Word::Divisible), [_, divisor]) => {
            let value = divisor.text_of(Kind::Numeral, &env.names).and_then(|digits| digits.parse::<Number>().ok());
            let value = value
                .filter(|value| !value.0.is_zero())
                .ok_or_else(|| divisor.mistake("expected a positive numeral"))?;
            operands.close(env, |_| None)?;
            let terms = env.session.terms_mut();
            let (divisor, zero) = (terms.number(SortId::INT, value.0), terms.number(SortId::INT, RBig::ZERO));
            let remainder = match *operands.terms {
                [dividend] => build::apply(terms, Callee::Operator(Operator::Mod), &[dividend, divisor]),
                _ => Err(Error::WrongArity { expected: 1, or_more: false, found: operands.terms.len() }),
            };
            remainder.map(|remainder| terms.eq(remainder, zero)).map_err(|error| operands.blame(env, head, error))
        }
        (Some(Word::Is | Word::Update | Word::UpdateField | Word::Divisible), _) | (_, []) => {
            Err(head.mistake("expected (_ NAME INDEX)"))
        }
        (_, [name, sorts @ ..]) => match functions::explicit_instance(env, name, sorts)? {
            Some(meaning) => call(env, head, &meaning, operands),
            None => Err(head.unsupported(head.to_text(&env.names))),
        },
    }
}

/// The constructor of `sort` that `name` means.
pub(crate) fn constructor_of(env: &Env, name: Name, sort: SortId) -> Option<CtorId> {
    let sorts = &env.session.terms().sorts;
    env.symbols.meanings(name).find_map(|meaning| match *meaning {
        Meaning::Member(Op::Ctor(ctor)) if sorts.ctor(ctor).sort == sort => Some(ctor),
        Meaning::Constructor(decl, index) if is_instance(sorts, sort, decl) => Some(sorts.nth_ctor(sort, index)),
        _ => None,
    })
}

fn selector_of(env: &Env, name: Name, sort: SortId) -> Option<SelId> {
    let sorts = &env.session.terms().sorts;
    env.symbols.meanings(name).find_map(|meaning| match *meaning {
        Meaning::Member(Op::Sel(sel)) if sorts.ctor(sorts.sel(sel).ctor).sort == sort => Some(sel),
        Meaning::Selector(decl, ctor, field) if is_instance(sorts, sort, decl) => {
            Some(sorts.nth_field(sorts.nth_ctor(sort, ctor), field))
        }
        _ => None,
    })
}

fn is_instance(sorts: &Sorts, sort: SortId, decl: DeclId) -> bool {
    matches!(sorts.sort(sort).kind, SortKind::Datatype(other) | SortKind::Uninterpreted(other) if other == decl)
}

/// Applies the symbol `head`. Returns nothing if several functions, or several instances, would do.
fn named(env: &mut Env, head: &Sexp, wanted: Option<SortId>, operands: &mut Operands) -> Res<Option<TermId>> {
    let name = env.name(head)?;
    if let Some(term) = env.symbols.local(name).filter(|_| operands.terms.is_empty()) {
        return Ok(Some(term));
    }
    let chosen = match env.symbols.only_meaning(name) {
        None if !env.symbols.is_function(name) => return undeclared(env, head, name, wanted, operands),
        Some(only)
            if !matches!(only, Meaning::Constructor(..) | Meaning::Selector(..) | Meaning::Template(_))
                && !matches!(name.word(), Some(Word::Operator(_))) =>
        {
            Choice::One(only.clone())
        }
        _ => choose(env, head, name, wanted, operands)?,
    };
    match chosen {
        Choice::One(meaning) => call(env, head, &meaning, operands).map(Some),
        Choice::Several => Ok(None),
        Choice::None => undeclared(env, head, name, wanted, operands),
    }
}

fn call(env: &mut Env, head: &Sexp, meaning: &Meaning, operands: &mut Operands) -> Res<TermId> {
    if !operands.open.is_empty() {
        let (domain, _) = fixed_signature(env.session.terms(), meaning).expect("an instance was chosen");
        operands.close(env, |position| domain.get(position).copied())?;
    }
    match *meaning {
        Meaning::Function(func) | Meaning::Recursive(func) => operands.apply(env, head, Callee::Symbol(Op::App(func))),
        Meaning::Member(op) => operands.apply(env, head, Callee::Symbol(op)),
        Meaning::Definition(ref definition) => {
            env.budget.check().map_err(|reason| head.exhausted(reason))?;
            build::expand(env.session.terms_mut(), definition, operands.terms)
                .map_err(|error| operands.blame(env, head, error))
        }
        Meaning::Constant(term) | Meaning::Abbreviation(term) | Meaning::Label(term) => match operands.terms.len() {
            0 => Ok(term),
            found => Err(operands.blame(env, head, Error::WrongArity { expected: 0, or_more: false, found })),
        },
        Meaning::Constructor(..) | Meaning::Selector(..) | Meaning::Template(_) => {
            unreachable!("an instance was chosen")
        }
    }
}

pub(crate) enum Choice {
    None,
    /// Never a parametric meaning.
    One(Meaning),
    Several,
}

/// The meaning of `name` that fits. One that needs no conversion to `Real` wins over one that does.
fn choose(env: &mut Env, head: &Sexp, name: Name, wanted: Option<SortId>, operands: &Operands) -> Res<Choice> {
    let found = operands.sorts(env.session.terms());
    let mut best = [Choice::None, Choice::None];
    for meaning in env.symbols.meanings(name).cloned().collect::<SmallVec<[_; 2]>>() {
        let terms = env.session.terms_mut();
        let instance = match meaning {
            Meaning::Template(template) => functions::infer(env, &template, &found, wanted, head)?,
            Meaning::Constructor(decl, index) => {
                infer(&mut terms.sorts, decl, index, &found, wanted).map_err(|error| head.refused(error))?
            }
            Meaning::Selector(decl, ctor, field) => match found[..] {
                [Some(sort)] if is_instance(&terms.sorts, sort, decl) => Choice::One(Meaning::Member(Op::Sel(
                    terms.sorts.nth_field(terms.sorts.nth_ctor(sort, ctor), field),
                ))),
                _ => Choice::None,
            },
            _ => Choice::One(meaning),
        };
        let converts = match &instance {
            Choice::None => continue,
            Choice::Several => false,
            Choice::One(meaning) => {
                let (domain, range) = fixed_signature(env.session.terms(), meaning).expect("this is an instance");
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
        *rank = if matches!(rank, Choice::None) { instance } else { Choice::Several };
    }
    Ok(best.into_iter().find(|choice| !matches!(choice, Choice::None)).unwrap_or(Choice::None))
}

/// Fills in the `params` that `pattern` needs to become `sort`.
pub(crate) fn learn(sorts: &Sorts, pattern: &SortPattern, sort: SortId, params: &mut [Option<SortId>]) {
    match pattern {
        // An `Int` argument can become a `Real`, so it gives way.
        SortPattern::Param(at) if params[*at].is_none_or(|old| old == SortId::INT) => params[*at] = Some(sort),
        SortPattern::Apply(decl, args) if is_instance(sorts, sort, *decl) => {
            args.iter().zip(&sorts.sort(sort).args).for_each(|(arg, &sort)| learn(sorts, arg, sort, params));
        }
        _ => {}
    }
}

/// The instance of a parametric constructor that its arguments and its wanted sort suggest. The caller checks it.
fn infer(
    sorts: &mut Sorts,
    decl: DeclId,
    index: usize,
    found: &[Option<SortId>],
    wanted: Option<SortId>,
) -> Result<Choice, Error> {
    let fields = &sorts.decl(decl).ctors[index].fields;
    if fields.len() != found.len() || wanted.is_some_and(|sort| !is_instance(sorts, sort, decl)) {
        return Ok(Choice::None);
    }
    let mut params: SmallVec<[Option<SortId>; 4]> = smallvec![None; sorts.decl(decl).arity];
    for ((_, pattern), sort) in fields.iter().zip(found) {
        sort.iter().for_each(|&sort| learn(sorts, pattern, sort, &mut params));
    }
    let sort = match (wanted, params.into_iter().collect::<Option<Domain>>()) {
        (Some(sort), _) => sort,
        (None, Some(params)) => sorts.instance(decl, &params)?,
        (None, None) => return Ok(Choice::Several),
    };
    Ok(Choice::One(Meaning::Member(Op::Ctor(sorts.nth_ctor(sort, index)))))
}

/// Applies a symbol for which no declaration fits.
fn undeclared(
    env: &mut Env,
    head: &Sexp,
    name: Name,
    wanted: Option<SortId>,
    operands: &mut Operands,
) -> Res<Option<TermId>> {
    match name.word() {
        Some(Word::Operator(operator)) => {
            if !operands.open.is_empty() {
                let condition = usize::from(operator == Operator::Ite);
                let sibling = operands.sorts(env.session.terms()).into_iter().skip(condition).flatten().next();
                operands.close(env, |position| if position < condition { Some(SortId::BOOL) } else { sibling })?;
            }
            return operands.apply(env, head, Callee::Operator(operator)).map(Some);
        }
        Some(Word::True) if operands.terms.is_empty() => return Ok(Some(TermId::TRUE)),
        Some(Word::False) if operands.terms.is_empty() => return Ok(Some(TermId::FALSE)),
        Some(Word::Nil | Word::Insert | Word::Head | Word::Tail)
            if !env.symbols.is_function(name) && sorts::declare_builtin_list(env) =>
        {
            return named(env, head, wanted, operands);
        }
        _ => {}
    }
    let text = env.names.text(name);
    if let (Some(ctor), [arg], []) = (text.strip_prefix("is-"), &*operands.terms, operands.open)
        && let Some(ctor) = env.names.find(ctor.as_bytes())
        && let Some(ctor) = constructor_of(env, ctor, env.session.terms().sort(*arg))
    {
        return operands.apply(env, head, Callee::Symbol(Op::Is(ctor))).map(Some);
    }
    if operands.terms.is_empty()
        && let Some(term) = literal(env.session.terms_mut(), text, wanted, env.real_numerals)
    {
        return Ok(Some(term));
    }
    Err(no_such_function(env, head, name, wanted, operands))
}

/// A symbol that is a value: `-1`, as z3 reads it, or `@U_0`, as a model prints it.
fn literal(terms: &mut Terms, text: &str, wanted: Option<SortId>, real_numerals: bool) -> Option<TermId> {
    if let Some(rest) = text.strip_prefix('@') {
        let SortKind::Uninterpreted(decl) = terms.sorts.sort(wanted?).kind else { return None };
        let digits = rest.strip_prefix(&*terms.sorts.decl(decl).name)?.strip_prefix('_')?;
        return Some(terms.abstract_value(wanted?, digits.parse().ok().filter(|&number| number < 1 << 30)?));
    }
    let Number(value) = text.parse().ok().filter(|_| text.starts_with('-') && !text.contains('/'))?;
    Some(terms.number(if real_numerals || text.contains('.') { SortId::REAL } else { SortId::INT }, value))
}

#[cold]
fn no_such_function(env: &Env, head: &Sexp, name: Name, wanted: Option<SortId>, operands: &Operands) -> Box<Fault> {
    let (text, terms) = (env.names.text(name), env.session.terms());
    let is_declared = |name| env.symbols.is_function(name) || env.symbols.local(name).is_some();
    let tested = text.strip_prefix("is-").and_then(|ctor| env.names.find(ctor.as_bytes()));
    if is_declared(name) || tested.is_some_and(is_declared) {
        let show = |sort: Option<SortId>| sort.map_or("?".into(), |sort| sort_text(&terms.sorts, sort));
        let found = operands.sorts(terms).into_iter().map(show).collect::<Vec<_>>().join(" ");
        let result = if wanted.is_some() { format!(" to give {}", show(wanted)) } else { String::new() };
        return head.mistake(format!("{text} cannot be applied to arguments of sorts ({found}){result}"));
    }
    if FOREIGN.contains(&text) || FOREIGN_PREFIXES.iter().any(|prefix| text.starts_with(prefix)) {
        return head.unsupported(format_args!("the symbol {text}"));
    }
    let builtin =
        env.names.words().filter(|name| matches!(name.word(), Some(Word::Operator(_) | Word::True | Word::False)));
    let declared = env.symbols.functions().rev().map(|(name, _)| name);
    let hint = suggestion(&env.names, name, builtin.chain(env.symbols.local_names().rev()).chain(declared));
    head.mistake(format!("unknown symbol {text}{hint}"))
}
