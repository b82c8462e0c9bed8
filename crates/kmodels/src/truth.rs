//! True levels, matched to curves by id.

use std::collections::HashMap;
use std::path::Path;

use clusterers::scores::Agreement;

use crate::console::{self, counted, some_of};
use crate::failure::{Failure, Outcome};

pub(crate) fn read_levels(path: &Path) -> Outcome<Vec<(String, f64)>> {
    let levels = curve_io::read_levels(path)?;
    levels.notes.iter().for_each(console::note);
    Ok(levels.rows)
}

/// The positions of the curves that have a true level, and those levels.
pub(crate) struct Truth {
    curves: Vec<usize>,
    levels: Vec<f64>,
}

impl Truth {
    /// Ids that are on one side only are left out, and named.
    pub(crate) fn read(path: &Path, ids: &[String]) -> Outcome<Self> {
        let rows = read_levels(path)?;
        let mut unused: HashMap<&str, f64> =
            rows.iter().map(|(id, level)| (&**id, *level)).collect();
        let (mut truth, mut unknown) = (
            Self {
                curves: vec![],
                levels: vec![],
            },
            Vec::new(),
        );
        for (curve, id) in ids.iter().enumerate() {
            match unused.remove(id.as_str()) {
                Some(level) => {
                    truth.curves.push(curve);
                    truth.levels.push(level);
                }
                None => unknown.push(id),
            }
        }
        let spare: Vec<_> = rows
            .iter()
            .map(|row| &row.0)
            .filter(|id| unused.contains_key(id.as_str()))
            .collect();
        let path = path.display();
        if truth.count() < 2 {
            return Err(Failure::input(format!(
                "{path} gives a level for {} of the curves; its ids ({}) must be spelt as theirs ({})",
                truth.count(),
                some_of(&spare),
                some_of(&unknown),
            )));
        }
        if !unknown.is_empty() {
            let curves = counted(unknown.len(), "curve");
            console::note(format!(
                "The scores leave out {curves} with no level in {path}: {}.",
                some_of(&unknown)
            ));
        }
        if !spare.is_empty() {
            let ids = counted(spare.len(), "id");
            console::note(format!(
                "The scores leave out {ids} found only in {path}: {}.",
                some_of(&spare)
            ));
        }
        Ok(truth)
    }

    pub(crate) fn count(&self) -> usize {
        self.curves.len()
    }

    /// The agreement with an estimate, which gives the level of the curve at a position.
    pub(crate) fn agreement(&self, estimate: impl Fn(usize) -> f64) -> Outcome<Agreement> {
        let estimates: Vec<f64> = self.curves.iter().map(|&curve| estimate(curve)).collect();
        Ok(Agreement::new(&self.levels, &estimates)?)
    }
}
