//! Which function a name means where it is applied: overloading, and the instances of parametric datatypes.
//!
//! The sorts of the arguments decide, with the sort after `as` if there is one. A term that they leave open,
//! such as `nil` or `(left 1)`, takes its sort from the place where it stands.

use super::counting::pseudo_boolean;
use super::env::Env;
use super::overloads::{Resolution, choose, is_tuple_constructor, sort_to_write};
use super::signatures::{constructor_of, selector_of};
use super::symbols::{FunctionSymbol, fixed_signature};
use super::unknown::no_such_function;
use super::{builtin, functions, instances, macros, mapped, orders, sorts};
use crate::api::Number;
use crate::error::Error;
use crate::read::smtlib::syntax::fault::{Fault, Res};
use crate::read::smtlib::syntax::names::{Name, Word};
use crate::read::smtlib::syntax::sexp::{Kind, Sexp};
use crate::term::{Args, Op, SortId, SortKind, TermId, Terms, opaque_sort, sort_text};
use crate::theories::build;
use crate::theories::build::{Callee, Domain, Operator};
use crate::theories::syntax::{Application, Builtin};
use crate::theories::word::syntax::{decimal_digits, decimal_literal};
use crate::theories::{array, builtin_operator, datatype};
use dashu_int::UBig;
use smallvec::SmallVec;

/// A term whose sort only its place can tell.
#[derive(Clone, Copy)]
pub(crate) struct Open<'a> {
    pub head: &'a Sexp<'a>,
    /// Whether it is an `ite` or a `match`, whose operands are a condition and two branches.
    pub is_choice: bool,
    pub syntax: &'a [Sexp<'a>],
    pub terms: &'a [TermId],
    pub open: &'a [(usize, Open<'a>)],
}

impl<'a> Open<'a> {
    pub fn constant(name: &'a Sexp<'a>) -> Self {
        Self { head: name, is_choice: false, syntax: &[], terms: &[], open: &[] }
    }

    fn sorts(&self, terms: &Terms) -> SmallVec<[Option<SortId>; 4]> {
        Operands { syntax: self.syntax, terms: &mut Args::from_slice(self.terms), open: self.open }.sorts(terms)
    }

    /// The sorts that its operands must have for it to have `sort`.
    fn domain(&self, env: &mut Env, sort: SortId) -> Res<Domain> {
        if self.is_choice {
            return Ok(Domain::from_slice(&[SortId::BOOL, sort, sort]));
        }
        let (name, found) = (env.name(self.head)?, self.sorts(env.session.terms()));
        match choose(env, self.head, name, Some(sort), &found)? {
            Resolution::One(symbol) => {
                Ok(fixed_signature(env.session.terms(), &symbol).expect("an instance was chosen").0)
            }
            Resolution::Several => Err(ambiguous(env, self)),
            Resolution::None => Err(no_such_function(env, self.head, name, Some(sort), &found)),
        }
    }
}

/// The arguments of an application.
pub(crate) struct Operands<'a> {
    pub syntax: &'a [Sexp<'a>],
    pub terms: &'a mut [TermId],
    /// The arguments that are still without a sort, by position.
    pub open: &'a [(usize, Open<'a>)],
}

