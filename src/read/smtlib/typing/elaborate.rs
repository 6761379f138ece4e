//! Syntax to terms, with an explicit stack: terms and `let`s may nest a million deep.
//!
//! All state of one run is local to it, so a run may start another, and the same syntax may be elaborated
//! again under other bindings of its sort names.

use super::attributes;
use super::env::Env;
use super::resolve::{self, Open, Operands};
use super::signatures::{bind_new, constructor_of};
use super::symbols::{FunctionSymbol, PathLabel};
use super::{functions, instances};
use super::{macros, sorts};
use crate::api::Number;
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::names::Word;
use crate::read::smtlib::syntax::sexp::{Kind, Sexp};
use crate::term::{Args, CtorId, Op, SortId, TermId, Terms, sort_text, subterms};
use crate::theories::build::{Callee, Operator};
use crate::theories::word;
use crate::theories::{build, string};
use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;

/// The longest number. Converting one takes more than linear time.
const MAX_DIGITS: usize = 1_000_000;

/// The term that `sexp` denotes, which must have sort `wanted` if that is given.
pub(crate) fn term(env: &mut Env, sexp: &Sexp, wanted: Option<SortId>) -> Res<TermId> {
    let term = read(env, sexp, wanted, false)?;
    first_order(env, term, false, sexp)
}

/// The formula that `sexp` denotes, or its negation unless it `holds`. The caller must only assert or assume it.
pub(crate) fn assertion(env: &mut Env, sexp: &Sexp, holds: bool) -> Res<TermId> {
    let formula = read(env, sexp, Some(SortId::BOOL), false)?;
    let formula = if holds { formula } else { env.session.terms_mut().not(formula) };
    first_order(env, formula, true, sexp)
}

pub(crate) fn assumptions(env: &mut Env, list: &[Sexp]) -> Res<Vec<TermId>> {
    list.iter().map(|sexp| assertion(env, sexp, true)).collect()
}

fn first_order(env: &mut Env, term: TermId, is_asserted: bool, at: &Sexp) -> Res<TermId> {
    if env.folds_calls || !functions::are_used(env) {
        return Ok(term);
    }
    instances::all_or_nothing(env, |env| functions::first_order(env, term, is_asserted, at))
}

fn read(env: &mut Env, sexp: &Sexp, wanted: Option<SortId>, is_pattern: bool) -> Res<TermId> {
    let mut arena = env.spare_arena.take().unwrap_or_default();
    let (frames, values) = (ArenaVec::with_capacity_in(32, &arena), ArenaVec::with_capacity_in(128, &arena));
    let mut elaborator = Elaborator { env, arena: &arena, frames, values, open: Vec::new(), is_pattern };
    let term = elaborator.run(sexp).and_then(|()| elaborator.take(sexp, wanted));
    drop(elaborator);
    arena.reset();
    env.spare_arena = Some(arena);
    term
}

pub(crate) fn terms(env: &mut Env, list: &[Sexp]) -> Res<Vec<TermId>> {
    list.iter().map(|sexp| term(env, sexp, None)).collect()
}

/// Makes a variable for each `(NAME SORT)`, and binds it locally.
pub(crate) fn bind_variables(env: &mut Env, declarations: &[Sexp]) -> Res<Args> {
    let mut vars = Args::new();
    for declaration in declarations {
        let [name, sort] = declaration.items() else { return Err(declaration.mistake("expected (NAME SORT)")) };
        let (name, sort) = (env.name(name)?, sorts::sort(env, sort)?);
        vars.push(env.session.terms_mut().fresh_var(sort));
        env.symbols.bind_local(name, vars[vars.len() - 1]);
    }
    Ok(vars)
}

/// The name that an annotation around `sexp` gives it.
pub(crate) fn label<'a>(env: &Env, mut sexp: &'a Sexp<'a>) -> Option<&'a Sexp<'a>> {
    loop {
        let (inner, attributes) = sexp.after(Word::Annotate)?.split_first()?;
        if let Some(pair) = attributes.windows(2).find(|pair| is_named(env, &pair[0])) {
            return Some(&pair[1]);
        }
        sexp = inner;
    }
}

