//! Models. Each method lets go of the GIL, because the thread that is evaluating may need it to look for signals.

use crate::error::Outcome;
use crate::exprs::{Expr, Function, Sort};
use crate::stop::Stop;
use pyo3::prelude::*;
use solver::typed;

#[pyclass(frozen, module = "rdt_cdcl._native")]
pub struct Model {
    model: typed::Model,
    stop: Stop,
}

type Table = (Vec<(Vec<Expr>, Expr)>, Expr);

impl Model {
    pub fn new(model: typed::Model) -> Self {
        let stop = Stop::default();
        model.set_stop_condition(stop.condition());
        Self { model, stop }
    }
}

#[pymethods]
impl Model {
    fn value(&self, py: Python<'_>, expr: &Expr) -> Outcome<Expr> {
        Ok(Expr(self.stop.run(py, || self.model.get(&expr.0))??))
    }

    fn functions(&self, py: Python<'_>) -> Outcome<Vec<Function>> {
        Ok(Function::wrap(&py.detach(|| self.model.functions())?))
    }

    fn table(&self, py: Python<'_>, function: &Function) -> Outcome<Table> {
        let table = self.stop.run(py, || self.model.table(&function.0))??;
        let entries = table.entries.into_iter().map(|(arguments, result)| (Expr::wrap(&arguments), Expr(result)));
        Ok((entries.collect(), Expr(table.otherwise)))
    }

    fn universe_size(&self, py: Python<'_>, sort: &Sort) -> Outcome<Option<usize>> {
        Ok(py.detach(|| self.model.universe_size(&sort.0))?)
    }
}
