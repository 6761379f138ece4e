//! Rationals with an infinitesimal part, which turn `x < c` into `x <= c - δ` (Dutertre and de Moura, section 5).

use super::rational::Rational;
use std::ops::{Add, Sub};

/// `real + delta * δ` for a positive δ that is small enough. The order of the fields gives the order of the values.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeltaRational {
    pub(super) real: Rational,
    pub(super) delta: Rational,
}

impl DeltaRational {
    pub(super) const ZERO: Self = Self { real: Rational::ZERO, delta: Rational::ZERO };
    pub(super) const DELTA: Self = Self { real: Rational::ZERO, delta: Rational::ONE };

    #[inline]
    pub(super) fn is_integer(&self) -> bool {
        self.real.is_integer() && self.delta.is_zero()
    }

    pub(super) fn floor(&self) -> Rational {
        if self.real.is_integer() && self.delta.is_negative() { &self.real - &Rational::ONE } else { self.real.floor() }
    }

    /// An integer at most one half away.
    pub(super) fn round(&self) -> Rational {
        (self + &Rational::HALF.into()).floor()
    }

    /// Adds `factor * other`.
    #[inline]
    pub(super) fn add_product(&mut self, factor: &Rational, other: &Self) {
        self.real.add_product(factor, &other.real);
        if !other.delta.is_zero() {
            self.delta.add_product(factor, &other.delta);
        }
    }

    pub(super) fn over(&self, divisor: &Rational) -> Self {
        Self { real: &self.real / divisor, delta: &self.delta / divisor }
    }

    /// Lowers `delta` so that `self < greater` stays strict with it in the place of δ.
    pub(super) fn keep_below(&self, greater: &Self, delta: &mut Rational) {
        if self.real < greater.real && self.delta > greater.delta {
            let meeting = &(&greater.real - &self.real) / &(&self.delta - &greater.delta);
            if meeting <= *delta {
                *delta = &Rational::ONE / &(&(&Rational::ONE / &meeting).floor() + &Rational::ONE);
            }
        }
    }
}

impl From<Rational> for DeltaRational {
    fn from(real: Rational) -> Self {
        Self { real, delta: Rational::ZERO }
    }
}

impl Add for &DeltaRational {
    type Output = DeltaRational;

    #[inline]
    fn add(self, other: Self) -> DeltaRational {
        DeltaRational { real: &self.real + &other.real, delta: &self.delta + &other.delta }
    }
}

impl Sub for &DeltaRational {
    type Output = DeltaRational;

    #[inline]
    fn sub(self, other: Self) -> DeltaRational {
        DeltaRational { real: &self.real - &other.real, delta: &self.delta - &other.delta }
    }
}