fn is_named(env: &Env, attribute: &Sexp) -> bool {
    attribute.text_of(Kind::Keyword, &env.names) == Some(":named")
}

#[derive(Clone, Copy)]
enum Phase {
    /// Operands are being read.
    Apply,
    /// The bindings of a `let` are being read.
    Bind,
    /// The body of a `let` is being read.
    Unbind,
    /// The body of a quantifier is being read, which is universal if this is set.
    Quantify(bool),
    /// The body of a `lambda` that is a function is being read.
    Function,
    Annotate,
    /// The subject or a case of a `match` is being read.
    Match,
}

#[derive(Clone, Copy)]
struct Frame<'a> {
    node: &'a Sexp<'a>,
    phase: Phase,
    /// How many operands, bindings or cases have been started.
    started: u32,
    /// How many values and local variables there were before.
    values: u32,
    locals: u32,
}

struct Elaborator<'a, 'e> {
    env: &'e mut Env,
    /// Holds the stacks, and the operands of open terms.
    arena: &'a Bump,
    frames: ArenaVec<'a, Frame<'a>>,
    values: ArenaVec<'a, TermId>,
    /// The positions in `values` that stand in for terms still without a sort, in order.
    open: Vec<(usize, Open<'a>)>,
    /// The attributes of quantifiers inside a pattern are not read, which bounds the recursion.
    is_pattern: bool,
}

impl<'a> Elaborator<'a, '_> {
    fn run(&mut self, root: &'a Sexp<'a>) -> Res<()> {
        self.enter(root)?;
        while let Some(top) = self.frames.last_mut() {
            let (items, index) = (top.node.items(), top.started as usize);
            top.started += 1;
            let next = match top.phase {
                Phase::Apply => {
                    let mut operands = items[index + 1..].iter();
                    loop {
                        let Some(operand) = operands.next() else { break None };
                        let Some(term) = operand.symbol().and_then(|name| self.env.symbols.plain_constant(name)) else {
                            break Some(operand);
                        };
                        self.values.push(term);
                        top.started += 1;
                    }
                }
                Phase::Bind if index < items[1].items().len() => match items[1].items()[index].items() {
                    [name, value] if name.symbol().is_some() => Some(value),
                    _ => return Err(items[1].items()[index].mistake("expected (NAME TERM)")),
                },
                Phase::Bind => {
                    top.phase = Phase::Unbind;
                    let frame = *top;
                    self.bind(frame)?;
                    Some(&items[2])
                }
                Phase::Unbind => None,
                Phase::Quantify(_) | Phase::Function => (index == 0).then(|| &items[2]),
                Phase::Annotate | Phase::Match if index == 0 => Some(&items[1]),
                Phase::Annotate => None,
                Phase::Match => {
                    let frame = *top;
                    items[2].items().get(index - 1).map(|case| self.start_case(frame, case)).transpose()?
                }
            };
            match next {
                Some(next) => self.enter(next)?,
                None if self.leave_plain_call()? => {}
                None => self.leave()?,
            }
        }
        Ok(())
    }

    /// Pushes the value of `node`, or a frame that will.
    #[inline(always)]
    fn enter(&mut self, node: &'a Sexp<'a>) -> Res<()> {
        if let Some(name) = node.symbol() {
            let term = resolve::constant(self.env, node, name)?;
            if term.is_none() {
                self.open.push((self.values.len(), Open::constant(node)));
            }
            self.values.push(term.unwrap_or(TermId::FALSE));
            return Ok(());
        }
        if node.items().first().is_some_and(|head| matches!(head.word(), None | Some(Word::Operator(_)))) {
            let (values, locals) = (self.values.len() as u32, self.env.symbols.local_count() as u32);
            self.frames.push(Frame { node, phase: Phase::Apply, started: 0, values, locals });
            return Ok(());
        }
        self.enter_compound(node)
    }

