//! Hash-consing for the whole process: two live values are equal exactly when they are one allocation.
//!
//! The pool holds weak references, and dropping a value does not touch it. So no lock is taken under another.

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};

const SHARDS: usize = 16;

/// A number that this process has not given out before.
pub(super) fn new_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

pub(super) struct Shared<T>(Arc<(u64, T)>);

impl<T> Shared<T> {
    /// No other value ever gets it. It depends on all that the process has built, so it must decide no order.
    pub fn id(&self) -> u64 {
        self.0.0
    }

    /// The value, if this was the last reference to it.
    pub fn into_last(self) -> Option<T> {
        Arc::into_inner(self.0).map(|entry| entry.1)
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.1
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Eq for Shared<T> {}

impl<T> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}

/// Each entry with the hash of its value.
type Shard<T> = HashTable<(u64, Weak<(u64, T)>)>;

pub(super) struct Pool<T>([Mutex<Shard<T>>; SHARDS]);

impl<T: Hash + Eq> Pool<T> {
    pub const fn new() -> Self {
        Self([const { Mutex::new(HashTable::new()) }; SHARDS])
    }

    pub fn intern(&self, value: T) -> Shared<T> {
        let hash = FxBuildHasher.hash_one(&value);
        let mut table = self.0[(hash >> 32) as usize % SHARDS].lock().unwrap_or_else(PoisonError::into_inner);
        let mut alive = table.iter_hash(hash).filter(|entry| entry.0 == hash).filter_map(|entry| entry.1.upgrade());
        if let Some(found) = alive.find(|other| other.1 == value) {
            return Shared(found);
        }
        let shared = Arc::new((new_number(), value));
        // A value that is built and dropped again and again must not leave a long chain.
        if let Some(dead) = table.find_mut(hash, |entry| entry.0 == hash && entry.1.strong_count() == 0) {
            dead.1 = Arc::downgrade(&shared);
            return Shared(shared);
        }
        if table.len() == table.capacity() {
            table.retain(|entry| entry.1.strong_count() > 0);
            let room = table.len() + 16;
            table.reserve(room, |entry| entry.0);
        }
        table.insert_unique(hash, (hash, Arc::downgrade(&shared)), |entry| entry.0);
        Shared(shared)
    }
}
