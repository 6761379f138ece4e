//! What a run is doing and what it has answered, for the caller and for other threads.

use crate::engine::Answer;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A run at one moment.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Activity {
    /// When the time for the whole run ends.
    pub deadline: Option<Instant>,
    /// When the time for the running check ends.
    pub check_deadline: Option<Instant>,
    /// Whether the run is waiting for input.
    pub is_waiting: bool,
    /// Whether the input has turned out to be DIMACS.
    pub is_dimacs: bool,
    /// Whether the input had an error.
    pub had_error: bool,
}

/// Neither lock is held while the run does anything long.
#[derive(Debug, Default)]
pub struct Monitor {
    activity: Mutex<Activity>,
    /// Nothing unless they are wanted, since a session can have any number.
    answers: Mutex<Option<Vec<&'static str>>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Monitor {
    /// Starts afresh, with the clock running while the input is being opened.
    pub fn start(&self, time: Option<Duration>, keeps_answers: bool) {
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        *lock(&self.activity) = Activity { deadline, is_waiting: true, ..Activity::default() };
        *lock(&self.answers) = keeps_answers.then(Vec::new);
    }

    /// The run at this moment.
    pub fn activity(&self) -> Activity {
        *lock(&self.activity)
    }

    /// The word for each answer so far.
    pub fn take_answers(&self) -> Vec<&'static str> {
        lock(&self.answers).take().unwrap_or_default()
    }

    pub(crate) fn update(&self, change: impl FnOnce(&mut Activity)) {
        change(&mut lock(&self.activity));
    }

    pub(crate) fn note(&self, answer: &Answer) {
        self.note_word(answer.word());
    }

    pub(crate) fn note_word(&self, word: &'static str) {
        // The list grows outside the lock, which a handler for failed allocations may ask for.
        let Some(mut answers) = lock(&self.answers).take() else { return };
        answers.push(word);
        *lock(&self.answers) = Some(answers);
    }
}
