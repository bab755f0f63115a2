//! `fairsol check`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::options::{Input, Limits, Sizes};
use super::pictures::{Pictures, not_written, save};
use super::shard::{self, Job, Sharding, StoredCheck, Work};
use super::{Exit, terminal, watch};
use crate::error::{Diagnostic, Error, Result};
use crate::explore::{self, Checked, Reductions, Survey, Verdict};
use crate::ir::{Instance, Property, Protocol};
use crate::report::picture::{Page, Story};
use crate::report::{self, check::stop_reason};
use crate::trace::Trace;

/// Graphviz makes nothing readable of a larger graph.
const MOST_DRAWN: u64 = 500;

#[derive(clap::Args, Debug)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    sizes: Sizes,
    /// Explore to the end with no reduction, and count every orientation of every node
    #[arg(long)]
    no_reduce: bool,
    #[command(flatten)]
    limits: Limits,
    /// Save the smallest counterexample, or else the smallest witness, for `replay`
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Check again whenever the file or one of its imports changes
    #[arg(long, conflicts_with = "shard")]
    watch: bool,
    #[command(flatten)]
    sharding: Sharding,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pictures: Pictures,
    /// Write the configuration graph of one size for Graphviz, if it has at most 500 configurations
    #[arg(long, value_name = "FILE")]
    dot: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Exit> {
    match args.watch {
        true => watch::watch(&args.input.file, || args.input.load(), |p| check(args, p)),
        false => check(args, &args.input.load()?),
    }
}

fn check(args: &Args, protocol: &Arc<Protocol>) -> Result<Exit> {
    let properties = protocol.properties.iter().map(|property| &*property.name);
    let instead = "`exact` and `simulate` work on measures and their bounds";
    args.input.questions.expect_among("check", properties.chain([Property::IN_RANGE]), instead)?;
    let files = || [&args.trace, &args.dot].into_iter().filter_map(Option::as_deref);
    files().try_for_each(|path| terminal::expect_writable(path, protocol))?;
    args.pictures.expect_writable(protocol, files())?;
    let instances = args.input.instances(protocol, &args.sizes)?;
    if !protocol.claims.is_empty() {
        let names: Vec<&str> = protocol.claims.iter().map(|claim| &*claim.name).collect();
        terminal::note(&format!("`check` leaves {} to `exact` and `simulate`", names.join(", ")));
    }
    let (reduce, drawn) = (!args.no_reduce, args.pictures.wanted() || args.dot.is_some());
    let job = || Job::new(protocol, &args.input.questions, &instances, Work::Check { reduce });
    let reports = [("--trace", args.trace.is_some()), ("a picture", drawn)];
    if let Some(journal) = args.sharding.open(job, &reports)? {
        let check =
            |at: &_| explore::check(at, reduce, &args.limits.budget()).map(StoredCheck::new);
        return shard::sweep(journal, &instances, args.json, check, StoredCheck::limit);
    }
    let graph = args.dot.as_ref().map(|_| graph(args, &instances)).transpose()?;

    let mut page = args.pictures.html.as_ref().map(|_| Page::new(protocol));
    let (mut results, mut example) = (Vec::new(), None);
    for (left, instance) in (0..instances.len()).rev().zip(&instances) {
        let look = |survey: &Survey<'_>| {
            if left == 0 && args.pictures.figures().next().is_some() {
                example = way_to_an_end(survey)?;
            }
            page.iter_mut().try_for_each(|page| page.add_endings(survey))
        };
        let budget = args.limits.budget();
        let reductions = Reductions::all_or_none(!args.no_reduce);
        results.push(explore::check_and_survey(instance, reductions, &budget, look)?);
    }
    let exit = present(protocol, &results, args.json, args.trace.as_deref())?;
    if let Some((path, graph)) = args.dot.as_ref().zip(graph) {
        save(path, &graph)?;
    }
    if let Some((path, page)) = args.pictures.html.as_ref().zip(page) {
        save(path, &page.with_verdicts(&results)?)?;
    }
    save_figures(&args.pictures, &results, example.as_ref())?;
    Ok(exit)
}

