//! Long work without the GIL, which a signal or another thread can still end.
//!
//! Python runs its signal handlers only when it is asked to. So the thread that has called the solver asks, now and then,
//! from the solver's stop condition. No handler is replaced, and no thread is started.

use crate::error::Outcome;
use pyo3::prelude::*;
use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Each look takes the GIL, for which it may have to wait.
const PERIOD: Duration = Duration::from_millis(50);

thread_local! {
    /// Set while this thread works for a call from Python.
    static NEXT_LOOK: Cell<Option<Instant>> = const { Cell::new(None) };
    /// What a signal handler has raised during that call.
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

#[derive(Clone, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Ends the work that is running, if any is.
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn condition(&self) -> impl Fn() -> bool + Send + Sync + use<> {
        let stop = self.clone();
        move || {
            if !stop.0.load(Ordering::Relaxed) && NEXT_LOOK.get().is_some_and(|due| Instant::now() >= due) {
                if let Some(Err(error)) = Python::try_attach(|py| py.check_signals()) {
                    RAISED.set(Some(error));
                    stop.request();
                }
                NEXT_LOOK.set(Some(Instant::now() + PERIOD));
            }
            stop.0.load(Ordering::Relaxed)
        }
    }

    /// Runs `work`, which heeds [`Stop::condition`].
    pub fn run<T: Send>(&self, py: Python<'_>, work: impl FnOnce() -> T + Send) -> Outcome<T> {
        self.0.store(false, Ordering::Relaxed);
        let outer = NEXT_LOOK.replace(Some(Instant::now() + PERIOD));
        let result = py.detach(work);
        NEXT_LOOK.set(outer);
        self.0.store(false, Ordering::Relaxed);
        RAISED.take().map_or(Ok(result), |error| Err(error.into()))
    }
}
