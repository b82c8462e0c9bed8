//! When curves are observed.

use std::sync::Arc;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

/// Evenly spaced times, with both ends of a range.
pub(crate) fn even_times((start, end): (f64, f64), points: usize) -> Arc<[f64]> {
    let last = points - 1;
    let time = |index: usize| start + (end - start) * index as f64 / last as f64;
    (0..last).map(time).chain([end]).collect()
}

/// One curve's own times. Each moves by up to `jitter` of the way to the midpoint with a
/// neighbour, so their order stays. The ends stay too, so that all curves have one range.
pub(crate) fn jittered(times: &Arc<[f64]>, jitter: f64, rng: &mut ChaCha8Rng) -> Arc<[f64]> {
    if jitter == 0.0 {
        return Arc::clone(times);
    }
    let mut moved = times.to_vec();
    for (time, around) in moved.iter_mut().skip(1).zip(times.windows(3)) {
        let step = jitter * rng.random_range(-0.5..0.5);
        let neighbour = if step < 0.0 { around[0] } else { around[2] };
        *time += step.abs() * (neighbour - around[1]);
    }
    moved.into()
}

/// A curve's values at other times, along straight lines between its points.
pub(crate) fn interpolate(times: &[f64], values: &[f64], wanted: &[f64]) -> Vec<f64> {
    let known: Vec<_> = times
        .iter()
        .zip(values)
        .filter(|(_, value)| !value.is_nan())
        .collect();
    let value_at = |&time: &f64| {
        let next = known.partition_point(|point| *point.0 < time);
        match (
            next.checked_sub(1).map(|before| known[before]),
            known.get(next),
        ) {
            (_, Some(&(&at, &value))) if at == time => value,
            (Some((t0, y0)), Some(&(t1, y1))) => y0 + (y1 - y0) * (time - t0) / (t1 - t0),
            _ => f64::NAN,
        }
    };
    wanted.iter().map(value_at).collect()
}
