//! Making ids non-empty and unique, within a file and across files.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::output::unguard_cell;
use crate::reading::Curve;
use crate::wording::{counted, file_label, is_standard_input, quoted};

/// Takes the guard off ids, and gives a curve without one its position.
pub(crate) fn name_unnamed(curves: &mut [Curve], notes: &mut Vec<String>) {
    let named: HashSet<String> = if curves.iter().any(|curve| curve.id.is_empty()) {
        curves.iter().map(|curve| curve.id.clone()).collect()
    } else {
        HashSet::new()
    };
    let mut unnamed = 0;
    for (curve, position) in curves.iter_mut().zip(1_usize..) {
        if curve.id.is_empty() {
            let number = position.to_string();
            curve.id = if named.contains(&number) {
                format!("unnamed {number}")
            } else {
                number
            };
            unnamed += 1;
        } else if curve.id.starts_with('\'') {
            curve.id = unguard_cell(&curve.id).to_owned();
        }
    }
    if unnamed > 0 {
        notes.push(format!(
            "Numbered {} without an id by position.",
            counted(unnamed, "curve")
        ));
    }
}

/// The second `a` becomes `a (2)`.
pub(crate) fn number_repeats(curves: &mut [Curve], notes: &mut Vec<String>) {
    let mut taken: HashSet<String> = curves.iter().map(|curve| curve.id.clone()).collect();
    if taken.len() == curves.len() {
        return;
    }
    let repeats = curves.len() - taken.len();
    let mut counts: HashMap<String, usize> = HashMap::new();
    let mut example = None;
    for curve in curves {
        let count = counts.entry(curve.id.clone()).or_insert(0);
        *count += 1;
        if *count > 1 {
            while !taken.insert(format!("{} ({count})", curve.id)) {
                *count += 1;
            }
            curve.id = format!("{} ({count})", curve.id);
            example.get_or_insert_with(|| quoted(&curve.id));
        }
    }
    notes.push(format!(
        "Added a number to {}, as in {}.",
        counted(repeats, "repeated id"),
        example.unwrap_or_default()
    ));
}

/// Gives an id that is in more than one file its file's name. `counts` has the curves of each.
pub(crate) fn tell_files_apart(
    paths: &[PathBuf],
    counts: &[usize],
    curves: &mut [Curve],
    notes: &mut Vec<String>,
) {
    let mut seen = HashSet::new();
    let shared: HashSet<String> = curves
        .iter()
        .filter(|curve| !seen.insert(&curve.id))
        .map(|curve| curve.id.clone())
        .collect();
    let stem = |path: &Path| match path.file_stem() {
        Some(stem) if !is_standard_input(path) => stem.to_string_lossy().into_owned(),
        _ => "stdin".to_owned(),
    };
    let stems_differ = paths
        .iter()
        .map(|path| stem(path))
        .collect::<HashSet<_>>()
        .len()
        == paths.len();
    let mut example = None;
    let mut rest = curves.iter_mut();
    for (path, &count) in paths.iter().zip(counts) {
        let name = if stems_differ {
            stem(path)
        } else {
            file_label(path)
        };
        for curve in rest
            .by_ref()
            .take(count)
            .filter(|curve| shared.contains(&curve.id))
        {
            curve.id = format!("{name}:{}", curve.id);
            example.get_or_insert_with(|| quoted(&curve.id));
        }
    }
    if let Some(example) = example {
        notes.push(format!(
            "Put the file's name before ids that are in several files, as in {example}."
        ));
    }
    number_repeats(curves, notes);
}

/// Lets curves with equal times share them, so that callers can compare grids by address.
pub(crate) fn share_grids(curves: &mut [Curve]) {
    let mut grids: HashMap<Vec<u64>, Arc<[f64]>> = HashMap::new();
    for run in curves.chunk_by_mut(|one, other| Arc::ptr_eq(&one.times, &other.times)) {
        let times = &run[0].times;
        // Adding zero makes -0 and 0 the same time.
        let bits = times.iter().map(|time| (time + 0.0).to_bits()).collect();
        let shared = grids.entry(bits).or_insert_with(|| Arc::clone(times));
        for curve in run {
            curve.times = Arc::clone(shared);
        }
    }
}
