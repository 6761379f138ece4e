//! The contents of literals, each stored once, so that an operator holds only an id.

use rustc_hash::FxHashMap;
use std::hash::Hash;
use theory::ids::{Id, IdVec};

#[derive(Clone, Debug)]
pub(super) struct Pool<I: Id, T> {
    contents: IdVec<I, T>,
    ids: FxHashMap<T, I>,
}

impl<I: Id, T> Default for Pool<I, T> {
    fn default() -> Self {
        Self { contents: IdVec::default(), ids: FxHashMap::default() }
    }
}

impl<I: Id, T: Clone + Eq + Hash> Pool<I, T> {
    pub fn len(&self) -> usize {
        self.contents.len()
    }

    #[inline]
    pub fn get(&self, id: I) -> &T {
        &self.contents[id]
    }

    pub fn intern(&mut self, content: T) -> I {
        *self.ids.entry(content).or_insert_with_key(|content| self.contents.push(content.clone()))
    }

    pub fn truncate(&mut self, len: usize) {
        for content in &self.contents.as_ref()[len..] {
            self.ids.remove(content);
        }
        self.contents.truncate(len);
    }
}
