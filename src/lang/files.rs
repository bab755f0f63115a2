//! A protocol's files: the main one, what it imports, and the lines that options add.
//!
//! Saved traces hold these texts under their names, so the naming may never change. An import is
//! called by its path joined to the importer's folder, with `.` and `..` worked out. Failing that it
//! is a bundled spec, under [`BUNDLED`]. An added line is called after its option.

use super::problems::Problems;
use super::syntax::{Item, Line, Mark, Term};
use super::text::LARGEST_PROTOCOL;
use super::{machines, parser};
use crate::error::{Error, Result};
use crate::ir::{Source, Span};

pub const PROPERTY_OPTION: &str = "--property";
pub const MEASURE_OPTION: &str = "--measure";
/// The folder in which bundled specs seem to lie.
pub const BUNDLED: &str = "<bundled>/";

const DEEPEST_IMPORT: usize = 64;
const MOST_FILES: usize = 1000;

/// Gives the text with that name, if there is one.
type Fetch<'a> = &'a dyn Fn(&str) -> Option<Result<String>>;

#[derive(Default)]
pub struct Files {
    pub sources: Vec<Source>,
    /// One for each source.
    pub parsed: Vec<File>,
    /// The sources, each after what it imports.
    pub order: Vec<usize>,
    /// The places of the lines that machines stand for.
    pub made_up: Vec<Span>,
    pub problems: Problems,
}

#[derive(Default)]
pub struct File {
    pub lines: Vec<Line>,
    /// The file itself, and all that it imports, directly or not.
    pub closure: Vec<usize>,
    /// For each `first` or `then`, its place among the lines and the file that it names.
    pub stages: Vec<(usize, usize)>,
}

pub fn is_option(name: &str) -> bool {
    name == PROPERTY_OPTION || name == MEASURE_OPTION
}

impl Files {
    /// The files of a protocol, from its own sources.
    pub fn stored(sources: &[Source]) -> Result<Files> {
        let (main, others) =
            sources.split_first().ok_or_else(|| Error::new("there is no source"))?;
        let additions = others.iter().filter(|source| is_option(&source.name)).cloned();
        Ok(Files::gather(main.clone(), additions, &|name| {
            sources.iter().find(|source| source.name == name).map(|source| Ok(source.text.clone()))
        }))
    }

    pub fn gather(main: Source, added: impl Iterator<Item = Source>, fetch: Fetch<'_>) -> Files {
        let mut files = Files::default();
        files.visit(main, &mut Vec::new(), fetch);
        let lines = files.order.iter().flat_map(|&file| &files.parsed[file].lines);
        for line in machines::declarations(lines, &mut files.problems) {
            files.made_up.push(line.span);
            files.parsed[line.span.source].lines.push(line);
        }
        for source in added {
            let (at, keyword) = (files.sources.len(), source.name.trim_start_matches('-'));
            let lines = parser::option(keyword, at, &source.text, &mut files.problems);
            files.parsed.push(File { lines, closure: (0..=at).collect(), stages: Vec::new() });
            files.sources.push(source);
            files.order.push(at);
        }
        files
    }

    fn visit(&mut self, source: Source, open: &mut Vec<usize>, fetch: Fetch<'_>) -> usize {
        let at = self.sources.len();
        // One file can have two names, such as `a.fsol` and `../specs/a.fsol`.
        let twin = self.order.iter().copied().find(|&other| {
            let other = &self.sources[other];
            other.text == source.text && base_name(&other.name) == base_name(&source.name)
        });
        let lines = if source.text.len() as u64 > 3 * LARGEST_PROTOCOL {
            // No file within the limit grows this much in decoding, but a trace can hold anything.
            self.problems.at(Span { source: at, start: 0, end: 0 }, "this text is too large");
            self.problems.file_missing = true;
            Vec::new()
        } else {
            parser::file(at, &source.text, &mut self.problems)
        };
        self.sources.push(source);
        self.parsed.push(File::default());
        let mut file = File { lines: Vec::new(), closure: vec![at], stages: Vec::new() };
        file.closure.extend(twin);
        open.push(at);
        for (index, line) in lines.iter().enumerate() {
            let (Item::Import(path) | Item::Stage { path, .. }) = &line.item else { continue };
            let Some(imported) = self.import(&path.text, path.span, open, fetch) else { continue };
            file.closure.extend(&self.parsed[imported].closure);
            if matches!(line.item, Item::Stage { .. }) {
                file.stages.push((index, imported));
            }
        }
        open.pop();
        file.closure.sort_unstable();
        file.closure.dedup();
        self.parsed[at] = File { lines, ..file };
        if twin.is_none() {
            self.order.push(at);
        }
        at
    }

