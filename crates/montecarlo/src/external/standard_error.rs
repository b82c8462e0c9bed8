//! What a program prints to standard error.
//!
//! It goes to a file and not to a pipe, so that all that was printed before an answer is there to
//! be read when the answer arrives, and belongs to that row.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

const HEAD_BYTES: u64 = 1600;
const TAIL_BYTES: u64 = 240;
/// A program that floods the file has it emptied at this size.
const MAX_BYTES: u64 = 1 << 20;

pub(super) struct StandardError {
    file: File,
    /// The start of what was there when the file was emptied in mid-answer.
    head: Option<String>,
}

impl StandardError {
    /// Also returns the end to give to the program.
    pub(super) fn new() -> io::Result<(Self, File)> {
        let named = tempfile::Builder::new().append(true).tempfile()?;
        let file = named.reopen()?;
        Ok((Self { file, head: None }, named.into_file()))
    }

    /// The start of what was printed since the last call. The rest is dropped.
    pub(super) fn take(&mut self) -> String {
        let earlier = self.head.take();
        if self.length() == 0 {
            return earlier.unwrap_or_default();
        }
        let text = earlier.unwrap_or_else(|| self.read(0, HEAD_BYTES));
        let _ = self.file.set_len(0);
        text
    }

    /// The end of what was printed, which is where a crash explains itself.
    pub(super) fn last_words(&mut self) -> String {
        self.read(self.length().saturating_sub(TAIL_BYTES), TAIL_BYTES)
    }

    pub(super) fn stem_flood(&mut self) {
        if self.length() > MAX_BYTES {
            self.head = Some(self.take());
        }
    }

    fn length(&self) -> u64 {
        self.file.metadata().map_or(0, |metadata| metadata.len())
    }

    fn read(&mut self, start: u64, most: u64) -> String {
        let mut bytes = Vec::new();
        if self.file.seek(SeekFrom::Start(start)).is_ok() {
            let _ = (&self.file).take(most).read_to_end(&mut bytes);
        }
        String::from_utf8_lossy(&bytes).trim().to_owned()
    }
}
