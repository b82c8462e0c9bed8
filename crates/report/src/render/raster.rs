//! A plotters backend that paints anti-aliased pixels.
//!
//! Every stroke has round ends and joins, so a pixel's coverage follows from its distance to the
//! nearest segment, and no outline of the stroke has to be built and filled.

use std::convert::Infallible;

use ab_glyph_rasterizer::{Rasterizer, point};

use plotters_backend::{BackendColor, BackendStyle, BackendTextStyle, DrawingBackend};

use super::font::Font;
use super::scene::{Drawn, Point, Scene};
use crate::error::{ErrorKind, ReportError};

/// 300 dots per inch.
const PIXELS_PER_METRE: u32 = 11_811;

pub(crate) fn write(scene: &Scene) -> Result<Vec<u8>, ReportError> {
    let mut canvas = Canvas::new(scene.size());
    scene.draw(&mut canvas)?;
    let encoded = canvas.encode();
    encoded.map_err(|cause| ReportError::new(ErrorKind::Figure, "encode the PNG", cause))
}

struct Canvas {
    width: i32,
    height: i32,
    pixels: Vec<[u8; 3]>,
    /// The coverage of the stroke in hand, gathered first so that its joins are painted once.
    coverage: Vec<u8>,
    /// The pixels whose coverage is not zero.
    covered: Vec<usize>,
}

impl Canvas {
    fn new((width, height): (u32, u32)) -> Self {
        let area = width as usize * height as usize;
        Self {
            width: width as i32,
            height: height as i32,
            pixels: vec![[u8::MAX; 3]; area],
            coverage: vec![0; area],
            covered: Vec::new(),
        }
    }

    fn encode(&self) -> Result<Vec<u8>, png::EncodingError> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgb);
        // Flat colours repeat exactly: the lightest search finds them, and no filter is needed.
        encoder.set_deflate_compression(png::DeflateCompression::Level(1));
        encoder.set_filter(png::Filter::NoFilter);
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: PIXELS_PER_METRE,
            yppu: PIXELS_PER_METRE,
            unit: png::Unit::Meter,
        }));
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }

    fn paint(&mut self, (x, y): Point, colour: BackendColor, coverage: f32) {
        if coverage > 0.0 && (0..self.width).contains(&x) && (0..self.height).contains(&y) {
            let opacity = coverage.min(1.0) * colour.alpha as f32 * 255.0;
            let pixel = &mut self.pixels[(y * self.width + x) as usize];
            blend(pixel, colour, opacity as u32);
        }
    }

    /// Adds to the stroke in hand all that lies within `radius` of a segment.
    fn cover_segment(&mut self, from: Point, to: Point, radius: f32) {
        let reach = radius + 0.5;
        let margin = radius.ceil() as i32;
        let (dx, dy) = ((to.0 - from.0) as f32, (to.1 - from.1) as f32);
        let squared_length = (dx * dx + dy * dy).max(1.0);
        let (along_x, along_y) = (dx / squared_length, dy / squared_length);
        let left = (from.0.min(to.0) - margin).max(0);
        let right = (from.0.max(to.0) + margin).min(self.width);
        let top = (from.1.min(to.1) - margin).max(0);
        let bottom = (from.1.max(to.1) + margin).min(self.height);
        // A sloping segment touches only a short stretch of each row of its bounding box.
        let slope = (dy != 0.0).then(|| (dx / dy, reach * squared_length.sqrt() / dy.abs()));

        for row in top..bottom {
            let y = (row - from.1) as f32 + 0.5;
            let columns = slope.map_or(left..right, |(run, half_stretch)| {
                let crossing = from.0 as f32 + y * run;
                let (start, end) = (crossing - half_stretch + 0.5, crossing + half_stretch + 0.5);
                left.max(start as i32)..right.min(end as i32)
            });
            for column in columns {
                let x = (column - from.0) as f32 + 0.5;
                let share = (x * along_x + y * along_y).clamp(0.0, 1.0);
                let (off_x, off_y) = (x - share * dx, y - share * dy);
                let distance = (off_x * off_x + off_y * off_y).sqrt();
                // The cast saturates, which keeps the coverage between none and full.
                let coverage = ((reach - distance) * 255.0) as u8;
                let index = (row * self.width + column) as usize;
                let known = &mut self.coverage[index];
                if *known == 0 && coverage > 0 {
                    self.covered.push(index);
                }
                *known = coverage.max(*known);
            }
        }
    }

    fn paint_covered(&mut self, colour: BackendColor) {
        let alpha = (colour.alpha * 256.0) as u32;
        for index in self.covered.drain(..) {
            let coverage = u32::from(std::mem::take(&mut self.coverage[index]));
            blend(&mut self.pixels[index], colour, coverage * alpha / 256);
        }
    }
}

/// Lays `colour` over `pixel` at an opacity out of 255.
fn blend(pixel: &mut [u8; 3], colour: BackendColor, opacity: u32) {
    for (below, above) in pixel.iter_mut().zip(<[u8; 3]>::from(colour.rgb)) {
        let mixed = u32::from(*below) * (255 - opacity) + u32::from(above) * opacity;
        *below = ((mixed + 127) / 255) as u8;
    }
}

impl DrawingBackend for &mut Canvas {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (self.width as u32, self.height as u32)
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, at: Point, colour: BackendColor) -> Drawn {
        self.paint(at, colour, 1.0);
        Ok(())
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = Point>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        let radius = style.stroke_width() as f32 / 2.0;
        let mut previous = None;
        for point in path {
            self.cover_segment(previous.unwrap_or(point), point, radius);
            previous = Some(point);
        }
        self.paint_covered(style.color());
        Ok(())
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        start: Point,
        end: Point,
        style: &S,
        _filled: bool,
    ) -> Drawn {
        let colour = style.color();
        for y in start.1..end.1 {
            for x in start.0..end.0 {
                self.paint((x, y), colour, 1.0);
            }
        }
        Ok(())
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = Point>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        let corners = Vec::from_iter(corners);
        let Some(&first) = corners.first() else {
            return Ok(());
        };
        let (low, high) = corners.iter().fold((first, first), |(low, high), &(x, y)| {
            ((low.0.min(x), low.1.min(y)), (high.0.max(x), high.1.max(y)))
        });
        // A pixel of margin keeps rounding errors inside the rasteriser's buffer.
        let (left, top) = (low.0 - 1, low.1 - 1);
        let mut shape = Rasterizer::new((high.0 - left + 2) as usize, (high.1 - top + 2) as usize);
        let local = |&(x, y): &Point| point((x - left) as f32, (y - top) as f32);
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            shape.draw_line(local(from), local(to));
        }
        let colour = style.color();
        shape.for_each_pixel_2d(|x, y, coverage| {
            self.paint((left + x as i32, top + y as i32), colour, coverage);
        });
        Ok(())
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        centre: Point,
        radius: u32,
        style: &S,
        _filled: bool,
    ) -> Drawn {
        self.cover_segment(centre, centre, radius as f32);
        self.paint_covered(style.color());
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: Point) -> Drawn {
        let font = Font::of(style);
        let colour = style.color();
        let turn = style.transform();
        let start = font.start_of(text, style.anchor().h_pos);
        for outline in font.outlines(text) {
            let corner = outline.px_bounds().min;
            let (left, top) = (start + corner.x as i32, corner.y as i32);
            outline.draw(|x, y, coverage| {
                let (x, y) = turn.transform(left + x as i32, top + y as i32);
                self.paint((at.0 + x, at.1 + y), colour, coverage);
            });
        }
        Ok(())
    }
}
