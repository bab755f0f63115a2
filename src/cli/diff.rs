//! `fairsol diff`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;

use super::options::{Limits, Questions, Sizes};
use super::{Exit, terminal};
use crate::error::{Error, Result};
use crate::explore;
use crate::ir::{Instance, Property, Protocol};
use crate::report::diff::Report;
use crate::tools::diff::{self, Change};

#[derive(clap::Args, Debug)]
#[command(
    after_help = "Exit codes: 0 no verdict changes; 1 a property is violated in only one of \
    the two; 2 bad input or usage; 3 a limit left a comparison undecided."
)]
pub struct Args {
    /// The protocol as it was
    old: PathBuf,
    /// The protocol as it is now, whose sizes are the default
    new: PathBuf,
    #[command(flatten)]
    sizes: Sizes,
    #[command(flatten)]
    questions: Questions,
    #[command(flatten)]
    limits: Limits,
    /// Save the smallest trace that shows a change, for `replay`
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Exit> {
    let protocols = [args.load(&args.old)?, args.load(&args.new)?];
    let properties = protocols.iter().flat_map(|protocol| &protocol.properties).map(|p| &*p.name);
    let instead = "it compares the properties that `check` decides";
    args.questions.expect_among("diff", properties.chain([Property::IN_RANGE]), instead)?;
    for (path, protocol) in args.trace.iter().cartesian_product(&protocols) {
        terminal::expect_writable(path, protocol)?;
    }
    let edits = diff::edits(&protocols[0], &protocols[1])?;
    let mut results = Vec::new();
    for pair in args.pairs(&protocols)? {
        let [old, new] = pair.map(|one| explore::check(&one, true, &args.limits.budget()));
        results.push([old?, new?]);
    }
    let changes = diff::changes(&results);
    let report = Report { edits: &edits, results: &results, changes: &changes };
    match args.json {
        true => terminal::print_json(&report.json())?,
        false => terminal::print(&report.text()?)?,
    }
    if let Some(path) = &args.trace {
        save_trace(path, &changes)?;
    }
    Ok(Exit::of(changes.iter().any(Change::is_flip), changes.iter().any(Change::is_undecided)))
}

fn has_param(protocol: &Protocol, name: &str) -> bool {
    protocol.params.iter().any(|param| param.name == name)
}

impl Args {
    /// `--only` may name a property that just one of the two has.
    fn load(&self, file: &Path) -> Result<Arc<Protocol>> {
        let only = &self.questions.only;
        let mut protocol = Questions { only: Vec::new(), ..self.questions.clone() }.load(file)?;
        let properties = &mut Arc::make_mut(&mut protocol).properties;
        properties.retain(|property| only.is_empty() || only.contains(&property.name));
        Ok(protocol)
    }

    /// Each instance of the new protocol, after each of the old one that corresponds to it: of the
    /// same size, and with the same values of the parameters that are given or swept.
    fn pairs(&self, [old, new]: &[Arc<Protocol>; 2]) -> Result<Vec<[Instance; 2]>> {
        let given = |own: &Protocol, other: &Protocol| {
            let mut params = self.questions.params.clone();
            params.retain(|(name, _)| has_param(own, name) || !has_param(other, name));
            Questions { params, ..Questions::default() }
        };
        let mut sizes = self.sizes.clone();
        if sizes.sizes.is_empty() && new.sizes.is_empty() && !old.sizes.is_empty() {
            let instances = given(old, new).instances(old, &sizes)?;
            sizes.sizes = instances.iter().map(|instance| instance.n..=instance.n).collect();
        }
        let instances = given(new, old).instances(new, &sizes)?;
        let swept = new.params.iter().enumerate().filter(|(at, param)| {
            has_param(old, &param.name) && !instances.iter().map(|i| &i.params[*at]).all_equal()
        });
        let swept = swept.collect_vec();
        let (mut pairs, mut refusal) = (Vec::new(), None);
        for instance in &instances {
            let mut questions = given(old, new);
            for (at, param) in &swept {
                questions.params.retain(|(name, _)| *name != param.name);
                questions.params.push((param.name.clone(), new.show(&instance.params[*at])));
            }
            match questions.instances(old, &Sizes { sizes: vec![instance.n..=instance.n] }) {
                Ok(olds) => pairs.extend(olds.into_iter().map(|old| [old, instance.clone()])),
                Err(error) => {
                    let (at, why) = (instance.label(), &error.diagnostics[0].message);
                    terminal::note(&format!("{at} is not compared: in the old protocol, {why}"));
                    refusal.get_or_insert(error);
                }
            }
        }
        refusal.filter(|_: &Error| pairs.is_empty()).map_or(Ok(pairs), Err)
    }
}

fn save_trace(path: &Path, changes: &[Change<'_>]) -> Result<()> {
    let traces = changes.iter().filter(|change| change.is_flip()).filter_map(|change| {
        let (side, finding) = change.evidence()?;
        Some((&change.checked[side].instance, change.name, finding.trace.as_ref()?))
    });
    let smallest = traces.min_by_key(|(instance, _, trace)| (instance.n, trace.steps.len()));
    super::check::write_trace(path, smallest)
}
