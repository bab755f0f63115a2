//! Bad input: what is wrong, where, and what to do about it.

use std::fmt;

/// One or more faults in a protocol, a trace or an option. It prints as a compiler's errors do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub(crate) diagnostics: Vec<Diagnostic>,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    pub message: String,
    /// The main place first.
    pub places: Vec<Place>,
    pub help: Option<String>,
}

/// A stretch of one line of a file. Lines and columns count from 1, and columns are characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub width: usize,
    pub excerpt: String,
    pub label: String,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Error {
        Diagnostic::new(message).into()
    }
}

impl Diagnostic {
    pub fn new(message: impl Into<String>) -> Diagnostic {
        Diagnostic { message: message.into(), places: Vec::new(), help: None }
    }

    pub fn at(mut self, place: Place) -> Diagnostic {
        self.places.push(place);
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }

    /// Suggests the known name that `name` most likely misspells, if one is close.
    pub fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
        let distance = |other: &str| {
            let loose = strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
            (loose, strsim::osa_distance(name, other))
        };
        let nearest = known.into_iter().min_by_key(|other| distance(other));
        match nearest.filter(|other| distance(other).0 <= name.chars().count().div_ceil(3)) {
            Some(other) => self.help(format!("did you mean `{other}`?")),
            None => self,
        }
    }
}

impl Place {
    /// The place of the bytes `start..end` of `text`, cut at the end of their first line.
    pub fn within(file: &str, text: &str, start: usize, end: usize) -> Place {
        let start = text.floor_char_boundary(start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let end = text.floor_char_boundary(end.clamp(start, line_end));
        Place {
            file: file.to_owned(),
            line: text[..start].matches('\n').count() + 1,
            column: text[line_start..start].chars().count() + 1,
            width: text[start..end].chars().count().max(1),
            excerpt: text[line_start..line_end].trim_end().replace(char::is_control, " "),
            label: String::new(),
        }
    }

    pub fn labelled(mut self, label: impl Into<String>) -> Place {
        self.label = label.into();
        self
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error { diagnostics: vec![diagnostic] }
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (i, diagnostic) in self.diagnostics.iter().enumerate() {
            write!(f, "{}error: {}", if i == 0 { "" } else { "\n\n" }, diagnostic.message)?;
            for place in &diagnostic.places {
                write!(f, "\n{place}")?;
            }
            if let Some(help) = &diagnostic.help {
                write!(f, "\n  help: {help}")?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// A very long line is shown from shortly before the fault, up to this many characters.
        const SHOWN: usize = 160;
        let Place { file, line, column, label, .. } = self;
        let skipped = if *column > SHOWN * 3 / 4 { column - SHOWN / 4 } else { 0 };
        let excerpt: String = self.excerpt.chars().skip(skipped).take(SHOWN).collect();
        let indent = column - 1 - skipped;
        let marks = format!("{} {label}", "^".repeat(self.width.min(SHOWN - indent)));
        writeln!(f, "  --> {file}:{line}:{column}")?;
        writeln!(f, "{line:>5} | {excerpt}")?;
        write!(f, "      | {}{}", " ".repeat(indent), marks.trim_end())
    }
}
