//! The undo log, one for the e-graph and its plug-ins. What a literal changes is recorded here, so backtracking costs
//! what was done since and never the size of the problem.
//!
//! The trail also keeps the reasons of what plug-ins infer: an entry lasts exactly as long as what it explains.

use crate::id_type;
use crate::ids::IdVec;
use crate::{Host, Lit, Rule, Var};

id_type!(
    /// The place of an entry on the trail.
    pub(crate) struct Position
);

#[derive(Clone, Debug)]
pub(crate) struct UndoTrail<E>(IdVec<Position, E>);

impl<E> Default for UndoTrail<E> {
    fn default() -> Self {
        Self(IdVec::default())
    }
}

impl<E: Copy> UndoTrail<E> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn get(&self, position: Position) -> E {
        self.0[position]
    }

    /// The newest entry, while there are more than `len`.
    #[inline]
    pub fn pop_above(&mut self, len: usize) -> Option<E> {
        if self.0.len() > len { self.0.pop() } else { None }
    }

    #[inline]
    pub fn context<'a>(&'a mut self, host: &'a mut impl Host) -> impl TrailContext<E> {
        Recorder { host, trail: self, wrap: |entry| entry }
    }
}

/// The SAT core and the trail, as one who records entries of type `E` sees them.
pub(crate) trait TrailContext<E>: Host {
    fn record(&mut self, entry: E) -> Position;

    /// The same context, for a part whose entries `wrap` turns into ours.
    fn narrow<F>(&mut self, wrap: impl Fn(F) -> E + Copy) -> impl TrailContext<F>;
}

struct Recorder<'a, H, T, W> {
    host: &'a mut H,
    trail: &'a mut UndoTrail<T>,
    wrap: W,
}

impl<E, H: Host, T, W: Fn(E) -> T + Copy> TrailContext<E> for Recorder<'_, H, T, W> {
    #[inline]
    fn record(&mut self, entry: E) -> Position {
        self.trail.0.push((self.wrap)(entry))
    }

    #[inline]
    fn narrow<F>(&mut self, wrap: impl Fn(F) -> E + Copy) -> impl TrailContext<F> {
        let outer = self.wrap;
        Recorder { host: &mut *self.host, trail: &mut *self.trail, wrap: move |entry| outer(wrap(entry)) }
    }
}

impl<H: Host, T, W> Host for Recorder<'_, H, T, W> {
    #[inline]
    fn value(&self, lit: Lit) -> Option<bool> {
        self.host.value(lit)
    }

    fn new_atom(&mut self) -> Var {
        self.host.new_atom()
    }

    #[inline]
    fn imply(&mut self, lit: Lit) {
        self.host.imply(lit);
    }

    fn conflict(&mut self, clause: &[Lit], rule: Rule) {
        self.host.conflict(clause, rule);
    }

    fn lemma(&mut self, clause: &[Lit], rule: Rule) {
        self.host.lemma(clause, rule);
    }

    #[inline]
    fn should_stop(&mut self) -> bool {
        self.host.should_stop()
    }

    #[inline]
    fn should_stop_now(&mut self) -> bool {
        self.host.should_stop_now()
    }
}