impl Operands<'_> {
    /// Nothing for an open term.
    pub fn sorts(&self, terms: &Terms) -> SmallVec<[Option<SortId>; 4]> {
        let mut sorts: SmallVec<_> = self.terms.iter().map(|&term| Some(terms.sort(term))).collect();
        self.open.iter().for_each(|&(position, _)| sorts[position] = None);
        sorts
    }

    pub fn close(&mut self, env: &mut Env, sort_at: impl Fn(usize) -> Option<SortId>) -> Res<()> {
        for &(position, open) in std::mem::take(&mut self.open) {
            self.terms[position] = close(env, open, sort_at(position))?;
        }
        Ok(())
    }

    fn first_sort(&mut self, env: &mut Env, head: &Sexp) -> Res<SortId> {
        match (self.open.first(), self.terms.first()) {
            (Some((0, open)), _) => Err(ambiguous(env, open)),
            (_, Some(&first)) => Ok(env.session.terms().sort(first)),
            _ => Err(head.mistake(format!("{} needs an argument", head.to_text(&env.names)))),
        }
    }

    fn apply(&self, env: &mut Env, head: &Sexp, callee: Callee) -> Res<TermId> {
        build::apply(env.session.terms_mut(), callee, self.terms).map_err(|error| self.refusal(env, head, error))
    }

    fn apply_builtin(
        &mut self,
        env: &mut Env,
        head: &Sexp,
        builtin: &Builtin,
        indices: &[UBig],
        sort: Option<SortId>,
    ) -> Res<TermId> {
        if !self.open.is_empty() {
            let (known, sorts) = (self.sorts(env.session.terms()), &env.session.terms().sorts);
            let expected = Vec::from_iter((0..known.len()).map(|at| (builtin.expectation)(sorts, &known, sort, at)));
            self.close(env, |position| expected[position])?;
        }
        let application = Application { indices, args: self.terms, sort };
        builtin.apply(env.session.terms_mut(), &application).map_err(|error| self.refusal(env, head, error))
    }

    #[cold]
    fn refusal(&self, env: &Env, head: &Sexp, error: Error) -> Box<Fault> {
        let place = if let Error::WrongSort { argument, .. } = error { &self.syntax[argument] } else { head };
        let mut fault = place.refused(error);
        fault.message = format!("{}: {}", head.to_text(&env.names), fault.message);
        fault
    }
}

/// The term that the symbol `sexp` stands for, or nothing if only its context can tell.
#[inline]
pub(crate) fn constant(env: &mut Env, sexp: &Sexp, name: Name) -> Res<Option<TermId>> {
    if let Some(term) = env.symbols.plain_constant(name) {
        return Ok(Some(term));
    }
    if let Some(&FunctionSymbol::Member(op @ Op::Ctor(ctor))) = env.symbols.only_overload(name)
        && env.session.terms().sorts.fields(ctor).len() == 0
    {
        Ok(Some(env.session.terms_mut().make(op, &[])))
    } else {
        named(env, sexp, None, &mut Operands { syntax: &[], terms: &mut [], open: &[] })
    }
}

/// `root` in a place that wants `sort`. Open terms may nest to any depth, as in a long list.
pub(crate) fn close(env: &mut Env, root: Open, sort: Option<SortId>) -> Res<TermId> {
    let start = |env: &mut Env, open: Open<'_>, sort: SortId| -> Res<(SortId, Domain, Args, usize)> {
        Ok((
            sort,
            if open.open.is_empty() && !open.is_choice { Domain::new() } else { open.domain(env, sort)? },
            open.terms.into(),
            0,
        ))
    };
    let sort = sort.ok_or_else(|| ambiguous(env, &root))?;
    // Each with its sort, those of its operands, the operands, and how many open ones have been closed.
    let mut stack = vec![(root, start(env, root, sort)?)];
    loop {
        let (open, (sort, domain, terms, closed)) = stack.last_mut().expect("the root is closed last");
        if let Some(&(position, inner)) = open.open.get(*closed) {
            let frame = start(env, inner, domain[position])?;
            stack.push((inner, frame));
            continue;
        }
        let term = match open.is_choice {
            true => build::apply(env.session.terms_mut(), Callee::Operator(Operator::Ite), terms)
                .map_err(|error| open.head.refused(error))?,
            false => named(env, open.head, Some(*sort), &mut Operands { syntax: open.syntax, terms, open: &[] })?
                .ok_or_else(|| ambiguous(env, open))?,
        };
        stack.pop();
        let Some((outer, (_, _, terms, closed))) = stack.last_mut() else { return Ok(term) };
        terms[outer.open[*closed].0] = term;
        *closed += 1;
    }
}

