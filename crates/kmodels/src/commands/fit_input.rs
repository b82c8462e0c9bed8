//! The curves of `fit`, from files or from R, and what has been said of them.

use std::path::PathBuf;

use analysis::Options;
use analysis::words::some_of;
use curve_io::{KnownLevels, LevelSource, Reading, SheetView, Subjects};

use crate::arguments::ReadFlags;
use crate::console;
use crate::error::Result;
use crate::fit::Presentation;
use crate::fit::progress::fit_showing_progress;
use crate::given::GivenLevels;
use crate::r::request::request;
use crate::truth::truth_of;

pub(super) struct Input {
    subjects: Subjects,
    source: String,
    /// What files say of each subject.
    roster: Option<Reading>,
    sheets: Vec<SheetView>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

impl Input {
    pub(super) fn read(files: &[PathBuf], flags: &ReadFlags) -> Result<Self> {
        if let Some(request) = request().filter(|_| files.is_empty()) {
            return Ok(Self {
                subjects: request.subjects()?,
                source: request.source.clone(),
                roster: None,
                sheets: Vec::new(),
                notes: Vec::new(),
                warnings: Vec::new(),
            });
        }
        let name = |path: &PathBuf| match path.file_name().filter(|name| *name != "-") {
            Some(name) => name.to_string_lossy().into_owned(),
            None => "standard input".to_owned(),
        };
        let (reading, sheets) = flags.read_with_corner(files)?;
        Ok(Self {
            source: some_of(&files.iter().map(name).collect::<Vec<_>>()),
            roster: Some(reading.roster().clone()),
            sheets,
            warnings: reading.warnings.iter().map(ToString::to_string).collect(),
            notes: reading.notes,
            subjects: reading.subjects,
        })
    }

    /// A value that goes unused is worth a warning.
    pub(super) fn levels(
        &mut self,
        given: &GivenLevels,
        are_standards: bool,
    ) -> Result<KnownLevels> {
        let read = given.read(&self.subjects, self.roster.as_ref(), are_standards)?;
        for note in &read.notes {
            if given.has_unused(&read) {
                console::warning(note);
            } else {
                console::note(note);
            }
        }
        self.notes.extend_from_slice(&read.notes);
        Ok(read)
    }

    /// As [`truth_of`].
    pub(super) fn truth(
        &mut self,
        source: LevelSource,
        asked: bool,
    ) -> Result<Option<KnownLevels>> {
        let Some(roster) = &self.roster else {
            return Ok(None);
        };
        let said = self.notes.len();
        let truth = truth_of(roster, source, asked, &mut self.notes)?;
        self.notes[said..].iter().for_each(console::note);
        Ok(truth)
    }

    pub(super) fn fit(self, options: &Options) -> Result<Presentation> {
        let mut fit = fit_showing_progress(self.subjects, options)?;
        fit.notes.iter().for_each(console::note);
        let from_r = request().into_iter().flat_map(|request| &request.channels);
        for (channel, given) in fit.channels.iter_mut().zip(from_r) {
            channel.time_label.clone_from(&given.time_label);
            channel.value_label.clone_from(&given.value_label);
        }
        let mut shown = Presentation::new(fit);
        shown.source = self.source;
        shown.sheets = self.sheets;
        shown.reading_notes = self.notes;
        shown.reading_warnings = self.warnings;
        Ok(shown)
    }
}
