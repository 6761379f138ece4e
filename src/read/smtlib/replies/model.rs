//! The text of models and values.
//!
//! Each definition in a model stands alone: it names no other, so it can replace its declaration. The exception is
//! a function that equations define.

use super::text::write_list;
use crate::budget::Budget;
use crate::error::Error;
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::names::Name;
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::read::smtlib::typing::env::Env;
use crate::read::smtlib::typing::symbols::FunctionSymbol;
use crate::read::smtlib::typing::{elaborate, functions};
use crate::term::{
    Args, Definition, Op, SortId, TermId, boolean_op, datatype_op, quantifier_op, replace, sort_text, subterms,
    word_op, write_symbol,
};
use crate::theories::{build, op_name};
use dashu_ratio::RBig;
use rustc_hash::FxHashSet;
use std::fmt::Write;

/// The declared symbols, those of `constants`, and the operators that the model applies outside their domain.
fn symbols(env: &mut Env, constants: &[TermId]) -> Result<Vec<Op>, Error> {
    env.session.require_model()?;

    let declared = env.declared().into_iter().filter_map(|(_, symbol)| match symbol {
        FunctionSymbol::Constant(term) => Some(env.session.terms().op(term)),
        FunctionSymbol::Function(func) => Some(Op::App(func)),
        _ => None,
    });
    let mut symbols: Vec<Op> = declared.chain(constants.iter().map(|&term| env.session.terms().op(term))).collect();
    symbols.extend(env.session.partial_ops()?);
    Ok(symbols)
}

/// The model of the declared symbols and of `constants`, in the standard's form.
pub(crate) fn as_definitions(env: &mut Env, constants: &[TermId], out: &mut String) -> Result<(), Error> {
    let (symbols, budget) = (symbols(env, constants)?, env.session.budget());
    out.push_str("(\n");
    for (sort, size) in env.session.finite_sorts() {
        let name = sort_text(&env.session.terms().sorts, sort).replace(['\n', '\r'], " ");
        let _ = writeln!(out, "  ; {name} has {size} value{}", if size == 1 { "" } else { "s" });
    }
    let is_defined = |op: &Op| matches!(*op, Op::App(func) if env.session.terms().definitions.get(func).is_some());
    let (defined, tabled): (Vec<Op>, Vec<Op>) = symbols.into_iter().partition(is_defined);
    for op in tabled {
        let (params, body) = definition(env, op, &budget)?;
        out.push_str("  ");
        if params.is_empty() && functions::signature(env, env.session.terms().sort(body)).is_some() {
            out.push_str("(define-fun ");
            env.print(|printer| printer.heading(out, op_name(env.session.terms(), op), &[], body));
            out.push(' ');
            write_value(env, body, 0, out)?;
            out.push(')');
        } else {
            env.print(|printer| printer.definition(out, op_name(env.session.terms(), op), &params, body));
        }
        out.push('\n');
    }
    recursive_definitions(env, &defined, &budget, out)?;
    out.push(')');
    Ok(())
}

/// Writes `value`, as a `lambda` if it is a function. `depth` others are open around it.
fn write_value(env: &mut Env, value: TermId, depth: usize, out: &mut String) -> Result<(), Error> {
    let sort = env.session.terms().sort(value);
    let (Some([argument, range]), Some(func)) = (functions::signature(env, sort), functions::application(env, sort))
    else {
        env.write_term(out, value);
        return Ok(());
    };
    let (mut entries, least) = (env.session.interpretation(Op::App(func))?, env.session.terms_mut().least_value(range));
    entries.retain(|(point, result)| point[0] == value && *result != least);
    _ = write!(out, "(lambda ((x!{depth} {})) ", sort_text(&env.session.terms().sorts, argument));
    for (point, result) in &entries {
        _ = write!(out, "(ite (= x!{depth} ");
        env.write_term(out, point[1]);
        out.push_str(") ");
        write_value(env, *result, depth + 1, out)?;
        out.push(' ');
    }
    write_value(env, least, depth + 1, out)?;
    out.push_str(&")".repeat(entries.len() + 1));
    Ok(())
}

