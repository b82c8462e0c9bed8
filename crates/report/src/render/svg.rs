//! A plotters backend that writes compact SVG.
//!
//! It uses no ids and no style sheet, so that figures placed in one page cannot affect each other.

use std::convert::Infallible;
use std::fmt::{Arguments, Write};

use plotters_backend::text_anchor::HPos;
use plotters_backend::{
    BackendColor, BackendStyle, BackendTextStyle, DrawingBackend, FontTransform,
};

use super::font::Font;
use super::scene::{Drawn, Point, Scene};
use crate::error::ReportError;
use crate::size::{Size, UNITS_PER_MM};

/// Units to a pixel on screen.
const MAGNIFICATION: f64 = 2.5;

/// The fallbacks are narrower than the font that the layout measures, so labels still fit.
const FONT_FAMILY: &str = "'DejaVu Sans',Helvetica,Arial,sans-serif";

pub(crate) fn write(scene: &Scene) -> Result<String, ReportError> {
    let mut document = Document::new(scene);
    scene.draw(&mut document)?;
    Ok(document.finish())
}

/// An upper bound on the bytes that a path through `points` takes.
pub(crate) fn path_bytes(points: impl Iterator<Item = Point> + Clone) -> usize {
    const MARKUP: usize = r##"<path stroke="#000000" d="M2000 20000l"/> "##.len();
    let bytes = |step: i32| 2 + step.unsigned_abs().max(1).ilog10() as usize;
    let steps = points.clone().zip(points.skip(1));
    let step_bytes = steps.map(|(from, to)| bytes(to.0 - from.0) + bytes(to.1 - from.1));
    MARKUP + step_bytes.sum::<usize>()
}

struct Document {
    size: (u32, u32),
    markup: String,
    /// The attributes of the open group, which a run of like shapes shares.
    group: String,
}

impl Document {
    fn new(scene: &Scene) -> Self {
        let (width, height) = scene.size();
        let is_for_screen = scene.paper == Size::default();
        let shown = |length: u32| {
            if is_for_screen {
                (f64::from(length) / MAGNIFICATION).to_string()
            } else {
                format!("{:.2}mm", f64::from(length) / UNITS_PER_MM)
            }
        };
        let markup = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\" \
             font-family=\"{FONT_FAMILY}\" text-rendering=\"geometricPrecision\" \
             stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n<g>",
            shown(width),
            shown(height),
            escape(&scene.description),
        );
        Self {
            size: (width, height),
            markup,
            group: String::new(),
        }
    }

    fn finish(self) -> String {
        self.markup + "</g>\n</svg>\n"
    }

    fn write(&mut self, text: Arguments) {
        // Writing to a string cannot fail.
        let _ = self.markup.write_fmt(text);
    }

    fn enter_group(&mut self, attributes: String) {
        if attributes != self.group {
            self.write(format_args!("</g><g{attributes}>"));
            self.group = attributes;
        }
    }

    fn enter_fill_group(&mut self, colour: BackendColor) {
        self.enter_group(opacity("fill", colour));
    }

    /// Writes path data in relative steps, which are about half as long as positions.
    fn write_steps(&mut self, points: &[Point]) {
        let Some((x, y)) = points.first() else { return };
        self.write(format_args!("M{x} {y}l"));
        if points.len() == 1 {
            self.markup.push_str("0 0");
        }
        let steps = points
            .windows(2)
            .flat_map(|p| [p[1].0 - p[0].0, p[1].1 - p[0].1]);
        for (index, step) in steps.enumerate() {
            let separator = if index > 0 && step >= 0 { " " } else { "" };
            self.write(format_args!("{separator}{step}"));
        }
    }
}

impl DrawingBackend for &mut Document {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): Point, colour: BackendColor) -> Drawn {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = Point>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        let width = style.stroke_width();
        let opacity = opacity("stroke", style.color());
        self.enter_group(format!(r#" fill="none" stroke-width="{width}"{opacity}"#));
        self.write(format_args!(r#"<path stroke="{}" d=""#, hex(style.color())));
        self.write_steps(&Vec::from_iter(path));
        self.markup.push_str("\"/>\n");
        Ok(())
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        (x, y): Point,
        end: Point,
        style: &S,
        _filled: bool,
    ) -> Drawn {
        let (width, height) = (end.0 - x, end.1 - y);
        let fill = hex(style.color());
        self.enter_fill_group(style.color());
        self.write(format_args!(
            "<path fill=\"{fill}\" d=\"M{x} {y}h{width}v{height}H{x}\"/>\n"
        ));
        Ok(())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = Point>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        self.enter_fill_group(style.color());
        self.write(format_args!(r#"<path fill="{}" d=""#, hex(style.color())));
        self.write_steps(&Vec::from_iter(corners));
        self.markup.push_str("\"/>\n");
        Ok(())
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): Point,
        radius: u32,
        style: &S,
        _filled: bool,
    ) -> Drawn {
        let fill = hex(style.color());
        let opacity = opacity("fill", style.color());
        self.enter_group(format!(r#" fill="{fill}"{opacity}"#));
        self.write(format_args!(
            "<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"/>\n"
        ));
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, (x, y): Point) -> Drawn {
        let Font { size, bold } = Font::of(style);
        let weight = if bold { r#" font-weight="bold""# } else { "" };
        let anchor = match style.anchor().h_pos {
            HPos::Left => "start",
            HPos::Center => "middle",
            HPos::Right => "end",
        };
        let fill = hex(style.color());
        self.enter_group(format!(
            r#" fill="{fill}" font-size="{size}" text-anchor="{anchor}"{weight}"#
        ));
        self.write(format_args!(r#"<text x="{x}" y="{y}""#));
        if matches!(style.transform(), FontTransform::Rotate270) {
            self.write(format_args!(r#" transform="rotate(-90 {x} {y})""#));
        }
        self.write(format_args!(">{}</text>\n", escape(text)));
        Ok(())
    }
}

fn hex(colour: BackendColor) -> String {
    let (red, green, blue) = colour.rgb;
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn opacity(paint: &str, colour: BackendColor) -> String {
    if colour.alpha < 1.0 {
        format!(r#" {paint}-opacity="{:.2}""#, colour.alpha)
    } else {
        String::new()
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
