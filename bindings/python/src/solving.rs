//! The solver. One call runs at a time, and a second thread that comes meanwhile gets an error.

use crate::error::{Failure, Outcome};
use crate::exprs::{Expr, Function, Sort};
use crate::model::Model;
use crate::stop::Stop;
use pyo3::prelude::*;
use solver::SelectorSemantics;
use solver::typed::{self, Answer, Bool, Number, Optimum, Priority, Script, Unknown};
use std::num::NonZeroUsize;
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::time::Duration;

#[pyclass(frozen, module = "rdt_cdcl._native")]
pub struct Solver {
    solver: Mutex<typed::Solver>,
    stop: Stop,
}

#[pyclass(frozen, module = "rdt_cdcl._native")]
pub struct Objective(typed::Objective);

fn formulas(formulas: Vec<Bool>) -> Outcome<Vec<Expr>> {
    formulas.iter().map(|formula| Ok(Expr(formula.to_any()?))).collect()
}

#[pyfunction]
pub fn parse(name: &str, text: &str, sorts: Vec<Sort>, functions: Vec<Function>) -> Outcome<Vec<Expr>> {
    let mut known = Script::default();
    (known.sorts, known.functions) = (Sort::unwrap(sorts), Function::unwrap(functions));
    Ok(Expr::wrap(&Script::parse(name, text, &known)?.assertions))
}

impl Solver {
    fn lock(&self) -> Outcome<MutexGuard<'_, typed::Solver>> {
        self.solver.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Failure::new("the solver is in the middle of another call"),
            TryLockError::Poisoned(_) => Failure::new("an internal error has left the solver unusable"),
        })
    }

    fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut typed::Solver) -> Result<T, solver::Error> + Send,
    ) -> Outcome<T> {
        let solver = &mut *self.lock()?;
        Ok(self.stop.run(py, || work(solver))??)
    }
}

#[pymethods]
impl Solver {
    #[new]
    fn new() -> Self {
        let (mut solver, stop) = (typed::Solver::new(), Stop::default());
        solver.set_stop_condition(stop.condition());
        Self { solver: Mutex::new(solver), stop }
    }

    fn add(&self, formula: &Expr, is_tracked: bool) -> Outcome<()> {
        let mut solver = self.lock()?;
        Ok(if is_tracked { solver.assert_tracked(&formula.0) } else { solver.assert(&formula.0) }?)
    }

    fn load(&self, py: Python<'_>, name: &str, text: &str) -> Outcome<Vec<Expr>> {
        self.run(py, |solver| {
            let script = Script::parse(name, text, &solver.script())?;
            solver.assert_script(&script).map(|()| Expr::wrap(&script.assertions))
        })
    }

    fn script(&self) -> Outcome<(Vec<Function>, Vec<Expr>)> {
        let script = self.lock()?.script();
        Ok((Function::wrap(&script.functions), Expr::wrap(&script.assertions)))
    }

    fn push(&self) -> Outcome<()> {
        self.lock().map(|mut solver| solver.push())
    }

    fn pop(&self) -> Outcome<()> {
        Ok(self.lock()?.pop()?)
    }

    fn check(&self, py: Python<'_>, assumptions: Vec<Expr>) -> Outcome<(String, String)> {
        let answer = self.run(py, |solver| solver.check_assuming(Expr::unwrap(assumptions)))?;
        let reason = match &answer {
            Answer::Sat | Answer::Unsat => String::new(),
            Answer::Unknown(Unknown::Timeout) => "timeout".into(),
            Answer::Unknown(reason) => reason.to_string(),
        };
        Ok((answer.to_string(), reason))
    }

    fn interrupt(&self) {
        self.stop.request();
    }

    fn model(&self) -> Outcome<Model> {
        Ok(Model::new(self.lock()?.model()?))
    }

    fn block_values(&self, py: Python<'_>, exprs: Vec<Expr>) -> Outcome<()> {
        self.run(py, |solver| solver.block_values(Expr::unwrap(exprs)))
    }

    fn core(&self, py: Python<'_>, is_minimal: bool) -> Outcome<Vec<Expr>> {
        formulas(if is_minimal {
            self.run(py, typed::Solver::minimal_unsat_core)?
        } else {
            self.lock()?.unsat_core()?
        })
    }