    fn enter_compound(&mut self, node: &'a Sexp<'a>) -> Res<()> {
        let (values, locals) = (self.values.len() as u32, self.env.symbols.local_count() as u32);
        let phase = match node.items().split_first().map(|(head, rest)| (head.word(), rest)) {
            None | Some((Some(Word::As | Word::Underscore), _)) => {
                let term = self.leaf(node)?;
                self.values.push(term);
                return Ok(());
            }
            Some((Some(Word::Let), [bindings, _])) if bindings.list().is_some() => Phase::Bind,
            Some((Some(Word::Let), _)) => return Err(node.mistake("expected (let ((NAME TERM) ...) TERM)")),
            Some((Some(word @ (Word::Forall | Word::Exists)), [vars, _])) if vars.list().is_some() => {
                self.values.extend(bind_variables(self.env, vars.items())?);
                Phase::Quantify(word == Word::Forall)
            }
            Some((Some(Word::Forall | Word::Exists), _)) => {
                return Err(node.mistake("expected a list ((NAME SORT) ...) and a formula after the quantifier"));
            }
            Some((Some(Word::Annotate), [_, ..])) => Phase::Annotate,
            Some((Some(Word::Match), [_, cases])) if !cases.items().is_empty() => Phase::Match,
            Some((Some(Word::Match), _)) => return Err(node.mistake("expected (match TERM ((PATTERN TERM) ...))")),
            Some((Some(Word::Lambda), [vars, _]))
                if functions::are_used(self.env) && !self.env.symbols.is_function(self.env.name(&node.items()[0])?) =>
            {
                if vars.items().is_empty() {
                    return Err(vars.mistake("expected a list ((NAME SORT) ...) after lambda"));
                }
                self.values.extend(bind_variables(self.env, vars.items())?);
                Phase::Function
            }
            Some((Some(Word::Lambda), [vars, _]))
                if !self.env.symbols.is_function(self.env.name(&node.items()[0])?) =>
            {
                return Err(vars.unsupported("lambda"));
            }
            Some(_) => Phase::Apply,
        };
        self.frames.push(Frame { node, phase, started: 0, values, locals });
        Ok(())
    }

    fn leaf(&mut self, node: &Sexp) -> Res<TermId> {
        let sort = match node.kind() {
            Kind::Numeral if !self.env.real_numerals => SortId::INT,
            Kind::Numeral | Kind::Decimal => SortId::REAL,
            Kind::String => {
                let text = node.text_of(Kind::String, &self.env.names).unwrap_or_default();
                return string::literal::read(self.env.session.terms_mut(), text).map_err(|error| node.refused(error));
            }
            Kind::Bits => {
                let text = node.text_of(Kind::Bits, &self.env.names).unwrap_or_default();
                return word::syntax::literal(self.env.session.terms_mut(), text).map_err(|error| node.refused(error));
            }
            _ if node.items().is_empty() => return Err(node.mistake("expected a term")),
            _ => return resolve::apply(self.env, node, &mut Operands { syntax: &[], terms: &mut [], open: &[] }),
        };
        let digits = node.text_of(node.kind(), &self.env.names).unwrap_or_default();
        if let Ok(small) = digits.parse::<u64>() {
            return Ok(self.env.session.terms_mut().number(sort, small.into()));
        }
        if digits.len() > MAX_DIGITS {
            return Err(node.unsupported(format_args!("a number of more than {MAX_DIGITS} digits")));
        }
        let Number(value) = digits.parse().map_err(|error| node.refused(error))?;
        Ok(self.env.session.terms_mut().number(sort, value))
    }