/// The functions that equations define. They may name each other, and the symbols before them.
fn recursive_definitions(env: &mut Env, defined: &[Op], budget: &Budget, out: &mut String) -> Result<(), Error> {
    let (mut headings, mut bodies) = (Vec::new(), Vec::new());
    for &op in defined {
        let ((params, body), mut texts) = (definition(env, op, budget)?, [String::new(), String::new()]);
        env.print(|printer| {
            printer.heading(&mut texts[0], op_name(env.session.terms(), op), &params, body);
            printer.body(&mut texts[1], body);
        });
        let [heading, body] = texts;
        headings.push(heading);
        bodies.push(body);
    }
    _ = match defined {
        [] => Ok(()),
        [_] => writeln!(out, "  (define-fun-rec {} {})", headings[0], bodies[0]),
        _ => writeln!(out, "  (define-funs-rec (({})) ({}))", headings.join(") ("), bodies.join(" ")),
    };
    Ok(())
}

/// The model as assertions that can follow the declarations.
///
/// A function is given at the points where the problem or its `objectives` apply it, or everywhere if quantifiers or
/// recursion may reach other points.
pub(crate) fn as_assertions(
    env: &mut Env,
    constants: &[TermId],
    objectives: &[TermId],
    out: &mut String,
) -> Result<(), Error> {
    let (symbols, budget) = (symbols(env, constants)?, env.session.budget());
    let roots: Vec<TermId> =
        env.session.assertions().chain(env.session.assumed().iter().chain(objectives).copied()).collect();
    let everywhere = roots.iter().any(|&root| env.session.terms().needs_refiner(root));
    let mut facts = Vec::new();
    for (sort, size) in env.session.finite_sorts() {
        let terms = env.session.terms_mut();
        let var = terms.fresh_var(sort);
        let cases: Args = (0..size as u32)
            .map(|number| {
                let value = terms.abstract_value(sort, number);
                terms.eq(var, value)
            })
            .collect();
        let any = terms.make(Op::Or, &cases);
        facts.push(terms.make(Op::Forall, &[var, any]));
    }
    let mut by_points = FxHashSet::default();
    for op in symbols {
        if !everywhere && !matches!(op, Op::App(func) if env.session.terms().func(func).domain.is_empty()) {
            by_points.insert(op);
            continue;
        }
        let ((params, body), terms) = (definition(env, op, &budget)?, env.session.terms_mut());
        let call = terms.make(op, &params);
        let equation = terms.eq(call, body);
        facts.push(if params.is_empty() {
            equation
        } else {
            terms.make(Op::Forall, &[&params[..], &[equation]].concat())
        });
    }
    let mut applications = subterms(env.session.terms(), &roots, |_| !everywhere);
    applications.retain(|&term| by_points.contains(&env.session.terms().op(term)));
    let mut seen = FxHashSet::default();
    for application in applications {
        let mut args = Args::from_slice(env.session.terms().args(application));
        for arg in &mut args {
            *arg = env.session.value(*arg, &budget)?;
        }
        let (value, terms) = (env.session.value(application, &budget)?, env.session.terms_mut());
        let point = terms.with_args(application, &args);
        facts.extend(seen.insert(point).then(|| terms.eq(point, value)));
    }
    if facts.is_empty() {
        facts.push(TermId::TRUE);
    }
    for (index, fact) in facts.into_iter().enumerate() {
        out.push_str(if index == 0 { "(assert " } else { "\n(assert " });
        env.write_term(out, fact);
        out.push(')');
    }
    Ok(())
}

