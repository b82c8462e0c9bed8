/// What a fit is doing, for a program that shows it.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// Finding the levels for each K, and checking them.
    Searching,
    /// One more of so many starts is done, for a method whose starts take long.
    Started { total: usize },
    /// One more of so many resamples is done.
    Resampled { total: usize },
}

/// It is told of each step, from any thread.
pub(crate) type Watcher<'a> = &'a (dyn Fn(Progress) + Sync);
