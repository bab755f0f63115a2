//! The files that `exact` and `simulate` write about a sweep.

use std::path::PathBuf;

use super::terminal;
use crate::error::{Error, Result};
use crate::ir::Protocol;
use crate::report::sweep::{self, Point};

#[derive(clap::Args, Clone, Debug, Default)]
pub struct Outputs {
    /// Write the measures as CSV, one row for each measure at each size
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// Plot the measures against the size, as SVG
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
}

impl Outputs {
    /// Each option, with whether it was given.
    pub fn given(&self) -> [(&'static str, bool); 2] {
        [("--csv", self.csv.is_some()), ("--plot", self.plot.is_some())]
    }

    /// Refuses, before any long work, what [`Outputs::write`] could not do.
    pub fn prepare(&self, protocol: &Protocol) -> Result<()> {
        let paths = [&self.csv, &self.plot].map(|path| std::path::absolute(path.as_ref()?).ok());
        if paths[0].is_some() && paths[0] == paths[1] {
            return Err(Error::new("--csv and --plot name the same file"));
        }
        for path in self.csv.iter().chain(&self.plot) {
            if protocol.measures.is_empty() {
                return Err(Error::new(format!(
                    "there is no measure to put in {}",
                    path.display()
                )));
            }
            terminal::expect_writable(path, protocol)?;
        }
        Ok(())
    }

    pub fn write(&self, protocol: &Protocol, points: &[Point<'_>]) -> Result<()> {
        if let Some(path) = &self.csv {
            terminal::write_file(path, &sweep::csv(protocol, points))?;
        }
        if let Some(path) = &self.plot {
            terminal::write_file(path, &sweep::svg(protocol, points))?;
        }
        Ok(())
    }
}
