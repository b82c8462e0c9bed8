//! Small charts to test with, and a reader for the SVG that comes back.

use ab_glyph::{Font, FontRef};
use report::*;

pub(crate) const HOSTILE: &str = "<script>alert(\"x\")</script> & \u{1b}[31m\0\u{ffff}";
pub(crate) const BLUE: &str = "#0072b2";
pub(crate) const ORANGE: &str = "#e69f00";

pub(crate) const GRID: &str = "#e4e7eb";
pub(crate) const INK: &str = "#1c2128";

pub(crate) fn strings(items: &[&str]) -> Vec<String> {
    items.iter().map(|&item| item.to_owned()).collect()
}

pub(crate) fn frame(text: &str) -> Frame {
    Frame {
        title: text.into(),
        x_label: text.into(),
        y_label: text.into(),
    }
}

pub(crate) fn tukey([low, q1, median, q3, high]: [f64; 5], outliers: &[f64]) -> Option<TukeyBox> {
    Some(TukeyBox {
        low,
        q1,
        median,
        q3,
        high,
        outliers: outliers.to_vec(),
    })
}

/// `panels` × `groups` × `series` copies of one box.
pub(crate) fn boxplots(
    [panels, groups, series]: [usize; 3],
    label: impl Fn(usize) -> String,
    summary: Option<TukeyBox>,
) -> Boxplots {
    let group = |index| BoxGroup {
        label: label(index),
        boxes: vec![summary.clone(); series],
    };
    let panel = |index| BoxPanel {
        title: format!("panel {index}"),
        groups: (0..groups).map(group).collect(),
    };
    Boxplots {
        frame: frame("Correlation"),
        series: (0..series).map(|index| format!("method {index}")).collect(),
        panels: (0..panels).map(panel).collect(),
    }
}

pub(crate) fn line(points: impl IntoIterator<Item = (f64, f64)>, stroke: Stroke) -> Line {
    Line {
        points: points.into_iter().collect(),
        colour: Colour::Series(0),
        stroke,
    }
}

pub(crate) fn one_panel(lines: Vec<Line>) -> Lines {
    Lines {
        panels: vec![LinePanel {
            lines,
            ..LinePanel::default()
        }],
        ..Lines::default()
    }
}

/// A seeded stream of numbers, the same on every platform.
pub(crate) struct Noise(pub(crate) u64);

impl Noise {
    pub(crate) fn uniform(&mut self) -> f64 {
        self.0 = self
            .0
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub(crate) fn below(&mut self, limit: usize) -> usize {
        (self.uniform() * limit as f64) as usize
    }

    /// Fewer than `limit` things.
    pub(crate) fn some<T>(&mut self, limit: usize, make: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..self.below(limit)).map(|_| make(self)).collect()
    }
}

/// A text in a figure, with the left, top, right and bottom of its ink.
#[derive(Debug)]
pub(crate) struct Label {
    pub(crate) text: String,
    bounds: [f32; 4],
    anchor: String,
}

/// A figure's SVG, which every method parses as XML.
pub(crate) struct Drawing(pub(crate) String);

impl Drawing {
    pub(crate) fn of(figure: &Figure) -> Self {
        Self(figure.svg().unwrap())
    }

    fn select<T>(&self, tag: &str, read: impl Fn(roxmltree::Node) -> Option<T>) -> Vec<T> {
        let document = roxmltree::Document::parse(&self.0).unwrap();
        document
            .descendants()
            .filter(|node| node.has_tag_name(tag))
            .filter_map(read)
            .collect()
    }

    pub(crate) fn count(&self, tag: &str) -> usize {
        self.select(tag, |_| Some(())).len()
    }

    pub(crate) fn width(&self) -> f32 {
        self.select("rect", |ground| ground.attribute("width")?.parse().ok())[0]
    }

    /// The centre of each dot filled with `colour`.
    pub(crate) fn dots(&self, colour: &str) -> Vec<(i32, i32)> {
        self.select("circle", |node| {
            node.parent()?
                .attribute("fill")
                .filter(|fill| *fill == colour)?;
            Some((
                node.attribute("cx")?.parse().ok()?,
                node.attribute("cy")?.parse().ok()?,
            ))
        })
    }

    /// The middle of each text that reads `text`.
    pub(crate) fn places_of(&self, text: &str) -> Vec<(i32, i32)> {
        let middle = |[left, top, right, bottom]: [f32; 4]| {
            (left.midpoint(right) as i32, top.midpoint(bottom) as i32)
        };
        let matching = self.labels().into_iter().filter(|label| label.text == text);
        matching.map(|label| middle(label.bounds)).collect()
    }

    /// The size of the smallest text, in points.
    pub(crate) fn smallest_type(&self) -> f32 {
        let sizes = self.select("g", |group| {
            group.attribute("font-size")?.parse::<f32>().ok()
        });
        sizes.into_iter().fold(f32::INFINITY, f32::min) * 72.0 / 300.0
    }

    pub(crate) fn height(&self) -> f32 {
        self.select("rect", |ground| ground.attribute("height")?.parse().ok())[0]
    }

