//! The shifts and stretches of k-mean alignment (Sangalli, Secchi, Vantini and Vitelli 2010).
//!
//! A curve is compared over all of its own times with the warped template, so no warp can hide a
//! part of it. The template spans every time that one of its members was seen at.

mod clocks;
mod lattice;
mod template;
#[cfg(test)]
mod tests;

pub use clocks::common_clocks;
use serde::{Deserialize, Serialize};

use self::lattice::Lattice;
use self::template::Template;
use crate::aligner::{Aligner, Centre, Match, Member, dissimilarity};
use crate::series::{Series, interpolate, normalise};
use crate::warp::Warp;

/// What is left between two curves once they are aligned.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Measure {
    /// One less the cosine of their slopes, which no offset or gain changes.
    Shape,
    /// The mean squared difference of their values.
    L2,
}

/// The most that a curve's timing may differ from its centre's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Limits {
    /// In steps, either way.
    pub shift: f64,
    /// As a factor, either way. 1 allows only shifts.
    pub stretch: f64,
}

impl Limits {
    fn clamp(self, warp: Warp) -> Warp {
        Warp {
            shift: warp.shift.clamp(-self.shift, self.shift),
            stretch: warp.stretch.clamp(self.stretch.recip(), self.stretch),
        }
    }

    /// Whether one of them holds a warp back.
    pub fn hold(self, warp: Warp) -> bool {
        let is_stretched = warp.stretch >= self.stretch || warp.stretch <= self.stretch.recip();
        (self.shift > 0.0 && warp.shift.abs() >= self.shift) || (self.stretch > 1.0 && is_stretched)
    }
}

/// Smooth curves under affine warps of time. All channels take one warp.
#[derive(Debug)]
pub struct Registration {
    series: Series,
    measure: Measure,
    limits: Limits,
    lattice: Lattice,
}

impl Registration {
    /// Prepares the search for warps within some limits.
    pub fn new(series: &Series, measure: Measure, limits: Limits) -> Self {
        let series = match measure {
            Measure::Shape => series.slopes().normalised(),
            Measure::L2 => series.clone(),
        };
        Self {
            lattice: Lattice::new(&series, limits),
            series,
            measure,
            limits,
        }
    }

    fn template<'a>(&self, centre: &'a Centre) -> Template<'a> {
        Template::new(
            centre,
            self.series.channels(),
            self.series.points(),
            self.measure,
        )
    }
}

impl Aligner for Registration {
    fn series(&self) -> &Series {
        &self.series
    }

    fn matches(&self, centre: &Centre) -> Vec<Match> {
        let mut template = self.template(centre);
        let coarse = self.lattice.search(&template, self.measure);
        let reach = self.lattice.stride as f64;
        let adjust =
            |(curve, warp)| template.adjust(self.series.curve(curve), warp, self.limits, reach);
        (0..self.series.count()).zip(coarse).map(adjust).collect()
    }

    /// The mean of the aligned members that were seen at each time, with their mean timing.
    fn average(&self, centre: &Centre, members: &[Member]) -> Centre {
        let (points, mut template) = (self.series.points(), self.template(centre));
        let clock = Warp::centring(members.iter().map(|own| own.found.warp));
        let span = |member: &Member| {
            let back = member.found.warp.on(clock).inverse();
            let [start, end] = [0, points - 1].map(|time| back.position(time as f64, points));
            (start.floor() as i32, end.ceil() as i32)
        };
        let spans = members.iter().map(span);
        let (first, last) = spans.fold((i32::MAX, i32::MIN), |all, own| {
            (all.0.min(own.0), all.1.max(own.1))
        });
        let length = (last - first + 1) as usize;
        let (mut sums, mut counts) = (
            vec![0.0; self.series.channels() * length],
            vec![0.0f64; length],
        );
        for member in members {
            let (curve, warp) = (self.series.curve(member.curve), member.found.warp.on(clock));
            // A shape is as large as the part of the template that it stands for.
            let gain = match self.measure {
                Measure::Shape => template.length_under(curve, member.found.warp),
                Measure::L2 => 1.0,
            };
            let (start, end) = span(member);
            for time in start..=end {
                let (at, position) = (
                    (time - first) as usize,
                    warp.position(f64::from(time), points),
                );
                counts[at] += 1.0;
                for (channel, values) in curve.chunks(points).enumerate() {
                    sums[channel * length + at] += gain * interpolate(values, position);
                }
            }
        }
        for (sum, count) in sums.iter_mut().zip(counts.iter().cycle()) {
            *sum /= count.max(1.0);
        }
        if self.measure == Measure::Shape {
            normalise(&mut sums);
        }
        Centre {
            first,
            values: sums,
        }
    }

    /// Two curves are compared as they lie once aligned, at the times that both were seen at. One
    /// curve is too short a template to warp another to.
    fn distances(&self, from: usize, warps: &[Warp]) -> Vec<f64> {
        let points = self.series.points();
        let distance = |(curve, warp): (usize, &Warp)| {
            let (warp, last) = (warp.on(warps[from].inverse()), (points - 1) as f64);
            // Curves that do not overlap at all are compared at their nearest ends.
            let within = |time: f64| {
                warp.inverse()
                    .position(time, points)
                    .round()
                    .clamp(0.0, last) as usize
            };
            let (start, end) = (within(0.0), within(last));
            let [mut aa, mut ab, mut bb, mut squared_gap] = [0.0; 4];
            let channels = self
                .series
                .curve(from)
                .chunks(points)
                .zip(self.series.curve(curve).chunks(points));
            for (own, other) in channels {
                for (time, a) in (start as u32..).zip(&own[start..=end]) {
                    let b = interpolate(other, warp.position(f64::from(time), points));
                    [aa, ab, bb] = [aa + a * a, ab + a * b, bb + b * b];
                    squared_gap += (a - b) * (a - b);
                }
            }
            f64::sqrt(match self.measure {
                Measure::Shape => dissimilarity(ab, [aa, bb]),
                Measure::L2 => squared_gap / (end - start + 1) as f64,
            })
        };
        warps.iter().enumerate().map(distance).collect()
    }

    /// Warps are continuous, so the rounds would never quite end.
    fn tolerance(&self) -> f64 {
        1e-3
    }
}
