//! Bound propagation: from one atom to the weaker ones on its variable, and along rows of the tableau.
//!
//! Pivots change rows, so an implication notes the literals that it rests on. They become a clause only if the
//! core asks.

use super::atoms::{BoundAtoms, BoundId};
use super::delta::DeltaRational;
use super::rational::Rational;
use super::simplex::{Side, Simplex};
use super::sum::Variable;
use crate::ids::IdVec;
use crate::{Host, Lit, Rule};
use std::ops::Range;

/// A longer row seldom implies anything, and explains it badly.
const LONGEST_ROW: usize = 32;

#[derive(Clone, Debug, Default)]
pub(super) struct BoundPropagator {
    /// The negated premises of the implications in force.
    premises: Vec<Lit>,
    reasons: IdVec<BoundId, Range<usize>>,
    /// How much of the trail has been followed along ladders, and along rows.
    ladder_head: usize,
    row_head: usize,
    /// How many atoms have been compared with the bounds that held when they were made.
    known_atoms: usize,
    rows: Vec<Variable>,
    listed: IdVec<Variable, bool>,
}

impl BoundPropagator {
    /// A point that [`retract`](Self::retract) can return to.
    pub fn mark(&self) -> usize {
        self.premises.len()
    }

    /// Forgets the implications since `mark`, after the trail or the atoms have shrunk.
    pub fn retract(&mut self, mark: usize, atoms: &BoundAtoms) {
        self.premises.truncate(mark);
        self.ladder_head = self.ladder_head.min(atoms.trail().len());
        self.row_head = self.row_head.min(atoms.trail().len());
        self.known_atoms = self.known_atoms.min(atoms.len());
    }

    pub fn explain(&self, atom: BoundId, clause: &mut Vec<Lit>) -> Rule {
        let premises = &self.premises[self.reasons[atom].clone()];
        clause.extend_from_slice(premises);
        if premises.len() == 1 { Rule::Bound } else { Rule::Farkas }
    }

    /// Compares new bounds and new atoms with the others on their variables. Returns whether that has led to a
    /// conflict or an implication.
    pub fn follow_ladders(&mut self, atoms: &BoundAtoms, host: &mut impl Host) -> bool {
        let (mark, start) = (self.mark(), self.ladder_head);
        while let Some(&(id, side)) = atoms.trail().get(self.ladder_head) {
            let atom = &atoms[id];
            if atoms.tightest(atom.variable, side) == Some(id) {
                if let Some(facing) = atoms.tightest(atom.variable, !side).map(|facing| &atoms[facing])
                    && side.exceeds(facing.bound(!side), atom.bound(side))
                {
                    host.conflict(&[!atom.lit(side), !facing.lit(!side)], Rule::Bound);
                    return true;
                }
                if atoms.has_unassigned(atom.variable) {
                    self.imply_weaker(id, side, start, atoms, host);
                }
            }
            self.ladder_head += 1;
        }
        for id in (self.known_atoms..atoms.len()).map(BoundId::at) {
            for side in Side::BOTH {
                if let Some(tightest) = atoms.tightest(atoms[id].variable, side).map(|tightest| &atoms[tightest])
                    && side.exceeds(atoms[id].bound(side), tightest.bound(side))
                {
                    self.imply(id, atoms[id].lit(side), [tightest.lit(side)], host);
                }
            }
        }
        self.known_atoms = atoms.len();
        self.mark() > mark
    }

    /// Walks the ladder away from the tightest bound `id`, up to a bound from before `start` on the trail.
    fn imply_weaker(&mut self, id: BoundId, side: Side, start: usize, atoms: &BoundAtoms, host: &mut impl Host) {
        let atom = &atoms[id];
        let mut older = std::iter::successors(atom.replaced(), |&old| atoms[old].replaced());
        let followed = older.find(|&old| atoms[old].position() < start);
        for weaker in atoms.implied(atom.variable, side, atom.bound(side)).take_while(|&next| Some(next) != followed) {
            self.imply(weaker, atoms[weaker].lit(side), [atom.lit(side)], host);
        }
    }

    /// Derives bounds from the rows in which a bound has tightened.
    pub fn follow_rows(&mut self, atoms: &BoundAtoms, simplex: &Simplex, host: &mut impl Host) {
        let tableau = simplex.tableau();
        for &(id, side) in &atoms.trail()[self.row_head..] {
            let variable = atoms[id].variable;
            if atoms.tightest(variable, side) == Some(id) {
                for basic in tableau.dependants(variable).chain(tableau.is_basic(variable).then_some(variable)) {
                    if tableau.row(basic).len() <= LONGEST_ROW && !std::mem::replace(self.listed.slot(basic), true) {
                        self.rows.push(basic);
                    }
                }
            }
        }
        self.row_head = atoms.trail().len();
        while let Some(basic) = self.rows.pop() {
            self.listed[basic] = false;
            if tableau.row(basic).iter().any(|entry| entry.coefficient.is_big()) && host.should_stop_now() {
                continue;
            }
            Side::BOTH.into_iter().for_each(|side| self.follow_row(basic, side, atoms, simplex, host));
        }
    }

    /// The terms of a row add up to zero, so bounds on `side` of all but one bound that one on the other side.
    fn follow_row(&mut self, basic: Variable, side: Side, atoms: &BoundAtoms, simplex: &Simplex, host: &mut impl Host) {
        let entries = simplex.tableau().row(basic).iter().map(|entry| (entry.variable, &entry.coefficient));
        let terms = std::iter::once((basic, const { &Rational::MINUS_ONE })).chain(entries);
        let (mut unbounded, mut useful) = (None, false);
        for (variable, coefficient) in terms.clone() {
            let open = atoms.has_unassigned(variable);
            if atoms.tightest(variable, side.times(coefficient)).is_none()
                && (!open || unbounded.replace(variable).is_some())
            {
                return;
            }
            useful |= open;
        }
        if !useful {
            return;
        }
        let mut total = DeltaRational::ZERO;
        for (variable, coefficient) in terms.clone() {
            if let Some(bound) = simplex.bound(variable, side.times(coefficient)) {
                total.add_product(coefficient, bound);
            }
        }
        for (target, coefficient) in terms.clone() {
            if unbounded.is_some_and(|only| only != target) || !atoms.has_unassigned(target) {
                continue;
            }
            let own = side.times(coefficient);
            let bound = simplex.bound(target, own).unwrap_or(const { &DeltaRational::ZERO }) - &total.over(coefficient);
            if let Some(id) = atoms.implied(target, !own, &bound).next() {
                let others = terms.clone().filter(|term| term.0 != target).filter_map(|(variable, coefficient)| {
                    let side = side.times(coefficient);
                    Some(atoms[atoms.tightest(variable, side)?].lit(side))
                });
                self.imply(id, atoms[id].lit(!own), others, host);
            }
        }
    }

    /// A literal that is already false is on its way here, and will then raise the conflict.
    fn imply(&mut self, id: BoundId, lit: Lit, premises: impl IntoIterator<Item = Lit>, host: &mut impl Host) {
        if host.value(lit).is_none() {
            let start = self.premises.len();
            self.premises.extend(premises.into_iter().map(|premise| !premise));
            *self.reasons.slot(id) = start..self.premises.len();
            host.imply(lit);
        }
    }
}
