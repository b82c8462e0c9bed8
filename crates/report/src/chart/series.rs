//! The things that a chart compares, and how each is recognised.

use plotters::style::RGBColor;

use crate::colour::{Colour, shade_of};

/// One of the things compared, such as a method.
#[derive(Debug, Clone)]
pub struct Series {
    pub(crate) name: String,
    pub(crate) index: usize,
    pub(crate) step: Option<Step>,
}

/// A place on a ramp of shades.
#[derive(Debug, Clone)]
pub(crate) struct Step {
    pub(crate) value: String,
    pub(crate) position: usize,
    of: usize,
}

impl Series {
    /// A series whose colour, marker and dashes follow from `index` alone, so that it looks the
    /// same in every figure. Indices 0 to 9 differ in their markers, and so also in greyscale.
    pub fn new(name: impl Into<String>, index: usize) -> Series {
        Series {
            name: name.into(),
            index,
            step: None,
        }
    }

    /// A series for each value of a swept option, from light to dark in the hue of `index`. They
    /// share one entry in the legend. `name` ends with the option's name, as in `K-Models, λ`.
    pub fn ramp(
        name: &str,
        index: usize,
        values: impl IntoIterator<Item = impl Into<String>>,
    ) -> Vec<Series> {
        let values = Vec::from_iter(values);
        let of = values.len();
        let steps = values
            .into_iter()
            .enumerate()
            .map(|(position, value)| Step {
                value: value.into(),
                position,
                of,
            });
        let series = |step| Series {
            step: Some(step),
            ..Series::new(name, index)
        };
        steps.map(series).collect()
    }

    pub(crate) fn full_name(&self) -> String {
        match &self.step {
            Some(step) => format!("{} = {}", self.name, step.value),
            None => self.name.clone(),
        }
    }

    pub(crate) fn colour(&self) -> RGBColor {
        let hue = Colour::Series(self.index).rgb();
        match self.step {
            Some(Step { position, of, .. }) if of > 1 => {
                shade_of(hue, position as f64 / (of - 1) as f64)
            }
            _ => hue,
        }
    }

    /// Whether `next` is a later step of this series' ramp.
    pub(crate) fn leads_to(&self, next: &Series) -> bool {
        let steps = self.step.as_ref().zip(next.step.as_ref());
        self.index == next.index
            && self.name == next.name
            && steps.is_some_and(|(step, next)| step.position < next.position)
    }
}
