//! Solvers and models.

use crate::boundary::{Failure, Outcome, RdtStatus, answer, create, create_text, free, given, guard, handles};
use crate::boundary::{invalid, set_last_error, text};
use crate::exprs::RdtExpr;
use solver::Interrupter;
use solver::typed::{Answer, AnyExpr, Model, Solver};
use std::ffi::c_char;
use std::num::NonZeroUsize;
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::time::Duration;

/// An incremental solver.
pub struct RdtSolver {
    solver: Mutex<Solver>,
    interrupter: Interrupter,
}

/// Values for all constants and functions. It outlives later checks, and its solver.
pub struct RdtModel(Model);

/// The result of a check.
#[repr(C)]
pub enum RdtAnswer {
    /// `rdt_last_error` has the reason.
    RdtUnknown = 0,
    /// The assertions have a model.
    RdtSat = 10,
    /// They have none.
    RdtUnsat = 20,
}

fn lock(solver: Option<&RdtSolver>) -> Outcome<MutexGuard<'_, Solver>> {
    given(solver)?.solver.try_lock().map_err(|error| match error {
        TryLockError::WouldBlock => Failure(RdtStatus::RdtWrongState, "the solver is in another call".into()),
        TryLockError::Poisoned(_) => Failure(RdtStatus::RdtInternal, "an internal error has spoilt the solver".into()),
    })
}

/// A solver with no assertions and no limits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_solver_new(out: *mut *mut RdtSolver) -> RdtStatus {
    let wrap = |solver: Solver| RdtSolver { interrupter: solver.interrupter(), solver: Mutex::new(solver) };
    unsafe { create(out, || Ok(wrap(Solver::new()))) }
}

/// Sets `timeout` (milliseconds), `memory` (bytes of this solver) or `conflicts`, for each check and with 0 for no limit;
/// or `threads`, or `seed`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_solver_set(solver: Option<&RdtSolver>, name: *const c_char, value: u64) -> RdtStatus {
    guard(|| {
        let (mut solver, limit) = (lock(solver)?, Some(value).filter(|&value| value > 0));
        let size = NonZeroUsize::new(usize::try_from(value).unwrap_or(usize::MAX));
        match unsafe { text(name) }? {
            "timeout" => solver.set_time_limit(limit.map(Duration::from_millis)),
            "memory" => solver.set_own_memory_limit(size.map(NonZeroUsize::get)),
            "conflicts" => solver.set_conflict_limit(limit),
            "threads" => solver.set_threads(size.unwrap_or(NonZeroUsize::MIN)),
            "seed" => solver.set_seed(value),
            other => return Err(invalid(format!("there is no setting named {other}"))),
        }
        Ok(())
    })
}

/// Requires a formula to hold, until the current scope is popped.
#[unsafe(no_mangle)]
pub extern "C" fn rdt_solver_assert(solver: Option<&RdtSolver>, formula: Option<&RdtExpr>) -> RdtStatus {
    guard(|| Ok(lock(solver)?.assert(&given(formula)?.0)?))
}

/// Asserts what an SMT-LIB text does. It may use the sorts and functions that the solver has met.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_solver_load(solver: Option<&RdtSolver>, smtlib: *const c_char) -> RdtStatus {
    guard(|| Ok(lock(solver)?.load(unsafe { text(smtlib) }?)?))
}

/// Makes a number as large as possible, or as small, until the current scope is popped. Earlier objectives come first.
#[unsafe(no_mangle)]
pub extern "C" fn rdt_solver_optimize(
    solver: Option<&RdtSolver>,
    number: Option<&RdtExpr>,
    is_maximum: bool,
) -> RdtStatus {
    guard(|| {
        let (mut solver, number) = (lock(solver)?, &given(number)?.0);
        if is_maximum { solver.maximize(number) } else { solver.minimize(number) }?;
        Ok(())
    })
}

/// Opens a scope.
#[unsafe(no_mangle)]
pub extern "C" fn rdt_solver_push(solver: Option<&RdtSolver>) -> RdtStatus {
    guard(|| lock(solver).map(|mut solver| solver.push()))
}

/// Closes the innermost scope. All handles stay usable.
#[unsafe(no_mangle)]
pub extern "C" fn rdt_solver_pop(solver: Option<&RdtSolver>) -> RdtStatus {
    guard(|| Ok(lock(solver)?.pop()?))
}

/// Decides whether the assertions have a model in which `assumptions` hold too, of which there may be none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_solver_check(
    solver: Option<&RdtSolver>,
    count: usize,
    assumptions: *const *mut RdtExpr,
    out: *mut RdtAnswer,
) -> RdtStatus {
    let check = || {
        let assumptions: Vec<AnyExpr> = unsafe { handles(assumptions, count) }?;
        Ok(match lock(solver)?.check_assuming(assumptions)? {
            Answer::Sat => RdtAnswer::RdtSat,
            Answer::Unsat => RdtAnswer::RdtUnsat,
            Answer::Unknown(reason) => {
                set_last_error(&reason.to_string());
                RdtAnswer::RdtUnknown
            }
        })
    };
    unsafe { answer(out, check) }
}

/// From any thread: ends the running check with `RDT_UNKNOWN`, or the next check if none is running.
#[unsafe(no_mangle)]
pub extern "C" fn rdt_solver_interrupt(solver: Option<&RdtSolver>) -> RdtStatus {
    guard(|| given(solver).map(|solver| solver.interrupter.interrupt()))
}

/// After `RDT_UNSAT`: a conjunction, whose `count` arguments are assumptions that contradict the assertions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_solver_unsat_core(
    solver: Option<&RdtSolver>,
    count: *mut usize,
    out: *mut *mut RdtExpr,
) -> RdtStatus {
    unsafe {
        create(out, || {
            given((!count.is_null()).then_some(()))?;
            let core = solver::typed::all(lock(solver)?.unsat_core()?).to_any()?;
            count.write(core.arguments().len());
            Ok(RdtExpr(core))
        })
    }
}

/// After `RDT_SAT`: the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_solver_model(solver: Option<&RdtSolver>, out: *mut *mut RdtModel) -> RdtStatus {
    unsafe { create(out, || Ok(RdtModel(lock(solver)?.model()?))) }
}

/// The assertions as an SMT-LIB script that stands alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_solver_to_smtlib(solver: Option<&RdtSolver>, out: *mut *mut c_char) -> RdtStatus {
    unsafe { create_text(out, || Ok(lock(solver)?.to_string())) }
}

/// Frees a solver that is in no call, or does nothing for null.
#[unsafe(no_mangle)]
pub extern "C" fn rdt_solver_free(solver: Option<Box<RdtSolver>>) {
    free(solver);
}

/// The value of any expression, made of constructors and literals.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdt_model_value(
    model: Option<&RdtModel>,
    expr: Option<&RdtExpr>,
    out: *mut *mut RdtExpr,
) -> RdtStatus {
    unsafe { create(out, || Ok(RdtExpr(given(model)?.0.get(&given(expr)?.0)?))) }
}

/// Frees a model, or does nothing for null.
#[unsafe(no_mangle)]
pub extern "C" fn rdt_model_free(model: Option<Box<RdtModel>>) {
    free(model);
}
