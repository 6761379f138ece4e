//! Bit sets, inline up to 64 members.

use smallvec::{SmallVec, smallvec};

/// A set of small numbers. Words past the end are zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct BitSet(SmallVec<[u64; 1]>);

/// The number of words in a set of numbers below `width`.
#[inline]
pub(crate) fn words_for(width: u32) -> usize {
    width.div_ceil(64) as usize
}

/// The word of `member`, and its bit there.
#[inline]
pub(crate) fn place(member: u32) -> (usize, u64) {
    (member as usize / 64, 1 << (member % 64))
}

/// Word `index` of the set of all numbers below `width`.
#[inline]
pub(crate) fn full_word(width: u32, index: usize) -> u64 {
    let left = width as usize - index * 64;
    if left >= 64 { !0 } else { (1 << left) - 1 }
}

/// The members in word `index`, whose bits are `word`, in ascending order.
pub(crate) fn members(index: usize, word: u64) -> impl Iterator<Item = u32> {
    let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(move |rest| index as u32 * 64 + rest.trailing_zeros())
}

impl BitSet {
    /// Room for the numbers below `width`, none of them a member.
    pub fn empty(width: u32) -> Self {
        Self(smallvec![0; words_for(width)])
    }

    pub fn from_words(width: u32, word: impl FnMut(usize) -> u64) -> Self {
        Self((0..words_for(width)).map(word).collect())
    }

    #[inline]
    pub fn word(&self, index: usize) -> u64 {
        self.0.get(index).copied().unwrap_or(0)
    }

    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.0
    }

    #[inline]
    pub fn words_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }

    #[inline]
    pub fn contains(&self, member: u32) -> bool {
        let (index, bit) = place(member);
        self.word(index) & bit != 0
    }

    pub fn insert(&mut self, member: u32) {
        let (index, bit) = place(member);
        if index >= self.0.len() {
            self.0.resize(index + 1, 0);
        }
        self.0[index] |= bit;
    }

    pub fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.0.iter().enumerate().flat_map(|(index, &word)| members(index, word))
    }
}
