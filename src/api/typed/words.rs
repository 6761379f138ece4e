//! Bit-vectors.

use super::expr::{Expr, IntoExpr, binary, methods, operand, unary};
use crate::api::expr::{AnyExpr, AnySort};
use crate::api::reflect::{Built, Group, Reflect, plain};
use crate::error::Error;
use std::num::Wrapping;

/// The value of a bit-vector of `N` bits, without a sign. Of a wider one than 128 bits, only small values can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bits<const N: u32>(pub u128);

/// A bit-vector of `N` bits, from 1 to 65,536. It has the operators of Rust's unsigned integers, and they wrap round, as
/// does an integer that stands for one. Division by zero is as in SMT-LIB.
pub type BitVec<const N: u32> = Expr<Bits<N>>;

impl<const N: u32> Reflect for Bits<N> {
    plain!(Self);

    fn describe(_: &mut Group) -> AnySort {
        AnySort::written("BitVec", &[N.into()], &[])
    }

    fn write(&self) -> Built {
        operand::<Self>(self.0)
    }

    fn read(value: &AnyExpr) -> Result<Self, Error> {
        u128::read(value).map(Self)
    }
}

macro_rules! literals {
    ($($integer:ty)*) => {$(
        impl<const N: u32> IntoExpr<Bits<N>> for $integer {
            fn into_expr(self) -> BitVec<N> {
                Expr::of(AnySort::for_type::<Bits<N>>().and_then(|sort| AnyExpr::number(self, &sort)))
            }
        }
    )*};
}
literals!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

/// A `Wrapping` integer is the bit-vector of its width, in two's complement.
macro_rules! wrapping {
    ($($integer:ty)*) => {$(
        impl Reflect for Wrapping<$integer> {
            plain!(Bits<{ <$integer>::BITS }>);

            fn describe(group: &mut Group) -> AnySort {
                Self::Canonical::describe(group)
            }

            fn write(&self) -> Built {
                operand::<Self::Canonical>(self.0)
            }

            fn read(value: &AnyExpr) -> Result<Self, Error> {
                let bytes = Self::Canonical::read(value)?.0.to_le_bytes();
                Ok(Self(<$integer>::from_le_bytes(*bytes.first_chunk().expect("no integer is wider"))))
            }
        }

        impl IntoExpr<Bits<{ <$integer>::BITS }>> for Wrapping<$integer> {
            fn into_expr(self) -> BitVec<{ <$integer>::BITS }> {
                Expr::of(self.write())
            }
        }
    )*};
}
wrapping!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

unary!([const N: u32] Bits<N>, Not not "bvnot");
unary!([const N: u32] Bits<N>, Neg neg "bvneg");
binary!([const N: u32] Bits<N>, Add add "bvadd");
binary!([const N: u32] Bits<N>, Sub sub "bvsub");
binary!([const N: u32] Bits<N>, Mul mul "bvmul");
binary!([const N: u32] Bits<N>, Div div "bvudiv");
binary!([const N: u32] Bits<N>, Rem rem "bvurem");
binary!([const N: u32] Bits<N>, BitAnd bitand "bvand");
binary!([const N: u32] Bits<N>, BitOr bitor "bvor");
binary!([const N: u32] Bits<N>, BitXor bitxor "bvxor");
binary!([const N: u32] Bits<N>, Shl shl "bvshl");
binary!([const N: u32] Bits<N>, Shr shr "bvlshr");

/// The width of a result is a parameter. One that does not fit is an error in the expression.
impl<const N: u32> BitVec<N> {
    methods!(Bits<N> => bool: lt "bvult" le "bvule" gt "bvugt" ge "bvuge");
    methods!(Bits<N> => bool: signed_lt "bvslt" signed_le "bvsle" signed_gt "bvsgt" signed_ge "bvsge");
    methods!(Bits<N> => Bits<N>: signed_div "bvsdiv" signed_rem "bvsrem" signed_shr "bvashr");

    /// The `M` bits from bit `low` up. Bit 0 is the least significant.
    pub fn extract<const M: u32>(&self, low: u32) -> BitVec<M> {
        Expr::apply_indexed("extract", &[i64::from(low) + i64::from(M) - 1, low.into()], [self.to_any()])
    }

    /// These bits above those of `low`.
    pub fn concat<const L: u32, const M: u32>(&self, low: impl IntoExpr<Bits<L>>) -> BitVec<M> {
        Expr::apply("concat", [self.to_any(), operand(low)])
    }

    /// The same number in `M` bits.
    pub fn zero_extend<const M: u32>(&self) -> BitVec<M> {
        Expr::apply_indexed("zero_extend", &[i64::from(M) - i64::from(N)], [self.to_any()])
    }

    /// The same number with a sign in `M` bits.
    pub fn sign_extend<const M: u32>(&self) -> BitVec<M> {
        Expr::apply_indexed("sign_extend", &[i64::from(M) - i64::from(N)], [self.to_any()])
    }

    /// Rotated towards the highest bit.
    pub fn rotate_left(&self, by: u32) -> Self {
        Self::apply_indexed("rotate_left", &[by.into()], [self.to_any()])
    }

    /// Rotated towards bit 0.
    pub fn rotate_right(&self, by: u32) -> Self {
        Self::apply_indexed("rotate_right", &[by.into()], [self.to_any()])
    }

    /// The bit-vector that is congruent to `number`.
    pub fn from_int(number: impl IntoExpr<i64>) -> Self {
        Self::apply_indexed("int_to_bv", &[N.into()], [operand(number)])
    }

    /// The number that it spells.
    pub fn to_int(&self) -> Expr<i64> {
        Expr::apply("ubv_to_int", [self.to_any()])
    }

    /// The number that it spells in two's complement.
    pub fn to_signed_int(&self) -> Expr<i64> {
        Expr::apply("sbv_to_int", [self.to_any()])
    }
}
