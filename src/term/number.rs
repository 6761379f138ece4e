//! Arithmetic on literals, up to a fixed size.
//!
//! Forty squarings make a number that no machine holds, and one operation on big numbers cannot be interrupted. So
//! each operation is kept to about a millisecond. A term whose value is beyond that stays as it is.

use dashu_int::ops::BitTest;
use dashu_ratio::RBig;

/// The most bits in the two operands together.
const MAX_BITS: usize = 1 << 16;
/// The same for a product with a factor of one word, which takes linear time.
const MAX_SCALED_BITS: usize = 1 << 20;

pub(crate) const NUMBER_TOO_LARGE: &str = "the problem computes a number beyond the limit of 65536 bits";

fn bits(number: &RBig) -> usize {
    number.numerator().bit_len() + number.denominator().bit_len()
}

pub(crate) fn checked_product(a: &RBig, b: &RBig) -> Option<RBig> {
    let is_unit = |number: &RBig| number.denominator().is_one() && number.numerator().bit_len() <= 1;
    let limit = if bits(a).min(bits(b)) <= 64 { MAX_SCALED_BITS } else { MAX_BITS };
    (bits(a) + bits(b) <= limit || is_unit(a) || is_unit(b)).then(|| a * b)
}

/// A sum of integers grows by one bit at most, so it has no limit.
pub(crate) fn checked_sum(a: &RBig, b: &RBig) -> Option<RBig> {
    (a.denominator().bit_len() + b.denominator().bit_len() <= MAX_BITS).then(|| a + b)
}
