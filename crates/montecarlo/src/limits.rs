//! The sizes past which a study is refused. `docs/config.md` states them.

pub(crate) const MAX_SCENARIOS: usize = 1000;
pub(crate) const MAX_METHODS: usize = 100;
pub(crate) const MAX_REPLICATES: usize = 10_000_000;
pub(crate) const MAX_ROWS: usize = 20_000_000;
pub(crate) const MAX_CURVES: usize = 1_000_000;
pub(crate) const MAX_POINTS: usize = 100_000;
/// Of a generator, and of its covariates too.
pub(crate) const MAX_CHANNELS: usize = 100;
pub(crate) const MAX_NUISANCE: usize = 200;
pub(crate) const MAX_LEVELS: usize = 100;
/// Keeps a generated data set, with its working copies, under a gigabyte.
pub(crate) const MAX_VALUES: usize = 20_000_000;
/// The largest manifest or config.
pub(crate) const MAX_CONFIG_BYTES: u64 = 16 << 20;
/// Of a method that chooses its own K. A label is one byte.
pub(crate) const MAX_OWN_CLUSTERS: usize = u8::MAX as usize;
/// Of a study, and of the numbers that one method returns.
pub(crate) const MAX_METRICS: usize = 200;
/// Rows times metrics, at 8 bytes each in memory.
pub(crate) const MAX_CELLS: usize = 400_000_000;
/// The numbers in one answer's means, and in its memberships.
pub(crate) const MAX_ESTIMATES: usize = 1_000_000;
/// Sums of squares of larger numbers could overflow.
pub(crate) const LARGEST_VALUE: f64 = 1e100;
