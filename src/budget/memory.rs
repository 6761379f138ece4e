//! The memory of one solver, without a say in the host's allocator: its big tables each estimate their own size.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A limit on the sum of some [`Charge`]s.
#[derive(Clone, Debug)]
pub(crate) struct Account {
    used: Arc<AtomicUsize>,
    limit: usize,
}

impl Account {
    pub fn new(limit: usize) -> Self {
        Self { used: Arc::default(), limit }
    }

    pub(super) fn is_overdrawn(&self) -> bool {
        self.used.load(Ordering::Relaxed) > self.limit
    }
}

/// The size of one table. A copy counts as well, and each counts until it is dropped.
#[derive(Debug, Default)]
pub(crate) struct Charge {
    account: Option<Account>,
    bytes: usize,
}

impl Charge {
    /// Counts in `account` from now on, and in no other.
    #[inline]
    pub fn join(&mut self, account: Option<&Account>) {
        if self.account.as_ref().map(|own| Arc::as_ptr(&own.used)) != account.map(|new| Arc::as_ptr(&new.used)) {
            *self = Self { account: account.cloned(), bytes: 0 };
        }
    }

    /// `bytes` is asked only if there is an account.
    #[inline]
    pub fn set(&mut self, bytes: impl FnOnce() -> usize) {
        if let Some(account) = &self.account {
            let old = std::mem::replace(&mut self.bytes, bytes());
            if old != self.bytes {
                account.used.fetch_add(self.bytes.wrapping_sub(old), Ordering::Relaxed);
            }
        }
    }
}

impl Clone for Charge {
    fn clone(&self) -> Self {
        let mut copy = Self { account: self.account.clone(), bytes: 0 };
        copy.set(|| self.bytes);
        copy
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.set(|| 0);
    }
}
