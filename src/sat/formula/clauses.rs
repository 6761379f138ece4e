//! The clause database, and unit propagation by two watched literals (Moskewicz et al., 2001).
//!
//! The first two literals of each clause are watched. Once propagation is done, no clause is false. A clause
//! may be unit, if its literal was assigned above the level that implies it and then undone; falsifying that
//! literal still finds the conflict. A watch carries another literal of its clause, the blocker, whose truth
//! saves the visit. Binary clauses and irredundant ternary ones, the bulk of most encodings, are *inline*: every
//! literal is watched and each watch carries the others, so propagation neither reads the clause nor moves a watch.
//!
//! Watch lists keep their order, so the watches of recent clauses are found from the end at a cost that does
//! not depend on the older ones.

use super::arena::{Arena, ClauseRef, Flag, MAX_LIFE};
use super::prefetch::{CACHE_LINE, prefetch};
use super::trail::{Reason, Trail};
use theory::Lit;
use theory::ids::{Id, IdVec};

#[derive(Clone, Copy)]
struct Watch {
    /// The other two literals of an inline ternary clause. Otherwise the blocker and the watched literal, which is
    /// false during a visit: one test then tells for every kind whether there is anything to do.
    lits: [Lit; 2],
    /// The position of the clause, doubled, plus one if it is inline.
    tagged: u32,
}

impl Watch {
    #[inline]
    fn new(lits: [Lit; 2], clause: ClauseRef, inline: bool) -> Self {
        Self { lits, tagged: (clause.index() as u32) << 1 | u32::from(inline) }
    }

    #[inline]
    fn clause(self) -> ClauseRef {
        ClauseRef::from_index(self.tagged as usize >> 1)
    }

    #[inline]
    fn is_inline(self) -> bool {
        self.tagged & 1 != 0
    }
}

/// The cost of some propagation.
#[derive(Default)]
pub(crate) struct Work {
    pub propagations: u64,
    pub ticks: u64,
}

#[derive(Clone, Default)]
pub(crate) struct Clauses {
    pub arena: Arena,
    /// The clauses to visit when a literal becomes false.
    watches: IdVec<Lit, Vec<Watch>>,
    /// The redundant clauses that are not binary, oldest first. Some may be deleted.
    learnt: Vec<ClauseRef>,
    /// The watches of deleted clauses.
    stale: Vec<(Lit, ClauseRef)>,
    /// Where each open scope starts.
    scopes: Vec<ClauseRef>,
}

impl Clauses {
    pub fn add_var(&mut self) {
        self.watches.push(Vec::new());
        self.watches.push(Vec::new());
    }

    /// Stores and watches a clause. A clause with a glue is redundant.
    pub fn add(&mut self, lits: &[Lit], glue: Option<u32>) -> ClauseRef {
        let clause = self.arena.add(lits);
        let inline = lits.len() == 2 || (lits.len() == 3 && glue.is_none());
        self.arena.set(clause, Flag::Inline, inline);
        if let (&[a, b, c], true) = (lits, inline) {
            for (watched, others) in [(a, [b, c]), (b, [a, c]), (c, [a, b])] {
                self.watches[watched].push(Watch::new(others, clause, true));
            }
        } else {
            self.watches[lits[0]].push(Watch::new([lits[1], lits[0]], clause, inline));
            self.watches[lits[1]].push(Watch::new([lits[0], lits[1]], clause, inline));
        }
        if let Some(glue) = glue {
            self.arena.set(clause, Flag::Redundant, true);
            self.arena.set_glue(clause, glue);
            self.arena.set_life(clause, MAX_LIFE);
            if !inline {
                self.learnt.push(clause);
            }
        }
        clause
    }

    /// The watches go before the next propagation.
    pub fn delete(&mut self, clause: ClauseRef) {
        self.arena.delete(clause);
        let lits = self.arena.lits(clause);
        let watched = if self.arena.is(clause, Flag::Inline) { lits } else { &lits[..2] };
        self.stale.extend(watched.iter().map(|&lit| (lit, clause)));
    }

    /// The redundant clauses that are not binary, oldest first.
    pub fn learnt(&mut self) -> Vec<ClauseRef> {
        let arena = &self.arena;
        self.learnt.retain(|&clause| !arena.is(clause, Flag::Deleted));
        self.learnt.clone()
    }

    fn drop_stale_watches(&mut self) {
        self.stale.sort_unstable();
        for group in self.stale.chunk_by(|a, b| a.0 == b.0) {
            let is_stale = |watch: &Watch| group.binary_search_by_key(&watch.clause(), |entry| entry.1).is_ok();
            let list = &mut self.watches[group[0].0];
            let (mut first, mut missing) = (list.len(), group.len());
            while missing > 0 {
                first -= 1;
                missing -= usize::from(is_stale(&list[first]));
            }
            list.extract_if(first.., |watch| is_stale(watch)).for_each(drop);
        }
        self.stale.clear();
    }

