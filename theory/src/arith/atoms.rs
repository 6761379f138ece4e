//! Bound atoms, and the trail of those that have a value.
//!
//! An atom cuts the range of one variable in two: it is an upper bound when true and a lower bound when false. For an
//! integer variable both are integers, which is the only rounding that any lemma needs. The bounds in the simplex
//! are always the tightest on the trail.

use super::delta::DeltaRational;
use super::rational::Rational;
use super::simplex::{Side, Simplex};
use super::sum::Variable;
use crate::ids::{Id, IdVec};
use crate::{Lit, Var};

crate::id_type! {
    pub(super) struct BoundId
}

/// Who needs an atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AtomOrigin {
    Problem,
    /// Only the search for integers does. The atom occurs in no constraint, so a model need not respect its value.
    Branch,
}

#[derive(Clone, Debug)]
pub(super) struct BoundAtom {
    pub variable: Variable,
    pub origin: AtomOrigin,
    boolean: Var,
    bounds: [DeltaRational; 2],
    /// The side that the atom bounds, while it is on the trail.
    asserted: Option<Side>,
    /// The bound that the atom has replaced, while it is on the trail and has replaced one.
    replaced: Option<BoundId>,
    position: u32,
}

impl BoundAtom {
    #[inline]
    pub fn bound(&self, side: Side) -> &DeltaRational {
        &self.bounds[side as usize]
    }

    /// The literal that asserts the bound on `side`.
    #[inline]
    pub fn lit(&self, side: Side) -> Lit {
        self.boolean.lit(side == Side::Upper)
    }

    #[inline]
    pub fn replaced(&self) -> Option<BoundId> {
        self.replaced
    }

    /// The place of the atom on the trail, while it is there.
    #[inline]
    pub fn position(&self) -> usize {
        self.position as usize
    }
}

#[derive(Clone, Debug, Default)]
struct Ladder {
    /// By increasing bound.
    atoms: Vec<BoundId>,
    tightest: [Option<BoundId>; 2],
    unassigned: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct BoundAtoms {
    atoms: IdVec<BoundId, BoundAtom>,
    by_boolean: IdVec<Var, Option<BoundId>>,
    ladders: IdVec<Variable, Ladder>,
    trail: Vec<(BoundId, Side)>,
}

impl std::ops::Index<BoundId> for BoundAtoms {
    type Output = BoundAtom;

    #[inline]
    fn index(&self, id: BoundId) -> &BoundAtom {
        &self.atoms[id]
    }
}

impl BoundAtoms {
    pub fn len(&self) -> usize {
        self.atoms.len()
    }

    #[inline]
    pub fn find(&self, boolean: Var) -> Option<BoundId> {
        *self.by_boolean.get(boolean)?
    }

    /// The atom `variable <= upper`, and whether this call has turned a branch into an atom of the problem.
    pub fn intern(
        &mut self,
        variable: Variable,
        upper: DeltaRational,
        integer: bool,
        origin: AtomOrigin,
        fresh: impl FnOnce() -> Var,
    ) -> (BoundId, bool) {
        let upper = if integer { upper.floor().into() } else { upper };
        let ladder = self.ladders.slot(variable);
        match ladder.atoms.binary_search_by(|&id| self.atoms[id].bound(Side::Upper).cmp(&upper)) {
            Ok(place) => {
                let atom = &mut self.atoms[ladder.atoms[place]];
                let promoted = atom.origin == AtomOrigin::Branch && origin == AtomOrigin::Problem;
                if promoted {
                    atom.origin = origin;
                }
                (ladder.atoms[place], promoted)
            }
            Err(place) => {
                let bounds = [&upper + &if integer { Rational::ONE.into() } else { DeltaRational::DELTA }, upper];
                let boolean = fresh();
                let atom = BoundAtom { variable, origin, boolean, bounds, asserted: None, replaced: None, position: 0 };
                let id = self.atoms.push(atom);
                ladder.atoms.insert(place, id);
                ladder.unassigned += 1;
                *self.by_boolean.slot(boolean) = Some(id);
                (id, false)
            }
        }
    }

