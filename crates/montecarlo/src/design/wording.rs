//! The words that a user puts into a figure or a table.

use clusterers::{OptionError, Settings};

use super::axes::{find_axis, means};
use super::manifest::Manifest;
use crate::values::{Table, line, optional, switch};

/// What is not given is worded by kmodels.
#[doc(hidden)]
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Wording {
    /// The heading of a picture.
    pub title: Option<String>,
    /// Of its horizontal axis.
    pub x_title: Option<String>,
    /// Of its vertical axis.
    pub y_title: Option<String>,
    /// Above a table, or below a picture in the report.
    pub caption: Option<String>,
    /// For LaTeX's `\ref`.
    pub label: Option<String>,
    /// Whether text between dollar signs is LaTeX.
    pub latex: bool,
    names: Vec<Name>,
}

/// What an axis is called, or one of its values.
#[derive(Debug, Clone, PartialEq)]
struct Name {
    axis: String,
    value: Option<String>,
    text: String,
}

impl Wording {
    pub(super) fn usual(manifest: &Manifest) -> Self {
        Self {
            latex: manifest.config["latex"] == true,
            ..Self::default()
        }
    }

    pub(super) fn read(
        settings: &mut Settings,
        manifest: &Manifest,
        is_table: bool,
    ) -> Result<Self, OptionError> {
        let (foreign, owner): (&[&str], _) = match is_table {
            true => (&["title", "x_title", "y_title"], "pictures"),
            false => (&["label"], "LaTeX tables"),
        };
        if let Some(key) = foreign.iter().find(|key| settings.has(key)) {
            return Err(OptionError::new(
                key,
                format!("`{key}` is for {owner}; leave it out"),
            ));
        }
        let is_label = |label: &String| {
            label
                .chars()
                .all(|next| next.is_ascii_alphanumeric() || ":-_./".contains(next))
        };
        let label = optional(
            settings,
            "label",
            "made of letters, digits and :-_./",
            |value| line(value).filter(is_label),
        )?;
        let mut text = |key| optional(settings, key, "a line of text", line);
        Ok(Self {
            title: text("title")?,
            x_title: text("x_title")?,
            y_title: text("y_title")?,
            caption: text("caption")?,
            label,
            latex: switch(settings, "latex", Self::usual(manifest).latex)?,
            names: read_names(settings, manifest)?,
        })
    }

    /// What an axis is called.
    pub fn axis<'a>(&'a self, axis: &'a str) -> &'a str {
        self.find(axis, None).unwrap_or(axis)
    }

    /// What one of an axis's values is called, if not by itself.
    pub fn value(&self, axis: &str, value: &str) -> Option<&str> {
        self.find(axis, Some(value))
    }

    fn find(&self, axis: &str, value: Option<&str>) -> Option<&str> {
        let is_wanted = |name: &&Name| name.axis == axis && name.value.as_deref() == value;
        Some(&self.names.iter().find(is_wanted)?.text)
    }
}

fn read_names(settings: &mut Settings, manifest: &Manifest) -> Result<Vec<Name>, OptionError> {
    let fault = |message: String| OptionError::new("names", message);
    let must = "a table of texts, such as { q = \"Effect\", \"q=0.025\" = \"weak\" }";
    let table = settings.read("names", Table::new(), must, |value| {
        value
            .as_object()
            .filter(|table| table.values().all(|text| line(text).is_some()))
            .cloned()
    })?;
    let mut names: Vec<Name> = Vec::new();
    for (key, text) in &table {
        let (axis, written) = key.split_once('=').unzip();
        let axis = find_axis(manifest, axis.unwrap_or(key).trim()).map_err(fault)?;
        let text = line(text).unwrap_or_default();
        // What could be mistaken for it, as other values of its axis or other axes.
        let (value, mut others) = match written.map(str::trim) {
            None => (None, manifest.axes()),
            Some(written) => {
                let values = values_of(manifest, &axis);
                let value = values
                    .iter()
                    .find(|value| means(&axis, written, value))
                    .cloned();
                (
                    Some(value.ok_or_else(|| fault(format!("{axis} is never {written}")))?),
                    values,
                )
            }
        };
        others.retain(|other| other != value.as_ref().unwrap_or(&axis));
        let is_twin = |name: &Name| {
            name.text == text
                && name.value.is_some() == value.is_some()
                && (value.is_none() || name.axis == axis)
        };
        if others.contains(&text) || names.iter().any(is_twin) {
            return Err(fault(format!(
                "`{text}` would name two things; give each its own name"
            )));
        }
        names.push(Name { axis, value, text });
    }
    Ok(names)
}

/// As figures show them.
fn values_of(manifest: &Manifest, axis: &str) -> Vec<String> {
    let of_methods = manifest
        .methods
        .iter()
        .flat_map(|method| method.swept.clone());
    let of_scenarios = manifest.coordinates().into_iter().flatten();
    let mut values = Vec::from_iter(
        of_scenarios
            .chain(of_methods)
            .filter(|(key, _)| key == axis)
            .map(|(_, value)| value),
    );
    if values.is_empty() {
        values.extend(manifest.scenarios.iter().map(|entry| entry.value(axis)));
    }
    values
}
