//! Unit propagation with two watched literals, for reverse unit propagation (Goldberg and Novikov, 2003).
//!
//! Between calls the trail holds what the clauses imply by propagation. A literal outlives the deletion of its
//! reason, which was a consequence of the premises like any other clause.

use theory::id_type;
use theory::ids::{Id, IdVec};
use theory::{Lit, Var};

id_type!(pub(super) struct ClauseId);

struct WatchedClause {
    lits: std::ops::Range<usize>,
    /// Where the last search for a watch ended, which keeps long clauses linear.
    cursor: usize,
    /// The length of the trail before the clause was added.
    trail: usize,
}

#[derive(Default)]
pub(super) struct UnitPropagator {
    /// Each clause watches its first two literals.
    lits: Vec<Lit>,
    clauses: IdVec<ClauseId, WatchedClause>,
    /// The clauses that watch a literal, each with another of its literals.
    watches: IdVec<Lit, Vec<(ClauseId, Lit)>>,
    holds: IdVec<Lit, bool>,
    reasons: IdVec<Var, Option<ClauseId>>,
    /// The assigned variables whose reasons have been reported as used.
    reported: IdVec<Var, bool>,
    trail: Vec<Lit>,
    conflict: Option<ClauseId>,
}

impl UnitPropagator {
    pub fn new_var(&mut self) -> Var {
        for _ in 0..2 {
            self.watches.push(Vec::new());
            self.holds.push(false);
        }
        self.reported.push(false);
        self.reasons.push(None)
    }

    pub fn is_refuted(&self) -> bool {
        self.conflict.is_some()
    }

    /// Whether propagation has made `lit` true.
    pub fn holds(&self, lit: Lit) -> bool {
        self.holds[lit]
    }

    /// Clauses are numbered from zero. Once they are refuted, no more are taken.
    pub fn add(&mut self, clause: &[Lit]) {
        if self.is_refuted() {
            return;
        }
        let mut lits = smallvec::SmallVec::<[Lit; 16]>::from_slice(clause);
        lits.sort_unstable_by_key(|&lit| (self.holds[!lit], lit));
        lits.dedup();
        let (start, trail) = (self.lits.len(), self.trail.len());
        self.lits.extend_from_slice(&lits);
        let id = self.clauses.push(WatchedClause { lits: start..self.lits.len(), cursor: 2, trail });
        self.restore(id);
        match lits.iter().take(2).filter(|&&lit| !self.holds[!lit]).count() {
            0 => self.conflict = Some(id),
            1 if !self.holds[lits[0]] => {
                self.assign(lits[0], Some(id));
                self.conflict = self.propagate(trail);
            }
            _ => {}
        }
    }

    pub fn delete(&mut self, id: ClauseId) {
        if let [first, second, ..] = self.lits[self.clauses[id].lits.clone()] {
            for watched in [first, second] {
                let watches = &mut self.watches[watched];
                watches.remove(watches.iter().rposition(|watch| watch.0 == id).expect("the clause is live"));
            }
        }
    }

    /// Undoes a deletion. Everything since has been undone.
    pub fn restore(&mut self, id: ClauseId) {
        if let [first, second, ..] = self.lits[self.clauses[id].lits.clone()] {
            self.watches[first].push((id, second));
            self.watches[second].push((id, first));
        }
    }

    /// Undoes the addition of a clause. Everything since has been undone.
    pub fn retract(&mut self, id: ClauseId) {
        self.delete(id);
        self.unassign(self.clauses[id].trail);
        self.conflict = None;
    }

    /// Whether propagation refutes the negation of `clause`. If so, `used` has by then heard of the clauses needed.
    pub fn implies(&mut self, clause: &[Lit], used: impl FnMut(ClauseId)) -> bool {
        let root = self.trail.len();
        let mut conflict = self.conflict;
        let mut implied = self.is_refuted();
        for &lit in clause {
            if !implied && self.holds[lit] {
                (implied, conflict) = (true, self.reasons[lit.var()]);
            } else if !implied && !self.holds[!lit] {
                self.assign(!lit, None);
            }
        }
        if !implied {
            conflict = self.propagate(root);
        }
        self.report(conflict, used);
        self.unassign(root);
        implied || conflict.is_some()
    }

    fn report(&mut self, conflict: Option<ClauseId>, mut used: impl FnMut(ClauseId)) {
        let mut stack = Vec::from_iter(conflict);
        while let Some(id) = stack.pop() {
            used(id);
            for lit in &self.lits[self.clauses[id].lits.clone()] {
                if !std::mem::replace(&mut self.reported[lit.var()], true) {
                    stack.extend(self.reasons[lit.var()]);
                }
            }
        }
    }

    fn assign(&mut self, lit: Lit, reason: Option<ClauseId>) {
        (self.holds[lit], self.reasons[lit.var()]) = (true, reason);
        self.trail.push(lit);
    }

    fn unassign(&mut self, len: usize) {
        for lit in self.trail.drain(len..) {
            (self.holds[lit], self.reported[lit.var()]) = (false, false);
        }
    }

    /// Works off the trail from position `next` on, up to a false clause.
    fn propagate(&mut self, mut next: usize) -> Option<ClauseId> {
        let mut conflict = None;
        while let (Some(&lit), None) = (self.trail.get(next), conflict) {
            next += 1;
            let mut watches = std::mem::take(&mut self.watches[!lit]);
            watches.retain_mut(|(id, other)| {
                if conflict.is_some() || self.holds[*other] {
                    return true;
                }
                let clause = &mut self.clauses[*id];
                let lits = &mut self.lits[clause.lits.clone()];
                if lits[0] == !lit {
                    lits.swap(0, 1);
                }
                *other = lits[0];
                if self.holds[*other] {
                    return true;
                }
                let mut places = (clause.cursor..lits.len()).chain(2..clause.cursor);
                if let Some(place) = places.find(|&place| !self.holds[!lits[place]]) {
                    clause.cursor = place;
                    lits.swap(1, place);
                    self.watches[lits[1]].push((*id, *other));
                    return false;
                }
                if self.holds[!*other] {
                    conflict = Some(*id);
                } else {
                    self.assign(*other, Some(*id));
                }
                true
            });
            self.watches[!lit] = watches;
        }
        conflict
    }
}

impl ClauseId {
    /// The number in certificates.
    pub fn number(self) -> usize {
        self.index() + 1
    }
}
