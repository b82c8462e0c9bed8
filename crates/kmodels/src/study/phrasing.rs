//! The words of a figure: the user's own, where there are any.

use montecarlo::{FigureEntry, Manifest};
use report::{Colour, Frame, ResultsTable, without_latex};

use super::sweeps::{hue_of, shown_axes};

pub(crate) struct Phrasing<'a> {
    manifest: &'a Manifest,
    entry: &'a FigureEntry,
}

impl<'a> Phrasing<'a> {
    pub(crate) fn new(manifest: &'a Manifest, entry: &'a FigureEntry) -> Self {
        Self { manifest, entry }
    }

    /// For anything but a table, which sets its own formulas.
    pub(super) fn plain(&self, text: &str) -> String {
        match self.entry.wording.latex {
            true => without_latex(text),
            false => text.to_owned(),
        }
    }

    pub(crate) fn method(&self, method: usize) -> String {
        self.plain(&self.manifest.methods[method].label())
    }

    pub(super) fn axis(&self, axis: &str) -> String {
        self.plain(self.entry.wording.axis(axis))
    }

    pub(super) fn value(&self, axis: &str, value: &str) -> String {
        self.plain(self.entry.wording.value(axis, value).unwrap_or(value))
    }

    /// Some axes' values, as in `n = 50, weak`. A value that has a name needs no axis.
    pub(super) fn settings<'s>(
        &self,
        settings: impl Iterator<Item = (&'s String, &'s String)>,
    ) -> String {
        let setting = |(axis, value): (&String, &String)| {
            let is_name = ["name", "curves", "kind"].contains(&axis.as_str());
            match is_name || self.entry.wording.value(axis, value).is_some() {
                true => self.value(axis, value),
                false => format!("{} = {value}", self.axis(axis)),
            }
        };
        let applying = settings.filter(|(_, value)| !value.is_empty());
        Vec::from_iter(applying.map(setting)).join(", ")
    }

    /// For each of the figure's scenarios.
    pub(super) fn scenarios(&self) -> Vec<String> {
        let (axes, values) = shown_axes(self.manifest, &self.entry.scenarios, &[], true);
        values
            .iter()
            .map(|values| self.settings(axes.iter().zip(values)))
            .collect()
    }

    /// The title and the axes' titles, of which these are the usual ones.
    pub(super) fn frame(&self, title: &str, x: &str, y: &str) -> Frame {
        let wording = &self.entry.wording;
        let or = |own: &Option<String>, usual: &str| self.plain(own.as_deref().unwrap_or(usual));
        Frame {
            title: or(&wording.title, title),
            x_label: or(&wording.x_title, x),
            y_label: or(&wording.y_title, y),
        }
    }

    /// Each of the figure's methods, with a colour of its own.
    pub(super) fn legend(&self) -> Vec<(String, Colour)> {
        let methods = &self.manifest.methods;
        let share_hues = methods.iter().any(|method| !method.swept().is_empty());
        let entry = |&method: &usize| {
            let hue = if share_hues {
                method
            } else {
                hue_of(self.manifest, &methods[method])
            };
            (self.method(method), Colour::Series(hue))
        };
        self.entry.methods.iter().map(entry).collect()
    }

    /// A table's values on some axes, with any formulas still in them.
    pub(super) fn cells(&self, axes: &[String], values: &[String]) -> Vec<String> {
        let cell = |(axis, value): (&String, &String)| {
            self.entry
                .wording
                .value(axis, value)
                .unwrap_or(value)
                .to_owned()
        };
        axes.iter().zip(values).map(cell).collect()
    }

    pub(super) fn finish(&self, table: ResultsTable) -> ResultsTable {
        let wording = &self.entry.wording;
        let table = table.label(wording.label.clone());
        if wording.latex {
            table.with_formulas()
        } else {
            table
        }
    }
}
