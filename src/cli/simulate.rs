//! `fairsol simulate`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use itertools::Itertools;

use super::options::{Input, Sizes, parse_count, parse_duration};
use super::pictures::not_written;
use super::shard::{self, Job, Journal, Sharding, Work};
use super::sweep::Outputs;
use super::{Exit, terminal};
use crate::budget::Budget;
use crate::error::{Diagnostic, Error, Result};
use crate::ir::{Instance, MeasureKind, Protocol};
use crate::report::simulate::Study;
use crate::report::{self, text::grouped};
use crate::simulate::{
    self, Batching, End, Ledger, MOST_GIVEN_UP, MOST_RECORDED, Outcome, Plan, Settings, Simulated,
};

/// A longer counterexample is written down only if it is to be saved.
const LONGEST_SHOWN: u64 = 100_000;

#[derive(clap::Args, Debug)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    sizes: Sizes,
    /// The runs at each size [default: 1000; up to 100000 if only bounds are tested]
    #[arg(long, value_name = "COUNT", value_parser = parse_runs)]
    runs: Option<u64>,
    #[command(flatten)]
    schedule: Schedule,
    /// The chance allowed that the test of a bound decides wrongly [default: 0.01]
    #[arg(long, value_name = "CHANCE", value_parser = parse_chance)]
    error_rate: Option<f64>,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    sharding: Sharding,
}

/// The options that `simulate` and `run` share.
#[derive(clap::Args, Debug)]
pub struct Schedule {
    /// The seed, which fixes every result [default: a random one, which is printed]
    #[arg(long, value_parser = parse_count)]
    seed: Option<u64>,
    /// Cut a run off after this many steps, the ineffective ones included
    #[arg(long, value_name = "COUNT", value_parser = parse_count)]
    max_steps: Option<u64>,
    /// Give up on a size after this long: 30 (seconds), 500ms, 5m, 2h
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    timeout: Option<Duration>,
    /// When a population takes many steps at once, which changes no distribution
    #[arg(long, value_name = "WHEN", value_enum, default_value_t)]
    batches: Batching,
}

#[derive(clap::Args, Debug)]
pub struct Reports {
    /// Show how the steps and values spread over the runs
    #[arg(long, conflicts_with = "json")]
    pub histogram: bool,
    /// Save the smallest counterexample, or else the smallest witness, for `replay`
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    #[command(flatten)]
    pub outputs: Outputs,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

impl Args {
    fn error_rate(&self) -> f64 {
        self.error_rate.unwrap_or(0.01)
    }
}

impl Schedule {
    pub fn settings(&self, protocol: &Protocol) -> Settings {
        if self.batches == Batching::Always && protocol.model.has_bonds() {
            terminal::note(
                "--batches has no effect here: only a population takes steps in batches",
            );
        }
        // A short seed is easy to copy, and survives a JSON reader that has only doubles.
        let seed = self.seed.unwrap_or_else(|| rand::random::<u32>().into());
        Settings { seed, max_steps: self.max_steps, batching: self.batches }
    }

