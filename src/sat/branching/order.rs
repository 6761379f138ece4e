//! Which variable to decide next. Only the order of the current mode is kept up to date, and the heap is not
//! even built before the first stable phase, which easy problems never reach.

use super::vmtf::Vmtf;
use super::vsids::Vsids;
use theory::Var;

#[derive(Clone, Default)]
pub(crate) struct DecisionOrder {
    queue: Vmtf,
    heap: Vsids,
    stable: bool,
    vars: usize,
}

impl DecisionOrder {
    pub fn var_count(&self) -> usize {
        self.vars
    }

    /// Adds candidates at the end of the order until there are `vars` variables.
    pub fn grow(&mut self, vars: usize) {
        (self.vars..vars).for_each(|_| self.queue.add_var());
        self.vars = vars;
        if self.stable {
            self.heap.grow(self.vars);
        }
    }

    /// Puts `var` first.
    pub fn promote(&mut self, var: Var) {
        self.queue.move_to_front(var);
        self.queue.offer(var);
        if self.stable {
            self.heap.promote(var);
        }
    }

    pub fn truncate(&mut self, vars: usize) {
        self.vars = self.vars.min(vars);
        self.queue.truncate(vars);
        self.heap.truncate(vars);
    }

    pub fn is_stable(&self) -> bool {
        self.stable
    }

    pub fn switch_mode(&mut self) {
        self.stable = !self.stable;
        if self.stable {
            self.heap.grow(self.vars);
            self.heap.offer_all();
        } else {
            self.queue.offer_all();
        }
    }

    /// Favours the variables of a conflict, which are still assigned.
    pub fn bump(&mut self, vars: &mut [Var]) {
        if self.stable { self.heap.bump(vars) } else { self.queue.bump(vars) }
    }

    /// Makes `var` a candidate again.
    #[inline]
    pub fn offer(&mut self, var: Var) {
        if self.stable { self.heap.offer(var) } else { self.queue.offer(var) }
    }

    /// The best free variable. Those passed over are not seen again until they are offered.
    pub fn best(&mut self, is_free: impl Fn(Var) -> bool) -> Option<Var> {
        if self.stable { self.heap.best(is_free) } else { self.queue.best(is_free) }
    }

    pub fn prefers(&self, a: Var, b: Var) -> bool {
        if self.stable { self.heap.prefers(a, b) } else { self.queue.prefers(a, b) }
    }
}
