//! TIP's functions as values: the sort `(=> A B)`, `@` and `lambda`, turned into first-order terms.
//!
//! The sort is uninterpreted, and `@` is a declared function on it. A `lambda` is first a closure: a new symbol applied
//! to what it captures. An applied closure becomes its body, and a recursive function that is given one becomes a copy
//! that takes the captured terms instead. No closure reaches the session.
//!
//! **Soundness.** Real functions are one model of the uninterpreted sort. Any other model gives real functions, by
//! `@`, that satisfy the same formulas, as long as these neither compare functions nor speak of all of them. Formulas
//! that do are refused.

use super::env::Env;
use super::symbols::HigherOrder;
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::term::{
    Args, DeclId, Definition, FuncId, Op, SortId, SortKind, SortPattern, TermId, Terms, any_op, arith_op, boolean_op,
    word_op,
};
use crate::term::{held_sorts, replace, substitute, subterms};
use crate::theories::build::Domain;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The most bodies that may be open at once, and the most symbols in the closures of one call. They bound the recursion.
const MAX_NESTING: usize = 64;
const MAX_SHAPE: usize = 64;

pub(crate) fn declaration(env: &Env) -> Option<DeclId> {
    if let Some(&HigherOrder::Sort(decl)) = env.symbols.higher_order().first() { Some(decl) } else { None }
}

/// Whether the script has a sort of functions in scope.
pub(crate) fn are_used(env: &Env) -> bool {
    declaration(env).is_some()
}

/// `(=> A B C)`, which is `(=> A (=> B C))`.
pub(crate) fn sort_pattern(env: &mut Env, domain: Vec<SortPattern>, range: SortPattern) -> SortPattern {
    let decl = declaration(env).unwrap_or_else(|| {
        let decl = env.session.terms_mut().sorts.declare_uninterpreted("=>".into(), 2);
        env.symbols.add_higher_order(HigherOrder::Sort(decl));
        decl
    });
    domain.into_iter().rfold(range, |range, argument| SortPattern::Apply(decl, vec![argument, range]))
}

/// The argument sort and the result sort, if `sort` is one of functions.
pub(crate) fn signature(env: &Env, sort: SortId) -> Option<[SortId; 2]> {
    let info = env.session.terms().sorts.sort(sort);
    info.args[..].try_into().ok().filter(|_| Some(info.kind) == declaration(env).map(SortKind::Uninterpreted))
}

/// The `@` of `sort`, if it is one of functions.
pub(crate) fn application(env: &mut Env, sort: SortId) -> Option<FuncId> {
    let [argument, result] = signature(env, sort)?;
    let known = env.symbols.higher_order().iter().find_map(|entry| match *entry {
        HigherOrder::Application(func) if env.session.terms().func(func).domain[0] == sort => Some(func),
        _ => None,
    });
    Some(known.unwrap_or_else(|| {
        let func = env.session.terms_mut().declare("@".into(), &[sort, argument], result);
        env.symbols.add_higher_order(HigherOrder::Application(func));
        func
    }))
}

/// The closure for `(lambda vars body)`.
pub(crate) fn lambda(env: &mut Env, vars: &[TermId], body: TermId, at: &Sexp) -> Res<TermId> {
    vars.iter().try_rfold(body, |body, &var| {
        let [argument, result] = [var, body].map(|term| SortPattern::Known(env.session.terms().sort(term)));
        let (pattern, terms) = (sort_pattern(env, vec![argument], result), env.session.terms_mut());
        let sort = terms.sorts.instantiate(&pattern, &[]).map_err(|error| at.refused(error.into()))?;
        let captured = captured(terms, var, body);
        let domain: Domain = captured.iter().map(|&term| terms.sort(term)).collect();
        let mut params: Vec<TermId> = domain.iter().map(|&sort| terms.fresh_var(sort)).collect();
        let body = replace(terms, body, captured.iter().copied().zip(params.iter().copied()).collect());
        params.push(var);
        let func = terms.declare("lambda".into(), &domain, sort);
        let closure = terms.make(Op::App(func), &captured);
        env.symbols.add_higher_order(HigherOrder::Closure(func, Rc::new(Definition { params, body })));
        Ok(closure)
    })
}

