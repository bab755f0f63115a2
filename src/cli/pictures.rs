//! The options that draw a trace, which `check`, `replay` and `run` share.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::terminal;
use crate::error::{Error, Result};
use crate::ir::Protocol;
use crate::report::picture::{Frame, Page, Story, figure, svg, tikz};

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Pictures")]
#[command(group = clap::ArgGroup::new("figure").args(["svg", "tikz"]).multiple(true))]
pub struct Pictures {
    /// Write a page that plays the trace, and works offline
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Draw the trace as SVG
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Draw the trace as a tikzpicture
    #[arg(long, value_name = "FILE")]
    tikz: Option<PathBuf>,
    /// The steps after which --svg and --tikz draw: 0,3..5,end or all [default: about 12 of them]
    #[arg(long, value_name = "STEPS", value_delimiter = ',', requires = "figure")]
    frames: Vec<Frame>,
}

impl Pictures {
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.html.as_deref().into_iter().chain(self.figures())
    }

    pub fn figures(&self) -> impl Iterator<Item = &Path> {
        [&self.svg, &self.tikz].into_iter().filter_map(Option::as_deref)
    }

    pub fn wanted(&self) -> bool {
        self.files().next().is_some()
    }

    /// Refuses, before any long work, a file that cannot be written, or that is also one of the
    /// `others` which the command reads or writes.
    pub fn expect_writable<'a>(
        &'a self,
        protocol: &Protocol,
        others: impl IntoIterator<Item = &'a Path>,
    ) -> Result<()> {
        self.files().try_for_each(|path| terminal::expect_writable(path, protocol))?;
        let identity = |path: &&Path| {
            let folder = || std::path::absolute(path).ok()?.parent()?.canonicalize().ok();
            path.canonicalize().ok().or_else(|| Some(folder()?.join(path.file_name()?)))
        };
        let files = others.into_iter().chain(self.files());
        // A device, such as /dev/stdout, takes one output after another.
        match files.filter(|path| path.is_file() || !path.exists()).duplicates_by(identity).next() {
            Some(path) => Err(Error::new(format!("{} is named for two purposes", path.display()))),
            None => Ok(()),
        }
    }

    pub fn write(&self, story: &Story<'_>) -> Result<()> {
        if let Some(path) = &self.html {
            save(path, &Page::of(story))?;
        }
        self.write_figures(story)
    }

    pub fn write_figures(&self, story: &Story<'_>) -> Result<()> {
        if self.figures().next().is_some() {
            let drawing = figure(story, &self.frames)?;
            self.svg.iter().try_for_each(|path| save(path, &svg(&drawing)))?;
            self.tikz.iter().try_for_each(|path| save(path, &tikz(&drawing)))?;
        }
        Ok(())
    }
}

pub fn save(path: &Path, contents: &str) -> Result<()> {
    terminal::write_file(path, contents)?;
    terminal::note(&format!("wrote {}", path.display()));
    Ok(())
}

pub fn not_written(path: &Path, why: &str) {
    terminal::note(&format!("{why}, so {} was not written", path.display()));
}
