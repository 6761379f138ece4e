//! What a program sees of a model.

use super::handles::Term;
use crate::error::Error;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use std::fmt;
use std::str::FromStr;

/// The top of a value, from [`Solver::view`](crate::Solver::view).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// `true` or `false`.
    Bool(bool),
    /// An integer or a real.
    Number(Number),
    /// A value of a datatype.
    #[non_exhaustive]
    Constructor {
        /// The name of the constructor.
        name: &'a str,
        /// The position of the constructor in its datatype, from 0.
        index: usize,
        /// The values of its fields.
        fields: Vec<Term>,
    },
    /// A value of an uninterpreted sort. Different numbers are different values.
    Abstract(u32),
    /// A string. A surrogate, which only a script can put into one, shows as U+FFFD.
    String(String),
    /// An array, a set or a bag. A set has `true` or `false` at each index, and a bag a count.
    #[non_exhaustive]
    Collection {
        /// Indices, each with its element.
        entries: Vec<(Term, Term)>,
        /// The element at all other indices.
        otherwise: Term,
    },
    /// A bit-vector.
    #[non_exhaustive]
    BitVec {
        /// The number of bits.
        width: usize,
        /// The number that they spell, without a sign.
        value: Number,
    },
}

/// A function in a model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interpretation {
    /// Values of the arguments, each with its result.
    pub entries: Vec<(Vec<Term>, Term)>,
    /// The result for all other arguments.
    pub otherwise: Term,
}

/// An exact rational number of any size.
///
/// It converts from Rust's integers, and parses from and prints as text such as `-12` or `3/4`.
/// Decimals such as `0.75` parse too.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(pub(crate) RBig);

impl Number {
    /// The number, if it is an integer that `T` can hold.
    pub fn to_integer<T: TryFrom<i128> + TryFrom<u128>>(&self) -> Option<T> {
        let integer = self.0.denominator().is_one().then(|| self.0.numerator())?;
        match i128::try_from(integer) {
            Ok(small) => T::try_from(small).ok(),
            Err(_) => T::try_from(u128::try_from(integer).ok()?).ok(),
        }
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().value()
    }
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Number {
            fn from(value: $integer) -> Self {
                Number(value.into())
            }
        }
    )*};
}
from_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let natural = |digits: &str| digits.parse::<UBig>().ok().filter(|_| digits.bytes().all(|b| b.is_ascii_digit()));
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let parts = if let Some((numerator, denominator)) = unsigned.split_once('/') {
            natural(numerator).zip(natural(denominator).filter(|denominator| !denominator.is_zero()))
        } else if let Some((whole, fraction)) = unsigned.split_once('.') {
            natural(&[whole, fraction].concat()).zip(Some(UBig::from(10u8).pow(fraction.len())))
        } else {
            natural(unsigned).zip(Some(UBig::ONE))
        };
        let (numerator, denominator) = parts.ok_or_else(|| Error::Invalid(format!("{text} is not a number")))?;
        let magnitude = RBig::from_parts(IBig::from(numerator), denominator);
        Ok(Number(if text.starts_with('-') { -magnitude } else { magnitude }))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
