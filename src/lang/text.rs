//! The one place that turns a user's bytes into text.

use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};

/// The text of any file of a user's, however it was encoded. Its lines end in `\n`.
pub fn read_text(file: &Path) -> Result<String> {
    let cannot = |why: String| Error::new(format!("cannot read {}: {why}", file.display()));
    let bytes = std::fs::read(file).map_err(|error| cannot(error.to_string()))?;
    let text = decode(&bytes);
    if text.contains('\0') {
        return Err(cannot("it is not a text file".to_owned()));
    }
    Ok(text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"))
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
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    lines
        .map(|line| match std::str::from_utf8(line) {
            Ok(line) => line.into(),
            Err(_) => WINDOWS_1252.decode_without_bom_handling(line).0,
        })
        .collect()
}
