//! `rdt_cdcl._native`: the solver's run-time sorts, functions and expressions, as they are. All that is z3py's is written
//! in Python over this. PyO3 turns a panic into an exception.

#[cfg(not(panic = "unwind"))]
compile_error!("a panic must not end the Python process: build with `panic = \"unwind\"`");

mod error;
mod exprs;
mod model;
mod solving;
mod stop;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::error::Z3Exception;
    #[pymodule_export]
    use crate::exprs::{Expr, Function, Sort};
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::solving::{Objective, Solver, parse};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
