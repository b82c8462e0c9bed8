//! Several files as one reading.

use std::path::{Path, PathBuf};

use super::file::File;
use super::ids;
use super::views::{self, MAX_VIEWS};
use crate::error::{ErrorKind, ReadError};
use crate::layouts::draft::Draft;
use crate::layouts::families;
use crate::limits::check_size;
use crate::metadata::Metadata;
use crate::options::ReadOptions;
use crate::reading::{AxisLabel, Reading};
use crate::sheet_view::{Detail, SheetView};
use crate::subject_reading::SubjectReading;
use crate::subjects::{Channel, Subjects};
use crate::wording::{file_label, is_standard_input, listed, one_line, quoted};

/// Reads the curves of the given files. The path `-` is standard input.
///
/// An id that is in several files gets its file's name, as in `run2:A1`.
///
/// ```
/// let file = tempfile::NamedTempFile::new()?;
/// std::fs::write(&file, "time;a;b\n0;1,5;2\n10;2,5;NA\n")?;
/// let reading = curve_io::read_curves(&[file.path().into()], &Default::default())?;
/// assert_eq!(reading.curves[0].id, "a");
/// assert_eq!(*reading.curves[0].times, [0.0, 10.0]);
/// assert_eq!(reading.curves[0].values, [1.5, 2.5]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// A file cannot be opened, is damaged or too large, holds no curves, or can be read in several
/// ways that `options` does not settle. Or `options` names channels, which [`read_subjects`] reads.
pub fn read_curves(paths: &[PathBuf], options: &ReadOptions) -> Result<Reading, ReadError> {
    if !options.channels.is_empty() {
        return Err(ErrorKind::InvalidOption.because(
            "only one curve for each subject can be read here; drop --channels, and choose one \
             signal with --value, --where, --block or --sheet",
        ));
    }
    gather(paths, |path| File::open(path, options)?.curves(options))
}

/// Reads subjects that have a curve in each of the [channels](ReadOptions::channels).
///
/// Without that option, the curves of [`read_curves`] are one channel without a name. Only a
/// multivariate `.ts` file needs no option, as it declares its channels.
///
/// ```
/// let file = tempfile::NamedTempFile::new()?;
/// std::fs::write(&file, "id,day,bili,albumin\np1,0,14.5,2.6\np1,192,21.3,2.9\np2,0,1.1,4.1\n")?;
/// let mut options = curve_io::ReadOptions::default();
/// options.channels = vec!["bili,albumin".into()];
/// let subjects = curve_io::read_subjects(&[file.path().into()], &options)?.subjects;
/// assert!(subjects.ids().eq(["p1", "p2"]));
/// assert_eq!(subjects.channels()[1].name, "albumin");
/// assert_eq!(subjects.channels()[1].curves[0].values, [2.6, 2.9]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Those of [`read_curves`]. Or a name matches nothing, two match the same thing, a subject lacks a
/// channel, or the files differ in their channels.
pub fn read_subjects(
    paths: &[PathBuf],
    options: &ReadOptions,
) -> Result<SubjectReading, ReadError> {
    gather_subjects(paths, |path| File::open(path, options)?.subjects(options))
}

/// [`read_subjects`], with pictures of the first sheets. Of a refusal, they show the file at fault.
pub fn read_and_show(
    paths: &[PathBuf],
    options: &ReadOptions,
    detail: Detail,
) -> (Result<SubjectReading, ReadError>, Vec<SheetView>) {
    let most = if detail == Detail::Small {
        1
    } else {
        MAX_VIEWS
    };
    let mut shown = Vec::new();
    let reading = gather_subjects(paths, |path| {
        let file = File::open(path, options)?;
        let mut read = file.subjects(options);
        match &mut read {
            Ok(_) if shown.len() >= most => {}
            Ok((roster, subjects)) => {
                shown.extend(views::read(&file, roster, subjects, options, detail))
            }
            Err(_) => shown = views::unread(&file, detail),
        }
        read
    });
    shown.truncate(most);
    (reading, shown)
}

