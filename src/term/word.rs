//! The operators of words, SMT-LIB's bit-vectors, and the sorts of their results.

use super::sorts::{SortId, SortKind, Sorts};

/// The most bits in a word, so that the position of each fits a `u16`.
pub(crate) const MAX_WIDTH: usize = 1 << 16;

/// The rest of SMT-LIB's operators on words are written in terms of these. Bit 0 is the least significant one. An
/// operator without a comment takes two words of one width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum WordOp {
    /// One word.
    Not,
    And,
    Or,
    Xor,
    Add,
    Sub,
    Mul,
    Udiv,
    Urem,
    Shl,
    Lshr,
    Ashr,
    Ult,
    Slt,
    /// The high part, then the low one.
    Concat,
    /// The highest and the lowest bit that it keeps.
    Extract(u16, u16),
    /// How many copies of the sign it adds.
    SignExtend(u16),
    /// One word, read without a sign.
    ToInt,
    /// One integer, of which it keeps the bits up to this one.
    FromInt(u16),
    /// Whether this bit of a word is set. Only circuits use it.
    Bit(u16),
}

impl Sorts {
    /// The sort of the words with `width` bits, from 1 to [`MAX_WIDTH`].
    pub fn word(&mut self, width: usize) -> SortId {
        debug_assert!((1..=MAX_WIDTH).contains(&width));
        self.plain(SortKind::BitVec(width as u32))
    }

    /// The number of bits, if `sort` is one of words.
    #[inline]
    pub fn width(&self, sort: SortId) -> Option<usize> {
        if let SortKind::BitVec(width) = self.sort(sort).kind { Some(width as usize) } else { None }
    }
}

impl WordOp {
    /// The width of the result on words of these widths, if it is a word.
    pub fn width(self, first: usize, last: usize) -> Option<usize> {
        match self {
            WordOp::Not | WordOp::And | WordOp::Or | WordOp::Xor | WordOp::Add | WordOp::Sub => Some(first),
            WordOp::Mul | WordOp::Udiv | WordOp::Urem | WordOp::Shl | WordOp::Lshr | WordOp::Ashr => Some(first),
            WordOp::Concat => Some(first + last),
            WordOp::Extract(high, low) => Some(usize::from(high - low) + 1),
            WordOp::SignExtend(more) => Some(first + usize::from(more)),
            WordOp::FromInt(high) => Some(usize::from(high) + 1),
            WordOp::Ult | WordOp::Slt | WordOp::Bit(_) | WordOp::ToInt => None,
        }
    }

    /// The sort of its result on `args`, which fit it.
    pub(super) fn range(self, sorts: &mut Sorts, args: [SortId; 2]) -> SortId {
        let [first, last] = args.map(|sort| sorts.width(sort).unwrap_or(0));
        match self.width(first, last) {
            Some(width) if width == first => args[0],
            Some(width) => sorts.word(width),
            None if self == WordOp::ToInt => SortId::INT,
            None => SortId::BOOL,
        }
    }
}
