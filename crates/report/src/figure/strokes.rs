//! Dashes, dots and white edges, each of which is a shape of its own.

use plotters::style::RGBColor;

use crate::colour::WHITE;
use crate::render::scene::{Point, Scene};
use crate::render::svg::path_bytes;

const DASH: f64 = 15.0;
const PERIOD: f64 = 28.0;
/// What a figure's SVG may spend on these shapes, and what one dash or dot takes.
const BUDGET_BYTES: usize = 110_000;
const PIECE_BYTES: usize = 46;

/// Draws these shapes until a figure has its fill of them, and plain lines from then on.
pub(super) struct Pen {
    bytes_left: usize,
}

impl Pen {
    pub(super) fn new() -> Self {
        Self {
            bytes_left: BUDGET_BYTES,
        }
    }

    pub(super) fn dashed(
        &mut self,
        scene: &mut Scene,
        path: Vec<Point>,
        colour: RGBColor,
        width: u32,
    ) {
        let length: f64 = path.windows(2).map(|pair| distance(pair[0], pair[1])).sum();
        if length > DASH && self.afford((length / PERIOD).ceil() as usize * PIECE_BYTES) {
            for dash in dashes(&path) {
                scene.path(dash, colour, width);
            }
        } else {
            scene.path(path, colour, width);
        }
    }

    /// A line with a white edge, which lifts it off thin lines of its own colour.
    pub(super) fn edged(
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

    pub(super) fn dots(&mut self, scene: &mut Scene, centres: &[Point], colour: RGBColor) {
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

fn dashes(path: &[Point]) -> Vec<Vec<Point>> {
    let mut dashes: Vec<Vec<Point>> = Vec::new();
    let mut start = 0.0;
    for pair in path.windows(2).filter(|pair| pair[0] != pair[1]) {
        let (from, to) = (pair[0], pair[1]);
        let end = start + distance(from, to);
        let point_at = |travelled: f64| {
            let share = (travelled - start) / (end - start);
            let between = |a: i32, b: i32| a + (f64::from(b - a) * share).round() as i32;
            (between(from.0, to.0), between(from.1, to.1))
        };
        for index in (start / PERIOD) as usize..=(end / PERIOD) as usize {
            let dash_start = index as f64 * PERIOD;
            let (enter, leave) = (dash_start.max(start), (dash_start + DASH).min(end));
            if enter >= leave {
                continue;
            }
            match dashes.last_mut() {
                Some(unfinished) if dash_start < start => unfinished.push(point_at(leave)),
                _ => dashes.push(vec![point_at(enter), point_at(leave)]),
            }
        }
        start = end;
    }
    dashes
}