fn gather_subjects(
    paths: &[PathBuf],
    mut read: impl FnMut(&Path) -> Result<(Draft, Subjects), ReadError>,
) -> Result<SubjectReading, ReadError> {
    let mut channels: Vec<Channel> = Vec::new();
    let mut roster = gather(paths, |path| {
        let (roster, subjects) = read(path)?;
        append_channels(&mut channels, subjects.into_channels())?;
        let curves = || channels.iter().flat_map(|channel| &channel.curves);
        check_size(
            curves().count(),
            curves().map(|curve| curve.values.len()).sum(),
        )?;
        Ok(roster)
    })?;
    for channel in &mut channels {
        for (curve, subject) in channel.curves.iter_mut().zip(&roster.curves) {
            curve.id.clone_from(&subject.id);
        }
        ids::share_grids(&mut channel.curves);
    }
    Ok(SubjectReading {
        subjects: Subjects::new(channels)?,
        notes: std::mem::take(&mut roster.notes),
        warnings: std::mem::take(&mut roster.warnings),
        classes: roster.classes.clone(),
        roster,
    })
}

/// Adds the subjects of another file. A label stays only if both agree on it.
fn append_channels(whole: &mut Vec<Channel>, mut more: Vec<Channel>) -> Result<(), ReadError> {
    if whole.is_empty() {
        *whole = more;
        return Ok(());
    }
    let position = |name: &str| whole.iter().position(|channel| channel.name == name);
    if more.len() != whole.len() || more.iter().any(|channel| position(&channel.name).is_none()) {
        let names =
            |channels: &[Channel]| listed(channels.iter().map(|channel| quoted(&channel.name)), 12);
        return Err(ErrorKind::UnmatchedIds.because(format!(
            "its channels are {}, but those of the files before it are {}; name them alike in \
             every file, or choose the shared ones with --where",
            names(&more),
            names(whole)
        )));
    }
    more.sort_by_cached_key(|channel| position(&channel.name));
    for (channel, other) in whole.iter_mut().zip(more) {
        channel
            .origin
            .take_if(|origin| Some(*origin) != other.origin);
        AxisLabel::keep_shared(&mut channel.time_label, other.time_label.as_ref());
        channel
            .value_label
            .take_if(|label| Some(&*label) != other.value_label.as_ref());
        channel.curves.extend(other.curves);
    }
    Ok(())
}

fn gather(
    paths: &[PathBuf],
    mut read: impl FnMut(&Path) -> Result<Draft, ReadError>,
) -> Result<Reading, ReadError> {
    if paths.is_empty() {
        return Err(ErrorKind::InvalidOption
            .because("no file was given; name one, or - for standard input"));
    }
    if paths.iter().filter(|path| is_standard_input(path)).count() > 1 {
        return Err(
            ErrorKind::InvalidOption.because("standard input can be read only once; give - once")
        );
    }
    let mut whole = Draft::default();
    let mut counts = Vec::new();
    let mut value_count = 0;
    for path in paths {
        let in_file = |error: ReadError| error.at(file_label(path));
        let draft = read(path).map_err(in_file)?;
        value_count += draft
            .curves
            .iter()
            .map(|curve| curve.values.len())
            .sum::<usize>();
        counts.push(draft.curves.len());
        whole.append(draft);
        check_size(whole.curves.len(), value_count).map_err(in_file)?;
    }
    if paths.len() > 1 {
        // A file of one curve has its unit in the curve's name.
        if counts.iter().all(|&count| count == 1) {
            let ids: Vec<&str> = whole.curves.iter().map(|curve| curve.id.as_str()).collect();
            whole.warnings.extend(families::mixed_units(&ids));
        }
        ids::tell_files_apart(paths, &counts, &mut whole.curves, &mut whole.notes);
    }
    ids::share_grids(&mut whole.curves);
    whole.warnings.dedup();
    Ok(Reading {
        curves: whole.curves,
        notes: whole.notes.iter().map(|note| one_line(note)).collect(),
        warnings: whole.warnings,
        time_label: whole.time_label,
        value_label: whole.value_label,
        classes: whole
            .metadata
            .column(Metadata::CLASS)
            .map(<[String]>::to_vec),
        metadata: whole.metadata,
    })
}