    fn import(
        &mut self,
        path: &str,
        span: Span,
        open: &mut Vec<usize>,
        fetch: Fetch<'_>,
    ) -> Option<usize> {
        let beside = joined(&self.sources[span.source].name, path);
        let mut why = format!("there is no file {beside}");
        for name in [beside, bundled_name(path)] {
            if let Some(known) = self.sources.iter().position(|s| joined("", &s.name) == name) {
                let Some(from) = open.iter().position(|&file| file == known) else {
                    return Some(known);
                };
                let cycle = open[from..].iter().chain([&known]).map(|&f| &*self.sources[f].name);
                let help = cycle.collect::<Vec<_>>().join(" imports ");
                self.problems.at(span, "these files import each other in a cycle").help(help);
                self.problems.file_missing = true;
                return None;
            }
            match fetch(&name) {
                None => continue,
                Some(Ok(_)) if self.sources.len() >= MOST_FILES => {
                    why = format!("a protocol has at most {MOST_FILES} files");
                }
                Some(Ok(text)) if open.len() < DEEPEST_IMPORT => {
                    return Some(self.visit(Source { name, text }, open, fetch));
                }
                Some(Ok(_)) => why = format!("imports are nested more than {DEEPEST_IMPORT} deep"),
                Some(Err(error)) => why.clone_from(&error.diagnostics[0].message),
            }
            break;
        }
        self.problems.at(span, format!("cannot import \"{path}\": {why}"));
        self.problems.file_missing = true;
        None
    }
}

/// The name of the bundled spec that `path` would mean.
fn bundled_name(path: &str) -> String {
    joined(BUNDLED, &format!("{}.fsol", path.strip_suffix(".fsol").unwrap_or(path)))
}

pub fn base_name(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}

/// `path` as seen from the folder of the file `importer`.
fn joined(importer: &str, path: &str) -> String {
    let folder = &importer[..importer.len() - base_name(importer).len()];
    let absolute = path.starts_with(['/', '\\']) || path.get(1..2) == Some(":");
    let whole = if absolute { path.to_owned() } else { format!("{folder}{path}") };
    let mut parts: Vec<&str> = Vec::new();
    for part in whole.split(['/', '\\']) {
        match (part, parts.last()) {
            (".", _) | ("", Some(_)) => {}
            ("..", Some(&last)) if last != ".." && !last.is_empty() => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// The main file's lines of one kind. Without any, those of its first or last stage.
pub fn inherited(files: &[File], wanted: impl Fn(&Item) -> bool, from_first: bool) -> Vec<&Line> {
    let mut file = &files[0];
    loop {
        let lines: Vec<_> = file.lines.iter().filter(|line| wanted(&line.item)).collect();
        match if from_first { file.stages.first() } else { file.stages.last() } {
            Some(&(_, stage)) if lines.is_empty() => file = &files[stage],
            _ => return lines,
        }
    }
}

/// The patterns of the `output`, `halt` or `accept` lines that count.
pub fn marked(files: &[File], mark: Mark) -> Vec<&Term> {
    let lines = inherited(files, |item| matches!(item, Item::Marked(m, _) if *m == mark), false);
    let terms = lines.into_iter().flat_map(|line| match &line.item {
        Item::Marked(_, terms) => &terms[..],
        _ => &[],
    });
    terms.collect()
}
