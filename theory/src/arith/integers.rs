//! The search for integer values, once the bounds have a rational solution.
//!
//! It never derives a cut. It names an integer form whose value is fractional, the core decides on which side of that
//! value the form lies, and simplex refutes the sides. Every lemma thus stays a Farkas combination of atoms.
//! The complete method of `region` gets a turn after finitely many other branches, so the search ends.

use super::atoms::BoundAtoms;
use super::delta::DeltaRational;
use super::forms::Forms;
use super::rational::Rational;
use super::region::{IntegerOutcome, Region};
use super::simplex::{Side, Simplex};
use super::sum::{self, Form, Variable};

/// Cheap branches between two looks at a whole region: this many, and one for so many of its constraints.
const CHEAP_BRANCHES: usize = 2;
const CONSTRAINTS_PER_BRANCH: usize = 40;

/// Random numbers that are the same in every run.
#[derive(Clone, Debug)]
pub(super) struct Random(fastrand::Rng);

impl Random {
    /// A number from one to `most`.
    pub fn count(&mut self, most: i64) -> i64 {
        self.0.i64(1..=most)
    }
}

impl Default for Random {
    fn default() -> Self {
        Self(fastrand::Rng::with_seed(0))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Integers {
    /// The cheap branches since the last look at a region, and the size of that region.
    cheap_branches: usize,
    region_size: usize,
    regions: u64,
    random: Random,
}

impl Integers {
    /// What to do about the fractional values of a feasible simplex, if any remain after patching.
    pub fn search(
        &mut self,
        simplex: &mut Simplex,
        forms: &Forms,
        atoms: &BoundAtoms,
        stop: &mut impl FnMut() -> bool,
    ) -> Option<IntegerOutcome> {
        for variable in simplex.fractional().to_vec() {
            if stop() {
                return Some(IntegerOutcome::Stopped);
            }
            if forms.is_unknown(variable) || !simplex.tableau().is_basic(variable) {
                patch(variable, simplex);
            }
        }
        let fractional = simplex.fractional().to_vec();
        let unknowns: Vec<_> = fractional.iter().copied().filter(|&variable| forms.is_unknown(variable)).collect();
        if unknowns.is_empty() {
            return None;
        }
        if self.cheap_branches < CHEAP_BRANCHES + self.region_size / CONSTRAINTS_PER_BRANCH {
            self.cheap_branches += 1;
        } else if let Some(finding) = self.examine(Region::around(&unknowns, simplex, forms, atoms), stop) {
            return Some(finding);
        }
        let indivisible = fractional.iter().take_while(|_| !stop()).find_map(|&basic| gcd_test(basic, simplex, forms));
        Some(IntegerOutcome::Branch(
            indivisible.unwrap_or_else(|| vec![(self.choose(&unknowns, simplex), Rational::ONE)]),
        ))
    }

    fn examine(&mut self, mut region: Region, stop: &mut impl FnMut() -> bool) -> Option<IntegerOutcome> {
        (self.cheap_branches, self.region_size) = (0, region.size());
        self.regions += 1;
        let turn = self.regions;
        region.solve_equations(stop).or_else(|| (turn % 4 == 1).then(|| region.cube_test(stop))?).or_else(|| {
            if turn % 2 == 1 { region.search_bounded_directions(stop) } else { region.cut_from_proof(stop) }
        })
    }

    /// An unknown with the fewest values left.
    fn choose(&mut self, unknowns: &[Variable], simplex: &Simplex) -> Variable {
        let rank = |&&unknown: &&Variable| {
            let [lower, upper] = Side::BOTH.map(|side| simplex.bound(unknown, side));
            let width = lower.zip(upper).map(|(lower, upper)| upper - lower);
            (width.is_none(), width, self.random.0.u32(..))
        };
        *unknowns.iter().min_by_key(rank).expect("an unknown is fractional")
    }
}

/// Tries to make one value an integer by moving a single non-basic variable.
fn patch(variable: Variable, simplex: &mut Simplex) {
    let value = simplex.value(variable).clone();
    if value.is_integer() {
        return;
    }
    let down = &DeltaRational::from(value.floor()) - &value;
    let up = &down + &Rational::ONE.into();
    if !simplex.tableau().is_basic(variable) {
        _ = simplex.try_shift(variable, &down) || simplex.try_shift(variable, &up);
        return;
    }
    for place in 0..simplex.tableau().row(variable).len() {
        let entry = &simplex.tableau().row(variable)[place];
        let (moved, coefficient) = (entry.variable, &entry.coefficient);
        let steps = if simplex.is_fixed(moved) {
            continue;
        } else if !simplex.is_integer(moved) {
            [down.over(coefficient), up.over(coefficient)]
        } else {
            let period = coefficient.denominator();
            let wanted = &down.real * &period;
            // The inverse modulo a big number takes long, and gives a step that hardly ever fits.
            if period.is_big() || !wanted.is_integer() || !down.delta.is_zero() {
                continue;
            }
            let step = (&wanted * &inverse(&(coefficient * &period), &period)).modulo(&period);
            [(&step - &period).into(), step.into()]
        };
        if steps.iter().any(|step| simplex.try_shift(moved, step)) {
            return;
        }
    }
}

/// The inverse of an integer modulo a positive one that is coprime to it.
fn inverse(number: &Rational, modulus: &Rational) -> Rational {
    let (mut previous, mut current) = ((modulus.clone(), Rational::ZERO), (number.modulo(modulus), Rational::ONE));
    while !current.0.is_zero() {
        let quotient = -&(&previous.0 / &current.0).floor();
        previous.0.add_product(&quotient, &current.0);
        previous.1.add_product(&quotient, &current.1);
        std::mem::swap(&mut previous, &mut current);
    }
    previous.1
}

/// The part of a row that is not fixed, as an integer form, if the fixed part forces a fractional value on it.
fn gcd_test(basic: Variable, simplex: &Simplex, forms: &Forms) -> Option<Form> {
    let row = simplex.tableau().row(basic);
    let mut moving = vec![(basic, Rational::MINUS_ONE)];
    for entry in row.iter().filter(|entry| !simplex.is_fixed(entry.variable)) {
        if !simplex.is_integer(entry.variable) {
            return None;
        }
        moving.push((entry.variable, entry.coefficient.clone()));
    }
    sum::normalise(&mut moving);
    if row.is_empty() || simplex.evaluate(&moving).is_integer() {
        return None;
    }
    Some(sum::collect(
        moving.iter().flat_map(|(variable, a)| forms.form(*variable).iter().map(move |(x, b)| (*x, a * b))),
    ))
}
