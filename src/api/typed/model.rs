//! A model that owns a copy of the terms that it is about, and so outlives the check that found it.

use super::expr::Expr;
use super::exprs::{Exprs, flatten};
use crate::api::expr::{AnyExpr, AnyFunction, AnySort, FunctionKind};
use crate::api::reflect::Reflect;
use crate::api::{Function, Solver, Term};
use crate::error::Error;
use crate::term::{Op, TermId, subterms};
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Values for all constants and functions. It is cheap to clone, and stays as it is whatever its solver does next.
///
/// It is total: a constant that the problem does not mention has the least value of its sort. Evaluation is under the
/// limits that the solver had.
#[derive(Clone)]
pub struct Model(Arc<Mutex<ModelState>>);

struct ModelState {
    solver: Solver,
    /// The assertions, the assumptions, the objectives and the soft constraints.
    formulas: Vec<TermId>,
}

/// An uninterpreted function in a [`Model`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Table {
    /// Values of the arguments, each with its result.
    pub entries: Vec<(Vec<AnyExpr>, AnyExpr)>,
    /// The result for all other arguments.
    pub otherwise: AnyExpr,
}

impl Solver {
    /// With the definitions of the functions in `exprs`.
    pub(super) fn lower(&mut self, exprs: &[AnyExpr]) -> Result<Vec<Term>, Error> {
        let terms = self.session.terms_mut();
        let ids: Vec<TermId> = exprs.iter().map(|expr| self.bridge.lower(terms, expr)).collect::<Result<_, _>>()?;
        self.bridge.define(terms)?;
        Ok(self.handles(&ids))
    }

    pub(super) fn lift(&mut self, terms: &[Term]) -> Result<Vec<AnyExpr>, Error> {
        self.bridge.lift(self.session.terms(), &self.scopes.term_ids(terms)?)
    }
}

impl Model {
    pub(super) fn of(solver: &mut Solver) -> Result<Self, Error> {
        let (session, mut copy) = (&mut solver.session, Solver::new());
        let mut formulas = solver.objectives.terms();
        formulas.extend(session.assertions().chain(session.assumed().iter().copied()));
        (copy.session, copy.bridge) = (session.copy_model()?, solver.bridge.symbols());
        Ok(Self(Arc::new(Mutex::new(ModelState { solver: copy, formulas }))))
    }

    fn state(&self) -> MutexGuard<'_, ModelState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The Rust values of `exprs`, such as `&x`, `(&x, &y)` or a vector of vectors of expressions.
    pub fn get<E: Exprs>(&self, exprs: E) -> Result<E::Values, Error> {
        let solver = &mut self.state().solver;
        let terms = solver.lower(&flatten(&exprs)?)?;
        let values: Vec<Term> = terms.into_iter().map(|term| solver.value(term)).collect::<Result<_, _>>()?;
        exprs.take(&mut solver.lift(&values)?.into_iter())
    }

    /// The value of `expr`, as an expression of constructors and literals.
    pub fn eval<T: Reflect>(&self, expr: &Expr<T>) -> Expr<T> {
        Expr::of(expr.to_any().and_then(|expr| self.get(expr)))
    }

    /// The uninterpreted constants and functions that the problem mentions, in the order in which the solver met them.
    pub fn functions(&self) -> Result<Vec<AnyFunction>, Error> {
        let ModelState { solver, formulas } = &mut *self.state();
        let terms = solver.session.terms();
        let bodies = terms.definitions.functions().iter().filter_map(|&func| Some(terms.definitions.get(func)?.body));
        let roots = Vec::from_iter(formulas.iter().copied().chain(bodies));
        let parts = subterms(terms, &roots, |part| !matches!(terms.op(part), Op::Attribute(_)));
        let func = |&part| {
            if let Op::App(func) = terms.mapped_symbol(part).unwrap_or(terms.op(part)) { Some(func) } else { None }
        };
        let funcs = std::collections::BTreeSet::from_iter(parts.iter().filter_map(func));
        let free = funcs.into_iter().filter(|&func| terms.definitions.get(func).is_none());
        free.map(|func| solver.bridge.lift_symbol(terms, Op::App(func))).collect()
    }

    /// What the model makes of an uninterpreted function.
    pub fn table(&self, function: &AnyFunction) -> Result<Table, Error> {
        let solver = &mut self.state().solver;
        let callee = solver.bridge.lower_function(solver.session.terms_mut(), function)?;
        solver.lower(&[])?;
        let table = solver.interpretation(Function { callee, stamp: solver.scopes.innermost() })?;
        let mut entries = Vec::new();
        for (arguments, result) in table.entries {
            entries.push((solver.lift(&arguments)?, solver.lift(&[result])?.remove(0)));
        }
        Ok(Table { entries, otherwise: solver.lift(&[table.otherwise])?.remove(0) })
    }

    /// How many values the uninterpreted `sort` has, unless they are infinitely many. Only quantifiers make it finite.
    pub fn universe_size(&self, sort: &AnySort) -> Result<Option<usize>, Error> {
        let solver = &mut self.state().solver;
        let sort = solver.bridge.lower_sort(&mut solver.session.terms_mut().sorts, sort)?;
        solver.universe_size(solver.scopes.sort(sort))
    }

    /// Ends an evaluation when `condition` holds, as [`Solver::set_stop_condition`] ends a check.
    pub fn set_stop_condition(&self, condition: impl Fn() -> bool + Send + Sync + 'static) {
        self.state().solver.set_stop_condition(condition);
    }

    fn lines(&self) -> Result<String, Error> {
        let mut text = String::new();
        for function in self.functions()?.iter().filter(|function| function.kind() != FunctionKind::Bound) {
            let (name, Table { entries, otherwise }) = (function.name(), self.table(function)?);
            for (arguments, result) in entries {
                let arguments = Vec::from_iter(arguments.iter().map(AnyExpr::to_string));
                text += &format!("{name}({}) = {result}\n", arguments.join(", "));
            }
            text += &format!("{name}{} = {otherwise}\n", if function.domain().is_empty() { "" } else { "(..)" });
        }
        Ok(text)
    }
}

/// A line `name = value` for each constant, and for each point of a function.
impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.lines().unwrap_or_else(|error| format!("<{error}>")))
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
