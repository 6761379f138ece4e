//! The solver's errors as one exception.

use pyo3::exceptions::PyException;
use pyo3::prelude::*;

pyo3::create_exception!(
    rdt_cdcl,
    Z3Exception,
    PyException,
    "A request that the solver refuses. It has changed nothing."
);

pub struct Failure(PyErr);

pub type Outcome<T> = Result<T, Failure>;

impl Failure {
    pub fn new(message: impl ToString) -> Self {
        Self(Z3Exception::new_err(message.to_string()))
    }
}

impl From<solver::Error> for Failure {
    fn from(error: solver::Error) -> Self {
        Self::new(error)
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}
