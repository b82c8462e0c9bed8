use serde::{Deserialize, Serialize};

/// A curve's timing against its centre's. What the centre does at `middle + u`, the curve does at
/// `middle + shift + stretch·u`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Warp {
    /// How much later the curve is, in steps.
    pub shift: f64,
    /// How many times as long it takes.
    pub stretch: f64,
}

impl Warp {
    /// The centre's own timing.
    pub const NONE: Self = Self::by(0.0);

    pub(crate) const fn by(shift: f64) -> Self {
        Self {
            shift,
            stretch: 1.0,
        }
    }

    /// The curve's position for one of the centre's, on a grid of so many points.
    #[inline(always)]
    pub fn position(self, of_centre: f64, points: usize) -> f64 {
        let middle = (points - 1) as f64 / 2.0;
        middle + self.shift + self.stretch * (of_centre - middle)
    }

    /// The centre's timing against the curve's.
    pub(crate) fn inverse(self) -> Self {
        Self {
            shift: -self.shift / self.stretch,
            stretch: self.stretch.recip(),
        }
    }

    /// The curve's timing against a clock, given the centre's against that clock.
    pub fn on(self, clock: Self) -> Self {
        Self {
            shift: self.shift + self.stretch * clock.shift,
            stretch: self.stretch * clock.stretch,
        }
    }

    /// The clock on which some warps have the mean shift 0 and the mean stretch 1.
    pub fn centring(warps: impl Iterator<Item = Self>) -> Self {
        let (mut count, mut shift, mut stretch) = (0.0, 0.0, 0.0);
        for warp in warps {
            count += 1.0;
            shift += warp.shift;
            stretch += warp.stretch;
        }
        let (shift, stretch) = (shift / count, stretch / count);
        Self { shift, stretch }.inverse()
    }
}
