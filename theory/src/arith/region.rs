//! The constraints that are connected to a fractional value, and the methods that decide them over the integers.
//!
//! A region holds the bounds of the problem and none of the branches. Three choices of rows to pin give three methods:
//! - The equations: solves them over the integers, and prepares the unit cube test (Bromberger and Weidenbach,
//!   "Fast Cube Tests for LIA Constraint Solving").
//! - The rows that sit on a bound: Dillig, Dillig and Aiken, "Cuts from Proofs".
//! - The rows that are bounded on both sides, if only by implication. Either a bounded form is fractional, or the cube
//!   test succeeds, because some ray leads away from all other bounds at once. A problem has finitely many regions,
//!   and each has finitely many such branches, so this method is complete (Bromberger, see `lattice`).

use super::atoms::BoundAtoms;
use super::delta::DeltaRational;
use super::forms::Forms;
use super::lattice::Lattice;
use super::rational::Rational;
use super::simplex::{Feasibility, Side, Simplex};
use super::sum::{self, Form, Variable};
use crate::ids::{Id, IdVec};
use rustc_hash::{FxHashMap, FxHashSet};

/// How a method ends, unless it has nothing to offer.
#[derive(Debug)]
pub(super) enum IntegerOutcome {
    /// An integer form whose value is fractional.
    Branch(Form),
    /// Values for the unknowns of the region that meet its bounds, with integers where they must be.
    Point(Vec<(Variable, DeltaRational)>),
    Stopped,
}

#[derive(Debug)]
struct BoundedVariable {
    variable: Variable,
    bounds: [Option<DeltaRational>; 2],
}

impl BoundedVariable {
    fn width(&self) -> Option<DeltaRational> {
        Some(self.bounds[1].as_ref()? - self.bounds[0].as_ref()?)
    }
}

pub(super) struct Region<'a> {
    simplex: &'a Simplex,
    /// The unknown behind each original column of the lattice.
    unknowns: IdVec<Variable, Variable>,
    /// One for each row of the lattice.
    constraints: Vec<BoundedVariable>,
    lattice: Lattice,
}

impl<'a> Region<'a> {
    pub fn around(seeds: &[Variable], simplex: &'a Simplex, forms: &Forms, atoms: &BoundAtoms) -> Self {
        let mut region = Self { simplex, unknowns: IdVec::default(), constraints: vec![], lattice: Lattice::default() };
        let (mut columns, mut seen) = (FxHashMap::default(), FxHashSet::default());
        let mut column_of = |unknown: Variable, region: &mut Self| {
            *columns.entry(unknown).or_insert_with(|| {
                region.unknowns.push(unknown);
                region.lattice.push_column(simplex.value(unknown).clone(), simplex.is_integer(unknown))
            })
        };
        seeds.iter().for_each(|&seed| _ = column_of(seed, &mut region));
        let mut next = 0;
        while let Some(&unknown) = region.unknowns.get(Variable::at(next)) {
            next += 1;
            for &variable in std::iter::once(&unknown).chain(forms.users(unknown)).filter(|&&user| seen.insert(user)) {
                let bounds = Side::BOTH.map(|side| atoms.problem_bound(variable, side).cloned());
                if variable == unknown || bounds.iter().any(Option::is_some) {
                    let row = forms.form(variable).iter().map(|(x, a)| (column_of(*x, &mut region), a.clone()));
                    let row = sum::collect(row);
                    region.lattice.push_row(row);
                    region.constraints.push(BoundedVariable { variable, bounds });
                }
            }
        }
        region
    }

    pub fn size(&self) -> usize {
        self.constraints.len()
    }

    /// Comes before the other methods.
    pub fn solve_equations(&mut self, stop: &mut impl FnMut() -> bool) -> Option<IntegerOutcome> {
        let mut rows = self.rows_where(|constraint| constraint.width() == Some(DeltaRational::ZERO));
        rows.sort_by_key(|&row| self.lattice.row(row).len());
        self.pin_all(rows, true, stop)
    }

    pub fn cut_from_proof(&mut self, stop: &mut impl FnMut() -> bool) -> Option<IntegerOutcome> {
        let mut rows = self.rows_where(|&BoundedVariable { variable, .. }| {
            Side::BOTH.into_iter().any(|side| self.simplex.bound(variable, side) == Some(self.simplex.value(variable)))
        });
        rows.sort_by_key(|&row| !self.simplex.is_fixed(self.constraints[row].variable));
        self.pin_all(rows, false, stop)
    }

    /// The complete method.
    pub fn search_bounded_directions(&mut self, stop: &mut impl FnMut() -> bool) -> Option<IntegerOutcome> {
        let Some(mut rows) = self.bounded_rows(stop) else { return Some(IntegerOutcome::Stopped) };
        rows.sort_by_cached_key(|&row| {
            let width = self.constraints[row].width();
            (width.is_none(), width)
        });
        self.pin_all(rows, false, stop).or_else(|| self.cube_test(stop))
    }

