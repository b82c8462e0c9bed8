//! What a file says of each curve besides its points, such as its dose or its class.

/// Columns of text, each with a cell for every curve.
#[derive(Clone, Debug, Default)]
pub(crate) struct Traits {
    columns: Vec<(String, Vec<String>)>,
}

impl Traits {
    /// The name under which a file's own class labels are kept.
    pub(crate) const CLASS: &str = "class";

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|(name, _)| name.as_str())
    }

    pub(crate) fn column(&self, wanted: &str) -> Option<&[String]> {
        let wanted = wanted.trim().to_lowercase();
        let (_, cells) = self
            .columns
            .iter()
            .find(|(name, _)| name.to_lowercase() == wanted)?;
        Some(cells)
    }
}
