//! Exact rationals that stay in two machine words until they no longer fit.
//!
//! Each number has one representation: it is in lowest terms, and big only if it must be. Equality and
//! hashing are therefore structural. A small numerator is never `i64::MIN`, so negation cannot overflow.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::num::NonZeroU64;
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Rational {
    /// A numerator, and a denominator of at most `i64::MAX`.
    Small(i64, NonZeroU64),
    Big(Box<RBig>),
}

use Rational::{Big, Small};

const UNIT: NonZeroU64 = NonZeroU64::MIN;

/// Stein's algorithm, after one division that brings the operands to a like size.
fn gcd(a: u64, b: u64) -> u64 {
    let (mut a, mut b) = (a.min(b), a.max(b));
    if a <= 1 {
        return if a == 0 { b } else { 1 };
    }
    b %= a;
    if b == 0 {
        return a;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}

impl Rational {
    pub const ZERO: Self = Small(0, UNIT);
    pub const ONE: Self = Small(1, UNIT);
    pub const MINUS_ONE: Self = Small(-1, UNIT);
    pub const HALF: Self = Small(1, UNIT.saturating_add(1));

    /// The parts are coprime and the denominator is positive.
    #[inline]
    fn from_coprime(numerator: i128, denominator: i128) -> Self {
        match (i64::try_from(numerator), i64::try_from(denominator).ok().and_then(|d| NonZeroU64::new(d as u64))) {
            (Ok(n), Some(d)) if n != i64::MIN => Small(n, d),
            _ => Self::widen(numerator, denominator),
        }
    }

    #[cold]
    fn widen(numerator: i128, denominator: i128) -> Self {
        Big(Box::new(RBig::from_parts(numerator.into(), denominator.unsigned_abs().into())))
    }

    fn narrow(number: &RBig) -> Option<Self> {
        let numerator = i64::try_from(number.numerator()).ok().filter(|&n| n != i64::MIN)?;
        let denominator = i64::try_from(number.denominator()).ok()?;
        Some(Small(numerator, NonZeroU64::new(denominator as u64)?))
    }

    fn wide(&self) -> Cow<'_, RBig> {
        match self {
            Small(n, UNIT) => Cow::Owned(RBig::from(*n)),
            Small(n, d) => Cow::Owned(RBig::from_parts(IBig::from(*n), UBig::from(d.get()))),
            Big(number) => Cow::Borrowed(number),
        }
    }

    /// Whether an operation on it can take long.
    #[inline]
    pub fn is_big(&self) -> bool {
        matches!(self, Big(_))
    }

    pub fn to_big(&self) -> RBig {
        self.wide().into_owned()
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0, _))
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        match self {
            Small(n, _) => *n > 0,
            Big(number) => *number.numerator() > IBig::ZERO,
        }
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        !self.is_zero() && !self.is_positive()
    }

    #[inline]
    pub fn is_integer(&self) -> bool {
        match self {
            Small(_, d) => *d == UNIT,
            Big(number) => number.denominator().is_one(),
        }
    }

    pub fn abs(&self) -> Self {
        if self.is_positive() { self.clone() } else { -self }
    }

    pub fn denominator(&self) -> Self {
        match self {
            Small(_, d) => Small(d.get() as i64, UNIT),
            Big(number) => RBig::from(number.denominator().clone()).into(),
        }
    }

    pub fn floor(&self) -> Self {
        match self {
            Small(n, d) => Small(n.div_euclid(d.get() as i64), UNIT),
            Big(number) => RBig::from(number.floor()).into(),
        }
    }

    /// The nearest integer. Halves go up.
    pub fn round(&self) -> Self {
        if self.is_integer() { self.clone() } else { (self + &Self::HALF).floor() }
    }

    /// The remainder from zero up to the positive `modulus`.
    pub fn modulo(&self, modulus: &Self) -> Self {
        self - &(&(self / modulus).floor() * modulus)
    }

    /// The greatest rational of which both are whole multiples.
    pub fn gcd(&self, other: &Self) -> Self {
        if let (Small(a, UNIT), Small(b, UNIT)) = (self, other) {
            return Small(gcd(a.unsigned_abs(), b.unsigned_abs()) as i64, UNIT);
        }
        if other.is_zero() { self.abs() } else { &other.abs() / &(self / other).denominator() }
    }

    /// Adds `a * b`.
    #[inline]
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        if let (Small(sum, UNIT), Small(a, UNIT), Small(b, UNIT)) = (&mut *self, a, b)
            && let Some(result) = a.checked_mul(*b).and_then(|product| product.checked_add(*sum))
            && result != i64::MIN
        {
            *sum = result;
        } else {
            *self = &*self + &(a * b);
        }
    }

    fn add_fractions(&self, other: &Self) -> Self {
        let (&Small(a, b), &Small(c, d)) = (self, other) else {
            return (&*self.wide() + &*other.wide()).into();
        };
        let (a, b, c, d) = (i128::from(a), b.get(), i128::from(c), d.get());
        let common = gcd(b, d);
        if common == 1 {
            return Self::from_coprime(a * i128::from(d) + c * i128::from(b), i128::from(b) * i128::from(d));
        }
        let numerator = a * i128::from(d / common) + c * i128::from(b / common);
        let shared = gcd((numerator.unsigned_abs() % u128::from(common)) as u64, common);
        let numerator = if shared == 1 { numerator } else { numerator / i128::from(shared) };
        Self::from_coprime(numerator, i128::from(b / common) * i128::from(d / shared))
    }

    fn multiply_fractions(&self, other: &Self) -> Self {
        let (&Small(a, b), &Small(c, d)) = (self, other) else {
            return (&*self.wide() * &*other.wide()).into();
        };
        let cancel = |n: i64, d: NonZeroU64| match gcd(n.unsigned_abs(), d.get()) {
            1 => (i128::from(n), i128::from(d.get())),
            common => (i128::from(n / common as i64), i128::from(d.get() / common)),
        };
        let ((a, d), (c, b)) = (cancel(a, d), cancel(c, b));
        Self::from_coprime(a * c, b * d)
    }
}

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Rational {
    fn from(number: i64) -> Self {
        Self::from_coprime(number.into(), 1)
    }
}

