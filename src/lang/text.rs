//! The one place that turns a user's bytes into text.

use std::io::{ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};

/// The most bytes in one file of a protocol.
pub const LARGEST_PROTOCOL: u64 = 16 << 20;
/// The most bytes in any other file, such as a trace.
const LARGEST_FILE: u64 = 1 << 30;

/// What editors other than Unix's take for the end of a line. Left alone, one of these would let
/// a comment swallow the rule after it.
const LINE_ENDS: [char; 5] = ['\r', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'];

/// The text of any file of a user's, however it was encoded. Its lines end in `\n`.
pub fn read_text(file: &Path) -> Result<String> {
    read_at_most(file, LARGEST_FILE)
}

/// The same for a file of a protocol, which has a lower limit.
pub fn read_protocol(file: &Path) -> Result<String> {
    read_at_most(file, LARGEST_PROTOCOL).map(|text| plain_lines(&text))
}

pub fn plain_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace(LINE_ENDS, "\n")
}

fn read_at_most(file: &Path, most: u64) -> Result<String> {
    let cannot = |why: &str| Error::new(format!("cannot read {}: {why}", file.display()));
    let too_large = || cannot(&format!("it is larger than the limit of {} MiB", most >> 20));
    if file.metadata().is_ok_and(|metadata| metadata.len() > most) {
        return Err(too_large());
    }
    // A pipe has no length to go by.
    let mut bytes = Vec::new();
    let read = std::fs::File::open(file).and_then(|f| f.take(most + 1).read_to_end(&mut bytes));
    match read {
        Ok(length) if length as u64 > most => return Err(too_large()),
        Ok(_) => {}
        Err(_) if file.is_dir() => return Err(cannot("it is a folder")),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            return Err(cannot("there is no such file"));
        }
        Err(error) => return Err(cannot(&error.to_string())),
    }
    let foreign = match &bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Some("in UTF-32"),
        [b'%', b'P', b'D', b'F', b'-', ..] => Some("a PDF"),
        [b'{', b'\\', b'r', b't', b'f', ..] => Some("in Rich Text Format"),
        [b'P', b'K', 3, 4, ..] => Some("an archive or a word processor's document"),
        _ => None,
    };
    if let Some(kind) = foreign {
        return Err(cannot(&format!("it is {kind}; save it as plain text in UTF-8")));
    }
    let text = decode(&bytes);
    let text = text.trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\0') || text.is_empty() && bytes.contains(&0) {
        let line = 1 + text.chars().take_while(|&c| c != '\0').filter(|&c| c == '\n').count();
        return Err(cannot(&format!("it is not a text file, as line {line} has a zero byte")));
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn decode(bytes: &[u8]) -> String {
    let marked = Encoding::for_bom(bytes);
    let bytes = &bytes[marked.map_or(0, |(_, length)| length)..];
    let wide = match (marked, bytes) {
        (Some((encoding, _)), _) => Some(encoding).filter(|&e| e == UTF_16LE || e == UTF_16BE),
        (None, [1..=255, 0, ..]) => Some(UTF_16LE),
        (None, [0, 1..=255, ..]) => Some(UTF_16BE),
        _ => None,
    };
    if let Some(encoding) = wide {
        return encoding.decode_without_bom_handling(bytes).0.into_owned();
    }
    // Line by line, as one pasted comment in a legacy code page must not spoil the rest.
    let lines = bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r');
    lines
        .map(|line| match std::str::from_utf8(line) {
            Ok(line) => line.into(),
            Err(_) => WINDOWS_1252.decode_without_bom_handling(line).0,
        })
        .collect()
}
