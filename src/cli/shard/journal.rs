//! A shard's file, in JSON Lines: a header, then a line for each piece, then a seal.
//!
//! Pieces are appended as they are done, so a process that is killed loses almost nothing. Only a
//! complete shard has the seal, which holds a digest of all that is before it. Where a piece was
//! done again, its last line counts.

use std::collections::BTreeMap;
use std::fs::{File, TryLockError};
use std::io::{BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Job, Shard};
use crate::cli::terminal;
use crate::error::{Diagnostic, Error, Result};

/// The version of the format that this release writes.
const FORMAT: u32 = 1;
pub const EXTENSION: &str = "shard";
/// Pieces are written out at least this often, as long as more of them come.
const FLUSH: Duration = Duration::from_millis(100);

/// By instance and run.
pub type Pieces<T> = BTreeMap<(usize, u64), T>;

#[derive(Serialize, Deserialize)]
pub struct Header {
    format: u32,
    pub shard: Shard,
    pub job: Job,
}

#[derive(Serialize, Deserialize)]
struct Piece<T> {
    instance: usize,
    run: u64,
    result: T,
}

#[derive(Serialize, Deserialize)]
struct Seal {
    sha256: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Complete,
    CutShort,
    Damaged,
}

/// A file that has a header.
pub struct Contents {
    pub header: Header,
    pub state: State,
    /// The whole lines before the seal, the header among them.
    lines: Vec<u8>,
}

pub struct Journal<T> {
    pub shard: Shard,
    pub path: PathBuf,
    /// The pieces that the file had when it was opened.
    pub earlier: Pieces<T>,
    pub added: u64,
    /// How many of the pieces added replace an earlier one.
    replaced: u64,
    file: BufWriter<File>,
    digest: Sha256,
    flushed: Instant,
}

fn seal(digest: Sha256) -> Seal {
    Seal { sha256: digest.finalize().iter().map(|byte| format!("{byte:02x}")).collect() }
}

fn line_of(value: &impl Serialize) -> Vec<u8> {
    let mut line = serde_json::to_vec(value).expect("a shard is plain data");
    line.push(b'\n');
    line
}

impl Contents {
    /// Fails with what is wrong with the file, as words to follow its name.
    pub fn parse(bytes: &[u8]) -> Result<Contents, String> {
        #[derive(Deserialize)]
        struct Version {
            format: u32,
        }
        // A copy by way of another system may have gained a byte order mark or carriage returns.
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let mut lines: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != b'\r').collect();
        let first = lines.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let header = match (serde_json::from_slice(first), serde_json::from_slice::<Header>(first))
        {
            (Ok(Version { format }), _) if format != FORMAT => {
                return Err(format!("has shard format {format}, and this release reads {FORMAT}"));
            }
            (_, Ok(header)) if header.shard.index < header.shard.count => header,
            _ if Contents::is_stub(bytes) => {
                return Err("is cut short within its header".to_owned());
            }
            _ => return Err("is not a shard, or its header is damaged".to_owned()),
        };
        let end_of_lines =
            |bytes: &[u8]| bytes.iter().rposition(|&b| b == b'\n').map_or(0, |at| at + 1);
        let last = end_of_lines(lines.trim_ascii_end());
        let (state, end) = match serde_json::from_slice::<Seal>(&lines[last..]) {
            Ok(found) if found.sha256 == seal(Sha256::new_with_prefix(&lines[..last])).sha256 => {
                (State::Complete, last)
            }
            Ok(_) => (State::Damaged, last),
            Err(_) => (State::CutShort, end_of_lines(&lines)),
        };
        lines.truncate(end);
        Ok(Contents { header, state, lines })
    }

    /// Whether a file can be the beginning of a header, and no more.
    fn is_stub(bytes: &[u8]) -> bool {
        let lead = format!("{{\"format\":{FORMAT},\"shard\":");
        !bytes.contains(&b'\n') && bytes.iter().zip(lead.as_bytes()).all(|(a, b)| a == b)
    }

    /// `None` if a line is not a piece.
    pub fn pieces<T: DeserializeOwned>(&self) -> Option<Pieces<T>> {
        let mut pieces = Pieces::new();
        for line in self.lines.split_inclusive(|&byte| byte == b'\n').skip(1) {
            let Piece { instance, run, result } = serde_json::from_slice(line).ok()?;
            pieces.insert((instance, run), result);
        }
        Some(pieces)
    }
}

