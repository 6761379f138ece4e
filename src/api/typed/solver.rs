//! The solver for expressions. It lowers each one and hands the term to the solver for handles.

use super::expr::{Expr, IntoExpr, operand};
use super::exprs::{Exprs, flatten};
use super::model::Model;
use crate::api::expr::{AnyExpr, AnyFunction, AnySort};
use crate::api::{self, Interrupter, Number, Objective, Optimum, Term};
use crate::budget::Unknown;
use crate::engine::Answer;
use crate::error::Error;
use crate::export::Export;
use crate::optimize::Priority;
use crate::term::SelectorSemantics;
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;
use std::num::NonZeroUsize;
use std::time::Duration;

/// An incremental solver. The [module's page](super) has an example.
///
/// It declares sorts and functions when it first meets them. Printing it gives an SMT-LIB script of its assertions.
#[derive(Debug, Default)]
pub struct Solver {
    inner: api::Solver,
    /// Each with its term if it is tracked.
    assertions: Vec<(AnyExpr, Option<Term>)>,
    /// Those of the last check.
    assumptions: Vec<(AnyExpr, Term)>,
    /// For each open scope, how many assertions lie outside it.
    scopes: Vec<usize>,
}

/// What an SMT-LIB text declares and asserts. [`Script::parse`] makes one.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Script {
    /// The sorts without parameters that it can name.
    pub sorts: Vec<AnySort>,
    /// The constants, functions and recursive functions that it can name.
    pub functions: Vec<AnyFunction>,
    /// The assertions that stand at its end.
    pub assertions: Vec<AnyExpr>,
}

/// # Assertions and checks
impl Solver {
    /// A solver with no assertions and no limits.
    pub fn new() -> Self {
        Self::default()
    }

    fn lower(&mut self, expr: &AnyExpr) -> Result<Term, Error> {
        Ok(self.inner.lower(std::slice::from_ref(expr))?[0])
    }

    /// Requires `formula` to hold, until the current scope is popped.
    pub fn assert(&mut self, formula: impl IntoExpr<bool>) -> Result<(), Error> {
        let formula = operand(formula)?;
        let term = self.lower(&formula)?;
        self.inner.assert(term).map(|()| self.assertions.push((formula, None)))
    }

    /// Like [`Solver::assert`], but `formula` can be part of an [unsat core](Solver::unsat_core).
    pub fn assert_tracked(&mut self, formula: impl IntoExpr<bool>) -> Result<(), Error> {
        let formula = operand(formula)?;
        let term = self.lower(&formula)?;
        self.inner.assert_tracked(term).map(|()| self.assertions.push((formula, Some(term))))
    }

    /// Makes the declarations, definitions and assertions of `script` its own.
    pub fn assert_script(&mut self, script: &Script) -> Result<(), Error> {
        let formulas: Vec<AnyExpr> = script.assertions.iter().map(operand::<bool>).collect::<Result<_, _>>()?;
        let (bridge, terms) = (&mut self.inner.bridge, self.inner.session.terms_mut());
        script.sorts.iter().try_for_each(|sort| bridge.lower_sort(&mut terms.sorts, sort).map(drop))?;
        script.functions.iter().try_for_each(|function| bridge.lower_function(terms, function).map(drop))?;
        self.inner.lower(&formulas)?;
        self.inner.session.forget_answer();
        formulas.into_iter().try_for_each(|formula| self.assert(formula))
    }

    /// The sorts and functions that it has met in the open scopes, and its assertions.
    pub fn script(&self) -> Script {
        let (sorts, functions) = (self.inner.bridge.sorts().into(), self.inner.bridge.functions().into());
        Script { sorts, functions, assertions: self.assertions.iter().map(|(formula, _)| formula.clone()).collect() }
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        self.scopes.push(self.assertions.len());
        self.inner.push();
    }

    /// Closes the innermost scope, with the assertions and objectives that were made in it. Expressions stay usable.
    pub fn pop(&mut self) -> Result<(), Error> {
        self.assertions.truncate(self.scopes.pop().ok_or(Error::NoScope)?);
        self.inner.pop()
    }

    /// Decides whether the assertions have a model. With [objectives](Solver::minimize), it finds the best one.
    pub fn check(&mut self) -> Answer {
        let answer = self.check_assuming([true; 0]);
        answer.unwrap_or_else(|error| Answer::Unknown(Unknown::Incomplete(error.to_string())))
    }

    /// Decides whether the assertions have a model in which `assumptions` hold too.
    pub fn check_assuming(&mut self, assumptions: impl IntoIterator<Item: IntoExpr<bool>>) -> Result<Answer, Error> {
        let terms = self.assume(assumptions)?;
        self.inner.check_assuming(&terms)
    }

