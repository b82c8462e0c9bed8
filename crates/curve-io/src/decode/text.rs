//! From bytes to text.

use std::path::Path;
use std::str::Utf8Chunk;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::bytes::{self, read_bytes};
use crate::error::{ErrorKind, ReadError};
use crate::wording::file_label;

/// How much of a file is examined to tell text from binary data.
const SAMPLE_BYTES: usize = 8192;

const NOT_TEXT: &str = "this is a binary file, not text; export the data as CSV, text or xlsx";

/// Decoded text, with the name of the code page if that had to be guessed.
pub(crate) struct Decoded {
    pub(crate) text: String,
    pub(crate) guessed_encoding: Option<&'static str>,
}

pub(crate) fn decode(mut bytes: Vec<u8>) -> Result<Decoded, ReadError> {
    if bytes.starts_with(bytes::GZIP_SIGNATURE) {
        return Err(
            ErrorKind::Unsupported.because("this is a compressed (gzip) file; unpack it first")
        );
    }
    if bytes.starts_with(b"%PDF") {
        return Err(ErrorKind::Unsupported.because(NOT_TEXT));
    }
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err(ErrorKind::Unsupported.because("the text is in UTF-32; save it as UTF-8"));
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
            .ok_or_else(|| {
                ErrorKind::Malformed
                    .because("the UTF-16 text is damaged or cut off; export the file again")
            })?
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
        return Err(ErrorKind::Unsupported.because(NOT_TEXT));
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
    let mut valid = 0;
    let mut invalid = 0;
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
    let even = zeros(0);
    let odd = zeros(1);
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

/// Reads a text file in UTF-8, UTF-16 or a Windows code page, without its byte-order mark.
///
/// # Errors
///
/// The file cannot be opened, is binary, or is longer than `max_bytes`.
pub fn read_text(path: &Path, max_bytes: u64) -> Result<String, ReadError> {
    read_bytes(path, max_bytes)
        .and_then(decode)
        .map(|decoded| decoded.text)
        .map_err(|problem| problem.at(file_label(path)))
}