/// The free variables and the constants of `body` but `var`, each with the selectors around it.
fn captured(terms: &Terms, var: TermId, body: TermId) -> Vec<TermId> {
    let parts = subterms(terms, &[body], |part| !terms.is_value(part));
    let binders = parts.iter().filter(|&&part| matches!(terms.op(part), Op::Forall | Op::Exists));
    let bound: FxHashSet<TermId> = binders.flat_map(|&it| terms.quantifier_parts(it).0).copied().chain([var]).collect();
    let mut outer = FxHashSet::default();
    for part in parts {
        let is_outer = match terms.op(part) {
            Op::Var(_) => !bound.contains(&part),
            Op::Sel(_) => outer.contains(&terms.args(part)[0]),
            Op::Ctor(_) | Op::Is(_) | Op::Below | Op::Size | Op::Length => terms.is_constant(part),
            Op::Forall | Op::Exists | Op::Attribute(_) => terms.is_constant(part),
            Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) => terms.is_constant(part),
            boolean_op!() | arith_op!() | word_op!() => terms.is_constant(part),
        };
        outer.extend(is_outer.then_some(part));
    }
    let mut found = Vec::new();
    subterms(terms, &[body], |part| {
        found.extend(outer.get(&part));
        !outer.contains(&part)
    });
    found
}

fn closure(env: &Env, term: TermId) -> Option<(FuncId, Rc<Definition>)> {
    env.symbols.higher_order().iter().find_map(|entry| match entry {
        HigherOrder::Closure(func, body) if env.session.terms().op(term) == Op::App(*func) => {
            Some((*func, body.clone()))
        }
        _ => None,
    })
}

/// `root` without closures. If it `is_asserted`, it may start by saying that some functions exist.
pub(crate) fn first_order(env: &mut Env, root: TermId, is_asserted: bool, at: &Sexp) -> Res<TermId> {
    if !are_used(env) {
        return Ok(root);
    }
    let root = lift(env, root, 0, at)?;
    require_first_order(env, root, is_asserted, at).map(|()| root)
}

fn require_first_order(env: &Env, mut root: TermId, is_asserted: bool, at: &Sexp) -> Res<()> {
    let terms = env.session.terms();
    if is_asserted {
        let (inner, op) =
            if terms.op(root) == Op::Not { (terms.args(root)[0], Op::Forall) } else { (root, Op::Exists) };
        root = if terms.op(inner) == op { terms.binder(inner).body } else { root };
    }
    let mut known = FxHashMap::default();
    let mut holds_function = |sort: SortId| {
        let holds = || held_sorts(terms, &[sort]).into_iter().any(|held| signature(env, held).is_some());
        *known.entry(sort).or_insert_with(holds)
    };
    for part in subterms(terms, &[root], |part| !terms.is_value(part)) {
        if closure(env, part).is_some() {
            return Err(at.unsupported("a lambda that is stored, returned or given to a function without a definition"));
        }
        let inspected = match terms.op(part) {
            Op::Ite | Op::Ctor(_) | Op::Is(_) | Op::Attribute(_) => &[],
            Op::App(func) if terms.func(func).is_recursive => &[],
            Op::App(func) if is_application(env, func) => &terms.args(part)[1..],
            // On another constructor, a selector is a declared function of that one's fields.
            Op::Sel(sel) => {
                let own = terms.sorts.sel(sel).ctor;
                let others = terms.sorts.ctors(terms.sorts.ctor(own).sort).filter(|&other| other != own);
                let tells = others.flat_map(|other| terms.sorts.field_sorts(other)).any(&mut holds_function);
                if tells { terms.args(part) } else { &[] }
            }
            Op::False | Op::True | Op::Not | Op::And | Op::Or | Op::Eq | Op::Distinct => terms.args(part),
            Op::Below | Op::Size | Op::Length | Op::Var(_) | Op::Forall | Op::Exists => terms.args(part),
            Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) | arith_op!() | word_op!() => terms.args(part),
        };
        if inspected.iter().any(|&arg| holds_function(terms.sort(arg))) {
            return Err(at.unsupported("comparing functions, or quantifying over them inside a formula"));
        }
    }
    Ok(())
}

fn is_application(env: &Env, func: FuncId) -> bool {
    env.symbols.higher_order().iter().any(|entry| matches!(*entry, HigherOrder::Application(it) if it == func))
}