/// Prints the results, and saves the trace that tells most.
pub fn present(
    protocol: &Protocol,
    results: &[Checked],
    json: bool,
    trace: Option<&Path>,
) -> Result<Exit> {
    match json {
        true => terminal::print_json(&report::check::json(protocol, results))?,
        false => terminal::print(&report::check::summary(protocol, results)?)?,
    }
    if let Some(path) = trace {
        save_trace(path, results)?;
    }
    let any = |verdict| results.iter().any(|checked| checked.has(verdict));
    let unfinished =
        results.iter().any(|checked| checked.findings.is_empty() && checked.stop.is_some());
    Ok(Exit::of(any(Verdict::Violated), any(Verdict::Unknown) || unfinished))
}

/// An execution into the nearest terminal class, if one was found.
fn way_to_an_end(survey: &Survey<'_>) -> Result<Option<Trace>> {
    let nearest = survey.silent().take(1).chain(survey.active().flatten().copied()).min();
    nearest.map(|id| survey.run(&survey.path_to(id))).transpose()
}

/// The graph as DOT. It has a search of its own, which no property ends early.
fn graph(args: &Args, instances: &[Instance]) -> Result<String> {
    let [instance] = instances else {
        let message = format!("--dot draws one instance, but there are {}", instances.len());
        return Err(Diagnostic::new(message).help("choose one with `-n` and `-p`").into());
    };
    let protocol = Protocol { properties: Vec::new(), ..Protocol::clone(&instance.protocol) };
    let instance = Instance::new(Arc::new(protocol), instance.n, instance.params.clone())?;
    let (mut budget, mut dot) = (args.limits.budget(), String::new());
    budget.max_configurations = Some(MOST_DRAWN);
    // The picture has every transition.
    let reductions = Reductions { shortcuts: false, ..Reductions::all_or_none(!args.no_reduce) };
    let checked = explore::check_and_survey(&instance, reductions, &budget, |survey| {
        if survey.graph().expanded() == survey.graph().found {
            dot = report::picture::dot(survey)?;
        }
        Ok(())
    })?;
    let why = match &checked.stop {
        None => return Ok(dot),
        Some(_) if checked.configurations as u64 > MOST_DRAWN => {
            format!("it has more than {MOST_DRAWN} configurations")
        }
        Some(stop) => stop_reason(stop),
    };
    Err(Error::new(format!("--dot cannot draw the graph at {}: {why}", instance.label())))
}

fn save_trace(path: &Path, results: &[Checked]) -> Result<()> {
    let headline = report::check::headline(results);
    write_trace(path, headline.and_then(|(c, f)| Some((&c.instance, &*f.name, f.trace.as_ref()?))))
}

/// Saves the trace for the property of that name, or says that there is none.
pub fn write_trace(path: &Path, trace: Option<(&Instance, &str, &Trace)>) -> Result<()> {
    match trace {
        Some((instance, name, trace)) => {
            terminal::write_file(path, &trace.to_file(instance))?;
            terminal::note(&format!("saved the trace for `{name}` in {}", path.display()));
        }
        None => not_written(path, "there is no trace"),
    }
    Ok(())
}

/// Draws the trace that `--trace` would save, or else the `example` of the last instance.
fn save_figures(pictures: &Pictures, results: &[Checked], example: Option<&Trace>) -> Result<()> {
    let headline = report::check::headline(results);
    let traced = headline.and_then(|(checked, finding)| Some((checked, finding.trace.as_ref()?)));
    match traced.or(results.last().zip(example)) {
        Some((checked, trace)) if pictures.figures().next().is_some() => {
            pictures.write_figures(&Story::of(&checked.instance, trace)?)
        }
        _ => {
            pictures.figures().for_each(|path| not_written(path, "there is no trace"));
            Ok(())
        }
    }
}