    /// The common case of an application: `head` has one meaning, and the values from `first` on have its sorts.
    #[inline(always)]
    fn plain_call(&mut self, head: &Sexp, first: usize) -> Option<TermId> {
        let name = head.symbol().filter(|_| self.open.is_empty())?;
        match name.word() {
            None if self.env.symbols.local(name).is_none() => {}
            Some(Word::Operator(operator)) if !self.env.symbols.is_function(name) => {
                return build::apply(self.env.session.terms_mut(), Callee::Operator(operator), &self.values[first..])
                    .ok();
            }
            _ => return None,
        }
        let op = match *self.env.symbols.only_overload(name)? {
            FunctionSymbol::Function(func) => Op::App(func),
            FunctionSymbol::Member(op) => op,
            _ => return None,
        };
        let (terms, args) = (self.env.session.terms_mut(), &self.values[first..]);
        (!args.is_empty() && build::fits(terms, op, args)).then(|| terms.make(op, args))
    }

    /// [`leave`](Self::leave), if the innermost frame is a [`plain_call`](Self::plain_call).
    #[inline(always)]
    fn leave_plain_call(&mut self) -> Res<bool> {
        let Some(&Frame { node, phase: Phase::Apply, values, .. }) = self.frames.last() else { return Ok(false) };
        let Some(term) = self.plain_call(&node.items()[0], values as usize) else { return Ok(false) };
        self.frames.pop();
        self.values.truncate(values as usize);
        self.values.push(term);
        self.env.budget.poll().map(|()| true).map_err(|reason| node.exhausted(reason))
    }

    /// Pops the innermost frame, and replaces its values by its result.
    #[inline(never)]
    fn leave(&mut self) -> Res<()> {
        let frame = self.frames.pop().expect("a frame is open");
        self.env.budget.poll().map_err(|reason| frame.node.exhausted(reason))?;
        let (items, first) = (frame.node.items(), frame.values as usize);
        let result = match frame.phase {
            Phase::Apply => {
                let open = self.take_open(first);
                let mut operands = Operands { syntax: &items[1..], terms: &mut self.values[first..], open: &open };
                let result = match items[0].symbol() {
                    Some(name) => resolve::apply_symbol(self.env, &items[0], name, &mut operands)?,
                    None => Some(resolve::apply(self.env, &items[0], &mut operands)?),
                };
                result.unwrap_or_else(|| {
                    let is_choice = items[0].symbol().is_some_and(|name| {
                        name.word() == Some(Word::Operator(Operator::Ite)) && !self.env.symbols.is_function(name)
                    });
                    let (terms, open) =
                        (self.arena.alloc_slice_copy(&self.values[first..]), self.arena.alloc_slice_copy(&open));
                    self.open.push((first, Open { head: &items[0], is_choice, syntax: &items[1..], terms, open }));
                    TermId::FALSE
                })
            }
            Phase::Bind | Phase::Unbind => self.values[first],
            Phase::Quantify(universal) => {
                let body = self.take(&items[2], Some(SortId::BOOL))?;
                if self.values.len() > first && !self.is_pattern {
                    self.values
                        .extend(attributes::of_body(self.env, &items[2], |env, term| read(env, term, None, true)));
                }
                self.values.push(body);
                let (op, parts) = (if universal { Op::Forall } else { Op::Exists }, &self.values[first..]);
                if parts.len() == 1 { body } else { self.env.session.terms_mut().make(op, parts) }
            }
            Phase::Function => {
                let body = self.take(&items[2], None)?;
                let body = if self.env.folds_calls { macros::unfold_calls(self.env, body, frame.node)? } else { body };
                functions::lambda(self.env, &self.values[first..], body, frame.node)?
            }
            Phase::Annotate => self.annotate(items)?,
            Phase::Match => self.finish_match(frame)?,
        };
        self.env.symbols.truncate_locals(frame.locals as usize);
        self.values.truncate(first);
        self.values.push(result);
        Ok(())
    }

    /// The open terms among the values from `first` on, with their positions counted from there.
    #[inline]
    fn take_open(&mut self, first: usize) -> Vec<(usize, Open<'a>)> {
        if self.open.last().is_none_or(|&(position, _)| position < first) {
            return Vec::new();
        }
        let split = self.open.partition_point(|&(position, _)| position < first);
        self.open.drain(split..).map(|(position, open)| (position - first, open)).collect()
    }

