//! Exponentially decaying activities in a binary heap (Eén and Sörensson, 2003): the order of the stable mode.
//!
//! While the mode is on, the heap holds every unassigned variable, and perhaps some assigned ones.

use theory::Var;
use theory::ids::IdVec;

const ABSENT: u32 = u32::MAX;
const DECAY: f64 = 0.95;
const RESCALE_ABOVE: f64 = 1e150;

#[derive(Clone)]
pub(crate) struct Vsids {
    activities: IdVec<Var, f64>,
    positions: IdVec<Var, u32>,
    heap: Vec<Var>,
    increment: f64,
}

impl Default for Vsids {
    fn default() -> Self {
        Self { activities: IdVec::default(), positions: IdVec::default(), heap: Vec::new(), increment: 1.0 }
    }
}

impl Vsids {
    /// Adds candidates until there are `vars` variables.
    pub fn grow(&mut self, vars: usize) {
        while self.positions.len() < vars {
            self.activities.push(0.0);
            let var = self.positions.push(ABSENT);
            self.offer(var);
        }
    }

    pub fn truncate(&mut self, vars: usize) {
        for var in self.positions.ids().skip(vars) {
            if self.positions[var] != ABSENT {
                self.remove(var);
            }
        }
        self.activities.truncate(vars);
        self.positions.truncate(vars);
    }

    /// Makes `var` a candidate more active than any that has only been bumped.
    pub fn promote(&mut self, var: Var) {
        self.offer(var);
        self.activities[var] = self.activities[var].max(self.increment / (1.0 - DECAY));
        self.sift_up(var, self.positions[var] as usize);
    }

    pub fn bump(&mut self, vars: &[Var]) {
        for &var in vars {
            self.activities[var] += self.increment;
            if self.positions[var] != ABSENT {
                self.sift_up(var, self.positions[var] as usize);
            }
        }
        self.increment /= DECAY;
        if self.increment > RESCALE_ABOVE {
            self.activities.iter_mut().for_each(|activity| *activity /= RESCALE_ABOVE);
            self.increment /= RESCALE_ABOVE;
        }
    }

    /// Makes `var` a candidate again.
    #[inline]
    pub fn offer(&mut self, var: Var) {
        if self.positions[var] == ABSENT {
            self.heap.push(var);
            self.sift_up(var, self.heap.len() - 1);
        }
    }

    pub fn offer_all(&mut self) {
        self.positions.ids().for_each(|var| self.offer(var));
    }

    pub fn best(&mut self, is_free: impl Fn(Var) -> bool) -> Option<Var> {
        loop {
            let top = *self.heap.first()?;
            if is_free(top) {
                return Some(top);
            }
            self.remove(top);
        }
    }

    #[inline]
    pub fn prefers(&self, a: Var, b: Var) -> bool {
        self.activities[a] > self.activities[b]
    }

    fn remove(&mut self, var: Var) {
        let hole = std::mem::replace(&mut self.positions[var], ABSENT) as usize;
        if let Some(last) = self.heap.pop().filter(|&last| last != var) {
            let hole = self.sink_hole(last, hole);
            self.sift_up(last, hole);
        }
    }

    /// Moves a hole down for as long as a child is preferred to `var`.
    fn sink_hole(&mut self, var: Var, mut hole: usize) -> usize {
        loop {
            let mut child = 2 * hole + 1;
            if child + 1 < self.heap.len() {
                child += usize::from(self.prefers(self.heap[child + 1], self.heap[child]));
            }
            if child >= self.heap.len() || !self.prefers(self.heap[child], var) {
                return hole;
            }
            self.place(self.heap[child], hole);
            hole = child;
        }
    }

    fn sift_up(&mut self, var: Var, mut hole: usize) {
        while hole > 0 && self.prefers(var, self.heap[(hole - 1) / 2]) {
            self.place(self.heap[(hole - 1) / 2], hole);
            hole = (hole - 1) / 2;
        }
        self.place(var, hole);
    }

    #[inline]
    fn place(&mut self, var: Var, position: usize) {
        self.heap[position] = var;
        self.positions[var] = position as u32;
    }
}
