//! `fairsol test`.

use std::path::{Path, PathBuf};

use clap::Parser;
use itertools::Itertools;
use walkdir::{DirEntry, WalkDir};

use super::options::{Limits, Questions, Sizes};
use super::{Exit, terminal};
use crate::error::{Error, Result};
use crate::ir::Property;
use crate::report::snapshot::{self as report, Status, Tested};
use crate::tools::snapshot::{self, SUFFIX};
use crate::{formats, lang};

#[derive(clap::Args, Debug)]
#[command(
    after_help = "A snapshot keeps the -n, -p, --only and --property that it was taken with, \
    and they apply again unless others are given."
)]
pub struct Args {
    /// Protocols, or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Accept what differs, and write the snapshots that are missing
    #[arg(long)]
    update: bool,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    limits: Limits,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

// The options that a snapshot keeps.
#[derive(Parser, Debug)]
#[command(no_binary_name = true)]
struct Choice {
    #[command(flatten)]
    sizes: Sizes,
    #[command(flatten)]
    questions: Questions,
}

impl Choice {
    fn options(&self) -> Vec<(String, String)> {
        let Choice { sizes: Sizes { sizes }, questions } = self;
        let mut ranges =
            sizes.iter().map(|range| [range.start(), range.end()].iter().dedup().join(".."));
        let sizes = (!sizes.is_empty()).then(|| ("-n", ranges.join(",")));
        let params = questions.params.iter().map(|(name, value)| ("-p", format!("{name}={value}")));
        let only = questions.only.iter().map(|name| ("--only", name.clone()));
        let added = questions.property.iter().map(|line| ("--property", line.clone()));
        let all = sizes.into_iter().chain(params).chain(only).chain(added);
        all.map(|(flag, value)| (flag.to_owned(), value)).collect()
    }

    /// These options, and of the flags that they do not use, those that a snapshot has kept.
    fn over(&self, name: &str, stored: &str) -> Result<Choice> {
        let (given, mut kept) = (self.options(), snapshot::options(name, stored)?);
        kept.retain(|(flag, _)| !given.iter().any(|(other, _)| other == flag));
        let words = kept.iter().chain(&given).map(|(flag, value)| format!("{flag}={value}"));
        Choice::try_parse_from(words).map_err(|error| {
            let why = error.to_string();
            let why = why.lines().next().unwrap_or_default().trim_start_matches("error: ");
            Error::new(format!("{name} has a bad `option` line: {why}"))
        })
    }
}

pub fn run(args: &Args) -> Result<Exit> {
    if !args.choice.questions.measure.is_empty() {
        return Err(Error::new("a snapshot holds no measures, so `--measure` has no use here"));
    }
    let files: Vec<_> = args.paths.iter().map(|path| protocols(path)).try_collect()?;
    let mut results = Vec::new();
    for file in files.concat().into_iter().unique() {
        let status = test(args, &file).unwrap_or_else(Status::Faulty);
        let tested = Tested { file, status };
        if !args.json {
            terminal::print(&report::entry(&tested))?;
        }
        if let Status::Faulty(error) = &tested.status {
            terminal::complain(&error.to_string());
        }
        results.push(tested);
    }
    match args.json {
        true => terminal::print_json(&report::json(&results))?,
        false => terminal::print(&report::conclusion(&results))?,
    }
    let any = |test: fn(&Status) -> bool| results.iter().any(|tested| test(&tested.status));
    if any(|status| matches!(status, Status::Faulty(_))) {
        return Err(Error::new("not every file could be tested"));
    }
    let failed = any(|status| matches!(status, Status::Differs(_) | Status::Missing));
    Ok(Exit::of(failed, any(|status| matches!(status, Status::Undecided(_)))))
}

/// The file itself, or in a folder each protocol and each that a snapshot was taken of.
fn protocols(path: &Path) -> Result<Vec<PathBuf>> {
    let snapshot_of = |path: &Path| path.to_str()?.strip_suffix(SUFFIX).map(PathBuf::from);
    if !path.is_dir() {
        return Ok(vec![snapshot_of(path).unwrap_or_else(|| path.to_owned())]);
    }
    let visible = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut files = Vec::new();
    for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(visible) {
        let file = entry.map_err(|error| Error::new(error.to_string()))?.into_path();
        match snapshot_of(&file) {
            Some(subject) => files.extend(is_source(&subject).then_some(subject)),
            None if is_source(&file) && !file.is_dir() && !is_part(&file) => files.push(file),
            None => {}
        }
    }
    if files.is_empty() {
        return Err(Error::new(format!("there is no protocol in {}", path.display())));
    }
    Ok(files)
}

fn is_source(file: &Path) -> bool {
    formats::is_foreign(file) || file.extension().is_some_and(|e| e.eq_ignore_ascii_case("fsol"))
}

/// Whether a file is only for others to import.
fn is_part(file: &Path) -> bool {
    let starts = |line: &str| {
        line.split_whitespace()
            .next()
            .is_some_and(|word| ["protocol", "init", "first"].contains(&word))
    };
    !formats::is_foreign(file) && lang::read_text(file).is_ok_and(|text| !text.lines().any(starts))
}

fn test(args: &Args, file: &Path) -> Result<Status> {
    let path = snapshot::beside(file);
    if !file.exists() {
        let rest = if path.exists() { "; delete its snapshot too" } else { "" };
        return Err(Error::new(format!("there is no file {}{rest}", file.display())));
    }
    if terminal::budget().is_interrupted() {
        return Ok(Status::Undecided("interrupted".to_owned()));
    }
    let stored = path.exists().then(|| lang::read_text(&path)).transpose()?;
    if stored.is_none() && !args.update {
        return args.choice.questions.load(file).map(|_| Status::Missing);
    }
    let merged = stored.as_ref().map(|text| args.choice.over(&path.display().to_string(), text));
    let merged = merged.transpose()?;
    let choice = merged.as_ref().unwrap_or(&args.choice);

    let protocol = choice.questions.load(file)?;
    let properties = protocol.properties.iter().map(|property| &*property.name);
    let instead = "a snapshot holds no measures and no bounds on them";
    choice.questions.expect_among("test", properties.chain([Property::IN_RANGE]), instead)?;
    let instances = choice.questions.instances(&protocol, &choice.sizes)?;
    let fresh =
        match snapshot::take(&protocol, &instances, &choice.options(), || args.limits.budget())? {
            Ok(fresh) => fresh,
            Err((at, limit)) => return Ok(Status::Undecided(format!("{limit} at {at}"))),
        };
    // Editors add and strip blanks at the ends of lines and of files.
    let tidy = |text: &str| text.trim_end().lines().map(str::trim_end).join("\n") + "\n";
    let difference = stored.map(|stored| [tidy(&stored), tidy(&fresh)]);
    match difference {
        Some([old, new]) if old == new => Ok(Status::Same),
        Some(texts) if !args.update => Ok(Status::Differs(texts)),
        _ => terminal::write_file(&path, &tidy(&fresh)).map(|()| Status::Written(difference)),
    }
}