#[cold]
fn ambiguous<'a>(env: &Env, mut open: &'a Open<'a>) -> Box<Fault> {
    while open.is_choice
        && let Some((_, branch)) = open.open.first()
    {
        open = branch;
    }
    let (text, found) = (open.head.to_text(&env.names), open.sorts(env.session.terms()));
    let (sort, rest) = match open.head.symbol().and_then(|name| sort_to_write(env, name, &found)) {
        Some(sort) => (sort, ", with a sort for each ?"),
        None => ("SORT".into(), ""),
    };
    let call = if found.is_empty() { format!("(as {text} {sort})") } else { format!("((as {text} {sort}) ...)") };
    open.head.mistake(format!("the sort of {text} is ambiguous here; write {call}{rest}"))
}

/// The symbol `head` applied to `operands`. Nothing if the result is open.
#[inline]
pub(crate) fn apply_symbol(env: &mut Env, head: &Sexp, name: Name, operands: &mut Operands) -> Res<Option<TermId>> {
    if let (Some(Word::Operator(operator)), [], false) = (name.word(), operands.open, env.symbols.is_function(name)) {
        return operands.apply(env, head, Callee::Operator(operator)).map(Some);
    }
    named(env, head, None, operands)
}

/// `head` applied to `operands`, of which there may be none. `head` is a symbol, `(as ...)` or `(_ ...)`.
pub(crate) fn apply(env: &mut Env, head: &Sexp, operands: &mut Operands) -> Res<TermId> {
    if let Some(name) = head.symbol() {
        return apply_symbol(env, head, name, operands)?.ok_or_else(|| ambiguous(env, &Open::constant(head)));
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
        None => named(env, inner, Some(sort), operands)?.ok_or_else(|| ambiguous(env, &Open::constant(inner)))?,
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
        (
            Some(Word::PartialOrder | Word::LinearOrder | Word::TreeOrder | Word::PiecewiseLinearOrder),
            [order, index],
        ) if index.kind() == Kind::Numeral && !env.symbols.is_function(env.name(order)?) => {
            let sort = operands.first_sort(env, head)?;
            let relation = orders::relation(env, head, order, sort)?;
            call(env, head, &FunctionSymbol::Function(relation), operands)
        }
        (Some(Word::TupleProject), [_, positions @ ..]) if operands.open.is_empty() && operands.terms.len() == 1 => {
            let positions = sorts::indices(env, positions)?;
            let projection = datatype::syntax::project(env.session.terms_mut(), operands.terms[0], &positions);
            projection.map_err(|error| operands.refusal(env, head, error))
        }
        (Some(word), [_, numbers @ ..])
            if operands.open.is_empty()
                && let Some(result) = pseudo_boolean(env, word, numbers, operands.terms) =>
        {
            result.map_err(|error| operands.refusal(env, head, error))
        }
        (Some(Word::Is | Word::Update | Word::UpdateField), _) | (_, []) => {
            Err(head.mistake("expected (_ NAME INDEX)"))
        }
        // z3 prints a call of a recursive function with an index.
        (_, [name, index])
            if index.text_of(Kind::Numeral, &env.names) == Some("0")
                && name.symbol().is_some_and(|name| env.symbols.is_function(name)) =>
        {
            apply(env, name, operands)
        }
        (_, [name, width])
            if let Some(digits) = name.symbol().and_then(|name| decimal_digits(env.names.text(name)))
                && width.kind() == Kind::Numeral
                && operands.terms.is_empty() =>
        {
            let width = sorts::indices(env, std::slice::from_ref(width))?;
            decimal_literal(env.session.terms_mut(), digits, &width[0]).map_err(|error| head.refused(error))
        }
        (_, [name, indices @ ..])
            if let Some(builtin) = name.symbol().and_then(|name| builtin_operator(env.names.text(name)))
                && builtin.indices > 0
                && indices.iter().all(|index| index.list().is_none() && index.symbol().is_none()) =>
        {
            let indices = sorts::indices(env, indices)?;
            operands.apply_builtin(env, head, builtin, &indices, None)
        }
        (_, [name, sorts @ ..]) => match instances::explicit_instance(env, name, sorts)? {
            Some(symbol) => call(env, head, &symbol, operands),
            None if let ("map", [function]) = (&*name.to_text(&env.names), sorts) => {
                operands.close(env, |_| None)?;
                let elements = array::syntax::element_sorts(env.session.terms_mut(), operands.terms);
                let elements = elements.map_err(|error| operands.refusal(env, head, error))?;
                let function = mapped::function(env, function, &elements)?;
                array::syntax::map(env.session.terms_mut(), function, operands.terms)
                    .map_err(|error| operands.refusal(env, head, error))
            }
            None => Err(head.unsupported(head.to_text(&env.names))),
        },
    }
}

