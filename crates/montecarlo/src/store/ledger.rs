//! A study's rows and examples, kept in step with its journal if it has one.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use super::journal::{self, Reader, Writer};
use super::receipts::Receipts;
use super::record::{Place, Record};
use super::rows::{Offset, Rows};
use super::verdict::{Subject, Verdict};
use crate::design::manifest::Manifest;
use crate::error::Error;
use crate::sources::example::Example;
use crate::sources::receipt::Receipt;
use crate::streams::Key;

/// Rows that are copied are written when they take this much.
const BATCH_BYTES: usize = 1 << 18;

/// What is known of a study.
#[derive(Debug)]
pub(crate) struct Contents {
    pub(crate) rows: Rows,
    /// By scenario.
    pub(crate) examples: HashMap<Key, Example>,
    /// Of the data sets that the manifest alone cannot draw.
    pub(crate) receipts: Receipts,
    /// What a recheck has found to differ from itself.
    pub(crate) unrepeatable: Vec<Subject>,
    /// The journal that the rows' offsets point into.
    pub(super) journal: Option<Mutex<Reader>>,
}

impl Contents {
    pub(crate) fn new(manifest: &Manifest) -> Self {
        Self {
            rows: Rows::new(manifest),
            examples: HashMap::new(),
            receipts: Receipts::new(manifest),
            unrepeatable: Vec::new(),
            journal: None,
        }
    }

    /// All rows of a replicate are of the same curves, so other curves void those that it has.
    /// Tells whether that cost any scores.
    pub(super) fn take_receipt(
        &mut self,
        scenario: Key,
        replicate: usize,
        receipt: Receipt,
    ) -> bool {
        let is_other = self
            .receipts
            .is_contradicted_by(scenario, replicate, &receipt);
        self.receipts.insert(scenario, replicate, receipt);
        if is_other && replicate == 1 {
            self.examples.remove(&scenario);
        }
        is_other && self.rows.forget_data_set(scenario, replicate)
    }

    pub(crate) fn take_verdict(&mut self, verdict: Verdict) {
        match verdict {
            Verdict::Unrepeatable(subject) if self.unrepeatable.contains(&subject) => {}
            Verdict::Unrepeatable(subject) => self.unrepeatable.push(subject),
            Verdict::Mended(_) => {}
            Verdict::Changed(subject) => {
                self.rows.forget(subject);
                self.unrepeatable.retain(|known| *known != subject);
                if let Subject::Scenario(scenario) = subject {
                    self.receipts.forget(scenario);
                    self.examples.remove(&scenario);
                }
            }
        }
    }

    /// A row's whole record, if it has labels. It lacks any values that have been voided since.
    pub(crate) fn labelled_record(&self, place: Place) -> Option<Record> {
        let row = self.rows.get(place)?;
        let mut journal = self
            .journal
            .as_ref()?
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let mut record = journal.record_at(place, row.labels_at()?)?;
        for metric in row.unmeasured() {
            record.scores.as_mut()?.remove(metric.field());
        }
        Some(record)
    }
}

/// Rows that are written together. Their lines are made before any lock is taken.
#[derive(Default)]
pub(crate) struct Batch {
    lines: String,
    /// With the offset of each among the lines.
    rows: Vec<(Place, Record, usize)>,
}

impl Batch {
    pub(crate) fn push(&mut self, place: Place, record: Record) {
        let offset = self.lines.len();
        self.lines += &journal::row_line(place, &record);
        self.rows.push((place, record, offset));
    }

    fn is_full(&self) -> bool {
        self.lines.len() > BATCH_BYTES
    }
}

/// Contents that can be added to.
pub(crate) struct Ledger {
    pub(crate) contents: Contents,
    pub(super) journal: Option<Writer>,
}

impl Ledger {
    pub(crate) fn in_memory(contents: Contents) -> Self {
        Self {
            contents,
            journal: None,
        }
    }

    pub(crate) fn save(&mut self, batch: Batch) -> Result<(), Error> {
        let start = self
            .journal
            .as_mut()
            .map(|journal| journal.append(&batch.lines))
            .transpose()?;
        for (place, record, offset) in batch.rows {
            let offset = start.and_then(|start| Offset::new(start + offset as u64));
            self.contents.rows.insert(place, &record, offset);
        }
        Ok(())
    }

    fn append(&mut self, line: impl FnOnce() -> String) -> Result<(), Error> {
        match &mut self.journal {
            Some(journal) => journal.append(&line()).map(drop),
            None => Ok(()),
        }
    }

    pub(crate) fn save_example(&mut self, scenario: Key, example: Example) -> Result<(), Error> {
        self.append(|| journal::example_line(scenario, &example))?;
        self.contents.examples.insert(scenario, example);
        Ok(())
    }

    /// Tells whether the receipt voids any scores.
    pub(crate) fn save_receipt(
        &mut self,
        scenario: Key,
        replicate: usize,
        receipt: Receipt,
    ) -> Result<bool, Error> {
        if self.contents.receipts.get(scenario, replicate).as_ref() == Some(&receipt) {
            return Ok(false);
        }
        self.append(|| journal::receipt_line(scenario, replicate, &receipt))?;
        Ok(self.contents.take_receipt(scenario, replicate, receipt))
    }

    pub(crate) fn save_verdict(&mut self, verdict: Verdict) -> Result<(), Error> {
        self.append(|| journal::verdict_line(verdict))?;
        self.contents.take_verdict(verdict);
        Ok(())
    }

    /// Saves all that is known of a shard, or of a study that came without its journal.
    pub(super) fn copy_from(&mut self, manifest: &Manifest, other: &Contents) -> Result<(), Error> {
        for (scenario, entry) in manifest.scenarios.iter().enumerate() {
            for replicate in manifest.replicates(scenario) {
                if let Some(receipt) = other.receipts.get(entry.key, replicate) {
                    self.save_receipt(entry.key, replicate, receipt)?;
                }
            }
        }
        for &subject in &other.unrepeatable {
            self.save_verdict(Verdict::Unrepeatable(subject))?;
        }
        let mut batch = Batch::default();
        for place in super::rows::places(manifest) {
            let in_memory = || Some(other.rows.get(place)?.to_record());
            if let Some(record) = other.labelled_record(place).or_else(in_memory) {
                batch.push(place, record);
            }
            if batch.is_full() {
                self.save(std::mem::take(&mut batch))?;
            }
        }
        for (&scenario, example) in &other.examples {
            self.save_example(scenario, example.clone())?;
        }
        self.save(batch)
    }
}