    /// Pops the value of `node`, whose place gives it no sort but `wanted`.
    fn take(&mut self, node: &Sexp, wanted: Option<SortId>) -> Res<TermId> {
        let mut term = self.values.pop().expect("every term leaves a value");
        if let Some(&(_, open)) = self.take_open(self.values.len()).first() {
            term = resolve::close(self.env, open, wanted)?;
        }
        let Some(sort) = wanted else { return Ok(term) };
        build::fit(self.env.session.terms_mut(), term, sort, 0).map_err(|error| node.refused(error))
    }

    fn bind(&mut self, frame: Frame<'a>) -> Res<()> {
        let first = frame.values as usize;
        if let Some(&(_, open)) = self.take_open(first).first() {
            resolve::close(self.env, open, None)?;
        }
        for (binding, &value) in frame.node.items()[1].items().iter().zip(&self.values[first..]) {
            self.env.symbols.bind_local(self.env.name(&binding.items()[0])?, value);
        }
        self.values.truncate(first);
        Ok(())
    }

    fn annotate(&mut self, items: &[Sexp]) -> Res<TermId> {
        let term = self.take(&items[1], None)?;
        let mut attributes = items[2..].iter().peekable();
        while let Some(attribute) = attributes.next() {
            if attribute.kind() != Kind::Keyword {
                return Err(attribute.mistake("expected an attribute, such as :named"));
            }
            let value = attributes.next_if(|value| value.kind() != Kind::Keyword);
            if let Some(key @ (":lblpos" | ":lblneg")) = attribute.text_of(Kind::Keyword, &self.env.names) {
                let label = PathLabel {
                    name: self.env.name(value.unwrap_or(attribute))?,
                    formula: term,
                    value: key == ":lblpos",
                };
                self.env.symbols.add_path_label(label);
            } else if is_named(self.env, attribute) {
                let term = if self.env.folds_calls { macros::unfold_calls(self.env, term, attribute)? } else { term };
                let (name, terms) = (value.unwrap_or(attribute), self.env.session.terms());
                if self.env.symbols.local_count() > 0 && terms.has_var(term) && has_free_variable(terms, term) {
                    return Err(
                        name.mistake("a named term cannot hold a parameter or a variable that is bound outside it")
                    );
                }
                bind_new(self.env, name, FunctionSymbol::Label(term))?;
            }
        }
        Ok(term)
    }

    /// The constructor that `pattern` asks of a value of `sort`, or nothing for a variable.
    fn pattern_constructor(&self, pattern: &Sexp, sort: SortId) -> Res<Option<CtorId>> {
        let (head, fields) = pattern.items().split_first().unwrap_or((pattern, &[]));
        let (name, sorts) = (self.env.name(head)?, &self.env.session.terms().sorts);
        let text = self.env.names.text(name);
        match constructor_of(self.env, name, sort) {
            Some(ctor) if sorts.fields(ctor).len() == fields.len() => Ok(Some(ctor)),
            // The standard makes any name a variable, but for a constructor without fields.
            _ if pattern.symbol().is_some() => Ok(None),
            Some(ctor) => {
                Err(pattern.mistake(format!("{text} has {} fields, not {}", sorts.fields(ctor).len(), fields.len())))
            }
            None => Err(head.mistake(format!("{} has no constructor {text}", sort_text(sorts, sort)))),
        }
    }

    /// Binds the variables of `case`, and returns its body.
    fn start_case(&mut self, frame: Frame<'a>, case: &'a Sexp<'a>) -> Res<&'a Sexp<'a>> {
        if frame.started == 2 {
            let subject = self.take(&frame.node.items()[1], None)?;
            self.values.push(subject);
        }
        let [pattern, body] = case.items() else { return Err(case.mistake("expected (PATTERN TERM)")) };
        let subject = self.values[frame.values as usize];
        self.env.symbols.truncate_locals(frame.locals as usize);
        let ctor = self.pattern_constructor(pattern, self.env.session.terms().sort(subject))?;
        let variables =
            if ctor.is_some() { pattern.items().get(1..).unwrap_or_default() } else { std::slice::from_ref(pattern) };
        for (index, variable) in variables.iter().enumerate().filter(|(_, var)| var.word() != Some(Word::Underscore)) {
            let terms = self.env.session.terms_mut();
            let value =
                ctor.map_or(subject, |ctor| terms.make(Op::Sel(terms.sorts.nth_field(ctor, index)), &[subject]));
            self.env.symbols.bind_local(self.env.name(variable)?, value);
        }
        Ok(body)
    }

