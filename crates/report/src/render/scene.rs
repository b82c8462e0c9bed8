//! Shapes at fixed positions: what a layout makes, and what every format draws.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::font::Font;
use crate::error::{ErrorKind, ReportError};
use crate::size::Size;

/// A position, from the top left corner. Plotters has whole coordinates, so they are fine ones.
pub(crate) type Point = (i32, i32);

#[derive(Debug, Clone)]
enum Shape {
    Path(Vec<Point>, ShapeStyle),
    Rectangle([Point; 2], ShapeStyle),
    Polygon(Vec<Point>, ShapeStyle),
    Dot(Point, i32, ShapeStyle),
    Text(String, Point, Lettering),
}

/// Which part of a text's baseline lies at its position.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

/// How a text is set.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lettering {
    pub(crate) font: Font,
    colour: RGBColor,
    anchor: Anchor,
    upwards: bool,
}

impl Lettering {
    pub(crate) fn new(font: Font, colour: RGBColor, anchor: Anchor) -> Self {
        Self {
            font,
            colour,
            anchor,
            upwards: false,
        }
    }

    /// Turned to read from bottom to top.
    pub(crate) fn upwards(self) -> Self {
        Self {
            upwards: true,
            ..self
        }
    }

    fn style(self) -> TextStyle<'static> {
        let weight = if self.font.bold {
            FontStyle::Bold
        } else {
            FontStyle::Normal
        };
        let turn = if self.upwards {
            FontTransform::Rotate270
        } else {
            FontTransform::None
        };
        let anchor = match self.anchor {
            Anchor::Start => HPos::Left,
            Anchor::Middle => HPos::Center,
            Anchor::End => HPos::Right,
        };
        FontDesc::new(FontFamily::SansSerif, f64::from(self.font.size), weight)
            .transform(turn)
            .color(&self.colour)
            .pos(Pos::new(anchor, VPos::Bottom))
    }
}

/// Shapes on a white ground, from back to front.
#[derive(Debug, Clone)]
pub(crate) struct Scene {
    /// The size that was asked for.
    pub(crate) paper: Size,
    pub(crate) height: i32,
    /// What a screen reader announces.
    pub(crate) description: String,
    shapes: Vec<Shape>,
}

impl Scene {
    pub(crate) fn new(paper: Size, description: String) -> Self {
        Self {
            paper,
            height: 0,
            description,
            shapes: Vec::new(),
        }
    }

    /// A line with round ends and joins. A single point shows as a dot.
    pub(crate) fn path(&mut self, points: impl Into<Vec<Point>>, colour: impl Color, width: u32) {
        self.shapes
            .push(Shape::Path(points.into(), colour.stroke_width(width)));
    }

    /// A rectangle between any two opposite corners.
    pub(crate) fn rectangle(&mut self, [a, b]: [Point; 2], colour: impl Color) {
        let corners = [(a.0.min(b.0), a.1.min(b.1)), (a.0.max(b.0), a.1.max(b.1))];
        self.shapes.push(Shape::Rectangle(corners, colour.filled()));
    }

    pub(crate) fn polygon(&mut self, points: Vec<Point>, colour: impl Color) {
        self.shapes.push(Shape::Polygon(points, colour.filled()));
    }

    pub(crate) fn dot(&mut self, centre: Point, radius: i32, colour: impl Color) {
        self.shapes
            .push(Shape::Dot(centre, radius, colour.filled()));
    }

    pub(crate) fn text(&mut self, text: &str, at: Point, lettering: Lettering) {
        if !text.is_empty() {
            self.shapes
                .push(Shape::Text(text.to_owned(), at, lettering));
        }
    }

    /// Lines of text, one under another, with the middle of them all level with `at`.
    pub(crate) fn centred_lines(&mut self, lines: &[String], (x, y): Point, lettering: Lettering) {
        let font = lettering.font;
        for (index, line) in (0..).zip(lines) {
            let offset =
                (2 * index + 1 - lines.len() as i32) * font.leading() / 2 + font.centring();
            let at = if lettering.upwards {
                (x + offset, y)
            } else {
                (x, y + offset)
            };
            self.text(line, at, lettering);
        }
    }

    pub(crate) fn size(&self) -> (u32, u32) {
        (
            self.paper.width().unsigned_abs(),
            self.height.unsigned_abs(),
        )
    }

    /// Has plotters hand each shape to `backend`.
    pub(super) fn draw(&self, backend: impl DrawingBackend) -> Result<(), ReportError> {
        let area = backend.into_drawing_area();
        let draw_shape = |shape: &Shape| match shape {
            Shape::Path(points, style) => area.draw(&PathElement::new(points.as_slice(), *style)),
            Shape::Rectangle(corners, style) => area.draw(&Rectangle::new(*corners, *style)),
            Shape::Polygon(points, style) => area.draw(&Polygon::new(points.as_slice(), *style)),
            Shape::Dot(centre, radius, style) => area.draw(&Circle::new(*centre, *radius, *style)),
            Shape::Text(text, at, lettering) => area.draw_text(text, &lettering.style(), *at),
        };
        let drawn = self.shapes.iter().try_for_each(draw_shape);
        drawn.map_err(|cause| ReportError::new(ErrorKind::Figure, "draw the figure", cause))
    }
}

/// The result of a backend's drawing call, which only writes to memory.
pub(super) type Drawn = Result<(), plotters_backend::DrawingErrorKind<std::convert::Infallible>>;
