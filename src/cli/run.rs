//! `fairsol run`.

use std::path::PathBuf;
use std::sync::Arc;

use super::options::{Input, Sizes};
use super::pictures::{Pictures, not_written};
use super::simulate::{Schedule, names_for_one_run, too_long};
use super::{Exit, terminal};
use crate::error::{Diagnostic, Result};
use crate::ir::{PropertyKind, Protocol};
use crate::report::{self, picture::Story};
use crate::simulate::{self, End, Plan};

#[derive(clap::Args, Debug)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    sizes: Sizes,
    #[command(flatten)]
    schedule: Schedule,
    /// Save the execution, for `replay`
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pictures: Pictures,
}

pub fn run(args: &Args) -> Result<Exit> {
    let protocol =
        Arc::new(Protocol { claims: Vec::new(), ..Arc::unwrap_or_clone(args.input.load()?) });
    let instead = "`exact` and `simulate` test the bounds on measures";
    args.input.questions.expect_among("run", names_for_one_run(&protocol), instead)?;
    args.trace.iter().try_for_each(|path| terminal::expect_writable(path, &protocol))?;
    args.pictures.expect_writable(&protocol, args.trace.as_deref())?;
    let instances = args.input.instances(&protocol, &args.sizes)?;
    let [instance] = &instances[..] else {
        let message = format!("`run` takes one instance, but there are {}", instances.len());
        return Err(Diagnostic::new(message).help("choose one with `-n` and `-p`").into());
    };

    let plan = Plan::for_one_run(instance, args.schedule.settings(&protocol))?;
    let recorded = args.trace.is_some() || args.pictures.wanted();
    let execution = simulate::execute(&plan, recorded, &args.schedule.budget())
        .inspect_err(|_| terminal::note(&format!("the seed is {}", plan.settings.seed)))?;
    match args.json {
        true => terminal::print_json(&report::simulate::execution_json(&plan, &execution))?,
        false => terminal::print(&report::simulate::execution_text(&plan, &execution))?,
    }

    match (&args.trace, &execution.trace) {
        (Some(path), Some(trace)) => {
            terminal::write_file(path, &trace.to_file(instance))?;
            terminal::note(&format!("saved the run in {}", path.display()));
        }
        (Some(path), None) => not_written(path, &too_long()),
        (None, _) => {}
    }
    if args.pictures.wanted() {
        let mut story = match &execution.trace {
            Some(trace) => Story::of(instance, trace)?,
            None => {
                terminal::note(&format!("{}, so only the end is drawn", too_long()));
                let (name, label) = (&protocol.name, instance.label());
                Story::still(&execution.last, &format!("The end of a run of {name} at {label}."))
            }
        };
        story.summary = report::simulate::execution_summary(&plan, &execution);
        args.pictures.write(&story)?;
    }
    let is_witness = |at: usize| {
        protocol.properties.get(at).is_some_and(|p| matches!(p.kind, PropertyKind::Possibly(_)))
    };
    let violated = execution.outcome.shows.iter().any(|&(at, _)| !is_witness(at));
    Ok(Exit::of(violated, !matches!(execution.outcome.end, End::Silent | End::Circling)))
}
