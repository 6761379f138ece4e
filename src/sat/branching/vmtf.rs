//! Variable move-to-front (Biere and Fröhlich, 2015): the order of the focused mode, in constant amortised time.
//!
//! Stamps rise towards the front, and every variable in front of the cursor is assigned. New variables join at
//! the back, so that one made during search never sends the cursor over the assigned ones again.

use theory::Var;
use theory::ids::IdVec;

#[derive(Clone, Copy)]
struct Links {
    behind: Option<Var>,
    ahead: Option<Var>,
}

#[derive(Clone, Default)]
pub(crate) struct Vmtf {
    links: IdVec<Var, Links>,
    stamps: IdVec<Var, i64>,
    front: Option<Var>,
    back: Option<Var>,
    cursor: Option<Var>,
    clock: i64,
}

impl Vmtf {
    pub fn add_var(&mut self) {
        let var = self.links.push(Links { behind: None, ahead: self.back });
        self.clock += 1;
        self.stamps.push(-self.clock);
        match self.back.replace(var) {
            Some(back) => self.links[back].behind = Some(var),
            None => self.front = Some(var),
        }
        self.cursor.get_or_insert(var);
    }

    pub fn truncate(&mut self, vars: usize) {
        for var in self.links.ids().skip(vars) {
            self.unlink(var);
        }
        self.links.truncate(vars);
        self.stamps.truncate(vars);
    }

    fn unlink(&mut self, var: Var) {
        let Links { behind, ahead } = self.links[var];
        *behind.map_or(&mut self.back, |behind| &mut self.links[behind].ahead) = ahead;
        *ahead.map_or(&mut self.front, |ahead| &mut self.links[ahead].behind) = behind;
        if self.cursor == Some(var) {
            self.cursor = behind;
        }
    }

    /// Moves `var` to the front. If it is unassigned, [`offer`](Self::offer) must follow.
    pub fn move_to_front(&mut self, var: Var) {
        self.unlink(var);
        self.links[var] = Links { behind: self.front, ahead: None };
        match self.front.replace(var) {
            Some(front) => self.links[front].ahead = Some(var),
            None => self.back = Some(var),
        }
        self.clock += 1;
        self.stamps[var] = self.clock;
    }

    /// Moves assigned variables to the front, keeping their order.
    pub fn bump(&mut self, vars: &mut [Var]) {
        vars.sort_unstable_by_key(|&var| self.stamps[var]);
        for &var in &*vars {
            self.move_to_front(var);
        }
    }

    /// Makes `var` a candidate again.
    #[inline]
    pub fn offer(&mut self, var: Var) {
        if self.cursor.is_none_or(|cursor| self.stamps[cursor] < self.stamps[var]) {
            self.cursor = Some(var);
        }
    }

    pub fn offer_all(&mut self) {
        self.cursor = self.front;
    }

    pub fn best(&mut self, is_free: impl Fn(Var) -> bool) -> Option<Var> {
        while let Some(var) = self.cursor.filter(|&var| !is_free(var)) {
            self.cursor = self.links[var].behind;
        }
        self.cursor
    }

    pub fn prefers(&self, a: Var, b: Var) -> bool {
        self.stamps[a] > self.stamps[b]
    }
}
