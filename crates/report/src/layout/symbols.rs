//! The markers and dashes that tell series apart without colour.

use plotters::style::RGBColor;

use crate::chart::series::Series;
use crate::colour::WHITE;
use crate::render::scene::{Point, Scene};

pub(crate) const MARKER_RADIUS: i32 = 10;

/// The corners of each marker, in radii, sized to look equally heavy. A circle has none.
const SHAPES: [&[(f64, f64)]; 5] = [
    &[],
    &[(0.0, -1.3), (1.2, 0.8), (-1.2, 0.8)],
    &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
    &[(0.0, -1.3), (1.1, 0.0), (0.0, 1.3), (-1.1, 0.0)],
    &[(0.0, 1.3), (-1.2, -0.8), (1.2, -0.8)],
];

/// The lengths of dashes and gaps in turn, before round ends lengthen each dash.
const DASHES: [&[f64]; 5] = [
    &[],
    &[18.0, 12.0],
    &[1.0, 9.0],
    &[18.0, 10.0, 1.0, 10.0],
    &[8.0, 11.0],
];

/// How a series is drawn.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Symbol {
    pub(crate) colour: RGBColor,
    pub(crate) dashes: &'static [f64],
    corners: &'static [(f64, f64)],
    is_hollow: bool,
}

impl Symbol {
    pub(crate) fn of(series: &Series) -> Self {
        let shape = series.index % SHAPES.len();
        let round = series.index / SHAPES.len();
        Self {
            colour: series.colour(),
            // The dashes shift in each round of shapes, so that a pair comes back only after 50.
            dashes: DASHES[(shape + round) % DASHES.len()],
            corners: SHAPES[shape],
            is_hollow: round % 2 == 1,
        }
    }

    pub(crate) fn solid(self) -> Self {
        Self {
            dashes: &[],
            ..self
        }
    }

    pub(crate) fn draw_marker(self, scene: &mut Scene, centre: Point, radius: i32) {
        self.fill(scene, centre, f64::from(radius), self.colour);
        if self.is_hollow {
            self.fill(scene, centre, 0.6 * f64::from(radius), WHITE);
        }
    }

    fn fill(self, scene: &mut Scene, (x, y): Point, radius: f64, colour: RGBColor) {
        let scaled = |length: f64| (length * radius).round() as i32;
        if self.corners.is_empty() {
            scene.dot((x, y), scaled(1.0), colour);
        } else {
            let corner = |&(dx, dy): &(f64, f64)| (x + scaled(dx), y + scaled(dy));
            scene.polygon(self.corners.iter().map(corner).collect(), colour);
        }
    }
}
