//! Dashes, dots and white edges, each of which is a shape of its own.

use plotters::style::RGBColor;

use crate::colour::WHITE;
use crate::render::scene::{Point, Scene};
use crate::render::svg::path_bytes;

/// The lengths of a plain dash and its gap.
pub(crate) const DASHED: &[f64] = &[15.0, 13.0];
/// What a figure's SVG may spend on these shapes, and what one dash or dot takes.
const BUDGET_BYTES: usize = 110_000;
const PIECE_BYTES: usize = 46;

/// Draws these shapes until a figure has its fill of them, and plain lines from then on.
pub(crate) struct Pen {
    bytes_left: usize,
}

impl Pen {
    pub(crate) fn new() -> Self {
        Self {
            bytes_left: BUDGET_BYTES,
        }
    }

    /// A pen for a figure that has no mass of thin lines to pay for.
    pub(crate) fn generous() -> Self {
        Self {
            bytes_left: 5 * BUDGET_BYTES,
        }
    }

    /// A line of dashes and gaps with the lengths in `pattern`, or a solid one if that is empty.
    pub(crate) fn dashed(
        &mut self,
        scene: &mut Scene,
        path: Vec<Point>,
        pattern: &[f64],
        colour: RGBColor,
        width: u32,
    ) {
        let length: f64 = path.windows(2).map(|pair| distance(pair[0], pair[1])).sum();
        let period: f64 = pattern.iter().sum();
        let has_gaps = pattern.first().is_some_and(|&dash| length > dash);
        let bytes = || (length / period).ceil() as usize * pattern.len() / 2 * PIECE_BYTES;
        if has_gaps && self.afford(bytes()) {
            for dash in dashes(&path, pattern) {
                scene.path(dash, colour, width);
            }
        } else {
            scene.path(path, colour, width);
        }
    }

    /// A line with a white edge, which lifts it off thin lines of its own colour.
    pub(crate) fn edged(
        &mut self,
        scene: &mut Scene,
        path: Vec<Point>,
        colour: RGBColor,
        width: u32,
    ) {
        if self.afford(path_bytes(path.iter().copied()) + 2 * PIECE_BYTES) {
            scene.path(path.clone(), WHITE, width + 6);
        }
        scene.path(path, colour, width);
    }

    pub(crate) fn dots(&mut self, scene: &mut Scene, centres: &[Point], colour: RGBColor) {
        if self.afford(2 * (centres.len() + 1) * PIECE_BYTES) {
            for (radius, colour) in [(13, WHITE), (10, colour)] {
                for &centre in centres {
                    scene.dot(centre, radius, colour);
                }
            }
        }
    }

    fn afford(&mut self, bytes: usize) -> bool {
        let affordable = bytes <= self.bytes_left;
        if affordable {
            self.bytes_left -= bytes;
        }
        affordable
    }
}

fn distance(from: Point, to: Point) -> f64 {
    f64::from(to.0 - from.0).hypot(f64::from(to.1 - from.1))
}

/// The dashes along `path`. The pattern is not empty, and has a gap for each dash.
fn dashes(path: &[Point], pattern: &[f64]) -> Vec<Vec<Point>> {
    let mut dashes = vec![vec![path[0]]];
    let mut phase = 0;
    let mut phase_left = pattern[0];
    for pair in path.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        let length = distance(from, to);
        let mut travelled = 0.0;
        while travelled + phase_left < length {
            travelled += phase_left;
            let between =
                |a: i32, b: i32| a + (f64::from(b - a) * travelled / length).round() as i32;
            let point = (between(from.0, to.0), between(from.1, to.1));
            match dashes.last_mut() {
                Some(dash) if phase % 2 == 0 => dash.push(point),
                _ => dashes.push(vec![point]),
            }
            phase = (phase + 1) % pattern.len();
            phase_left = pattern[phase];
        }
        phase_left -= length - travelled;
        if let Some(dash) = dashes.last_mut().filter(|_| phase % 2 == 0) {
            dash.push(to);
        }
    }
    dashes
}

/// A head for the end of `path`, which points the way of its last stretch of that length.
pub(crate) fn arrowhead(path: &[Point]) -> Option<Vec<Point>> {
    const LENGTH: f64 = 30.0;
    let end = *path.last()?;
    let from = *path
        .iter()
        .rfind(|&&point| distance(point, end) >= LENGTH)?;
    let scale = LENGTH / distance(from, end);
    let (dx, dy) = (
        f64::from(end.0 - from.0) * scale,
        f64::from(end.1 - from.1) * scale,
    );
    let corner = |(ahead, aside): (f64, f64)| {
        let x = (ahead * dx - aside * dy).round() as i32;
        let y = (ahead * dy + aside * dx).round() as i32;
        (end.0 + x, end.1 + y)
    };
    Some([(0.6, 0.0), (-0.6, 0.5), (-0.6, -0.5)].map(corner).into())
}