impl From<RBig> for Rational {
    fn from(number: RBig) -> Self {
        Self::narrow(&number).unwrap_or_else(|| Big(Box::new(number)))
    }
}

impl From<&RBig> for Rational {
    fn from(number: &RBig) -> Self {
        Self::narrow(number).unwrap_or_else(|| Big(Box::new(number.clone())))
    }
}

impl Neg for &Rational {
    type Output = Rational;

    #[inline]
    fn neg(self) -> Rational {
        match self {
            Small(n, d) => Small(-n, *d),
            Big(number) => Big(Box::new(-&**number)),
        }
    }
}

impl Add for &Rational {
    type Output = Rational;

    #[inline]
    fn add(self, other: Self) -> Rational {
        match (self, other) {
            (Small(a, UNIT), Small(b, UNIT)) => Rational::from_coprime(i128::from(*a) + i128::from(*b), 1),
            _ => self.add_fractions(other),
        }
    }
}

impl Sub for &Rational {
    type Output = Rational;

    #[inline]
    fn sub(self, other: Self) -> Rational {
        self + &-other
    }
}

impl Mul for &Rational {
    type Output = Rational;

    #[inline]
    fn mul(self, other: Self) -> Rational {
        match (self, other) {
            (Small(a, UNIT), Small(b, UNIT)) => Rational::from_coprime(i128::from(*a) * i128::from(*b), 1),
            _ => self.multiply_fractions(other),
        }
    }
}

impl Div for &Rational {
    type Output = Rational;

    fn div(self, other: Self) -> Rational {
        match other {
            Small(n, d) => {
                let denominator = NonZeroU64::new(n.unsigned_abs()).expect("the divisor is not zero");
                self.mul(&Small(n.signum() * d.get() as i64, denominator))
            }
            Big(number) => (&*self.wide() / &**number).into(),
        }
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Small(a, b), Small(c, d)) if b == d => a.cmp(c),
            (Small(a, b), Small(c, d)) => {
                (i128::from(*a) * i128::from(d.get())).cmp(&(i128::from(*c) * i128::from(b.get())))
            }
            _ => self.wide().cmp(&other.wide()),
        }
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn near_a_word_boundary(rng: &mut fastrand::Rng) -> RBig {
        let mut part = || (1i128 << [0, 0, 3, 31, 32, 62, 63, 64][rng.usize(..8)]) + rng.i128(-2..3);
        let number = RBig::from_parts(part().into(), (part().max(1) as u128).into());
        if rng.bool() { -number } else { number }
    }

    #[test]
    fn operations_agree_with_big_numbers_and_stay_canonical() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..30_000 {
            let [a, b, c] = [(); 3].map(|()| near_a_word_boundary(&mut rng));
            let [x, y, mut z] = [&a, &b, &c].map(Rational::from);
            assert_eq!(&x + &y, (&a + &b).into());
            assert_eq!(&x - &y, (&a - &b).into());
            assert_eq!(&x * &y, (&a * &b).into());
            assert_eq!(x.cmp(&y), a.cmp(&b));
            assert_eq!(x.floor(), RBig::from(a.floor()).into());
            z.add_product(&x, &y);
            assert_eq!(z, (&c + &a * &b).into());
            if !y.is_zero() {
                assert_eq!(&x / &y, (&a / &b).into());
                let common = x.gcd(&y);
                let (p, q) = (&x / &common, &y / &common);
                assert!(common.is_positive() && p.is_integer() && q.is_integer() && p.gcd(&q) == Rational::ONE);
            }
        }
    }
}
