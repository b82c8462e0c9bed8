//! The first stage: from a path to bytes, and from bytes to text.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::str::Utf8Chunk;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rayon::prelude::*;

use crate::error::{Outcome, is_standard_input};

/// How much of a file is examined to tell text from binary data.
const SAMPLE_BYTES: usize = 8192;

const PART_BYTES: usize = 1 << 22;

const NOT_TEXT: &str = "this is a binary file, not text; export the data as CSV, text or xlsx";

/// Decoded text, with the name of the code page if that had to be guessed.
pub(crate) struct Decoded {
    pub(crate) text: String,
    pub(crate) guessed_encoding: Option<&'static str>,
}

pub(crate) fn read_bytes(path: &Path, max_bytes: u64) -> Outcome<Vec<u8>> {
    let unreadable = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => "there is no such file; check the path".to_owned(),
        _ => format!("cannot be read: {error}"),
    };
    let too_large = || format!("the file is larger than the limit of {}", size(max_bytes));

    let mut bytes = Vec::new();
    let source: Box<dyn Read> = if is_standard_input(path) {
        Box::new(io::stdin().lock())
    } else {
        let file = File::open(path).map_err(unreadable)?;
        let metadata = file.metadata().map_err(unreadable)?;
        if metadata.is_dir() {
            return Err("this is a folder; name the files inside it".to_owned());
        }
        if metadata.len() > max_bytes {
            return Err(too_large());
        }
        let length = usize::try_from(metadata.len()).map_err(|_| too_large())?;
        bytes
            .try_reserve_exact(length)
            .map_err(|_| "there is not enough memory to read it")?;
        if metadata.is_file() && length > PART_BYTES {
            return read_in_parts(path, length).map_err(unreadable);
        }
        Box::new(file)
    };
    source
        .take(max_bytes.saturating_add(1))
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    if bytes.len() as u64 > max_bytes {
        return Err(too_large());
    }
    Ok(bytes)
}

/// Most of the time goes into the system handing out fresh memory, which threads can share.
fn read_in_parts(path: &Path, length: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; length];
    bytes
        .par_chunks_mut(PART_BYTES)
        .enumerate()
        .try_for_each(|(index, part)| {
            let mut file = File::open(path)?;
            file.seek(SeekFrom::Start((index * PART_BYTES) as u64))?;
            file.read_exact(part)
        })?;
    Ok(bytes)
}

pub(crate) fn size(bytes: u64) -> String {
    [
        ("GiB", 1 << 30),
        ("MiB", 1 << 20),
        ("GB", 1_000_000_000),
        ("MB", 1_000_000),
        ("KiB", 1 << 10),
    ]
    .into_iter()
    .find(|&(_, unit)| bytes >= unit && bytes.is_multiple_of(unit))
    .map_or_else(
        || format!("{bytes} bytes"),
        |(name, unit)| format!("{} {name}", bytes / unit),
    )
}

pub(crate) fn decode(mut bytes: Vec<u8>) -> Outcome<Decoded> {
    if bytes.starts_with(&[0x1f, 0x8b]) {
        return Err("this is a compressed (gzip) file; unpack it first".to_owned());
    }
    if bytes.starts_with(b"%PDF") {
        return Err(NOT_TEXT.to_owned());
    }
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err("the text is in UTF-32; save it as UTF-8".to_owned());
    }
    let marked = Encoding::for_bom(&bytes);
    if let Some((_, mark_length)) = marked {
        bytes.drain(..mark_length);
    }
    let declared = marked
        .map(|(encoding, _)| encoding)
        .or_else(|| unmarked_utf16(&bytes));

    let mut guessed_encoding = None;
    let mut text = match declared {
        Some(encoding) if encoding != UTF_8 => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes)
            .ok_or("the UTF-16 text is damaged or cut off; export the file again")?
            .into_owned(),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            if let Some(text) = mend_utf8(error.as_bytes()) {
                guessed_encoding = Some("UTF-8 with a few bytes of windows-1252");
                return text;
            }
            let encoding = declared.unwrap_or_else(|| guess_code_page(error.as_bytes()));
            guessed_encoding = Some(encoding.name());
            encoding
                .decode_without_bom_handling(error.as_bytes())
                .0
                .into_owned()
        }),
    };
    // Old Windows programs end a file with Ctrl-Z, and some instruments pad it with zeros.
    let unpadded_length = text.trim_end_matches(['\u{1a}', '\0']).len();
    if looks_binary(&text.as_bytes()[..unpadded_length]) || (unpadded_length == 0 && text.len() > 1)
    {
        return Err(NOT_TEXT.to_owned());
    }
    text.truncate(unpadded_length);
    Ok(Decoded {
        text,
        guessed_encoding,
    })
}

fn sample(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(SAMPLE_BYTES)]
}

/// A stray control character, as fixed-width exports leave, does not make a file binary.
fn looks_binary(bytes: &[u8]) -> bool {
    let sample = sample(bytes);
    let is_control = |byte: &&u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    sample.iter().filter(is_control).count() > 2 + sample.len() / 50
}

/// UTF-8 into which an editor has put the odd Windows byte.
fn mend_utf8(bytes: &[u8]) -> Option<String> {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk
            .valid()
            .chars()
            .filter(|character| !character.is_ascii())
            .count();
        invalid += chunk.invalid().len();
    }
    let mend = |chunk: Utf8Chunk| {
        chunk.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
    };
    (valid > 2 * invalid).then(|| bytes.utf8_chunks().map(mend).collect())
}

/// Digits and punctuation in UTF-16 leave every other byte zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = sample(bytes);
    let zeros = |offset| {
        sample
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let (even, odd) = (zeros(0), zeros(1));
    if odd * 4 > sample.len() && even * 20 < odd {
        Some(UTF_16LE)
    } else if even * 4 > sample.len() && odd * 20 < even {
        Some(UTF_16BE)
    } else {
        None
    }
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    let evidence: Vec<u8> = bytes
        .split_inclusive(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic())
        .filter(|word| !word.is_ascii())
        .flatten()
        .take(SAMPLE_BYTES)
        .copied()
        .collect();
    // A stray µ, ° or é is too little for the detector, which would often pick a rare code page.
    let has_foreign_word = evidence.windows(3).any(|run| !run.iter().any(u8::is_ascii));
    if !has_foreign_word {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&evidence, false);
    detector.guess(None, Utf8Detection::Deny)
}