    /// Keeps the oldest `atoms` atoms and `variables` variables. The others are not on the trail.
    pub fn truncate(&mut self, atoms: usize, variables: usize) {
        for id in self.atoms.ids().skip(atoms).rev() {
            let atom = &self.atoms[id];
            self.by_boolean[atom.boolean] = None;
            if atom.variable.index() < variables {
                let ladder = &mut self.ladders[atom.variable];
                let place = ladder.atoms.partition_point(|&other| self.atoms[other].bounds < atom.bounds);
                ladder.atoms.remove(place);
                ladder.unassigned -= 1;
            }
        }
        self.atoms.truncate(atoms);
        self.ladders.truncate(variables);
    }

    #[inline]
    pub fn trail(&self) -> &[(BoundId, Side)] {
        &self.trail
    }

    /// Puts the atom on the trail, unless it is there.
    pub fn assert(&mut self, id: BoundId, side: Side, simplex: &mut Simplex) {
        let atom = &mut self.atoms[id];
        if let Some(earlier) = atom.asserted.replace(side) {
            debug_assert_eq!(earlier, side);
            return;
        }
        atom.position = self.trail.len() as u32;
        self.trail.push((id, side));
        let ladder = &mut self.ladders[atom.variable];
        ladder.unassigned -= 1;
        if simplex.bound(atom.variable, side).is_none_or(|old| side.exceeds(old, atom.bound(side))) {
            atom.replaced = ladder.tightest[side as usize].replace(id);
            simplex.set_bound(atom.variable, side, Some(atom.bound(side).clone()));
        }
    }

    /// Keeps the oldest `len` entries of the trail.
    pub fn retract(&mut self, len: usize, simplex: &mut Simplex) {
        for (id, side) in self.trail.drain(len..).rev() {
            let atom = &mut self.atoms[id];
            atom.asserted = None;
            let (variable, replaced) = (atom.variable, atom.replaced.take());
            let ladder = &mut self.ladders[variable];
            ladder.unassigned += 1;
            if ladder.tightest[side as usize] == Some(id) {
                ladder.tightest[side as usize] = replaced;
                simplex.set_bound(variable, side, replaced.map(|old| self.atoms[old].bound(side).clone()));
            }
        }
    }

    #[inline]
    pub fn tightest(&self, variable: Variable, side: Side) -> Option<BoundId> {
        self.ladders.get(variable)?.tightest[side as usize]
    }

    #[inline]
    pub fn has_unassigned(&self, variable: Variable) -> bool {
        self.ladders.get(variable).is_some_and(|ladder| ladder.unassigned > 0)
    }

    /// The atoms whose bound on `side` follows from `bound` on that side, strongest first.
    pub fn implied(
        &self,
        variable: Variable,
        side: Side,
        bound: &DeltaRational,
    ) -> impl Iterator<Item = BoundId> + use<'_> {
        let ladder = &self.ladders[variable].atoms;
        let upper = side == Side::Upper;
        let split = ladder.partition_point(|&id| side.exceeds(self.atoms[id].bound(!side), bound) != upper);
        let count = if upper { ladder.len() - split } else { split };
        (0..count).map(move |step| ladder[if upper { split + step } else { split - 1 - step }])
    }

    /// The tightest bound that is not a branch.
    pub fn problem_bound(&self, variable: Variable, side: Side) -> Option<&DeltaRational> {
        let tightest = &self.atoms[self.tightest(variable, side)?];
        if tightest.origin == AtomOrigin::Problem {
            return Some(tightest.bound(side));
        }
        let mut weaker = self.implied(variable, side, tightest.bound(side)).map(|id| &self.atoms[id]);
        weaker
            .find(|atom| atom.origin == AtomOrigin::Problem && atom.asserted == Some(side))
            .map(|atom| atom.bound(side))
    }
}
