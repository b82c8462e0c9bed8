//! Work that is done once for a data set, and what its later users would have paid for it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// Adds up the time of the work that each user of a data set found done.
#[derive(Debug, Default)]
pub(crate) struct Savings {
    /// Counts the users so far.
    user: AtomicU64,
    nanoseconds: AtomicU64,
}

impl Savings {
    /// Those of the current user. The next starts from nothing.
    pub(crate) fn take(&self) -> Duration {
        self.user.fetch_add(1, Ordering::Relaxed);
        Duration::from_nanos(self.nanoseconds.swap(0, Ordering::Relaxed))
    }
}

#[derive(Debug)]
pub(crate) struct Shared<T> {
    /// With the nanoseconds that it took.
    value: OnceLock<(T, u64)>,
    last_user: AtomicU64,
}

impl<T> Default for Shared<T> {
    fn default() -> Self {
        Self {
            value: OnceLock::new(),
            last_user: AtomicU64::new(0),
        }
    }
}

impl<T> Shared<T> {
    pub(crate) fn get(&self, savings: &Savings, compute: impl FnOnce() -> T) -> &T {
        let user = savings.user.load(Ordering::Relaxed);
        let is_new_user = self.last_user.swap(user, Ordering::Relaxed) != user;
        if let Some((_, cost)) = self.value.get().filter(|_| is_new_user) {
            savings.nanoseconds.fetch_add(*cost, Ordering::Relaxed);
        }
        let timed = || {
            let started = Instant::now();
            (compute(), started.elapsed().as_nanos() as u64)
        };
        &self.value.get_or_init(timed).0
    }
}