    fn assume(&mut self, assumptions: impl IntoIterator<Item: IntoExpr<bool>>) -> Result<Vec<Term>, Error> {
        let formulas: Vec<AnyExpr> = assumptions.into_iter().map(operand).collect::<Result<_, _>>()?;
        let terms = self.inner.lower(&formulas)?;
        self.assumptions = formulas.into_iter().zip(terms.iter().copied()).collect();
        Ok(terms)
    }

    /// The model that the last check has found, if nothing has changed since. It takes a copy of the solver's terms.
    pub fn model(&mut self) -> Result<Model, Error> {
        Model::of(&mut self.inner)
    }

    /// Each combination of values that `exprs` can have, once. With objectives, only the best models count. The limits
    /// hold for each step. Afterwards the assertions are as before.
    ///
    /// ```
    /// use rdt_cdcl::typed::*;
    ///
    /// let (x, y, mut solver) = (Int::constant("x"), Int::constant("y"), Solver::new());
    /// solver.assert(x.gt(0) & y.gt(&x) & (&x + &y).eq(5))?;
    /// let mut pairs = solver.solutions((&x, &y))?.collect::<Result<Vec<_>, _>>()?;
    /// pairs.sort();
    /// assert_eq!(pairs, [(1, 4), (2, 3)]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn solutions<E: Exprs>(&mut self, exprs: E) -> Result<Solutions<'_, E>, Error> {
        let terms = self.inner.lower(&flatten(&exprs)?)?;
        Ok(Solutions { inner: self.inner.solutions(&terms)?, exprs })
    }

    /// Asserts that `exprs` do not all have the values that they have in the model, up to a renaming of the values of
    /// uninterpreted sorts.
    pub fn block_values(&mut self, exprs: impl Exprs) -> Result<(), Error> {
        let terms = self.inner.lower(&flatten(&exprs)?)?;
        let before = self.inner.session.assertions().count() - self.inner.session.tracked().len();
        self.inner.block_values(&terms)?;
        let clause = Vec::from_iter(self.inner.session.assertions().nth(before));
        let clause = self.inner.bridge.lift(self.inner.session.terms(), &clause)?;
        self.assertions.extend(clause.into_iter().map(|formula| (formula, None)));
        Ok(())
    }

    /// Tracked assertions and assumptions that contradict the other assertions, in the order given.
    pub fn unsat_core(&self) -> Result<Vec<Expr<bool>>, Error> {
        let mut core = FxHashSet::from_iter(self.inner.unsat_core()?);
        let tracked = self.assertions.iter().filter_map(|(formula, term)| Some((formula, term.as_ref()?)));
        let members = tracked.chain(self.assumptions.iter().map(|(formula, term)| (formula, term)));
        Ok(members.filter(|(_, term)| core.remove(term)).map(|(formula, _)| Expr::of(Ok(formula.clone()))).collect())
    }

    /// An [unsat core](Solver::unsat_core) from which no member can be left out.
    pub fn minimal_unsat_core(&mut self) -> Result<Vec<Expr<bool>>, Error> {
        self.inner.minimal_unsat_core()?;
        self.unsat_core()
    }

    /// For each of `exprs` that has the same value in every model in which `assumptions` hold, the formula that some
    /// of those imply this value. This is a check: it leaves a model, or gives nothing and leaves a core.
    pub fn consequences(
        &mut self,
        assumptions: impl IntoIterator<Item: IntoExpr<bool>>,
        exprs: impl Exprs,
    ) -> Result<Option<Vec<Expr<bool>>>, Error> {
        let exprs = flatten(&exprs)?;
        let (terms, assumed) = (self.inner.lower(&exprs)?, self.assume(assumptions)?);
        let Some(forced) = self.inner.consequences(&assumed, &terms)? else { return Ok(None) };
        let known =
            terms.into_iter().zip(&exprs).chain(self.assumptions.iter().map(|(formula, term)| (*term, formula)));
        let (written, mut implications) = (FxHashMap::from_iter(known), Vec::new());
        for api::Consequence { term, value, reasons } in forced {
            let premise = AnyExpr::apply("and", &Vec::from_iter(reasons.iter().map(|reason| written[reason].clone())));
            let conclusion = AnyExpr::apply("=", &[written[&term].clone(), self.inner.lift(&[value])?.remove(0)]);
            implications.push(Expr::apply("=>", [premise, conclusion]));
        }
        Ok(Some(implications))
    }

    /// A formula without quantifiers that means the same as `formula`, whatever is asserted.
    pub fn eliminate_quantifiers(&mut self, formula: impl IntoExpr<bool>) -> Result<Expr<bool>, Error> {
        let term = self.lower(&operand(formula)?)?;
        let term = self.inner.eliminate_quantifiers(term)?;
        Ok(Expr::of(Ok(self.inner.lift(&[term])?.remove(0))))
    }

    /// Splits the problem into up to `count` cubes, for other solvers to decide. A cube is a list of formulas, and every
    /// assignment satisfies all those of exactly one cube.
    pub fn cubes(&mut self, count: usize) -> Result<Vec<Vec<Expr<bool>>>, Error> {
        self.inner.lower(&[])?;
        let cubes = self.inner.session.split(count)?;
        let mut literal = |(formula, value): (_, bool)| {
            let formula = self.inner.bridge.lift(self.inner.session.terms(), &[formula])?.remove(0);
            Ok(Expr::of(Ok(if value { formula } else { AnyExpr::apply("not", &[formula])? })))
        };
        cubes.into_iter().map(|cube| cube.into_iter().map(&mut literal).collect()).collect()
    }
}

