//! `fairsol new`.

use std::path::PathBuf;

use super::{Exit, terminal};
use crate::error::{Error, Result};
use crate::formats;
use crate::tools::starter::{self, STARTERS};

#[derive(clap::Args, Debug)]
pub struct Args {
    /// The protocol's name or path; the file is NAME.fsol
    name: String,
    /// The model to start from
    #[arg(long, default_value = STARTERS[0].0, value_parser = STARTERS.map(|(model, _)| model))]
    model: String,
}

pub fn run(args: &Args) -> Result<Exit> {
    let stem = args.name.strip_suffix(".fsol").unwrap_or(&args.name);
    let name = stem.rsplit(std::path::is_separator).next().unwrap_or(stem);
    let file = PathBuf::from(format!("{stem}.fsol"));
    if !name.contains(char::is_alphanumeric) {
        return Err(Error::new(format!("`{}` is no name for a protocol", args.name)));
    }
    if formats::is_foreign(stem.as_ref()) {
        return Err(Error::new("`new` writes only .fsol files"));
    }
    if file.symlink_metadata().is_ok() {
        return Err(Error::new(format!("{} exists already", file.display())));
    }
    let text = starter::text(name, &args.model).expect("only the starters' models are accepted");
    terminal::write_file(&file, &text)?;
    terminal::print(&format!("Wrote {0}. Next: fairsol check {0}\n", file.display()))?;
    Ok(Exit::Passed)
}
