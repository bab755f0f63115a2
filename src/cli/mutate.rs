//! `fairsol mutate`.

use itertools::Itertools;

use super::options::{Input, Limits, Sizes};
use super::{Exit, terminal};
use crate::error::{Diagnostic, Result};
use crate::explore::{self, Checked, Stop, Verdict};
use crate::ir::Property;
use crate::report::mutate as report;
use crate::tools::mutate::{self, Fate};

#[derive(clap::Args, Debug)]
#[command(after_help = "Exit codes: 0 every mutant is caught; 1 some survive; 2 bad input or \
    usage; 3 none survives, but a limit left something undecided.")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    sizes: Sizes,
    #[command(flatten)]
    limits: Limits,
    /// Print one JSON object, which lists the caught mutants too
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Exit> {
    let protocol = args.input.load()?;
    let properties = protocol.properties.iter().map(|property| &*property.name);
    let instead = "only the properties that `check` decides can catch a mutant";
    args.input.questions.expect_among("mutate", properties.chain([Property::IN_RANGE]), instead)?;
    let mut results = Vec::new();
    for instance in args.input.instances(&protocol, &args.sizes)?.iter().sorted_by_key(|i| i.n) {
        results.push(explore::check(instance, true, &args.limits.budget())?);
    }
    let with = |verdict| {
        let findings = results.iter().flat_map(|checked: &Checked| &checked.findings);
        findings.filter(|finding| finding.verdict == verdict).map(|f| &f.name).unique().join(", ")
    };
    let refusal = |why: &str| Diagnostic::new(why).help("`fairsol check` shows the verdicts");
    if results.iter().any(|checked| matches!(checked.stop, Some(Stop::OutOfRange { .. }))) {
        return Err(refusal("a field of the protocol leaves its range").into());
    }
    let [held, violated, unknown] = [Verdict::Holds, Verdict::Violated, Verdict::Unknown].map(with);
    if !unknown.is_empty() {
        // A mutant that only such a property would catch must not be said to survive.
        let why = format!("A limit left {unknown} undecided, so no mutant was tried.\n");
        match args.json {
            true => terminal::print_json(&report::json(&protocol, None))?,
            false => terminal::print(&why)?,
        }
        return Ok(Exit::Undecided);
    }
    if held.is_empty() {
        return Err(refusal("no property holds, so none could catch a mutant").into());
    }
    if !violated.is_empty() {
        terminal::note(&format!(
            "a property is used only at sizes where it holds, and the original violates {violated}"
        ));
    }

    let mutants = mutate::mutants(&protocol, &results, || args.limits.budget())?;
    match args.json {
        true => terminal::print_json(&report::json(&protocol, Some(&mutants)))?,
        false => terminal::print(&report::text(&protocol, &mutants))?,
    }
    let any = |test: fn(&Fate) -> bool| mutants.iter().any(|mutant| test(&mutant.fate));
    let undecided = any(|fate| matches!(fate, Fate::Undecided { .. }));
    Ok(Exit::of(any(|fate| matches!(fate, Fate::Survived)), undecided))
}
