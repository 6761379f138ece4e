//! The text of models and values.
//!
//! Each definition in a model stands alone: it names no other, so it can replace its declaration.

use super::text::write_list;
use crate::budget::Budget;
use crate::error::Error;
use crate::read::smtlib::syntax::fault::Res;
use crate::read::smtlib::syntax::names::Name;
use crate::read::smtlib::syntax::sexp::Sexp;
use crate::read::smtlib::typing::elaborate;
use crate::read::smtlib::typing::env::Env;
use crate::read::smtlib::typing::symbols::FunctionSymbol;
use crate::term::{Args, Op, SortId, TermId, sort_text, subterms, write_symbol};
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
    for op in symbols {
        let (params, body) = definition(env, op, &budget)?;
        out.push_str("  ");
        env.print(|printer| printer.definition(out, op_name(env.session.terms(), op), &params, body));
        out.push('\n');
    }
    out.push(')');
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
    let everywhere = roots.iter().any(|&root| env.session.terms().is_refined(root));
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
    let (domain, range) = match op {
        Op::Div => ([SortId::REAL; 2][..].into(), SortId::REAL),
        Op::IntDiv | Op::Mod => ([SortId::INT; 2][..].into(), SortId::INT),
        _ => build::signature(terms, op),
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
    let in_domain = match op {
        Op::App(_) => return Ok((params, table)),
        Op::Sel(sel) => terms.make(Op::Is(terms.sorts.sel(sel).ctor), &params),
        _ => {
            let zero = terms.number(range, RBig::ZERO);
            terms.make(Op::Distinct, &[params[1], zero])
        }
    };
    let proper = terms.make(op, &params);
    Ok((params, terms.make(Op::Ite, &[in_domain, proper, table])))
}

pub(crate) fn values(env: &mut Env, list: &Sexp, out: &mut String) -> Res<()> {
    env.session.require_model().map_err(|error| list.refused(error))?;
    let (terms, budget) = (elaborate::terms(env, list.items(), None)?, env.session.budget());
    out.push('(');
    for (index, (sexp, term)) in list.items().iter().zip(terms).enumerate() {
        let value = env.session.value(term, &budget).map_err(|error| sexp.refused(error))?;
        out.push_str(if index == 0 { "(" } else { " (" });
        sexp.write(out, &env.names);
        out.push(' ');
        env.write_term(out, value);
        out.push(')');
    }
    out.push(')');
    Ok(())
}

/// The bare value of one term.
pub(crate) fn evaluation(env: &mut Env, sexp: &Sexp, out: &mut String) -> Res<()> {
    let (term, budget) = (elaborate::term(env, sexp, None)?, env.session.budget());
    let value = env.session.value(term, &budget).map_err(|error| sexp.refused(error))?;
    env.write_term(out, value);
    Ok(())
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