/// The parameters and the body that say what the model makes of `op`.
fn definition(env: &mut Env, op: Op, budget: &Budget) -> Result<(Args, TermId), Error> {
    let terms = env.session.terms_mut();
    if let Op::App(func) = op
        && let Some(Definition { params, body }) = terms.definitions.get(func).cloned()
    {
        // Where the equations leave it open, it calls a function without a name.
        let is_open = |&part: &TermId| matches!(terms.op(part), Op::App(other) if terms.func(other).name.is_empty());
        let Some(open) = subterms(terms, &[body], |_| true).into_iter().find(is_open) else {
            return Ok((params.into(), body));
        };
        let (elsewhere, range) = (terms.op(open), terms.sort(open));
        let (entries, terms) = (env.session.interpretation(elsewhere)?, env.session.terms_mut());
        let table = terms.table(&params, &entries, range);
        return Ok((params.into(), replace(terms, body, [(open, table)].into_iter().collect())));
    }
    let (domain, range) = match op {
        Op::Div => ([SortId::REAL; 2][..].into(), SortId::REAL),
        Op::IntDiv | Op::Mod => ([SortId::INT; 2][..].into(), SortId::INT),
        Op::Number(_) | Op::Add | Op::Mul | Op::ToReal | Op::ToInt | Op::Le | Op::Lt => build::signature(terms, op),
        Op::App(_) | Op::Abstract(_) | Op::String(_) | Op::Array(_) => build::signature(terms, op),
        boolean_op!() | datatype_op!() | word_op!() | quantifier_op!() => build::signature(terms, op),
    };
    if domain.is_empty() {
        let constant = terms.make(op, &[]);
        return Ok((Args::new(), env.session.value(constant, budget)?));
    }
    let params: Args = domain.iter().map(|&sort| terms.fresh_var(sort)).collect();
    let fixed = if let Op::Sel(sel) = op { terms.wrong_selector(sel, params[0]) } else { None };
    let table = match fixed {
        Some(argument) if argument == params[0] => argument,
        Some(designated) => env.session.value(designated, budget)?,
        None => {
            let entries = env.session.interpretation(op)?;
            env.session.terms_mut().table(&params, &entries, range)
        }
    };
    let terms = env.session.terms_mut();
    let in_domain = if let Op::Sel(sel) = op {
        terms.make(Op::Is(terms.sorts.sel(sel).ctor), &params)
    } else if matches!(op, Op::Div | Op::IntDiv | Op::Mod) {
        let zero = terms.number(range, RBig::ZERO);
        terms.make(Op::Distinct, &[params[1], zero])
    } else {
        return Ok((params, table));
    };
    let proper = terms.make(op, &params);
    Ok((params, terms.make(Op::Ite, &[in_domain, proper, table])))
}

pub(crate) fn values(env: &mut Env, list: &Sexp, out: &mut String) -> Res<()> {
    env.session.require_model().map_err(|error| list.refused(error))?;
    let (terms, budget) = (elaborate::terms(env, list.items())?, env.session.budget());
    out.push('(');
    for (index, (sexp, term)) in list.items().iter().zip(terms).enumerate() {
        let value = env.session.value(term, &budget).map_err(|error| sexp.refused(error))?;
        out.push_str(if index == 0 { "(" } else { " (" });
        sexp.write(out, &env.names);
        out.push(' ');
        write_value(env, value, 0, out).map_err(|error| sexp.refused(error))?;
        out.push(')');
    }
    out.push(')');
    Ok(())
}

/// The bare value of one term.
pub(crate) fn evaluation(env: &mut Env, sexp: &Sexp, out: &mut String) -> Res<()> {
    let (term, budget) = (elaborate::term(env, sexp, None)?, env.session.budget());
    let value = env.session.value(term, &budget).map_err(|error| sexp.refused(error))?;
    write_value(env, value, 0, out).map_err(|error| sexp.refused(error))
}

pub(crate) fn assignment(env: &mut Env, out: &mut String) -> Result<(), Error> {
    env.session.require_model()?;
    let named_formula = |(name, symbol): (Name, &FunctionSymbol)| match *symbol {
        FunctionSymbol::Label(term) if env.session.terms().sort(term) == SortId::BOOL => Some((name, term)),
        _ => None,
    };
    let (mut named, budget): (Vec<_>, _) =
        (env.symbols.functions().filter_map(named_formula).collect(), env.session.budget());
    for (_, term) in &mut named {
        *term = env.session.value(*term, &budget)?;
    }
    write_list(out, named, |out, (name, value)| {
        out.push('(');
        write_symbol(out, env.names.text(name));
        out.push_str(if value == TermId::TRUE { " true)" } else { " false)" });
    });
    Ok(())
}