    /// A chain of `ite`s on testers. The case that completes the cover needs no test.
    fn finish_match(&mut self, frame: Frame<'a>) -> Res<TermId> {
        let (first, cases) = (frame.values as usize, frame.node.items()[2].items());
        let (subject, open) = (self.values[first], self.take_open(first + 1));
        self.env.symbols.truncate_locals(frame.locals as usize);
        let mut bodies = Operands { syntax: cases, terms: &mut self.values[first + 1..], open: &open };
        let sibling = bodies.sorts(self.env.session.terms()).into_iter().flatten().next();
        if sibling.is_some() {
            bodies.close(self.env, |_| sibling)?;
        }

        let terms = self.env.session.terms();
        let sort = terms.sort(subject);
        let (mut covered, mut tests) = (vec![false; terms.sorts.ctors(sort).len()], Vec::new());
        let (mut missing, mut last) = (covered.len(), None);
        for (index, case) in cases.iter().enumerate() {
            let Some(ctor) = self.pattern_constructor(&case.items()[0], sort)? else {
                last = Some(index);
                break;
            };
            missing -= usize::from(!std::mem::replace(&mut covered[terms.sorts.ctor(ctor).index], true));
            if missing == 0 {
                last = Some(index);
                break;
            }
            tests.push(ctor);
        }
        let Some(last) = last else {
            let ctor = terms.sorts.nth_ctor(sort, covered.iter().take_while(|&&covered| covered).count());
            return Err(frame.node.mistake(format!("this match has no case for {}", terms.sorts.ctor_name(ctor))));
        };

        let (terms, bodies) = (self.env.session.terms_mut(), &mut self.values[first + 1..]);
        if sibling.is_none() {
            let choice = tests.iter().zip(&open).rfold(open[last].1, |otherwise, (&ctor, &(_, body))| {
                let operands = self.arena.alloc([terms.make(Op::Is(ctor), &[subject]), TermId::FALSE, TermId::FALSE]);
                let open = self.arena.alloc([(1, body), (2, otherwise)]);
                Open { head: frame.node, is_choice: true, syntax: &[], terms: operands, open }
            });
            self.open.push((first, choice));
            return Ok(TermId::FALSE);
        }
        let result_sort = build::common_sort(terms, bodies);
        for (body, case) in bodies.iter_mut().zip(cases) {
            *body = build::fit(terms, *body, result_sort, 0).map_err(|error| case.items()[1].refused(error))?;
        }
        Ok(tests.iter().zip(&*bodies).rfold(bodies[last], |otherwise, (&ctor, &body)| {
            let test = terms.make(Op::Is(ctor), &[subject]);
            terms.make(Op::Ite, &[test, body, otherwise])
        }))
    }
}

/// Each variable belongs to one quantifier, so it is free unless that quantifier is inside `term`.
fn has_free_variable(terms: &Terms, term: TermId) -> bool {
    let parts = subterms(terms, &[term], |part| terms.has_var(part));
    let count = |wanted: fn(Op) -> bool, weight: &dyn Fn(TermId) -> usize| -> usize {
        parts.iter().filter(|&&part| wanted(terms.op(part))).map(|&part| weight(part)).sum()
    };
    count(|op| matches!(op, Op::Var(_)), &|_| 1)
        > count(|op| matches!(op, Op::Forall | Op::Exists), &|part| terms.quantifier_parts(part).0.len())
}
