//! `fairsol specs`.

use itertools::Itertools;
use serde_json::json;

use super::{Exit, terminal};
use crate::error::{Diagnostic, Result};
use crate::lang::{self, Bundled};
use crate::report::{JSON_FORMAT, text};

#[derive(clap::Args, Debug)]
pub struct Args {
    /// Print this spec's text, to read it or to start a file of your own
    name: Option<String>,
    /// List the parts that the specs import too
    #[arg(long, conflicts_with = "name")]
    all: bool,
    /// Print the list as one JSON object
    #[arg(long, conflicts_with = "name")]
    json: bool,
}

pub fn run(args: &Args) -> Result<Exit> {
    let specs = lang::bundled().into_iter().filter(|spec| args.all || !spec.is_part());
    if let Some(name) = &args.name {
        let unknown = Diagnostic::new(format!("there is no bundled spec `{name}`"));
        let spec = Bundled::named(name).ok_or_else(|| Bundled::suggest(name, unknown))?;
        terminal::print(&spec.source().text)?;
    } else if args.json {
        let entry = |spec: Bundled| json!({"name": spec.name(), "summary": spec.summary(), "part": spec.is_part()});
        let specs = specs.map(entry).collect_vec();
        terminal::print_json(&json!({"format": JSON_FORMAT, "specs": specs}))?;
    } else {
        let rows = specs.map(|spec| vec![spec.name().to_owned(), spec.summary()]).collect_vec();
        terminal::print(&text::columns(&rows, 0))?;
    }
    Ok(Exit::Passed)
}
