//! Clauses laid end to end in one vector, so that visiting one touches a single place in memory.
//!
//! Clauses keep the order in which they were made, also across compaction: what a scope made is a suffix.

use theory::Lit;
use theory::ids::Id;

/// The position of a clause. Compaction changes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClauseRef(u32);

impl Id for ClauseRef {
    #[inline]
    fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

/// A mark on a clause.
#[derive(Clone, Copy)]
pub(crate) enum Flag {
    /// Implied by the others, so it may be forgotten.
    Redundant = 1,
    Deleted = 2,
    /// Its watches hold all its literals, and all of them are watched.
    Inline = 4,
}

/// The header words, which are stored as literals.
const INFO: usize = 0;
const CURSOR: usize = 1;
const LEN: usize = 2;
const HEADER: usize = 3;

/// The info word holds the flags, then the life, then the glue.
const LIFE_SHIFT: usize = 5;
const GLUE_SHIFT: usize = 10;
pub(crate) const MAX_LIFE: u32 = (1 << (GLUE_SHIFT - LIFE_SHIFT)) - 1;
const MAX_GLUE: u32 = u32::MAX >> GLUE_SHIFT;

/// A watch spends one bit of a position on a tag. The arena counts as full at half of the range that is left, so the
/// clauses of one conflict, probe or elimination always fit before the core next looks.
const CAPACITY: usize = 1 << 30;

#[derive(Clone)]
pub(crate) struct Arena {
    words: Vec<Lit>,
    wasted: usize,
    capacity: usize,
}

impl Default for Arena {
    fn default() -> Self {
        Self::with_capacity(CAPACITY)
    }
}

impl Arena {
    /// An arena that counts as full above this many words.
    pub fn with_capacity(capacity: usize) -> Self {
        Self { words: Vec::new(), wasted: 0, capacity }
    }

    pub fn add(&mut self, lits: &[Lit]) -> ClauseRef {
        debug_assert!(lits.len() >= 2);
        let clause = self.end();
        self.words.extend([0, 2, lits.len()].map(Lit::from_index));
        self.words.extend_from_slice(lits);
        clause
    }

    pub fn is_full(&self) -> bool {
        self.words.len() > self.capacity
    }

    /// The position of the next clause to be added.
    pub fn end(&self) -> ClauseRef {
        ClauseRef::from_index(self.words.len())
    }

    /// The words in use, by deleted clauses too.
    pub fn size(&self) -> usize {
        self.words.len()
    }

    /// The words that deleted clauses take up.
    pub fn wasted(&self) -> usize {
        self.wasted
    }

    #[inline]
    fn word(&self, clause: ClauseRef, field: usize) -> usize {
        self.words[clause.index() + field].index()
    }

    #[inline]
    fn set_word(&mut self, clause: ClauseRef, field: usize, word: usize) {
        self.words[clause.index() + field] = Lit::from_index(word);
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        &self.words[clause.index() + HEADER..][..self.word(clause, LEN)]
    }

    /// The literals, and the index at which the last search for a new watch ended, stored as a literal.
    #[inline]
    pub fn lits_and_cursor(&mut self, clause: ClauseRef) -> (&mut [Lit], &mut Lit) {
        let (header, rest) = self.words[clause.index()..].split_at_mut(HEADER);
        (&mut rest[..header[LEN].index()], &mut header[CURSOR])
    }

    #[inline]
    pub fn is(&self, clause: ClauseRef, flag: Flag) -> bool {
        self.word(clause, INFO) & flag as usize != 0
    }

    pub fn set(&mut self, clause: ClauseRef, flag: Flag, on: bool) {
        let others = self.word(clause, INFO) & !(flag as usize);
        self.set_word(clause, INFO, others | if on { flag as usize } else { 0 });
    }

    /// The fewest decision levels that the literals have been seen to span.
    #[inline]
    pub fn glue(&self, clause: ClauseRef) -> u32 {
        (self.word(clause, INFO) >> GLUE_SHIFT) as u32
    }

    pub fn set_glue(&mut self, clause: ClauseRef, glue: u32) {
        let others = self.word(clause, INFO) & ((1 << GLUE_SHIFT) - 1);
        self.set_word(clause, INFO, others | (glue.min(MAX_GLUE) as usize) << GLUE_SHIFT);
    }

    /// [`MAX_LIFE`] less the reductions since the clause took part in a conflict.
    pub fn life(&self, clause: ClauseRef) -> u32 {
        (self.word(clause, INFO) >> LIFE_SHIFT) as u32 & MAX_LIFE
    }

    pub fn set_life(&mut self, clause: ClauseRef, life: u32) {
        let others = self.word(clause, INFO) & !((MAX_LIFE as usize) << LIFE_SHIFT);
        self.set_word(clause, INFO, others | (life as usize) << LIFE_SHIFT);
    }

    /// The literals stay readable until the next compaction.
    pub fn delete(&mut self, clause: ClauseRef) {
        debug_assert!(!self.is(clause, Flag::Deleted));
        self.set(clause, Flag::Deleted, true);
        self.wasted += HEADER + self.word(clause, LEN);
    }

    fn after(&self, clause: ClauseRef) -> ClauseRef {
        ClauseRef::from_index(clause.index() + HEADER + self.word(clause, LEN))
    }

    /// The clauses from `start` on that are not deleted.
    pub fn live_from(&self, start: ClauseRef) -> impl Iterator<Item = ClauseRef> {
        let within = |clause: ClauseRef| (clause < self.end()).then_some(clause);
        std::iter::successors(within(start), move |&clause| within(self.after(clause)))
            .filter(|&clause| !self.is(clause, Flag::Deleted))
    }

    pub fn live(&self) -> impl Iterator<Item = ClauseRef> {
        self.live_from(ClauseRef(0))
    }

    /// Frees everything from `start` on, all of which is deleted.
    pub fn truncate(&mut self, start: ClauseRef) {
        self.wasted -= self.words.len() - start.index();
        self.words.truncate(start.index());
    }

    /// Closes the gaps, and returns the map from old positions to new ones. A deleted clause, or the end, maps
    /// to the position of what follows it.
    pub fn compact(&mut self) -> impl Fn(ClauseRef) -> ClauseRef + use<> {
        let words = Vec::with_capacity(self.words.len());
        let mut old = std::mem::replace(self, Self { words, wasted: 0, capacity: self.capacity });
        let mut clause = ClauseRef(0);
        while clause < old.end() {
            let (next, target) = (old.after(clause), self.words.len());
            if !old.is(clause, Flag::Deleted) {
                self.words.extend_from_slice(&old.words[clause.index()..next.index()]);
            }
            old.set_word(clause, CURSOR, target);
            clause = next;
        }
        let end = self.end();
        move |clause| if clause < old.end() { ClauseRef::from_index(old.word(clause, CURSOR)) } else { end }
    }
}