    /// Looks for a point so deep inside the bounds that rounding the free integer columns cannot take it outside.
    pub fn cube_test(&self, stop: &mut impl FnMut() -> bool) -> Option<IntegerOutcome> {
        let lattice = &self.lattice;
        let mut inner = self.free_simplex();
        for (row, constraint) in self.constraints.iter().enumerate() {
            if stop() {
                return Some(IntegerOutcome::Stopped);
            }
            let Some(slack) = self.push_free_part(row, &mut inner) else { continue };
            let (mut pinned, mut margin) = (DeltaRational::ZERO, DeltaRational::ZERO);
            for (column, a) in lattice.row(row) {
                if !lattice.is_free(*column) {
                    pinned.add_product(a, lattice.value(*column));
                } else if lattice.is_integer(*column) {
                    margin.real.add_product(&a.abs(), &Rational::HALF);
                }
            }
            if self.simplex.is_integer(constraint.variable) {
                // An integer that misses a bound by less than one meets it.
                margin = &(&margin + &DeltaRational::DELTA) - &Rational::ONE.into();
            }
            let lower = constraint.bounds[0].as_ref().map(|bound| &(bound - &pinned) + &margin);
            let upper = constraint.bounds[1].as_ref().map(|bound| &(bound - &pinned) - &margin);
            if upper.is_some() && lower > upper {
                return None;
            }
            inner.set_bound(slack, Side::Lower, lower);
            inner.set_bound(slack, Side::Upper, upper);
        }
        match inner.check(stop) {
            Feasibility::Feasible => {}
            Feasibility::Infeasible(..) => return None,
            Feasibility::Stopped => return Some(IntegerOutcome::Stopped),
        }
        let mut point = IdVec::default();
        for column in lattice.columns() {
            let value = if lattice.is_free(column) { inner.value(column) } else { lattice.value(column) };
            point.push(if lattice.is_integer(column) { value.round().into() } else { value.clone() });
        }
        let point = lattice.original_point(point);
        Some(IntegerOutcome::Point(self.unknowns.iter().copied().zip(point.iter().cloned()).collect()))
    }

    /// The rows that no ray within the bounds moves. It asks for a ray that leaves all one-sided bounds behind; each
    /// refusal names rows that bound one another.
    fn bounded_rows(&self, stop: &mut impl FnMut() -> bool) -> Option<Vec<usize>> {
        let mut cone = self.free_simplex();
        let mut slacks = Vec::new();
        for (row, constraint) in self.constraints.iter().enumerate() {
            let Some(slack) = self.push_free_part(row, &mut cone) else { continue };
            let step = Rational::from(i64::from(constraint.width().is_none()));
            cone.set_bound(slack, Side::Lower, constraint.bounds[0].as_ref().map(|_| step.clone().into()));
            cone.set_bound(slack, Side::Upper, constraint.bounds[1].as_ref().map(|_| (-&step).into()));
            slacks.push((row, slack));
        }
        loop {
            match cone.check(stop) {
                Feasibility::Feasible => break,
                Feasibility::Stopped => return None,
                Feasibility::Infeasible(basic, side) => {
                    for slack in cone.blame(basic, side).map(|blamed| blamed.0).collect::<Vec<_>>() {
                        debug_assert!(slack.index() >= self.unknowns.len());
                        Side::BOTH.into_iter().for_each(|side| cone.set_bound(slack, side, Some(DeltaRational::ZERO)));
                    }
                }
            }
        }
        Some(slacks.into_iter().filter(|&(_, slack)| cone.is_fixed(slack)).map(|(row, _)| row).collect())
    }

    /// A simplex with one unbounded variable for each column.
    fn free_simplex(&self) -> Simplex {
        let mut simplex = Simplex::default();
        self.lattice.columns().for_each(|_| _ = simplex.push(&[], false));
        simplex
    }

    /// Adds the terms of a row that are over free columns, if there are any and the row has a bound.
    fn push_free_part(&self, row: usize, simplex: &mut Simplex) -> Option<Variable> {
        self.constraints[row].bounds.iter().flatten().next()?;
        let free: Form = self.lattice.row(row).iter().filter(|term| self.lattice.is_free(term.0)).cloned().collect();
        (!free.is_empty()).then(|| simplex.push(&free, false))
    }

    fn rows_where(&self, test: impl Fn(&BoundedVariable) -> bool) -> Vec<usize> {
        (0..self.constraints.len()).filter(|&row| test(&self.constraints[row])).collect()
    }

    fn pin_all(
        &mut self,
        rows: Vec<usize>,
        equations: bool,
        stop: &mut impl FnMut() -> bool,
    ) -> Option<IntegerOutcome> {
        for row in rows {
            let column = self.lattice.pin(row, equations, stop);
            if stop() {
                return Some(IntegerOutcome::Stopped);
            }
            if let Some(column) = column
                && self.lattice.is_integer(column)
                && !self.lattice.value(column).is_integer()
            {
                let form = self.lattice.original_form(column).into_iter();
                return Some(IntegerOutcome::Branch(sum::collect(form.map(|(column, a)| (self.unknowns[column], a)))));
            }
        }
        None
    }
}