    /// The budget for one instance, starting now.
    pub fn budget(&self) -> Budget {
        terminal::budget().ending_in(self.timeout)
    }
}

pub fn run(args: &Args) -> Result<Exit> {
    let protocol = args.input.load()?;
    let asked = protocol.measures.len() + protocol.claims.len() + protocol.properties.len();
    if asked == 0 && !protocol.has_fields() {
        let nothing = Diagnostic::new(format!("`{}` has no measure or property", protocol.name));
        return Err(nothing.help("add one: --measure 'time: expected steps until silent'").into());
    }
    args.input.questions.expect_among("simulate", names(&protocol), "")?;
    if args.error_rate.is_some() && protocol.claims.is_empty() {
        terminal::note("--error-rate has no effect here: there is no bound, and intervals are 95%");
    }
    args.reports.prepare(&protocol)?;
    let instances = args.input.instances(&protocol, &args.sizes)?;
    let settings = args.schedule.settings(&protocol);
    // What one instance refuses is refused before the others have taken their time.
    for instance in &instances {
        let plan = Plan::new(instance, settings)?;
        plan.runs_that_fit(&terminal::budget()).and(Ledger::new(&plan, args.error_rate()))?;
    }
    if args.sharding.shard.is_some() && args.schedule.seed.is_none() {
        return Err(Error::new("--shard needs a --seed, the same for every shard"));
    }
    let work = Work::Simulate { settings, runs: args.runs, error_rate: args.error_rate() };
    let job = || Job::new(&protocol, &args.input.questions, &instances, work);
    if let Some(journal) = args.sharding.open(job, &args.reports.given())? {
        return run_shard(args, &instances, settings, journal);
    }

    let mut results = Vec::new();
    for instance in &instances {
        let (plan, budget) = (Plan::new(instance, settings)?, args.schedule.budget());
        let mut ledger = Ledger::new(&plan, args.error_rate())?;
        let runs = args.runs.unwrap_or(ledger.default_runs());
        let limit =
            simulate::run_all(&plan, runs, |run| run, &budget, |run| Ok(ledger.enter(&run)));
        let limit =
            limit.inspect_err(|_| terminal::note(&format!("the seed is {}", settings.seed)))?;
        results.push(ledger.close(limit, args.reports.longest_trace(), &budget)?);
    }
    let (seed, error_rate) = (settings.seed, args.error_rate());
    args.reports.write(&Study { protocol: &protocol, seed, error_rate, results: &results })
}

/// Makes those of the shard's runs that its file does not have yet.
fn run_shard(
    args: &Args,
    instances: &[Instance],
    settings: Settings,
    mut journal: Journal<Outcome>,
) -> Result<Exit> {
    let (stride, mut complete) = (u64::from(journal.shard.count), true);
    for (at, instance) in instances.iter().enumerate() {
        let plan = Plan::new(instance, settings)?;
        let runs = args.runs.unwrap_or(Ledger::new(&plan, args.error_rate())?.default_runs());
        // The file always has the first of them, since they are added in order and with no gap.
        let earlier = journal.earlier.range((at, 0)..(at + 1, 0)).map(|(_, outcome)| outcome.end);
        let first = journal.shard.first_run(at) + stride * earlier.clone().count() as u64;
        // One process would have stopped here at the latest, so `merge` needs no later run.
        let mut given_up = earlier.filter(|&end| end == End::GivenUp).count() as u64;
        let left =
            if given_up < MOST_GIVEN_UP { runs.saturating_sub(first).div_ceil(stride) } else { 0 };
        let number = |done| first + stride * done;
        let limit = simulate::run_all(&plan, left, number, &args.schedule.budget(), |outcome| {
            if outcome.end == End::Stopped {
                return Ok(false);
            }
            journal.add(at, outcome.run, &outcome)?;
            given_up += u64::from(outcome.end == End::GivenUp);
            Ok(given_up < MOST_GIVEN_UP)
        })?;
        complete &= limit.is_none();
    }
    shard::finish(journal, complete, args.reports.json)
}

/// The measures and the properties that one run has something to say of.
pub fn names_for_one_run(protocol: &Protocol) -> impl Iterator<Item = &str> {
    (protocol.measures.iter().map(|measure| &*measure.name))
        .chain(protocol.properties.iter().map(|property| &*property.name))
        .chain([crate::ir::Property::IN_RANGE])
}

fn names(protocol: &Protocol) -> impl Iterator<Item = &str> {
    names_for_one_run(protocol).chain(protocol.claims.iter().map(|claim| &*claim.name))
}

impl Reports {
    /// Each option but `--json`, with whether it was given.
    pub fn given(&self) -> Vec<(&'static str, bool)> {
        let own = [("--histogram", self.histogram), ("--trace", self.trace.is_some())];
        [own, self.outputs.given()].concat()
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.trace, &self.outputs.csv, &self.outputs.plot]
            .into_iter()
            .filter_map(Option::as_deref)
    }

    /// Refuses, before any long work, what [`Reports::write`] could not do.
    pub fn prepare(&self, protocol: &Protocol) -> Result<()> {
        let spreads = |kind: &MeasureKind| !matches!(kind, MeasureKind::Probability(_));
        if self.histogram && !protocol.measures.iter().any(|measure| spreads(&measure.kind)) {
            terminal::note("there is no `expected` measure for --histogram to show");
        }
        if let Some(path) = self.files().duplicates_by(|path| std::path::absolute(path).ok()).next()
        {
            return Err(Error::new(format!("{} is named for two purposes", path.display())));
        }
        self.trace.iter().try_for_each(|path| terminal::expect_writable(path, protocol))?;
        self.outputs.prepare(protocol)
    }

    pub fn longest_trace(&self) -> u64 {
        if self.trace.is_some() { MOST_RECORDED } else { LONGEST_SHOWN }
    }

    pub fn write(&self, study: &Study<'_>) -> Result<Exit> {
        match self.json {
            true => terminal::print_json(&report::simulate::json(study))?,
            false => terminal::print(&report::simulate::summary(study, self.histogram)?)?,
        }
        if let Some(path) = &self.trace {
            save_trace(path, study.results)?;
        }
        self.outputs.write(study.protocol, &report::simulate::points(study.results))?;
        let any = |test| study.results.iter().any(test);
        Ok(Exit::of(any(Simulated::is_violated as fn(&_) -> _), any(Simulated::is_undecided)))
    }
}

fn save_trace(path: &Path, results: &[Simulated]) -> Result<()> {
    match report::simulate::headline(results) {
        Some((one, simulate::Finding { name, trace: Some(trace), .. })) => {
            terminal::write_file(path, &trace.to_file(&one.instance))?;
            terminal::note(&format!("saved the trace for `{name}` in {}", path.display()));
        }
        Some(_) => not_written(path, &too_long()),
        None => not_written(path, "there is no trace"),
    }
    Ok(())
}

pub fn too_long() -> String {
    format!("a trace can have {} effective steps at most", grouped(MOST_RECORDED))
}

fn parse_runs(text: &str) -> Result<u64, String> {
    Some(parse_count(text)?).filter(|&runs| runs > 0).ok_or("it takes at least one run".to_owned())
}

fn parse_chance(text: &str) -> Result<f64, String> {
    let chance = text.trim().parse().ok().filter(|chance| *chance > 0.0 && *chance < 0.5);
    chance.ok_or_else(|| "write a number above 0 and below 0.5, such as 0.01 or 1e-6".to_owned())
}