    /// The points of each path stroked in `colour`.
    pub(crate) fn strokes(&self, colour: &str) -> Vec<Vec<(i32, i32)>> {
        self.select("path", |node| {
            let steps = numbers(node.attribute("d")?);
            let points = steps.chunks(2).scan((0, 0), |at, step| {
                *at = (at.0 + step[0], at.1 + step[1]);
                Some(*at)
            });
            (node.attribute("stroke")? == colour).then(|| points.collect())
        })
    }

    /// The left, top, width and height of each rectangle filled with `colour`.
    pub(crate) fn blocks(&self, colour: &str) -> Vec<[i32; 4]> {
        self.select("path", |node| {
            node.attribute("fill").filter(|fill| *fill == colour)?;
            numbers(node.attribute("d")?).first_chunk().copied()
        })
    }

    pub(crate) fn labels(&self) -> Vec<Label> {
        self.select("text", |node| {
            let (group, text) = (node.parent()?, node.text()?);
            let size: f32 = group.attribute("font-size")?.parse().ok()?;
            let width = size * width_in_ems(text, group.has_attribute("font-weight"));
            let anchor = group.attribute("text-anchor")?;
            let before = width
                * ["start", "middle", "end"]
                    .iter()
                    .position(|&a| a == anchor)? as f32
                / 2.0;
            let [x, y]: [f32; 2] =
                ["x", "y"].map(|name| node.attribute(name).unwrap().parse().unwrap());
            let (ascent, descent) = (0.76 * size, 0.21 * size);
            let bounds = match node.attribute("transform") {
                None => [x - before, y - ascent, x - before + width, y + descent],
                Some(_) => [x - ascent, y + before - width, x + descent, y + before],
            };
            Some(Label {
                text: text.to_owned(),
                bounds,
                anchor: anchor.to_owned(),
            })
        })
    }

    pub(crate) fn texts(&self) -> Vec<String> {
        self.labels().into_iter().map(|label| label.text).collect()
    }

    /// The labels with this anchor: `end` for vertical ticks and `middle` for horizontal ones.
    pub(crate) fn anchored(&self, anchor: &str) -> Vec<String> {
        let labels = self
            .labels()
            .into_iter()
            .filter(|label| label.anchor == anchor);
        labels.map(|label| label.text).collect()
    }

    #[track_caller]
    pub(crate) fn assert_labels_are_clear(&self) {
        let labels = self.labels();
        let (width, height) = (self.width(), self.height());
        for (index, label) in labels.iter().enumerate() {
            let [left, top, right, bottom] = label.bounds;
            let inside = left >= 0.0 && top >= 0.0 && right <= width && bottom <= height;
            assert!(inside, "{label:?} leaves the figure");
            for other in &labels[..index] {
                let [other_left, other_top, other_right, other_bottom] = other.bounds;
                let apart = right <= other_left
                    || other_right <= left
                    || bottom <= other_top
                    || other_bottom <= top;
                assert!(apart, "{label:?} overlaps {other:?}");
            }
        }
    }
}

fn numbers(path: &str) -> Vec<i32> {
    let spaced = path.replace('-', " -").replace(char::is_alphabetic, " ");
    spaced
        .split_whitespace()
        .map(|number| number.parse().unwrap())
        .collect()
}

fn width_in_ems(text: &str, bold: bool) -> f32 {
    let bytes = if bold {
        dejavu::sans::bold()
    } else {
        dejavu::sans::regular()
    };
    let font = FontRef::try_from_slice(bytes).unwrap();
    let glyphs = Vec::from_iter(text.chars().map(|c| font.glyph_id(c)));
    let advance: f32 = glyphs
        .iter()
        .map(|&glyph| font.h_advance_unscaled(glyph))
        .sum();
    let kerning: f32 = glyphs
        .windows(2)
        .map(|pair| font.kern_unscaled(pair[0], pair[1]))
        .sum();
    (advance + kerning) / font.units_per_em().unwrap()
}

/// A figure's PNG, decoded.
pub(crate) struct Picture {
    pub(crate) width: usize,
    bytes: Vec<u8>,
}

impl Picture {
    pub(crate) fn of(figure: &Figure) -> Self {
        Self::decode(figure.png().unwrap())
    }

    pub(crate) fn decode(png: Vec<u8>) -> Self {
        let decoder = png::Decoder::new(std::io::Cursor::new(png));
        let mut reader = decoder.read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let width = reader.next_frame(&mut bytes).unwrap().width as usize;
        Self { width, bytes }
    }

    /// The share of values that lie well outside the range of the nearest pixels of `other`.
    pub(crate) fn unmatched_share(&self, other: &Picture) -> f64 {
        assert_eq!(self.bytes.len(), other.bytes.len());
        let row = 3 * self.width;
        let is_unmatched = |&at: &usize| {
            let near =
                [at - row, at, at + row].map(|at| [at - 3, at, at + 3].map(|at| other.bytes[at]));
            let near = near.as_flattened();
            let value = self.bytes[at];
            near.iter().all(|&near| near > value.saturating_add(60))
                || near.iter().all(|&near| near < value.saturating_sub(60))
        };
        let inner = row + 3..self.bytes.len() - row - 3;
        inner.filter(is_unmatched).count() as f64 / self.bytes.len() as f64
    }

    pub(crate) fn colour_at(&self, x: i32, y: i32) -> String {
        let pixel = &self.bytes[3 * (y as usize * self.width + x as usize)..];
        format!("#{:02x}{:02x}{:02x}", pixel[0], pixel[1], pixel[2])
    }
}