/// Applies the symbol `head`. Returns nothing if several functions, or several instances, would do.
fn named(env: &mut Env, head: &Sexp, wanted: Option<SortId>, operands: &mut Operands) -> Res<Option<TermId>> {
    let name = env.name(head)?;
    if let Some(term) = env.symbols.local(name) {
        if operands.terms.is_empty() {
            return Ok(Some(term));
        }
        // Other solvers apply the variable here, and not the function that it hides.
        let sort = env.session.terms().sort(term);
        let is_array = env.session.terms().sorts.sort(sort).kind == SortKind::Array;
        if env.symbols.is_function(name) && (is_array || functions::signature(env, sort).is_some()) {
            return Err(head.unsupported("applying a variable without select or @"));
        }
    }
    let chosen = match env.symbols.only_overload(name) {
        None if !env.symbols.is_function(name) && !is_tuple_constructor(env, name) => {
            return undeclared(env, head, name, wanted, operands);
        }
        Some(only)
            if !matches!(
                only,
                FunctionSymbol::Constructor(..) | FunctionSymbol::Selector(..) | FunctionSymbol::Template(_)
            ) && !matches!(name.word(), Some(Word::Operator(_))) =>
        {
            Resolution::One(only.clone())
        }
        _ => choose(env, head, name, wanted, &operands.sorts(env.session.terms()))?,
    };
    match chosen {
        Resolution::One(symbol) => call(env, head, &symbol, operands).map(Some).or_else(|fault| {
            // The script's own symbol does not fit, and a theory's of that name may.
            let Some(builtin) = builtin_operator(env.names.text(name)) else { return Err(fault) };
            operands.apply_builtin(env, head, builtin, &[], wanted).map(Some).map_err(|_| fault)
        }),
        Resolution::Several => Ok(None),
        Resolution::None => undeclared(env, head, name, wanted, operands),
    }
}