/// # Optimisation
///
/// With objectives, a check leaves a model that is best for the first, among those for the second, and so on.
impl Solver {
    fn objective(&mut self, expr: &impl Exprs) -> Result<Term, Error> {
        match &flatten(expr)?[..] {
            [only] => self.lower(only),
            several => Err(Error::WrongArity { expected: 1, or_more: false, found: several.len() }),
        }
    }

    /// Makes one number as small as possible, until the current scope is popped.
    pub fn minimize(&mut self, number: impl Exprs) -> Result<Objective, Error> {
        self.objective(&number).and_then(|term| self.inner.minimize(term))
    }

    /// Makes one number as large as possible, until the current scope is popped.
    pub fn maximize(&mut self, number: impl Exprs) -> Result<Objective, Error> {
        self.objective(&number).and_then(|term| self.inner.maximize(term))
    }

    /// Lets a model pay `weight` if `formula` is false in it. The total of each `group` is an objective to minimise.
    pub fn assert_soft(
        &mut self,
        formula: impl IntoExpr<bool>,
        weight: impl Into<Number>,
        group: &str,
    ) -> Result<Objective, Error> {
        self.lower(&operand(formula)?).and_then(|term| self.inner.assert_soft(term, weight, group))
    }

    /// What the last check has found for `objective`.
    pub fn optimum(&self, objective: Objective) -> Result<Optimum, Error> {
        self.inner.optimum(objective)
    }
}

macro_rules! forward {
    ($(fn $method:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        #[doc = concat!("As [`", stringify!($method), "`](crate::Solver::", stringify!($method), ") for handles.")]
        pub fn $method(&mut self, $($argument: $type),*) $(-> $result)? {
            self.inner.$method($($argument),*)
        }
    )*};
}

/// # Settings, and checking answers
impl Solver {
    forward! {
        fn set_time_limit(limit: Option<Duration>);
        fn set_memory_limit(bytes: Option<usize>);
        fn set_own_memory_limit(bytes: Option<usize>);
        fn set_conflict_limit(conflicts: Option<u64>);
        fn set_resource_limit(resources: Option<u64>);
        fn set_stop_condition(condition: impl Fn() -> bool + Send + Sync + 'static);
        fn set_threads(threads: NonZeroUsize);
        fn set_seed(seed: u64);
        fn set_model_based_instantiation(allow: bool);
        fn set_assume_terminating(assume: bool);
        fn set_candidate_models(offer: bool);
        fn set_priority(priority: Priority);
        fn set_selector_semantics(semantics: SelectorSemantics);
        fn check_model() -> Result<(), Error>;
        fn certificate() -> Result<String, Error>;
    }

    /// A handle with which another thread can stop a check.
    pub fn interrupter(&self) -> Interrupter {
        self.inner.interrupter()
    }

    /// Named counts of the work done so far. The names may change between versions.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.inner.statistics()
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A function may have got its definition since this solver last looked.
        let mut copy = Self::new();
        copy.set_selector_semantics(self.inner.session.terms().selectors.semantics);
        if let Err(error) = copy.assert_script(&self.script()) {
            return write!(f, "<{error}>");
        }
        let session = &copy.inner.session;
        f.write_str(&Export::new(session.terms(), &[], &Vec::from_iter(session.assertions())).script())
    }
}

/// The values of some expressions in each model, from [`Solver::solutions`].
#[derive(Debug)]
pub struct Solutions<'a, E> {
    inner: api::Solutions<'a>,
    exprs: E,
}

impl<E: Exprs> Iterator for Solutions<'_, E> {
    type Item = Result<E::Values, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let values = self.inner.next()?.and_then(|values| self.inner.solver.lift(&values));
        Some(values.and_then(|values| self.exprs.take(&mut values.into_iter())))
    }
}
