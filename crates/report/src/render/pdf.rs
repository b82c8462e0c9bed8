//! A plotters backend that writes one page of vector PDF. It has no date and no random id.

use std::collections::BTreeSet;
use std::convert::Infallible;

use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use plotters_backend::{
    BackendColor, BackendStyle, BackendTextStyle, DrawingBackend, FontTransform,
};

use super::font::Font;
use super::pdf_fonts::{PER_FONT_UNIT, Subset, compress};
use super::scene::{Drawn, Point, Scene};
use crate::error::ReportError;

const POINTS_PER_UNIT: f32 = 72.0 / 300.0;
const OPAQUE: u8 = 100;

pub(crate) fn write(scene: &Scene) -> Result<Vec<u8>, ReportError> {
    let mut drawing = Drawing::new(scene.size());
    scene.draw(&mut drawing)?;
    drawing.finish(&scene.description)
}

struct Drawing {
    size: (u32, u32),
    content: Content,
    /// The regular weight, then the bold.
    subsets: [Subset; 2],
    /// The paint in hand, so that a run of like shapes states it once.
    colour: Option<(u8, u8, u8)>,
    opacity: u8,
    /// Every opacity used, in per cent.
    opacities: BTreeSet<u8>,
}

impl Drawing {
    fn new((width, height): (u32, u32)) -> Self {
        let mut content = Content::new();
        // A scene's y runs downwards, and a page's upwards.
        let top = height as f32 * POINTS_PER_UNIT;
        content.transform([POINTS_PER_UNIT, 0.0, 0.0, -POINTS_PER_UNIT, 0.0, top]);
        content.set_line_cap(LineCapStyle::RoundCap);
        content.set_line_join(LineJoinStyle::RoundJoin);
        Self {
            size: (width, height),
            content,
            subsets: [Font::regular(1), Font::bold(1)].map(Subset::new),
            colour: None,
            opacity: OPAQUE,
            opacities: BTreeSet::new(),
        }
    }

    fn finish(self, title: &str) -> Result<Vec<u8>, ReportError> {
        let mut pdf = Pdf::new();
        // LaTeX warns about an included file of a later version than its own.
        pdf.set_version(1, 4);
        let mut next = Ref::new(1);
        let [catalogue, pages, page, content, information] = [(); 5].map(|()| next.bump());
        pdf.catalog(catalogue).pages(pages);
        pdf.pages(pages).kids([page]).count(1);
        pdf.document_info(information).title(TextStr(title));
        pdf.stream(content, &compress(&self.content.finish()))
            .filter(Filter::FlateDecode);
        let mut fonts = Vec::new();
        for subset in self.subsets.iter().filter(|subset| !subset.is_empty()) {
            fonts.push((subset.resource_name(), subset.embed(&mut pdf, &mut next)?));
        }
        let mut states = Vec::new();
        for &opacity in &self.opacities {
            let state = next.bump();
            let alpha = f32::from(opacity) / 100.0;
            pdf.ext_graphics(state)
                .stroking_alpha(alpha)
                .non_stroking_alpha(alpha);
            states.push((state_name(opacity), state));
        }

        let [width, height] = <[u32; 2]>::from(self.size).map(|side| side as f32 * POINTS_PER_UNIT);
        let mut page = pdf.page(page);
        page.parent(pages)
            .media_box(Rect::new(0.0, 0.0, width, height))
            .contents(content);
        let mut resources = page.resources();
        resources.fonts().pairs(fonts);
        let states = states
            .iter()
            .map(|(name, state)| (Name(name.as_bytes()), *state));
        resources.ext_g_states().pairs(states);
        resources.finish();
        page.finish();
        Ok(pdf.finish())
    }

    fn use_paint(&mut self, paint: BackendColor) {
        if self.colour.replace(paint.rgb) != Some(paint.rgb) {
            let [red, green, blue] = <[u8; 3]>::from(paint.rgb).map(|part| f32::from(part) / 255.0);
            self.content.set_fill_rgb(red, green, blue);
            self.content.set_stroke_rgb(red, green, blue);
        }
        let opacity = (paint.alpha * 100.0).round() as u8;
        if opacity != self.opacity {
            self.opacity = opacity;
            self.opacities.insert(opacity);
            self.content
                .set_parameters(Name(state_name(opacity).as_bytes()));
        }
    }

    /// Builds a path through `points`, and tells whether there were any.
    fn trace(&mut self, points: impl IntoIterator<Item = Point>) -> bool {
        let mut points = points
            .into_iter()
            .map(|(x, y)| (x as f32, y as f32))
            .peekable();
        let Some(first) = points.next() else {
            return false;
        };
        self.content.move_to(first.0, first.1);
        // A line of no length shows as a dot.
        let lone = points.peek().is_none().then_some(first);
        for (x, y) in points.chain(lone) {
            self.content.line_to(x, y);
        }
        true
    }
}

fn state_name(opacity: u8) -> String {
    format!("Opacity{opacity}")
}

impl DrawingBackend for &mut Drawing {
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
        self.use_paint(style.color());
        self.content.set_line_width(style.stroke_width() as f32);
        if self.trace(path) {
            self.content.stroke();
        }
        Ok(())
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        (x, y): Point,
        end: Point,
        style: &S,
        _filled: bool,
    ) -> Drawn {
        self.fill_polygon([(x, y), (end.0, y), end, (x, end.1)], style)
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = Point>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        self.use_paint(style.color());
        if self.trace(corners) {
            self.content.fill_nonzero();
        }
        Ok(())
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): Point,
        radius: u32,
        style: &S,
        _filled: bool,
    ) -> Drawn {
        /// The length of the handles with which a Bézier curve follows a quarter circle.
        const HANDLE: f32 = 0.5523;
        self.use_paint(style.color());
        let (x, y) = (x as f32, y as f32);
        let (mut dx, mut dy) = (radius as f32, 0.0);
        self.content.move_to(x + dx, y);
        for _ in 0..4 {
            let leaving = (x + dx - HANDLE * dy, y + dy + HANDLE * dx);
            (dx, dy) = (-dy, dx);
            let arriving = (x + dx + HANDLE * dy, y + dy - HANDLE * dx);
            self.content
                .cubic_to(leaving.0, leaving.1, arriving.0, arriving.1, x + dx, y + dy);
        }
        self.content.fill_nonzero();
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, (x, y): Point) -> Drawn {
        self.use_paint(style.color());
        let font = Font::of(style);
        let start = font.start_of(text, style.anchor().h_pos);
        let placement = match style.transform() {
            FontTransform::Rotate270 => [0, -1, -1, 0, x, y - start],
            _ => [1, 0, 0, -1, x + start, y],
        };
        let subset = &mut self.subsets[usize::from(font.bold)];
        self.content
            .begin_text()
            .set_font(subset.resource_name(), font.size as f32)
            .set_text_matrix(placement.map(|entry| entry as f32));
        let glyphs = Vec::from_iter(font.glyphs(text));
        let mut shown = self.content.show_positioned();
        let mut items = shown.items();
        for run in glyphs.chunk_by(|_, next| next.kerning == 0.0) {
            if run[0].kerning != 0.0 {
                items.adjust(-run[0].kerning * PER_FONT_UNIT);
            }
            let codes = run
                .iter()
                .flat_map(|&glyph| subset.code(glyph).to_be_bytes());
            items.show(Str(&Vec::from_iter(codes)));
        }
        items.finish();
        shown.finish();
        self.content.end_text();
        Ok(())
    }
}