fn call(env: &mut Env, head: &Sexp, symbol: &FunctionSymbol, operands: &mut Operands) -> Res<TermId> {
    if !operands.open.is_empty() {
        let (domain, _) = fixed_signature(env.session.terms(), symbol).expect("an instance was chosen");
        operands.close(env, |position| domain.get(position).copied())?;
    }
    match *symbol {
        FunctionSymbol::Function(func) | FunctionSymbol::Recursive(func) => {
            operands.apply(env, head, Callee::Symbol(Op::App(func)))
        }
        FunctionSymbol::Macro(func) => {
            let call = operands.apply(env, head, Callee::Symbol(Op::App(func)))?;
            macros::finish_call(env, call, head)
        }
        FunctionSymbol::Member(op) => operands.apply(env, head, Callee::Symbol(op)),
        FunctionSymbol::Definition(ref definition) => {
            env.budget.check().map_err(|reason| head.exhausted(reason))?;
            build::expand(env.session.terms_mut(), definition, operands.terms)
                .map_err(|error| operands.refusal(env, head, error))
        }
        FunctionSymbol::Constant(term) | FunctionSymbol::Abbreviation(term) | FunctionSymbol::Label(term) => {
            match operands.terms.len() {
                0 => Ok(term),
                found => Err(operands.refusal(env, head, Error::WrongArity { expected: 0, or_more: false, found })),
            }
        }
        FunctionSymbol::Constructor(..) | FunctionSymbol::Selector(..) | FunctionSymbol::Template(_) => {
            unreachable!("an instance was chosen")
        }
    }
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
                let sibling = sibling.or(wanted.filter(|_| operator == Operator::Ite));
                if sibling.is_none() && operator == Operator::Ite && operands.terms.len() == 3 && wanted.is_none() {
                    return Ok(None);
                }
                operands.close(env, |position| if position < condition { Some(SortId::BOOL) } else { sibling })?;
            }
            return operands.apply(env, head, Callee::Operator(operator)).map(Some);
        }
        Some(Word::True) if operands.terms.is_empty() => return Ok(Some(TermId::TRUE)),
        Some(Word::False) if operands.terms.is_empty() => return Ok(Some(TermId::FALSE)),
        Some(Word::Nil | Word::Insert | Word::Head | Word::Tail)
            if !env.symbols.is_function(name) && builtin::declare_list(env) =>
        {
            return named(env, head, wanted, operands);
        }
        _ => {}
    }
    if env.names.text(name) == "@" && operands.terms.len() > 1 {
        return apply_function(env, head, operands).map(Some);
    }
    let text = env.names.text(name);
    if let Some(builtin) = builtin_operator(text).filter(|builtin| builtin.indices == 0) {
        return operands.apply_builtin(env, head, builtin, &[], wanted).map(Some);
    }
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
    Err(no_such_function(env, head, name, wanted, &operands.sorts(env.session.terms())))
}

/// `(@ f a b)`, which is `(@ (@ f a) b)`.
fn apply_function(env: &mut Env, head: &Sexp, operands: &mut Operands) -> Res<TermId> {
    let (mut sort, mut applications) = (operands.first_sort(env, head)?, Vec::new());
    for argument in &operands.syntax[1..] {
        let Some(func) = functions::application(env, sort) else {
            let text = sort_text(&env.session.terms().sorts, sort);
            return Err(argument.mistake(format!("@: a term of sort {text} takes no argument")));
        };
        sort = env.session.terms().func(func).range;
        applications.push((func, env.session.terms().func(func).domain[1]));
    }
    operands.close(env, |position| Some(applications[position - 1].1))?;
    (1..).zip(applications).try_fold(operands.terms[0], |function, (position, (func, sort))| {
        let argument = build::fit(env.session.terms_mut(), operands.terms[position], sort, position);
        let argument = argument.map_err(|error| operands.refusal(env, head, error))?;
        Ok(env.session.terms_mut().make(Op::App(func), &[function, argument]))
    })
}

/// A symbol that is a value: `-1`, as z3 reads it, or `@U_0`, as a model prints it.
fn literal(terms: &mut Terms, text: &str, wanted: Option<SortId>, real_numerals: bool) -> Option<TermId> {
    if let Some(rest) = text.strip_prefix('@') {
        let kind @ (SortKind::Uninterpreted(_) | opaque_sort!()) = terms.sorts.sort(wanted?).kind else { return None };
        let digits = rest.strip_prefix(&*terms.sorts.kind_name(kind))?.strip_prefix('_')?;
        return Some(terms.abstract_value(wanted?, digits.parse().ok().filter(|&number| number < 1 << 30)?));
    }
    let Number(value) = text.parse().ok().filter(|_| text.starts_with('-') && !text.contains('/'))?;
    Some(terms.number(if real_numerals || text.contains('.') { SortId::REAL } else { SortId::INT }, value))
}