    /// Compacts the arena if the space gained pays for the time. That changes every [`ClauseRef`].
    pub fn collect_garbage(&mut self, trail: &mut Trail) {
        if self.arena.wasted() * 5 <= self.arena.size() + self.watches.len() {
            return;
        }
        self.drop_stale_watches();
        self.learnt.retain(|&clause| !self.arena.is(clause, Flag::Deleted));
        let moved = self.arena.compact();
        for list in self.watches.iter_mut() {
            for watch in list.iter_mut() {
                *watch = Watch::new(watch.lits, moved(watch.clause()), watch.is_inline());
            }
            list.sort_by_key(|watch| !watch.is_inline());
        }
        for clause in self.learnt.iter_mut().chain(&mut self.scopes) {
            *clause = moved(*clause);
        }
        for position in trail.end_of(0)..trail.lits().len() {
            let var = trail.lits()[position].var();
            if let Reason::Clause(clause) = *trail.reason(var) {
                trail.set_reason(var, Reason::Clause(moved(clause)));
            }
        }
    }

    pub fn push_scope(&mut self) {
        self.scopes.push(self.arena.end());
    }

    /// Keeps the first `vars` variables, and those clauses of the scope that `survives`, which mention no others.
    pub fn pop_scope(&mut self, vars: usize, survives: impl Fn(&[Lit]) -> bool) {
        let start = self.scopes.pop().expect("a scope is open");
        let made: Vec<_> = self.arena.live_from(start).collect();
        let mut survivors = false;
        for clause in made {
            if survives(self.arena.lits(clause)) {
                survivors = true;
            } else {
                self.delete(clause);
            }
        }
        self.stale.retain(|(lit, _)| lit.var().index() < vars);
        self.watches.truncate(2 * vars);
        self.drop_stale_watches();
        if !survivors {
            self.learnt.truncate(self.learnt.partition_point(|&clause| clause < start));
            self.arena.truncate(start);
        }
    }

    /// Assigns what the clauses imply, and returns a false clause if one turns up.
    pub fn propagate(&mut self, trail: &mut Trail, work: &mut Work) -> Option<ClauseRef> {
        if !self.stale.is_empty() {
            self.drop_stale_watches();
        }
        while let Some(lit) = trail.next_to_propagate() {
            work.propagations += 1;
            self.prefetch_lists(trail.pending());
            let mut list = std::mem::take(&mut self.watches[!lit]);
            let conflict = self.visit(!lit, &mut list, trail, work);
            // No watch moves to a false literal, so the placeholder is empty and owns nothing.
            std::mem::forget(std::mem::replace(&mut self.watches[!lit], list));
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// In a large formula, waiting for watch lists is most of propagation. The queue says which ones come next.
    #[inline]
    fn prefetch_lists(&self, pending: &[Lit]) {
        if let Some(&lit) = pending.get(3) {
            prefetch(&self.watches[!lit]);
        }
        if let Some(&lit) = pending.get(1).or(pending.first()) {
            let first = self.watches[!lit].as_ptr();
            (0..3).for_each(|line| prefetch(first.wrapping_byte_add(line * CACHE_LINE)));
        }
    }

    #[inline]
    fn visit(
        &mut self,
        falsified: Lit,
        list: &mut Vec<Watch>,
        trail: &mut Trail,
        work: &mut Work,
    ) -> Option<ClauseRef> {
        let watches = &mut list[..];
        let mut ticks = 1 + watches.len() as u64 / 4;
        let (mut read, mut kept) = (0, 0);
        let mut conflict = None;
        loop {
            // Until a watch has left, those that are passed over stay where they are.
            if read == kept {
                read += watches[read..].iter().take_while(|watch| !trail.leans_false(watch.lits)).count();
                kept = read;
            }
            let Some(&watch) = watches.get(read) else { break };
            read += 1;
            if read > kept + 1 {
                watches[kept] = watch;
            }
            kept += 1;
            if !trail.leans_false(watch.lits) {
                continue;
            }
            let clause = watch.clause();
            if watch.is_inline() {
                let [a, b] = watch.lits;
                let (unit, other) = if trail.is_false(b) { (a, b) } else { (b, a) };
                if trail.is_false(unit) {
                    conflict = Some(clause);
                    break;
                }
                trail.assign(unit, Reason::Inline([falsified, other]));
                continue;
            }
            ticks += 1;
            let (lits, cursor) = self.arena.lits_and_cursor(clause);
            let other = Lit::from_index(lits[0].index() ^ lits[1].index() ^ falsified.index());
            if trail.is_true(other) {
                watches[kept - 1].lits[0] = other;
                continue;
            }
            // Resuming where the last search ended keeps long clauses linear (Gent, 2013).
            let start = cursor.index();
            let open = |lit: &Lit| !trail.is_false(*lit);
            let found = (lits[start..].iter().position(open).map(|at| start + at))
                .or_else(|| lits[2..start].iter().position(open).map(|at| 2 + at));
            if let Some(at) = found {
                let next = lits[at];
                *cursor = Lit::from_index(at);
                if trail.is_true(next) {
                    watches[kept - 1].lits[0] = next;
                } else {
                    (lits[0], lits[1], lits[at]) = (other, next, falsified);
                    self.watches[next].push(Watch { lits: [other, next], ..watch });
                    kept -= 1;
                }
            } else if trail.is_false(other) {
                conflict = Some(clause);
                break;
            } else {
                (lits[0], lits[1]) = (other, falsified);
                trail.assign(other, Reason::Clause(clause));
            }
        }
        work.ticks += ticks;
        if read == list.len() {
            list.truncate(kept);
        } else {
            list.drain(kept..read);
        }
        conflict
    }
}