impl<T: Serialize + DeserializeOwned> Journal<T> {
    /// Opens a shard's file and takes its seal off, or else starts one.
    pub fn open(folder: &Path, shard: Shard, job: Job) -> Result<Journal<T>> {
        let path = folder.join(format!("{}-of-{}.{EXTENSION}", shard.index, shard.count));
        let (failed, name) = (|error| cannot_write(&path, error), path.display());
        std::fs::create_dir_all(folder).map_err(failed)?;
        let opened =
            File::options().read(true).write(true).create(true).truncate(false).open(&path);
        let (mut file, mut bytes) = (opened.map_err(failed)?, Vec::new());
        // Some shared file systems have no locks. There the seal still catches a second writer.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::new(format!("another process is writing shard {shard} to {name}")));
        }
        file.read_to_end(&mut bytes).map_err(failed)?;
        let (header, mut earlier) = (Header { format: FORMAT, shard, job }, Pieces::new());
        let mut lines = line_of(&header);
        if !Contents::is_stub(&bytes) {
            let refusal = |why| {
                let help = "it is left as it is; remove it, or choose another --shard-dir";
                Error::from(Diagnostic::new(format!("{name} {why}")).help(help))
            };
            let old = Contents::parse(&bytes).map_err(refusal)?;
            let other =
                (old.header.shard != shard).then(|| format!("holds shard {}", old.header.shard));
            other
                .or(old.header.job.difference(&header.job))
                .map_or(Ok(()), |why| Err(refusal(why)))?;
            match old.pieces().filter(|_| old.state != State::Damaged) {
                Some(pieces) => (earlier, lines) = (pieces, old.lines),
                None => terminal::note(&format!("{name} is damaged, so all of it is done again")),
            }
        }
        let kept = bytes.iter().zip(&lines).take_while(|(old, new)| old == new).count();
        file.set_len(kept as u64).and(file.seek(SeekFrom::Start(kept as u64))).map_err(failed)?;
        file.write_all(&lines[kept..]).map_err(failed)?;
        let (file, digest, flushed) =
            (BufWriter::new(file), Sha256::new_with_prefix(lines), Instant::now());
        Ok(Journal { shard, path, earlier, added: 0, replaced: 0, file, digest, flushed })
    }

    pub fn add(&mut self, instance: usize, run: u64, result: &T) -> Result<()> {
        let line = line_of(&Piece { instance, run, result });
        self.digest.update(&line);
        self.added += 1;
        self.replaced += u64::from(self.earlier.contains_key(&(instance, run)));
        let mut written = self.file.write_all(&line);
        // The first run of an instance may be the last piece for a long time.
        if run < self.shard.count.into() || self.flushed.elapsed() > FLUSH {
            (written, self.flushed) = (written.and(self.file.flush()), Instant::now());
        }
        written.map_err(|error| cannot_write(&self.path, error))
    }
}

impl<T> Journal<T> {
    /// Returns how many pieces the file has.
    pub fn close(mut self, complete: bool) -> Result<u64> {
        let seal = if complete { line_of(&seal(self.digest)) } else { Vec::new() };
        let written = self.file.write_all(&seal).and(self.file.flush());
        written
            .and(self.file.get_ref().sync_all())
            .map_err(|error| cannot_write(&self.path, error))?;
        Ok(self.earlier.len() as u64 + self.added - self.replaced)
    }
}

fn cannot_write(path: &Path, error: std::io::Error) -> Error {
    Error::new(format!("cannot write {}: {}", path.display(), error.kind()))
}