    fn consequences(&self, py: Python<'_>, assumptions: Vec<Expr>, exprs: Vec<Expr>) -> Outcome<Option<Vec<Expr>>> {
        let found = self.run(py, |solver| solver.consequences(Expr::unwrap(assumptions), Expr::unwrap(exprs)))?;
        found.map(formulas).transpose()
    }

    fn eliminate_quantifiers(&self, py: Python<'_>, formula: &Expr) -> Outcome<Expr> {
        self.run(py, |solver| solver.eliminate_quantifiers(&formula.0)?.to_any()).map(Expr)
    }

    fn cubes(&self, py: Python<'_>, count: usize) -> Outcome<Vec<Vec<Expr>>> {
        self.run(py, |solver| solver.cubes(count))?.into_iter().map(formulas).collect()
    }

    fn certificate(&self, py: Python<'_>) -> Outcome<String> {
        self.run(py, typed::Solver::certificate)
    }

    fn optimize(&self, number: &Expr, is_maximum: bool) -> Outcome<Objective> {
        let mut solver = self.lock()?;
        Ok(Objective(if is_maximum { solver.maximize(&number.0) } else { solver.minimize(&number.0) }?))
    }

    fn add_soft(&self, formula: &Expr, weight: &str, group: &str) -> Outcome<Objective> {
        Ok(Objective(self.lock()?.assert_soft(&formula.0, weight.parse::<Number>()?, group)?))
    }

    fn optimum(&self, objective: &Objective) -> Outcome<(&'static str, Option<String>, Option<String>)> {
        let text = |number: Number| number.to_string();
        Ok(match self.lock()?.optimum(objective.0)? {
            Optimum::Attained(value) => ("attained", Some(text(value)), None),
            Optimum::Approached(value) => ("approached", Some(text(value)), None),
            Optimum::Unbounded => ("unbounded", None, None),
            Optimum::Unproved { best, bound, .. } => ("unproved", Some(text(best)), bound.map(text)),
            _ => ("unproved", None, None),
        })
    }

    fn set(&self, name: &str, value: &Bound<'_, PyAny>) -> Outcome<bool> {
        let mut solver = self.lock()?;
        // As in z3, zero and the largest 32-bit number mean no limit.
        let limit = || value.extract::<u64>().map(|it| Some(it).filter(|&it| it != 0 && it != u64::from(u32::MAX)));
        let unfit = || Failure::new(format!("{value} is not a value of {name}"));
        match name {
            "timeout" => solver.set_time_limit(limit()?.map(Duration::from_millis)),
            "rlimit" => solver.set_resource_limit(limit()?),
            "max_conflicts" => solver.set_conflict_limit(limit()?),
            "max_memory" => solver.set_own_memory_limit(limit()?.map(|it| (it as usize).saturating_mul(1 << 20))),
            "threads" => solver.set_threads(NonZeroUsize::new(value.extract()?).unwrap_or(NonZeroUsize::MIN)),
            "random_seed" => solver.set_seed(value.extract()?),
            "mbqi" => solver.set_model_based_instantiation(value.is_truthy()?),
            "candidate_models" => solver.set_candidate_models(value.is_truthy()?),
            "assume_terminating" => solver.set_assume_terminating(value.is_truthy()?),
            "priority" => solver.set_priority(match &*value.extract::<String>()? {
                "lex" => Priority::Lexicographic,
                "box" => Priority::Independent,
                "pareto" => Priority::Pareto,
                _ => return Err(unfit()),
            }),
            "selector_semantics" => solver.set_selector_semantics(match &*value.extract::<String>()? {
                "unspecified" => SelectorSemantics::Unspecified,
                "designated" => SelectorSemantics::Designated,
                "identity" => SelectorSemantics::Identity,
                _ => return Err(unfit()),
            }),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn statistics(&self) -> Outcome<Vec<(&'static str, u64)>> {
        Ok(self.lock()?.statistics())
    }

    fn __str__(&self) -> Outcome<String> {
        Ok(self.lock()?.to_string())
    }
}