/// `root`, in which no closure is applied or given to a defined function. `nesting` bodies are open around it.
fn lift(env: &mut Env, root: TermId, nesting: usize, at: &Sexp) -> Res<TermId> {
    if nesting > MAX_NESTING {
        return Err(at.unsupported(format_args!("a chain of more than {MAX_NESTING} calls with new lambdas")));
    }
    let (terms, mut done) = (env.session.terms(), FxHashMap::default());
    for part in subterms(terms, &[root], |part| !terms.is_value(part)) {
        env.budget.poll().map_err(|reason| at.exhausted(reason))?;
        let terms = env.session.terms_mut();
        let args: Args = terms.args(part).iter().map(|arg| *done.get(arg).unwrap_or(arg)).collect();
        let (rebuilt, callee) = (terms.with_args(part, &args), terms.callee(part));
        let lifted = match (terms.op(part), callee) {
            (_, Some(func)) if args.iter().any(|&arg| closure(env, arg).is_some()) => {
                specialise(env, func, &args, nesting, at)?
            }
            (Op::App(func), _) if is_application(env, func) => apply(env, rebuilt, nesting, at)?,
            (any_op!(), _) => rebuilt,
        };
        done.insert(part, lifted);
    }
    Ok(*done.get(&root).unwrap_or(&root))
}

/// What `call`, an `@` whose arguments are lifted, comes to.
fn apply(env: &mut Env, call: TermId, nesting: usize, at: &Sexp) -> Res<TermId> {
    let [function, argument] = [0, 1].map(|position| env.session.terms().args(call)[position]);
    let (known, terms) = (closure(env, function), env.session.terms_mut());
    let mut parts = Args::from_slice(terms.args(function));
    let opened = match known {
        Some((_, definition)) => {
            parts.push(argument);
            substitute(terms, definition.body, &definition.params, &parts).map_err(|error| at.refused(error.into()))?
        }
        None if terms.op(function) == Op::Ite => {
            parts[1..].iter_mut().for_each(|branch| *branch = terms.with_args(call, &[*branch, argument]));
            terms.make(Op::Ite, &parts)
        }
        None => return Ok(call),
    };
    lift(env, opened, nesting + 1, at)
}

/// The call of the copy of `func` for the closures in `args`.
fn specialise(env: &mut Env, func: FuncId, args: &[TermId], nesting: usize, at: &Sexp) -> Res<TermId> {
    // The closures in prefix notation, and the terms at their leaves.
    let (mut shape, mut leaves, mut open) = (Vec::new(), Args::new(), Vec::from_iter(args.iter().rev().copied()));
    while let Some(term) = open.pop() {
        let symbol = closure(env, term).map(|closure| closure.0);
        match symbol {
            Some(_) => open.extend(env.session.terms().args(term).iter().rev()),
            None => leaves.push(term),
        }
        shape.push(symbol);
        if shape.len() > args.len() + MAX_SHAPE {
            return Err(at.unsupported("a recursive function that builds ever larger lambdas"));
        }
    }
    let known = env.symbols.higher_order().iter().find_map(|entry| match entry {
        HigherOrder::Specialised { original, closures, copy } if *original == func && *closures == shape => Some(*copy),
        _ => None,
    });
    let copy = known.map_or_else(|| define_copy(env, func, shape, &leaves, nesting, at), Ok)?;
    Ok(env.session.terms_mut().make(Op::App(copy), &leaves))
}

fn define_copy(
    env: &mut Env,
    original: FuncId,
    closures: Vec<Option<FuncId>>,
    leaves: &[TermId],
    nesting: usize,
    at: &Sexp,
) -> Res<FuncId> {
    let number = env.symbols.higher_order().iter().filter(|it| matches!(it, HigherOrder::Specialised { .. })).count();
    let terms = env.session.terms_mut();
    let domain: Domain = leaves.iter().map(|&leaf| terms.sort(leaf)).collect();
    let params: Vec<TermId> = domain.iter().map(|&sort| terms.fresh_var(sort)).collect();
    let (mut unused, mut values) = (params.clone(), Vec::new());
    for symbol in closures.iter().rev() {
        let value = symbol.map_or_else(
            || unused.pop().expect("each leaf has a parameter"),
            |func| {
                let captured: Args = values.drain(values.len() - terms.func(func).domain.len()..).rev().collect();
                terms.make(Op::App(func), &captured)
            },
        );
        values.push(value);
    }
    values.reverse();
    let general = terms.definitions.get(original).expect("it is defined").clone();
    let body = substitute(terms, general.body, &general.params, &values).map_err(|error| at.refused(error.into()))?;
    let name = format!("{}@{}", terms.func(original).name, number + 1);
    let copy = terms.declare_recursive(name.into(), &domain, terms.func(original).range);
    env.symbols.add_higher_order(HigherOrder::Specialised { original, closures, copy });
    let body = lift(env, body, nesting + 1, at)?;
    require_first_order(env, body, false, at)?;
    env.session.terms_mut().define(copy, Definition { params, body });
    Ok(copy)
}
